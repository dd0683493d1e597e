@rasta-frames @Eu.SCI.38
Feature: RaSTA: retransmission and flow control
  What is lost on all channels is sent again, and neither end overruns the other.

  @Eu.SCI.78 @Eu.SCI.232
  Scenario: RASTA 4.1 A lost command is asked for
    Given the signal is operational
    When the interlocking's next command is lost on all channels
    And the interlocking commands aspect 1
    And the interlocking sends a heartbeat
    Then the device asks for a retransmission after Tseq
    And the report of aspect 1 gets through
    And the device confirms every PDU

  @Eu.SCI.78 @Eu.SCI.232
  Scenario: RASTA 4.2 A gap across the wrap of the sequence numbers is asked for
    Given the signal is operational
    And the interlocking has connected anew, just before the wrap of its sequence numbers and its clock
    When the last PDU before the wrap is lost on all channels
    Then the device asks for a retransmission after Tseq
    And the device confirms every PDU

  Scenario Outline: RASTA 4.3 A lost report is sent again
    Given the signal is operational
    When the device's next report is <lost>
    And the interlocking commands aspect 1
    Then the device sends again exactly what is unconfirmed
    And the report of aspect 1 gets through

    Examples:
      | case  | lost                                               |
      | once  | lost on all channels                               |
      | twice | lost on all channels, and so is its retransmission |

  @Eu.SCI.62 @Eu.SCI.167
  Scenario: RASTA 4.4 MWA PDUs are confirmed without waiting for a heartbeat
    Given the signal is operational
    When the interlocking sends MWA PDUs at once
    Then the device confirms them at once

  @Eu.SCI.59 @Eu.SCI.164
  Scenario: RASTA 4.5 The device has room for Nsendmax PDUs
    Given the signal is operational
    When the interlocking sends Nsendmax PDUs at once
    Then the device confirms every PDU without a retransmission

  @Eu.SCI.59 @Eu.SCI.164 @Eu.SCI.65 @Eu.SCI.170
  Scenario: RASTA 4.6 The device keeps to the interlocking's Nsendmax
    Given the signal is operational
    When the interlocking connects anew with an Nsendmax of 3, and asks for PDI
    Then the device sends all its telegrams, each in its own PDU, within that window

  @Eu.SCI.78 @Eu.SCI.232
  Scenario: RASTA 4.7 Tseq has its value, wherever in the device's cycle it starts
    Given the signal is operational
    When the interlocking lets Tseq run out five times, at different moments
    Then the earliest expiry shows Tseq to be right

  @optics @Eu.LS.6510
  Scenario: RASTA 4.8 Two lost commands are carried out in the order of their sending
    Given the signal is operational
    When the interlocking's next two commands are lost on all channels
    And the interlocking commands aspect 1
    And the interlocking commands the most restrictive aspect
    And the interlocking sends a heartbeat
    Then the device confirms every PDU
    And the signal comes to rest at the most restrictive aspect
