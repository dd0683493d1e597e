@optics
Feature: LS_UC1.4 Faults and repairs after power-on
  LS SD 1.4.6 to 1.4.12 hold in BOOTING and in INITIALISING. Here the signal has had no connection since it started.
  A signal may notice what happens in BOOTING as late as the end of its declared boot time.

  @Eu.LS.5044 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.6/booting A lamp of the most restrictive aspect fails, in BOOTING
    Given the device is without power [precondition]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And a lamp needed for the most restrictive aspect fails [step 1]
    Then the signal shows no aspect [step 2]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of no aspect and the default luminosity [postcondition]

  @Eu.LS.5044 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.6/started A lamp of the most restrictive aspect fails, in the first INITIALISING
    Given the device is without power [precondition]
    And the supply has been switched on [precondition]
    And the signal shows the most restrictive aspect in the default luminosity [precondition]
    When a lamp needed for the most restrictive aspect fails [step 1]
    Then the signal shows no aspect [step 2]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of no aspect and the default luminosity [postcondition]

  @Eu.LS.5060 @Eu.LS.6669 @Eu.LS.7193 @changeable
  Scenario: LS SD 1.4.7/booting The default luminosity fails, in BOOTING
    Given the device is without power [precondition]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the default luminosity fails [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]

  @Eu.LS.5060 @Eu.LS.6669 @Eu.LS.7193 @changeable
  Scenario: LS SD 1.4.7/started The default luminosity fails, in the first INITIALISING
    Given the device is without power [precondition]
    And the supply has been switched on [precondition]
    And the signal shows the most restrictive aspect in the default luminosity [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]

  @Eu.LS.5069 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.8/booting The last usable luminosity fails, in BOOTING
    Given the device is without power [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 2]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 3-4]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  @Eu.LS.5069 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.8/started The last usable luminosity fails, in the first INITIALISING
    Given the device is without power [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 2]
    And the supply has been switched on [precondition]
    And the signal shows the most restrictive aspect in the default luminosity [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 3-4]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  # Those of 1.4.8 show that a reset ends such a fallback. Those of 1.4.9 and 1.4.12 leave the boot to the next scenario.
  @Eu.LS.5052 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.9/booting The last usable luminosity fails with no aspect shown, in BOOTING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 1]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 2-3]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]

  @Eu.LS.5052 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.9/started The last usable luminosity fails with no aspect shown, in the first INITIALISING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 1]
    And the supply has been switched on [precondition]
    And the signal shows no aspect [precondition]
    When the default luminosity fails [step 1]
    Then the signal shows the national aspect for fallback [steps 2-3]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]

  @Eu.LS.5016 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.10/booting The lamp of the most restrictive aspect is repaired, in BOOTING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]

  @Eu.LS.5016 @Eu.LS.6510 @Eu.LS.7226
  Scenario: LS SD 1.4.10/started The lamp of the most restrictive aspect is repaired, in the first INITIALISING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the supply has been switched on [precondition]
    And the signal shows no aspect [precondition]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [step 2]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]

  @Eu.LS.5024 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.11/booting The lamp is repaired with the default luminosity failed, in BOOTING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the default luminosity fails [step 2]
    And the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 3-4]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]

  @Eu.LS.5024 @Eu.LS.6510 @Eu.LS.6669 @changeable
  Scenario: LS SD 1.4.11/started The lamp is repaired with the default luminosity failed, in the first INITIALISING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the supply has been switched on [precondition]
    And the signal shows no aspect [precondition]
    And the default luminosity has failed [step 2]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the most restrictive aspect in the other luminosity [steps 3-4]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the other luminosity [postcondition]

  @Eu.LS.5034 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.12/booting The lamp is repaired with no luminosity usable, in BOOTING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 3]
    When the supply is switched on [precondition]
    And booting is under way [precondition]
    And the default luminosity fails [step 2]
    And the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the national aspect for fallback [steps 4-5]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]

  @Eu.LS.5034 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 1.4.12/started The lamp is repaired with no luminosity usable, in the first INITIALISING
    Given the device is without power [precondition]
    And a lamp needed for the most restrictive aspect has failed [precondition]
    And the other luminosity, if the signal can change to it, has failed [step 3]
    And the supply has been switched on [precondition]
    And the signal shows no aspect [precondition]
    And the default luminosity has failed [step 2]
    When the lamp needed for the most restrictive aspect is repaired [step 1]
    Then the signal shows the national aspect for fallback [steps 4-5]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
