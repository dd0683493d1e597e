@optics
Feature: LS_UC1.4 Establish the initial state of the outputs
  Before any interlocking is connected, the signal shows its most restrictive aspect if it can.
  What it made of a fault is confirmed by the status that it gives later.
  Fallback is proved by its effects: no connection although the fault is gone, and recovery by a reset.

  @Eu.LS.5079 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294 @Eu.LS.8084
  Scenario: LS SD 1.4.1 The signal starts at its most restrictive aspect
    Given the device is without power
    When the supply is switched on
    Then the signal shows the most restrictive aspect in the default luminosity [Eu.LS.8084]
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.4980 @Eu.LS.6510 @Eu.Gen.3294
  Scenario: LS SD 1.4.2 The most restrictive aspect is already shown when booting ends
    Given the device is without power
    When the supply is switched on
    Then the signal shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal accepts the connection
    And it keeps showing the most restrictive aspect in the default luminosity

  @Eu.LS.4996 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.3 The signal starts with its default luminosity failed
    Given the device is without power
    And the default luminosity has failed
    When the supply is switched on
    Then the signal shows the most restrictive aspect in the other luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity
    And it sends nothing else

  @Eu.LS.5006 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.4 The signal starts with no usable luminosity
    Given the device is without power
    And the other luminosity, if the signal can change to it, has failed
    And the default luminosity has failed
    When the supply is switched on
    Then the signal shows the national aspect for fallback
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    And it keeps showing the national aspect for fallback
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.LS.4988 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.5 The signal starts with a lamp of its most restrictive aspect failed
    Given the device is without power
    And a lamp needed for the most restrictive aspect has failed
    When the supply is switched on
    Then the signal shows no aspect
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of no aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.5044 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.6 A lamp of the most restrictive aspect fails before connecting
    Given the signal is initialising
    When a lamp needed for the most restrictive aspect fails
    Then the signal shows no aspect
    And it sends nothing
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of no aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.5060 @Eu.LS.6669 @Eu.LS.7193 @changeable
  Scenario: LS SD 1.4.7 The default luminosity fails before connecting
    Given the signal is initialising
    When the default luminosity fails
    Then the signal shows the most restrictive aspect in the other luminosity
    And it sends nothing
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity
    And it sends nothing else

  @Eu.LS.5069 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.8 The last usable luminosity fails before connecting
    Given the signal is initialising
    And the other luminosity, if the signal can change to it, has failed
    And the signal shows the most restrictive aspect in the default luminosity
    When the default luminosity fails
    Then the signal shows the national aspect for fallback
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    And it keeps showing the national aspect for fallback
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.LS.5052 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.9 The last usable luminosity fails while no aspect is shown
    Given the signal is initialising
    And a lamp needed for the most restrictive aspect has failed
    And the other luminosity, if the signal can change to it, has failed
    And the signal shows no aspect
    When the default luminosity fails
    Then the signal shows the national aspect for fallback
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    And it keeps showing the national aspect for fallback
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.LS.5016 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.10 The lamp of the most restrictive aspect is repaired before connecting
    Given the signal is initialising
    And a lamp needed for the most restrictive aspect has failed
    And the signal shows no aspect
    When the lamp needed for the most restrictive aspect is repaired
    Then the signal shows the most restrictive aspect in the default luminosity
    And it sends nothing
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.5024 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.11 The lamp is repaired while the default luminosity has failed
    Given the signal is initialising
    And a lamp needed for the most restrictive aspect has failed
    And the default luminosity has failed
    And the signal shows no aspect
    When the lamp needed for the most restrictive aspect is repaired
    Then the signal shows the most restrictive aspect in the other luminosity
    And it sends nothing
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity
    And it sends nothing else

  # The signal may notice the luminosity faults at once or only on the repair (L10).
  @Eu.LS.5034 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.12 The lamp is repaired while no luminosity is usable
    Given the signal is initialising
    And a lamp needed for the most restrictive aspect has failed
    And the signal shows no aspect
    And the other luminosity, if the signal can change to it, has failed
    And the default luminosity has failed
    When the lamp needed for the most restrictive aspect is repaired
    Then the signal shows the national aspect for fallback
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    And it keeps showing the national aspect for fallback
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection
