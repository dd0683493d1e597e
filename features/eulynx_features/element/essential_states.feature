Feature: The essential states of any field element, as the interlocking sees them
  No diagram draws these paths through F_EST_EfeS.

  @Eu.Gen.3294
  Scenario Outline: EL ES 1 The supply leaves its operating range, and returns
    Given the element is operational
    When the supply <goes>
    Then the element ends the PDI connection
    When the supply is switched on
    And the interlocking asks for a PDI connection
    Then the element accepts the connection

    Examples:
      | case | goes                            |
      | off  | is switched off                 |
      | low  | falls below its operating range |

    @where-the-rig-can
    Examples:
      | case | goes                            |
      | high | rises above its operating range |

  @Eu.Gen.3294
  Scenario: EL ES 2 Only a reset ends FALLBACK_MODE
    Given the element is operational
    When a fault forces the device into fallback
    Then the element ends the PDI connection
    When every fault is repaired
    And the interlocking asks for a PDI connection
    Then the element accepts no connection
    When the device is reset
    And the interlocking asks for a PDI connection
    Then the element accepts the connection

  @Eu.Gen.3294 @Eu.Gen.3306 @where-the-rig-can
  Scenario: EL ES 3 The basic data is invalid as the element starts
    Given the device is without power
    And the basic data has been made invalid
    When the supply is switched on
    And the interlocking asks for a PDI connection
    Then the element accepts no connection [Eu.Gen.3294]
    When the basic data is restored
    And the device is reset
    And the interlocking asks for a PDI connection
    Then the element accepts the connection
