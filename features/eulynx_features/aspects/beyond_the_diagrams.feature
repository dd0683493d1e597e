@optics
Feature: What the state machines demand and no sequence diagram shows
  Where the standard allows more than one outcome, the state tables accept each.

  # It may light the aspect or reset the connection, but must neither go dark nor say so (L6).
  @Eu.LS.6635 @Eu.LS.6510 @nodark
  Scenario: LS AT nodark/command A signal that is not switchable is commanded dark
    Given the signal is operational
    When the interlocking commands aspect 1, dark
    Then the signal follows the state tables

  # The most restrictive aspect may light, but no other (L4).
  @Eu.LS.6510 @dark
  Scenario: LS AT darkness/degradation A lamp fails while its aspect is held dark
    Given the signal is operational and shows aspect 2
    And it has been set to aspect 1
    And it has been set to aspect 1, dark
    When a lamp needed for aspect 1 fails
    Then the signal follows the state tables

  @Eu.LS.6635 @Eu.LS.6510 @dark
  Scenario: LS AT darkness/disconnection Darkness ends with the safe connection
    Given the signal is operational and shows aspect 1
    And it has been set to aspect 1, dark
    When the interlocking ends the safe connection
    Then the signal shows the most restrictive aspect in the default luminosity

  @Eu.LS.6510 @Eu.Gen.3294 @dark
  Scenario: LS AT darkness/undervoltage Darkness does not outlast an undervoltage
    Given the signal is operational and shows aspect 1
    And it has been set to aspect 1, dark
    And the supply has fallen below its operating range
    When the supply is switched on
    Then the signal shows the most restrictive aspect in the default luminosity

  # Only a new command for it brings an aspect back (L9).
  @Eu.LS.6510
  Scenario Outline: LS AT repaired/luminosity A degraded aspect stays after the repair, when <event>
    Given the signal is operational and shows aspect 1
    And a lamp needed for aspect 1 has failed
    And the lamp needed for aspect 1 has been repaired
    When <event>
    Then the signal follows the state tables

    @changeable
    Examples:
      | case    | event                                          |
      | command | the interlocking commands the other luminosity |
      | failure | the default luminosity fails                   |

  @Eu.LS.6635 @Eu.LS.6510 @Eu.LS.7299
  Scenario: LS AT reconnection/command The last command of one connection is the first of the next
    Given the signal is operational and shows aspect 1
    When the interlocking closes the PDI connection
    Then the signal shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    When the interlocking commands aspect 1
    Then the signal shows aspect 1 in the default luminosity
    And it reports that aspect
    And it sends nothing else

  @Eu.LS.6635 @Eu.LS.6669 @Eu.LS.7299 @changeable
  Scenario: LS AT reconnection/luminosity The same holds for a luminosity
    Given the signal is operational
    And it has been switched to the other luminosity
    When the interlocking closes the PDI connection
    Then the signal shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    When the interlocking commands the other luminosity
    Then the signal shows the most restrictive aspect in the other luminosity
    And it reports the other luminosity
    And it sends nothing else
