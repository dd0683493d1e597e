@neighbours
Feature: Several signals on one controller
  They share a safe connection, and each has its own PDI connection and states (Eu.Doc.10, 6.6).

  @Eu.Gen-SCI.254 @Eu.Gen-SCI.267
  Scenario: PDI MS 1 A signal connects under its own name and checksum
    Given the signal is operational and shows aspect 1
    When the interlocking sends a version check to the neighbour
    Then the neighbour answers that the versions match
    When the interlocking sends an initialisation request to the neighbour
    Then the neighbour reports its status and completes the initialisation
    And it gives an initial status of the most restrictive aspect and the default luminosity
    And the signal sends nothing

  @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299 @optics
  Scenario Outline: PDI MS 2 An aspect command reaches only its own signal
    Given both signals are operational
    When the interlocking commands aspect 1 at <one>
    Then <one> shows aspect 1
    And <one> reports aspect 1
    And <other> keeps showing the most restrictive aspect [Eu.LS.6635]
    And <other> sends nothing

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.LS.6635 @Eu.LS.6669 @optics @changeable
  Scenario Outline: PDI MS 3 A luminosity command reaches only its own signal
    Given both signals are operational
    When the interlocking commands the other luminosity at <one>
    Then <one> reports the other luminosity
    And <other> keeps showing the most restrictive aspect in the default luminosity [Eu.LS.6635]
    And <other> sends nothing

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.LS.6510 @optics
  Scenario Outline: PDI MS 4 A lamp failure degrades only its own signal
    Given both signals are operational
    And <one> has been set to aspect 1
    And <other> has been set to aspect 1
    When a lamp needed for aspect 1 at <one> fails
    Then <one> shows the aspect that aspect 1 degrades to
    And <one> reports that aspect
    And <other> keeps showing aspect 1
    And <other> sends nothing

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.Gen-SCI.247 @optics
  Scenario Outline: PDI MS 5 A close ends only its own connection
    Given both signals are operational
    And <one> has been set to aspect 1
    And <other> has been set to aspect 1
    When the interlocking sends a close with the reason "normal close" to <one>
    Then <one> shows the most restrictive aspect [Eu.Gen-SCI.247]
    And <other> keeps showing aspect 1 [Eu.Gen-SCI.247]
    And <other> sends nothing [Eu.Gen-SCI.247]
    When the interlocking commands the most restrictive aspect at <other>
    Then <other> reports the most restrictive aspect [Eu.Gen-SCI.247]

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.Gen-SCI.278 @optics
  Scenario Outline: PDI MS 6 A bad telegram resets only its own connection
    Given both signals are operational
    And <one> has been set to aspect 1
    And <other> has been set to aspect 1
    When the interlocking sends a command that is neither lit nor dark to <one>
    Then <one> resets the PDI connection
    And <one> shows the most restrictive aspect [Eu.Gen-SCI.278]
    And <other> keeps showing aspect 1 [Eu.Gen-SCI.278]
    And <other> sends nothing [Eu.Gen-SCI.278]
    When the interlocking commands the most restrictive aspect at <other>
    Then <other> reports the most restrictive aspect [Eu.Gen-SCI.278]

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.Gen-SCI.248 @optics
  Scenario Outline: PDI MS 7 A release suspends only its own connection
    Given both signals are operational
    And <one> has been set to aspect 1
    And <other> has been set to aspect 1
    When the interlocking sends a release for maintenance to <one>
    Then <one> shows the most restrictive aspect [Eu.Gen-SCI.248]
    And <one> says that it is available again
    And <other> keeps showing aspect 1 [Eu.Gen-SCI.248]
    And <other> sends nothing [Eu.Gen-SCI.248]
    When the interlocking commands the most restrictive aspect at <other>
    Then <other> reports the most restrictive aspect [Eu.Gen-SCI.248]

    Examples:
      | case      | one           | other         |
      | main      | the signal    | the neighbour |
      | neighbour | the neighbour | the signal    |

  @Eu.Gen-SCI.556 @optics
  Scenario: PDI MS 8 The end of the safe connection ends every PDI connection on it
    Given both signals are operational
    And the signal has been set to aspect 1
    And the neighbour has been set to aspect 1
    When the interlocking ends the safe connection
    Then the signal shows the most restrictive aspect [Eu.Gen-SCI.556]
    And the neighbour shows the most restrictive aspect [Eu.Gen-SCI.556]
