@optics
Feature: The essential states after an irregularity
  No diagram draws these paths through F_EST_EfeS.

  @Eu.Gen.3294
  Scenario: LS ES 1 A cause of fallback is there as the signal starts
    Given the device is without power
    And a fault has forced the device into fallback
    When the supply is switched on
    Then the signal shows the national aspect for fallback

  @Eu.Gen.3294 @Eu.LS.6510
  Scenario: LS ES 2 The signal forgets its aspect in an undervoltage
    Given the signal is operational and shows aspect 1
    When the supply falls below its operating range
    Then the signal ends the PDI connection
    When the supply is switched on
    And the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it shows the most restrictive aspect
    And it sends nothing else

  @Eu.Gen.3294 @Eu.Gen.3306 @where-the-rig-can
  Scenario: LS ES 3 The basic data is invalid as the signal starts
    Given the device is without power
    And the basic data has been made invalid
    When the supply is switched on
    Then the signal shows the national aspect for fallback [Eu.Gen.3294]
    When the basic data is restored
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection
