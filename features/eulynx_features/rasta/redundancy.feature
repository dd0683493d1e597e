@rasta-frames @Eu.SCI.38
Feature: RaSTA: redundant channels
  The redundancy layer makes one ordered stream of whatever the channels bring.

  @two-channels @Eu.SCI.72 @Eu.SCI.177
  Scenario: RASTA 3.1 Every frame goes on both channels
    Given the signal is operational
    When the interlocking sends nothing but heartbeats
    Then the device sends its frames on both channels

  @two-channels @Eu.SCI.72 @Eu.SCI.177
  Scenario Outline: RASTA 3.2 One channel is enough
    Given the signal is operational
    When the <case> channel carries nothing
    And the interlocking commands aspect 1
    Then the device confirms every PDU without a retransmission, for longer than Tmax
    And the report of aspect 1 gets through

    Examples:
      | case   |
      | first  |
      | second |

  Scenario Outline: RASTA 3.3 Copies of a frame are dropped
    Given the signal is operational
    When every frame of the interlocking <comes>
    And the interlocking commands aspect 1
    Then the report of aspect 1 gets through
    And the device confirms every PDU without a retransmission, for longer than Tmax

    Examples:
      | case  | comes         |
      | twice | arrives twice |

    @two-channels
    Examples:
      | case | comes                         |
      | late | is late on the second channel |

  @Eu.SCI.84 @Eu.SCI.188 @Eu.SCI.78 @Eu.SCI.232
  Scenario: RASTA 3.4 Frames that come early are put back in order
    Given the signal is operational
    When a heartbeat is overtaken by as many PDUs as the defer queue holds
    Then the device confirms every PDU without a retransmission

  @stream
  Scenario Outline: RASTA 3.5 TCP's segments need not match the frames
    Given the signal is operational
    When <they arrive>
    Then the device confirms every PDU without a retransmission

    Examples:
      | case   | they arrive                            |
      | split  | a heartbeat arrives in two segments    |
      | joined | three heartbeats arrive in one segment |

  @stream @two-channels @Eu.SCI.44
  Scenario: RASTA 3.6 A broken TCP connection is made again
    Given the signal is operational
    When the TCP connection of the second channel breaks
    Then that channel comes back into use
