@optics
Feature: LS_UC2.3 Handle irregularities
  Whatever ends normal operation also ends a permissive aspect.

  @Eu.LS.5573 @Eu.LS.6510 @Eu.Gen.3294
  Scenario: LS SD 2.3.1 The signal falls back
    Given the signal is operational and shows aspect 1 [precondition]
    When a fault forces the device into fallback [step 1]
    Then the signal ends the PDI connection [step 1]
    And it shows the national aspect for fallback [steps 2-3]
    When every fault is repaired [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts no connection [postcondition]
    And it keeps showing the national aspect for fallback [postcondition]
    When the device is reset [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  @Eu.LS.5508 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario Outline: LS SD 2.3.2 The PDI connection ends
    Given the signal is operational and shows aspect 1 [precondition]
    And the interlocking has commanded the other luminosity [precondition]
    When the interlocking <ends it> [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

    Examples:
      | case  | ends it                   |
      | close | closes the PDI connection |
      | link  | ends the safe connection  |

  @Eu.LS.6128 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 2.3.3 The device is reset
    Given the signal is operational and shows aspect 1 [precondition]
    And the interlocking has commanded the other luminosity [precondition]
    When the device is reset [step 1]
    Then the signal ends the PDI connection [step 1]
    And it shows the most restrictive aspect in the default luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.6128 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 2.3.3/initialising The device is reset before connecting
    Given the signal is initialising [precondition]
    When the device is reset [step 1]
    Then the signal shows the most restrictive aspect in the default luminosity [steps 2-3]
    When the interlocking asks for a PDI connection [postcondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [postcondition]
    And it sends nothing else [no other arrow]

  @Eu.LS.5994 @Eu.LS.6510 @Eu.Gen.3294 @Eu.LS.8084
  Scenario Outline: LS SD 2.3.4 The supply leaves its operating range
    Given the signal is operational and shows aspect 1 [precondition]
    When the supply <goes> [step 1]
    Then the signal shows the national aspect for no voltage [step 2, Eu.LS.6510, Eu.LS.8084]
    And it ends the PDI connection [postcondition]

    Examples:
      | case | goes                            |
      | off  | is switched off                 |
      | low  | falls below its operating range |

    @where-the-rig-can
    Examples:
      | case | goes                            |
      | high | rises above its operating range |
