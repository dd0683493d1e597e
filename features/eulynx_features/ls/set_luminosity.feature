@optics
Feature: LS_UC2.2 Set the luminosity
  The signal uses the commanded luminosity, changes over when it fails, and shows no aspect when none is left.

  @Eu.LS.5351 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.735 @Eu.LS.734 @Eu.LS.6092 @changeable
  Scenario: LS SD 2.2.1 A commanded luminosity is set and reported
    Given the signal is operational and shows aspect 1
    When the interlocking commands the other luminosity
    Then the signal shows aspect 1 in the other luminosity [Eu.LS.6092]
    And it reports the other luminosity within 800 ms of showing it
    And it sends nothing else

  @Eu.LS.5304 @Eu.LS.6669 @Eu.LS.7299 @Eu.LS.6092 @fixed
  Scenario: LS SD 2.2.2 An unchangeable luminosity stays as it is
    Given the signal is operational
    When the interlocking commands the other luminosity
    Then the signal keeps showing the most restrictive aspect in the default luminosity [Eu.LS.6092]
    And it sends nothing

  # The signal may notice the faults at once or only on the command (L10), so both come together.
  @Eu.LS.5293 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.3 Neither the commanded nor the present luminosity works
    Given the signal is operational
    And the other luminosity has failed
    When the default luminosity fails
    And the interlocking commands the other luminosity
    Then the signal shows no aspect
    And it reports no aspect
    And it sends nothing else

  @Eu.LS.5331 @Eu.LS.6669 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario: LS SD 2.2.4 The luminosity in use fails and the other takes over
    Given the signal is operational and shows aspect 1
    When the default luminosity fails
    Then the signal shows aspect 1 in the other luminosity
    And it reports the other luminosity within 800 ms of showing it
    And it sends nothing else

  @Eu.LS.5341 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.5 The luminosity in use fails and the other has failed already
    Given the signal is operational
    And the other luminosity has failed
    And the signal shows the most restrictive aspect in the default luminosity
    When the default luminosity fails
    Then the signal shows no aspect
    And it reports no aspect
    And it sends nothing else

  @Eu.LS.5322 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @fixed
  Scenario: LS SD 2.2.6 An unchangeable luminosity fails
    Given the signal is operational
    When the default luminosity fails
    Then the signal shows no aspect
    And it reports no aspect
    And it sends nothing else

  @Eu.LS.7778 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7299
  Scenario: LS SD 2.2.7 The commanded luminosity is already set
    Given the signal is operational
    When the interlocking commands the default luminosity
    Then the signal keeps showing the most restrictive aspect in the default luminosity
    And it sends nothing

  @Eu.LS.7777 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.8 The commanded luminosity has failed, so the present one stays
    Given the signal is operational
    And the other luminosity has failed
    When the interlocking commands the other luminosity
    Then the signal keeps showing the most restrictive aspect in the default luminosity
    And it sends nothing

  # The order of the faults decides which luminosity was reported last, and so whether a report is owed.
  @Eu.LS.7951 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario Outline: LS SD 2.2.9 After total failure the luminosity last commanded is repaired
    Given the signal is operational and shows aspect 1
    And it has been switched to the other luminosity
    And <first> has failed
    And <second> has failed
    And the signal shows no aspect
    When the other luminosity is repaired
    Then the signal shows the most restrictive aspect in the other luminosity
    And it reports that aspect within 800 ms of showing it
    And it reports the other luminosity if that is a change
    And it sends nothing else

    Examples:
      | case      | first                  | second                 |
      | unchanged | the default luminosity | the other luminosity   |
      | changed   | the other luminosity   | the default luminosity |

  @Eu.LS.7952 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario Outline: LS SD 2.2.10 After total failure the luminosity not commanded is repaired
    Given the signal is operational and shows aspect 1
    And it has been switched to the other luminosity
    And <first> has failed
    And <second> has failed
    And the signal shows no aspect
    When the default luminosity is repaired
    Then the signal shows the most restrictive aspect in the default luminosity
    And it reports that aspect within 800 ms of showing it
    And it reports the default luminosity if that is a change
    And it sends nothing else

    Examples:
      | case      | first                  | second                 |
      | changed   | the default luminosity | the other luminosity   |
      | unchanged | the other luminosity   | the default luminosity |

  @Eu.LS.7953 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @fixed
  Scenario: LS SD 2.2.11 An unchangeable luminosity is repaired
    Given the signal is operational and shows aspect 1
    And the default luminosity has failed
    And the signal shows no aspect
    When the default luminosity is repaired
    Then the signal shows the most restrictive aspect in the default luminosity
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else
