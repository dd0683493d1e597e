@optics
Feature: LS_UC2.2 Set the luminosity
  The signal uses the commanded luminosity, changes over when it fails, and shows no aspect when none is left.

  @Eu.LS.5351 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.735 @Eu.LS.734 @Eu.LS.6092 @changeable
  Scenario: LS SD 2.2.1 A commanded luminosity is set and reported
    Given the signal is operational and shows aspect 1 [precondition]
    When the interlocking commands the other luminosity [step 1]
    Then the signal shows aspect 1 in the other luminosity [steps 2-3, Eu.LS.6092]
    And it reports the other luminosity within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5304 @Eu.LS.6669 @Eu.LS.7299 @Eu.LS.6092 @fixed
  Scenario: LS SD 2.2.2 An unchangeable luminosity stays as it is
    Given the signal is operational [precondition]
    When the interlocking commands the other luminosity [step 1]
    Then the signal keeps showing the most restrictive aspect in the default luminosity [step 2, Eu.LS.6092]
    And it sends nothing [no other arrow]

  # The signal may notice the faults at once or only on the command (L10), so both come together.
  @Eu.LS.5293 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.3 Neither the commanded nor the present luminosity works
    Given the signal is operational [precondition]
    And the other luminosity has failed [step 2]
    When the default luminosity fails [step 3]
    And the interlocking commands the other luminosity [step 1]
    Then the signal shows no aspect [step 4]
    And it reports no aspect [step 5]
    And it sends nothing else [no other arrow]

  # The command comes first, as drawn, and the last luminosity fails before a signal that takes any time has reacted.
  @Eu.LS.5293 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.3/as-drawn A luminosity is commanded, and then neither works
    Given the signal is operational and shows aspect 1 [precondition]
    And the other luminosity has failed [step 2]
    When the interlocking commands the other luminosity [step 1]
    And the default luminosity fails [step 3]
    Then the signal shows no aspect [step 4]
    And it reports no aspect [step 5]
    And it sends nothing else [no other arrow]

  @Eu.LS.5331 @Eu.LS.6669 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario: LS SD 2.2.4 The luminosity in use fails and the other takes over
    Given the signal is operational and shows aspect 1 [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows aspect 1 in the other luminosity [steps 2-3]
    And it reports the other luminosity within 800 ms of showing it [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5341 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.5 The luminosity in use fails and the other has failed already
    Given the signal is operational [precondition]
    And the other luminosity has failed [step 2]
    And the signal shows the most restrictive aspect in the default luminosity [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows no aspect [step 3]
    And it reports no aspect [step 4]
    And it sends nothing else [no other arrow]

  @Eu.LS.5322 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @fixed
  Scenario: LS SD 2.2.6 An unchangeable luminosity fails
    Given the signal is operational [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows no aspect [step 2]
    And it reports no aspect [step 3]
    And it sends nothing else [no other arrow]

  @Eu.LS.7778 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7299
  Scenario: LS SD 2.2.7 The commanded luminosity is already set
    Given the signal is operational [precondition]
    When the interlocking commands the default luminosity [step 1]
    Then the signal keeps showing the most restrictive aspect in the default luminosity [step 2]
    And it sends nothing [no other arrow]

  @Eu.LS.7777 @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7299 @changeable
  Scenario: LS SD 2.2.8 The commanded luminosity has failed, so the present one stays
    Given the signal is operational [precondition]
    And the other luminosity has failed [step 2]
    When the interlocking commands the other luminosity [step 1]
    Then the signal keeps showing the most restrictive aspect in the default luminosity [step 3]
    And it sends nothing [no other arrow]

  # The order of the faults decides which luminosity was reported last, and so whether a report is owed.
  @Eu.LS.7951 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario Outline: LS SD 2.2.9 After total failure the luminosity last commanded is repaired
    Given the signal is operational and shows aspect 1 [precondition]
    And it has been switched to the other luminosity [precondition]
    And <first> has failed [precondition]
    And <second> has failed [precondition]
    And the signal shows no aspect [precondition]
    When the other luminosity is repaired [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [step 2]
    And it reports that aspect within 800 ms of showing it [step 3.a1]
    And it reports the other luminosity if that is a change [step 3.b1.a1]
    And it sends nothing else [no other arrow]

    Examples:
      | case      | first                  | second                 |
      | unchanged | the default luminosity | the other luminosity   |
      | changed   | the other luminosity   | the default luminosity |

  @Eu.LS.7952 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.734 @changeable
  Scenario Outline: LS SD 2.2.10 After total failure the luminosity not commanded is repaired
    Given the signal is operational and shows aspect 1 [precondition]
    And it has been switched to the other luminosity [precondition]
    And <first> has failed [precondition]
    And <second> has failed [precondition]
    And the signal shows no aspect [precondition]
    When the default luminosity is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    And it reports that aspect within 800 ms of showing it [step 3.a1]
    And it reports the default luminosity if that is a change [step 3.b1.a1]
    And it sends nothing else [no other arrow]

    Examples:
      | case      | first                  | second                 |
      | changed   | the default luminosity | the other luminosity   |
      | unchanged | the other luminosity   | the default luminosity |

  @Eu.LS.7953 @Eu.LS.6510 @Eu.LS.6669 @Eu.LS.7226 @Eu.LS.7299 @Eu.LS.734 @fixed
  Scenario: LS SD 2.2.11 An unchangeable luminosity is repaired
    Given the signal is operational and shows aspect 1 [precondition]
    And the default luminosity has failed [precondition]
    And the signal shows no aspect [precondition]
    When the default luminosity is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    And it reports that aspect within 800 ms of showing it [step 3]
    And it sends nothing else [no other arrow]
