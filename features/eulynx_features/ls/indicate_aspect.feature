@optics
Feature: LS_UC2.1 Indicate a signal aspect
  The signal shows what it is commanded, degrades when lamps fail, and reports what it really shows.
  "Aspect 1" and "aspect 2" are roles, which the profile binds to real aspects.

  @Eu.LS.5272 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.735 @Eu.LS.734 @Eu.LS.8090 @Eu.SCI-LS.PDI.325
  Scenario: LS SD 2.1.1 A commanded aspect is shown and reported
    Given the signal is operational [precondition]
    When the interlocking commands aspect 1 [step 1]
    Then the signal shows aspect 1 in the default luminosity [steps 2-3, Eu.LS.8090, Eu.SCI-LS.PDI.325]
    And it reports that aspect within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5147 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.LS.6091
  Scenario Outline: LS SD 2.1.2 A commanded aspect cannot be shown and degrades
    Given the signal is operational and shows <shown> [precondition]
    And a lamp needed for <commanded> has failed [step 2]
    When the interlocking commands <commanded> [step 1]
    Then the signal shows <degraded> in the default luminosity [step 3, Eu.LS.6091]
    And it reports that aspect within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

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
    Given the signal is operational and shows aspect 1 [precondition]
    And a lamp needed for aspect 2 has failed [step 2]
    And a lamp needed for the most restrictive aspect has failed [step 4]
    And the signal shows aspect 1 [precondition]
    When the interlocking commands aspect 2 [step 1]
    Then the signal shows no aspect [steps 3-5]
    And it reports no aspect [step 6]
    And it sends nothing else [no other arrow]

  @Eu.LS.5251 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734
  Scenario: LS SD 2.1.4 A lamp fails while its aspect is shown
    Given the signal is operational and shows aspect 1 [precondition]
    When a lamp needed for aspect 1 fails [step 1]
    Then the signal shows the aspect that aspect 1 degrades to [steps 2-3]
    And it reports that aspect within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5261 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299
  Scenario: LS SD 2.1.5 A lamp fails and nothing is left to degrade to
    Given the signal is operational and shows aspect 2 [precondition]
    And a lamp needed for the most restrictive aspect has failed [step 3]
    And the signal shows aspect 2 [precondition]
    When a lamp needed for aspect 2 fails [step 1]
    Then the signal shows no aspect [steps 2-4]
    And it reports no aspect [step 5]
    And it sends nothing else [no other arrow]

  @Eu.LS.5207 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734
  Scenario: LS SD 2.1.6 A repair brings the most restrictive aspect back
    Given the signal is operational and shows aspect 2 [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And a lamp needed for aspect 2 has failed [precondition]
    And the lamp needed for aspect 2 has been repaired [precondition]
    And the signal shows no aspect [precondition]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    And it reports that aspect within 800 ms of showing it [step 3]
    And it sends nothing else [no other arrow]

  # Aspect 1 is lit first, since darkness counts only before sensors that have seen its lamps.
  @Eu.LS.5241 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.SCI-LS.PDI.326 @dark
  Scenario: LS SD 2.1.7 A new aspect is commanded dark
    Given the signal is operational and shows aspect 1 [precondition]
    And it has been set to the most restrictive aspect [precondition]
    When the interlocking commands aspect 1, dark [step 1]
    Then the signal shows aspect 1, dark [steps 2-3, Eu.SCI-LS.PDI.326]
    And it reports that aspect, dark, within 800 ms [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5128 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.SCI-LS.PDI.326 @dark
  Scenario: LS SD 2.1.8 The aspect that is shown is commanded dark
    Given the signal is operational [precondition]
    When the interlocking commands the most restrictive aspect, dark [step 1]
    Then the signal shows the most restrictive aspect, dark [steps 2-3, Eu.SCI-LS.PDI.326]
    And it reports that aspect, dark, within 800 ms [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5128 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.SCI-LS.PDI.326 @dark
  Scenario: LS SD 2.1.8/proceed A proceed aspect that is shown is commanded dark
    Given the signal is operational and shows aspect 1 [precondition]
    When the interlocking commands aspect 1, dark [step 1]
    Then the signal shows aspect 1, dark [steps 2-3, Eu.SCI-LS.PDI.326]
    And it reports that aspect, dark, within 800 ms [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5138 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @dark
  Scenario: LS SD 2.1.9 The aspect changes while the signal stays dark
    Given the signal is operational and shows aspect 1 [precondition]
    And it has been set to the most restrictive aspect [precondition]
    And it has been set to the most restrictive aspect, dark [precondition]
    When the interlocking commands aspect 1, dark [step 1]
    Then the signal keeps showing aspect 1, dark [step 2]
    And it reports that aspect, dark [step 3]
    And it sends nothing else [no other arrow]

  @Eu.LS.5097 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.6120 @Eu.LS.734 @Eu.SCI-LS.PDI.325 @dark
  Scenario: LS SD 2.1.10 A dark signal is lit again
    Given the signal is operational [precondition]
    And it has been set to the most restrictive aspect, dark [precondition]
    When the interlocking commands the most restrictive aspect [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [steps 2-3, Eu.SCI-LS.PDI.325]
    And it reports that aspect within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5097 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @Eu.LS.735 @Eu.SCI-LS.PDI.325 @dark
  Scenario: LS SD 2.1.10/proceed A dark proceed aspect is lit again
    Given the signal is operational and shows aspect 1 [precondition]
    And it has been set to aspect 1, dark [precondition]
    When the interlocking commands aspect 1 [step 1]
    Then the signal shows aspect 1 in the default luminosity [steps 2-3, Eu.SCI-LS.PDI.325]
    And it reports that aspect within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.7776 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299
  Scenario: LS SD 2.1.11 The commanded aspect is already shown
    Given the signal is operational [precondition]
    When the interlocking commands the most restrictive aspect [step 1]
    Then the signal keeps showing the most restrictive aspect in the default luminosity [step 2]
    And it sends nothing [no other arrow]

  # Aspect 2 is reached by degradation, since an interlocking never sends a command twice running (L16).
  @Eu.LS.7776 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299 @stepwise
  Scenario: LS SD 2.1.11/proceed The commanded proceed aspect is already shown
    Given the signal is operational and shows aspect 1 [precondition]
    And a lamp needed for aspect 1 has failed [precondition]
    And the signal shows aspect 2 [precondition]
    When the interlocking commands aspect 2 [step 1]
    Then the signal keeps showing aspect 2 in the default luminosity [step 2]
    And it sends nothing [no other arrow]

  @Eu.LS.7775 @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299
  Scenario: LS SD 2.1.12 The commanded aspect degrades to the one already shown
    Given the signal is operational [precondition]
    And a lamp needed for aspect 2 has failed [step 2]
    When the interlocking commands aspect 2 [step 1]
    Then the signal keeps showing the most restrictive aspect in the default luminosity [step 3]
    And it sends nothing [no other arrow]
