Feature: Telegrams that are invalid or come at the wrong moment
  In an active connection each is answered with Msg_Reset_PDI, and none is obeyed. Any reason is accepted.

  @Eu.Gen-SCI.277
  Scenario Outline: PDI ER 1 A telegram of the wrong length is refused
    Given the signal is operational
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection
    And it keeps showing the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.277]

    Examples:
      | case  | telegram                             |
      | long  | a command that is one byte too long  |
      | short | a command that is one byte too short |

  @Eu.Gen-SCI.277
  Scenario Outline: PDI ER 2 A telegram of the wrong type is refused
    Given the signal is operational
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection
    And it keeps showing the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.277]

    Examples:
      | case      | telegram                                    |
      | undefined | a telegram of an undefined message type     |
      | direction | a telegram that only a signal may send      |
      | adjacent  | a telegram that only adjacent systems use   |
      | protocol  | a command with the protocol type of a point |

  @Eu.Gen-SCI.277
  Scenario Outline: PDI ER 3 A telegram from the wrong sender is refused
    Given the signal is operational
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection
    And it keeps showing the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.277]

    Examples:
      | case    | telegram                         |
      | command | a command from an unknown sender |
      | close   | a close from an unknown sender   |

  # A controller may serve other elements, so it need not hold such a telegram against this connection.
  @Eu.Gen-SCI.277
  Scenario Outline: PDI ER 4 A telegram that does not name the signal is not obeyed
    Given the signal is operational
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection, or drops the telegram
    And it keeps showing the most restrictive aspect, if a rig sees its lamps

    Examples:
      | case     | telegram                              |
      | receiver | a command for an unknown receiver     |
      | header   | a command that ends within its header |

  @Eu.Gen-SCI.278
  Scenario Outline: PDI ER 5 A value that the standard does not define is refused
    Given the signal is operational
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection
    And it keeps showing the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.278]

    Examples:
      | case        | telegram                                         |
      | luminosity  | a command for an undefined luminosity            |
      | degradation | a command with undefined degradation information |
      | route       | a command with undefined route information       |
      | darkness    | a command that is neither lit nor dark           |
      | national    | a command with undefined national bytes          |

  # The telegram itself is valid: which vectors exist is a national matter.
  @Eu.Gen-SCI.278
  Scenario: PDI ER 6 An aspect that the signal does not have is not shown
    Given the signal is operational
    When the interlocking sends a command for an aspect that it does not have
    Then the signal resets the PDI connection, or drops the telegram
    And it keeps showing the most restrictive aspect, if a rig sees its lamps

  @Eu.Gen-SCI.276
  Scenario Outline: PDI ER 7 A step of the handshake at the wrong moment is refused
    Given the PDI connection is in <state>
    When the interlocking sends an untimely <telegram>
    Then the signal resets the PDI connection
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.276]

    Examples:
      | case           | state           | telegram               |
      | initialisation | VERSION_UNEQUAL | initialisation request |
      | version        | VERSION_UNEQUAL | version check          |

  @Eu.Gen-SCI.264 @Eu.Gen-SCI.284
  Scenario: PDI ER 8 An initialisation request with no version check starts nothing
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends an untimely initialisation request
    Then the signal sends no PDI telegram, or at most a reset [Eu.Gen-SCI.264]
    When the interlocking sends a version check
    Then the signal answers that the versions match

  @Eu.Gen-SCI.284
  Scenario: PDI ER 9 A command with no connection leaves the signal ready
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends an untimely command for aspect 1
    Then any effect of the command on its lamps is recorded
    And the signal sends no PDI telegram, or at most a reset
    When the interlocking sends a version check
    Then the signal answers that the versions match

  @Eu.Gen-SCI.284
  Scenario Outline: PDI ER 10 Ending a connection that does not exist leaves the signal ready
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends <telegram>
    Then the signal sends no PDI telegram, or at most a reset
    When the interlocking sends a version check
    Then the signal answers that the versions match

    Examples:
      | case    | telegram                               |
      | close   | a close with the reason "normal close" |
      | release | a release for maintenance              |

  # Eu.Doc.93 defines the reason, but Eu.Doc.119 gives the signal no transition for it.
  @Eu.Gen.3294
  Scenario: PDI ER 11 After a close for a checksum mismatch, a new safe connection serves
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends a close with the reason "checksum mismatch"
    Then any reaction of the signal is recorded
    When the interlocking ends the safe connection
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.LS.6635
  Scenario Outline: PDI ER 12 The permitted value "not applicable" is no error
    Given the signal is operational
    When the interlocking commands aspect 1 with "not applicable" as its <field>
    Then the signal reports aspect 1, unless it needs that field and resets the PDI connection

    Examples:
      | case        | field                   |
      | degradation | degradation information |
      | route       | route information       |
      | darkness    | darkness                |

  @Eu.LS.8082
  Scenario: PDI ER 13 The signal obeys its own interlocking, and no other
    Given the signal is operational
    When the interlocking commands aspect 1
    Then the signal reports aspect 1
    When the interlocking commands the most restrictive aspect
    Then the signal reports the most restrictive aspect
    When the interlocking sends a command from an unknown sender
    Then the signal resets the PDI connection, or drops the telegram [Eu.LS.8082]

  Scenario Outline: PDI ER 14 A generic telegram that does not name the signal is not obeyed
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends an initialisation request <flaw>
    Then the signal resets the PDI connection, or drops the telegram

    Examples:
      | case     | flaw                              |
      | receiver | for an unknown receiver           |
      | near     | for a receiver of nearly its name |
      | header   | that ends within its header       |
