@optics
Feature: LS_UC2.1 Indicate a signal aspect
  The signal shows what it is commanded, degrades when lamps fail, and reports what it really shows.
  "Aspect 1" and "aspect 2" are roles, which the profile binds to real aspects.

  @Eu.LS.5272 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.735 @Eu.LS.734 @Eu.LS.8090 @Eu.SCI-LS.PDI.325
  Scenario: LS SD 2.1.1 A commanded aspect is shown and reported
    Given the signal is operational
    When the interlocking commands aspect 1
    Then the signal shows aspect 1 in the default luminosity [Eu.LS.8090, Eu.SCI-LS.PDI.325]
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else

  @Eu.LS.5147 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.LS.6091
  Scenario Outline: LS SD 2.1.2 A commanded aspect cannot be shown and degrades
    Given the signal is operational and shows <shown>
    And a lamp needed for <commanded> has failed
    When the interlocking commands <commanded>
    Then the signal shows <degraded> in the default luminosity [Eu.LS.6091]
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else

    Examples:
      | case        | shown    | commanded | degraded                    |
      | restrictive | aspect 1 | aspect 2  | the most restrictive aspect |

    @stepwise
    Examples:
      | case     | shown                       | commanded | degraded |
      | stepwise | the most restrictive aspect | aspect 1  | aspect 2 |

    @direct
    Examples:
      | case   | shown    | commanded | degraded                    |
      | direct | aspect 2 | aspect 1  | the most restrictive aspect |

  @Eu.LS.5157 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299
  Scenario: LS SD 2.1.3 Neither the commanded nor the most restrictive aspect can be shown
    Given the signal is operational and shows aspect 1
    And a lamp needed for aspect 2 has failed
    And a lamp needed for the most restrictive aspect has failed
    And the signal shows aspect 1
    When the interlocking commands aspect 2
    Then the signal shows no aspect
    And it reports no aspect
    And it sends nothing else

  @Eu.LS.5251 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734
  Scenario: LS SD 2.1.4 A lamp fails while its aspect is shown
    Given the signal is operational and shows aspect 1
    When a lamp needed for aspect 1 fails
    Then the signal shows the aspect that aspect 1 degrades to
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else

  @Eu.LS.5261 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299
  Scenario: LS SD 2.1.5 A lamp fails and nothing is left to degrade to
    Given the signal is operational and shows aspect 2
    And a lamp needed for the most restrictive aspect has failed
    And the signal shows aspect 2
    When a lamp needed for aspect 2 fails
    Then the signal shows no aspect
    And it reports no aspect
    And it sends nothing else

  @Eu.LS.5207 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734
  Scenario: LS SD 2.1.6 A repair brings the most restrictive aspect back
    Given the signal is operational and shows aspect 2
    And a lamp needed for the most restrictive aspect has failed
    And a lamp needed for aspect 2 has failed
    And the lamp needed for aspect 2 has been repaired
    And the signal shows no aspect
    When the lamp needed for the most restrictive aspect is repaired
    Then the signal shows the most restrictive aspect in the default luminosity
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else

  # Aspect 1 is lit first, since darkness counts only before sensors that have seen its lamps.
  @Eu.LS.5241 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.SCI-LS.PDI.326 @dark
  Scenario: LS SD 2.1.7 A new aspect is commanded dark
    Given the signal is operational and shows aspect 1
    And it has been set to the most restrictive aspect
    When the interlocking commands aspect 1, dark
    Then the signal shows aspect 1, dark [Eu.SCI-LS.PDI.326]
    And it reports that aspect, dark, within 800 ms
    And it sends nothing else

  @Eu.LS.5128 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.SCI-LS.PDI.326 @dark
  Scenario: LS SD 2.1.8 The aspect that is shown is commanded dark
    Given the signal is operational
    When the interlocking commands the most restrictive aspect, dark
    Then the signal shows the most restrictive aspect, dark [Eu.SCI-LS.PDI.326]
    And it reports that aspect, dark, within 800 ms
    And it sends nothing else

  @Eu.LS.5138 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @dark
  Scenario: LS SD 2.1.9 The aspect changes while the signal stays dark
    Given the signal is operational and shows aspect 1
    And it has been set to the most restrictive aspect
    And it has been set to the most restrictive aspect, dark
    When the interlocking commands aspect 1, dark
    Then the signal keeps showing aspect 1, dark
    And it reports that aspect, dark
    And it sends nothing else

  @Eu.LS.5097 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.6120 @Eu.LS.734 @Eu.SCI-LS.PDI.325 @dark
  Scenario: LS SD 2.1.10 A dark signal is lit again
    Given the signal is operational
    And it has been set to the most restrictive aspect, dark
    When the interlocking commands the most restrictive aspect
    Then the signal shows the most restrictive aspect in the default luminosity [Eu.SCI-LS.PDI.325]
    And it reports that aspect within 800 ms of showing it
    And it sends nothing else

  @Eu.LS.7776 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299
  Scenario: LS SD 2.1.11 The commanded aspect is already shown
    Given the signal is operational
    When the interlocking commands the most restrictive aspect
    Then the signal keeps showing the most restrictive aspect in the default luminosity
    And it sends nothing

  @Eu.LS.7775 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299
  Scenario: LS SD 2.1.12 The commanded aspect degrades to the one already shown
    Given the signal is operational
    And a lamp needed for aspect 2 has failed
    When the interlocking commands aspect 2
    Then the signal keeps showing the most restrictive aspect in the default luminosity
    And it sends nothing
