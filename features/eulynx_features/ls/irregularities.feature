@optics
Feature: LS_UC2.3 Handle irregularities
  Whatever ends normal operation also ends a permissive aspect.

  @Eu.LS.5573 @Eu.LS.6510 @Eu.Gen.3294
  Scenario: LS SD 2.3.1 The signal falls back
    Given the signal is operational and shows aspect 1
    When a fault forces the device into fallback
    Then the signal ends the PDI connection
    And it shows the national aspect for fallback
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection
    And it keeps showing the national aspect for fallback
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.LS.5508 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario Outline: LS SD 2.3.2 The PDI connection ends
    Given the signal is operational and shows aspect 1
    And the interlocking has commanded the other luminosity
    When the interlocking <ends it>
    Then the signal shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it sends nothing else

    Examples:
      | case  | ends it                   |
      | close | closes the PDI connection |
      | link  | ends the safe connection  |

  @Eu.LS.6128 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 2.3.3 The device is reset
    Given the signal is operational and shows aspect 1
    And the interlocking has commanded the other luminosity
    When the device is reset
    Then the signal ends the PDI connection
    And it shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.6128 @Eu.LS.6510 @Eu.LS.6669 @Eu.Gen.3294
  Scenario: LS SD 2.3.3/initialising The device is reset before connecting
    Given the signal is initialising
    When the device is reset
    Then the signal shows the most restrictive aspect in the default luminosity
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
    And it sends nothing else

  @Eu.LS.5994 @Eu.LS.6510 @Eu.Gen.3294 @Eu.LS.8084
  Scenario Outline: LS SD 2.3.4 The supply leaves its operating range
    Given the signal is operational and shows aspect 1
    When the supply <goes>
    Then the signal shows the national aspect for no voltage [Eu.LS.6510, Eu.LS.8084]
    And it ends the PDI connection

    Examples:
      | case | goes                            |
      | off  | is switched off                 |
      | low  | falls below its operating range |
