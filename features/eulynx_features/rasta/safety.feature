@rasta-frames @Eu.SCI.38
Feature: RaSTA: corrupt, foreign and repeated PDUs
  Eu.SCI.38 asks for safe communication by EN 50159. A PDU counts as accepted once the device confirms it.

  @safety-code @Eu.SCI.56 @Eu.SCI.161
  Scenario Outline: RASTA 2.1 A PDU with a wrong safety code is refused
    Given the signal is operational
    When the interlocking's next <pdu> has its <part> changed on the way
    And the interlocking <acts>
    Then the device does not accept that PDU

    Examples:
      | case      | pdu       | part        | acts              |
      | command   | command   | safety code | commands aspect 1 |
      | heartbeat | heartbeat | timestamp   | sends a heartbeat |

  Scenario Outline: RASTA 2.2 A PDU between other ends is refused
    Given the signal is operational
    When the interlocking's next heartbeat has byte <byte> of its <end> changed on the way
    And the interlocking sends a heartbeat
    Then the device does not accept that PDU

    Examples:
      | case             | end      | byte |
      | sender           | sender   | 2    |
      | sender-lowest    | sender   | 1    |
      | sender-highest   | sender   | 4    |
      | receiver         | receiver | 2    |
      | receiver-lowest  | receiver | 1    |
      | receiver-highest | receiver | 4    |

  Scenario: RASTA 2.3 An old command is not carried out again
    Given the signal is operational and shows aspect 1
    And the signal has been set to the most restrictive aspect
    When the PDU of the first command arrives again
    Then the old command has no effect

  @halting-frames @safety-code @Eu.SCI.56 @Eu.SCI.161
  Scenario: RASTA 2.4 A set-up with a wrong safety code is refused
    Given the signal is operational
    When the interlocking connects anew with a wrong safety code
    Then the device does not accept that PDU

  @halting-frames @safety-code @udp
  Scenario Outline: RASTA 2.5 A malformed frame is refused
    Given the signal is operational
    When the interlocking sends <frame>
    Then the device does not accept that PDU

    Examples:
      | case     | frame             |
      | short    | a short frame     |
      | oversize | an oversize frame |

  @safety-code @Eu.SCI.56 @Eu.SCI.161
  Scenario: RASTA 2.6 A deferred PDU with a wrong safety code is refused
    Given the signal is operational
    When the interlocking's next command has a wrong safety code, and overtakes the PDU before it
    And the interlocking commands aspect 1
    Then the device does not accept that PDU

  @safety-code @Eu.SCI.56 @Eu.SCI.161
  Scenario: RASTA 2.7 RetrData with a wrong safety code is refused
    Given the signal is operational
    When a command for aspect 1 is lost, and its retransmission has a wrong safety code
    Then the device does not accept that PDU

  Scenario Outline: RASTA 2.8 A PDU whose CTS goes back is refused
    Given the signal is operational
    When the interlocking's next <case> has a CTS that goes back
    And the interlocking <acts>
    Then the device does not accept that PDU

    Examples:
      | case      | acts              |
      | command   | commands aspect 1 |
      | heartbeat | sends a heartbeat |

  @safety-code @two-channels @Eu.SCI.56 @Eu.SCI.161
  Scenario: RASTA 2.9 A wrong safety code is refused on the second channel too
    Given the signal is operational
    When the interlocking's next command has a wrong safety code, and comes on the second channel alone
    And the interlocking commands aspect 1
    Then the device does not accept that PDU
