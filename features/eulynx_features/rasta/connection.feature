@rasta-frames @Eu.SCI.38
Feature: RaSTA: supervising and restoring the connection
  The timers are those of Eu.Doc.92. What PDUs mean is taken from public implementations of RaSTA.

  @Eu.SCI.53 @Eu.SCI.230
  Scenario: RASTA 1.1 An idle device sends heartbeats
    Given the signal is operational
    When the interlocking sends nothing but heartbeats
    Then the device sends a heartbeat every Th

  @Eu.SCI.50 @Eu.SCI.228 @Eu.SCI.44
  Scenario: RASTA 1.2 A silent interlocking times out, and is connected again
    Given the signal is operational
    When the interlocking falls silent
    Then the device ends the safe connection after Tmax
    When the interlocking seeks a new safe connection
    Then the device dials or listens again within Tmax to Tmax + 20 %

  @Eu.SCI.50 @Eu.SCI.228
  Scenario: RASTA 1.3 PDUs that are too old do not keep the connection up
    Given the signal is operational
    When the interlocking's PDUs keep confirming one old timestamp
    Then the device ends the safe connection after Tmax

  @optics @Eu.SCI.50 @Eu.SCI.228 @Eu.LS.6510
  Scenario: RASTA 1.4 A timeout ends a permissive aspect
    Given the signal is operational and shows aspect 1
    When the interlocking falls silent
    Then the device ends the safe connection after Tmax
    And the signal shows the most restrictive aspect once Tmax is over

  @Eu.SCI.44
  Scenario: RASTA 1.5 A connection that the interlocking ended is set up again
    Given the signal is operational
    When the interlocking ends the safe connection
    And the interlocking seeks a new safe connection
    Then the device dials or listens again within Tmax to Tmax + 20 %

  Scenario: RASTA 1.6 An unfinished set-up does not block the next
    Given the signal is operational
    When the interlocking begins a set-up and does not finish it
    And the interlocking seeks a new safe connection
    Then the device sets up a new safe connection

  Scenario: RASTA 1.7 A slow network is no cause to disconnect
    Given the signal is operational
    When every frame of the interlocking is late on all channels
    And the interlocking commands aspect 1
    Then the report of aspect 1 gets through
    And the device confirms every PDU without a retransmission, for longer than Tmax

  Scenario: RASTA 1.8 The shortest telegram is delivered
    Given RaSTA is up, and PDI has not been asked for
    When the interlocking asks for a PDI connection
    Then the initialisation request, which has no payload, is answered

  # Public stacks refuse a lower version, ignore it or accept it.
  Scenario: RASTA 1.9 A set-up with a lower version does not block the next
    Given the signal is operational
    When the interlocking connects anew with a lower RaSTA version
    And the interlocking seeks a new safe connection
    Then the device sets up a new safe connection, whatever it made of that version

  @Eu.SCI.50 @Eu.SCI.228
  Scenario: RASTA 1.10 Tmax has its value, wherever in the device's cycle it starts
    Given the signal is operational
    When the interlocking lets Tmax run out five times, at different moments
    Then the earliest expiry shows Tmax to be right

  @Eu.SCI.50 @Eu.SCI.228
  Scenario Outline: RASTA 1.11 PDUs that are refused do not keep the connection up
    Given the signal is operational
    When every PDU of the interlocking <flaw>
    Then the device ends the safe connection after Tmax

    Examples:
      | case     | flaw                              |
      | foreign  | has its sender changed on the way |
      | repeated | repeats one old sequence number   |

    @safety-code
    Examples:
      | case    | flaw                                   |
      | corrupt | has its safety code changed on the way |
