@optics
Feature: LS_UC1.4 Establish the initial state of the outputs
  Before any interlocking is connected, the signal shows its most restrictive aspect if it can.
  What it made of a fault is confirmed by the status that it gives later.
  Fallback is proved by its effects: no connection although the fault is gone, and recovery by a reset.

  @Eu.LS.5079 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.1 The signal starts at its most restrictive aspect
    Given the device is without power [precondition]
    When the supply is switched on [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.4980 @Eu.LS.6510 @Eu.Gen.3294
  Scenario: LS SD 1.4.2 The most restrictive aspect is already shown when booting ends
    Given the device is without power [precondition]
    When the supply is switched on [precondition]
    Then the signal shows the most restrictive aspect in the default luminosity [precondition]
    When the interlocking asks for a PDI connection [step 1]
    Then the signal accepts the connection [step 1]
    And it keeps showing the most restrictive aspect in the default luminosity [step 2]

  @Eu.LS.4996 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.3 The signal starts with its default luminosity failed
    Given the device is without power [precondition]
    And the default luminosity has failed [step 2]
    When the supply is switched on [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 3-4]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5006 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.4 The signal starts with no usable luminosity
    Given the device is without power [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 3]
    And the default luminosity has failed [step 2]
    When the supply is switched on [step 1]
    Then the signal shows the national aspect for fallback [steps 4-5]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  @Eu.LS.4988 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.5 The signal starts with a lamp of its most restrictive aspect failed
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [step 2]
    When the supply is switched on [step 1]
    Then the signal shows no aspect [step 2]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of no aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5044 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.6 A lamp of the most restrictive aspect fails before connecting
    Given the signal is initialising [precondition]
    When a lamp needed for the most restrictive aspect fails [step 1]
    Then the signal shows no aspect [step 2]
    And it sends nothing [no other arrow]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of no aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5060 @Eu.LS.6669 @Eu.LS.7193 @changeable
  Scenario: LS SD 1.4.7 The default luminosity fails before connecting
    Given the signal is initialising [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 2-3]
    And it sends nothing [no other arrow]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5069 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.8 The last usable luminosity fails before connecting
    Given the signal is initialising [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 2]
    And the signal shows the most restrictive aspect in the default luminosity [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 3-4]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  @Eu.LS.5052 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.9 The last usable luminosity fails while no aspect is shown
    Given the signal is initialising [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 1]
    And the signal shows no aspect [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 2-3]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  @Eu.LS.5016 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.10 The lamp of the most restrictive aspect is repaired before connecting
    Given the signal is initialising [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the signal shows no aspect [precondition]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    And it sends nothing [no other arrow]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5024 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.11 The lamp is repaired while the default luminosity has failed
    Given the signal is initialising [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the default luminosity has failed [step 2]
    And the signal shows no aspect [precondition]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 3-4]
    And it sends nothing [no other arrow]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]
    And it sends nothing else [no other arrow]

  # The signal may notice the luminosity faults at once or only on the repair (L10).
  @Eu.LS.5034 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.12 The lamp is repaired while no luminosity is usable
    Given the signal is initialising [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the signal shows no aspect [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 3]
    And the default luminosity has failed [step 2]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the national aspect for fallback [steps 4-5]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  # The repair comes first, as drawn, and the last luminosity fails before a signal that takes any time has reacted.
  @Eu.LS.5034 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.12/as-drawn The lamp is repaired, and then no luminosity is usable
    Given the signal is initialising [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the signal shows no aspect [precondition]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    And the default luminosity fails [step 2]
    And the other luminosity, if the signal can change to it, fails [step 3]
    Then the signal shows the national aspect for fallback [steps 4-5]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]
