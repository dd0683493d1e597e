Feature: Errors, and the lock-out after them
  After an error the interlocking asks for no connection until its operator has cleared it. With no rig that does so,
  only the first of these scenarios can run.

  @Eu.Gen-SCI.450 @Eu.Gen-SCI.388
  Scenario: IL SD 1.2.4 The signal has found an error
    Given the connection has been brought to ESTABLISHED [precondition]
    When the signal sends Msg_Reset_PDI for a protocol error [steps 3-4]
    Then the interlocking is in IMPERMISSIBLE [postcondition, Eu.Gen-SCI.388]
    And the interlocking sends no PDI telegram for longer than Con_tmax_PDI_Connection [no other arrow, Eu.Gen-SCI.388]
    When the signal ends the safe connection [postcondition]
    And the signal offers a safe connection [postcondition]
    Then the interlocking sends no telegram [postcondition, Eu.Gen-SCI.388]

  @Eu.Gen-SCI.451 @Eu.Gen-SCI.392
  Scenario: IL SD 1.2.5 The interlocking has found an error
    Given the connection has been brought to ESTABLISHED [precondition]
    When the signal sends a report that is one byte too short [step 1]
    Then the interlocking sends Cd_Close_PDI for a formal error [step 4, Eu.Gen-SCI.392]
    And the interlocking is in IMPERMISSIBLE [postcondition, Eu.Gen-SCI.392]
    When the signal ends the safe connection [postcondition]
    And the signal offers a safe connection [postcondition]
    Then the interlocking sends no telegram [postcondition, Eu.Gen-SCI.392]

  @Eu.Gen-SCI.392
  Scenario Outline: IL ER 1 The signal sends <telegram>
    Given the connection has been brought to ESTABLISHED
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error [Eu.Gen-SCI.392]
    And the interlocking does not take the signal to show aspect 1

    Examples:
      | case       | telegram                                    |
      | long       | a report that is one byte too long          |
      | big-endian | a report with a big-endian message type     |
      | undefined  | a report of an undefined message type       |
      | high-byte  | a report with a high byte in its type       |
      | command    | a report with the message type of a command |
      | point      | a report with the protocol type of a point  |

  @Eu.Gen-SCI.393
  Scenario Outline: IL ER 2 The signal sends <telegram>
    Given the connection has been brought to ESTABLISHED
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a content error [Eu.Gen-SCI.393]
    And the interlocking does not take the signal to show aspect 1

    Examples:
      | case       | telegram                              |
      | darkness   | a report that is neither lit nor dark |
      | luminosity | a report of an undefined luminosity   |

  # An interlocking may be unable to tell whose telegram this is.
  @Eu.LS.7387
  Scenario Outline: IL ER 3 The signal sends <telegram>
    Given the connection has been brought to ESTABLISHED
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error, or drops the telegram
    And the interlocking does not take the signal to show aspect 1 [Eu.LS.7387]

    Examples:
      | case          | telegram                                                  |
      | sender        | a report from an unknown sender                           |
      | receiver      | a report for an unknown receiver                          |
      | near-sender   | a report from a sender of nearly its name                 |
      | near-receiver | a report for a receiver of nearly the interlocking's name |
      | header        | a report that ends within its header                      |

  @Eu.Gen-SCI.391
  Scenario Outline: IL ER 4 In <state>, <event>
    Given the connection has been brought to <state>
    When <event>
    Then the interlocking sends Cd_Close_PDI for a protocol error [Eu.Gen-SCI.391]

    Examples:
      | case      | state                      | event                                                     |
      | version   | ESTABLISHED                | the signal answers the version check again                |
      | completed | WAITING_FOR_INITIALISATION | the signal sends an untimely Msg_Initialisation_Completed |
      | twice     | WAITING_FOR_INITIALISATION | the signal answers the version check again                |
      | status    | RECEIVING_STATUS           | the signal answers the version check again                |
      | report    | WAITING_FOR_INITIALISATION | the signal sends an untimely report of aspect 1           |

  @Eu.LS.6773
  Scenario: IL ER 5 Nothing is commanded while the signal is locked out
    Given the connection has been brought to IMPERMISSIBLE
    And the interlocking sends no PDI telegram
    When the logic wants aspect 1
    And the logic wants the other luminosity
    Then the interlocking sends no telegram [Eu.LS.6773]

  @Eu.Gen-SCI.339
  Scenario: IL ER 6 Disabling and enabling the connection does not end the lock-out
    Given the connection has been brought to IMPERMISSIBLE
    When the operator disables the connection
    And the operator enables the connection
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.339]
    And the interlocking is in IMPERMISSIBLE [Eu.Gen-SCI.339]
    When the signal sends an untimely Msg_PDI_Available
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.339]

  # S_SCI_LS_Receive has no transition for it.
  @Eu.LS.7387
  Scenario: IL ER 7 The signal reports an aspect that it does not have
    Given the connection has been brought to ESTABLISHED
    When the signal sends a report of an aspect that it does not have
    Then the interlocking sends Cd_Close_PDI for a content error, or drops the telegram
    And the interlocking does not take the signal to show aspect 1 [Eu.LS.7387]

  @Eu.Gen-SCI.388
  Scenario: IL ER 8 Con_tmax_PDI_Connection does not end the lock-out
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal sends Msg_Reset_PDI for a protocol error
    Then the interlocking sends no PDI telegram for longer than Con_tmax_PDI_Connection [Eu.Gen-SCI.388]

  @Eu.Gen-SCI.388 @neighbours
  Scenario: IL ER 9 The error of one signal locks no other out
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    When the neighbour sends Msg_Reset_PDI for a protocol error
    Then the interlocking sends no PDI telegram to the signal [Eu.Gen-SCI.388]
    And the interlocking is in ESTABLISHED at the signal [Eu.Gen-SCI.388]

  Scenario Outline: IL ER 10 The signal answers the version check with <telegram>
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error, or drops the telegram [Eu.Gen-SCI.392]

    Examples:
      | case     | telegram                                                 |
      | sender   | a match from a sender of nearly its name                 |
      | receiver | a match for a receiver of nearly the interlocking's name |
      | point    | a match with the protocol type of a point                |

  Scenario Outline: IL ER 11 The signal answers the version check with <telegram>
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a <error> error [<transition>]

    @Eu.Gen-SCI.392
    Examples:
      | case | telegram                          | error  | transition     |
      | long | a match that is one byte too long | formal | Eu.Gen-SCI.392 |

    @Eu.Gen-SCI.393
    Examples:
      | case   | telegram                         | error   | transition     |
      | result | a match with an undefined result | content | Eu.Gen-SCI.393 |

  # Such a telegram may trail an earlier connection, so it may be dropped.
  @Eu.LS.6773
  Scenario: IL ER 12 Msg_Initialisation_Completed is no way round the version check
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal sends an untimely Msg_Initialisation_Completed
    Then the interlocking sends Cd_Close_PDI for a protocol error, or drops the telegram
    When the logic wants aspect 1
    Then the interlocking sends no telegram [Eu.LS.6773]

  @Eu.LS.7387
  Scenario Outline: IL ER 13 The signal sends <telegram>
    Given the connection has been brought to ESTABLISHED
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error, or drops the telegram
    And the interlocking does not take the signal to show the other luminosity [Eu.LS.7387]

    Examples:
      | case     | telegram                                                             |
      | sender   | a luminosity report from a sender of nearly its name                 |
      | receiver | a luminosity report for a receiver of nearly the interlocking's name |

  @Eu.Gen-SCI.377
  Scenario Outline: IL ER 14 The connection is not established by <telegram>
    Given the connection has been brought to RECEIVING_STATUS
    And the signal sends its status
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error, or drops the telegram
    When the logic wants aspect 1
    Then the interlocking sends no telegram [Eu.Gen-SCI.377]

    Examples:
      | case     | telegram                                                                      |
      | sender   | Msg_Initialisation_Completed from a sender of nearly its name                 |
      | receiver | Msg_Initialisation_Completed for a receiver of nearly the interlocking's name |
      | adjacent | Msg_Status_Report_Completed                                                   |

  @Eu.Gen-SCI.392
  Scenario Outline: IL ER 15 In <state>, the signal sends <telegram>
    Given the connection has been brought to <state>
    When the signal sends <telegram>
    Then the interlocking sends Cd_Close_PDI for a formal error [Eu.Gen-SCI.392]

    Examples:
      | case       | state            | telegram                                                  |
      | high-byte  | RECEIVING_STATUS | Msg_Initialisation_Completed with a high byte in its type |
      | long       | RECEIVING_STATUS | Msg_Initialisation_Completed that is one byte too long    |
      | luminosity | ESTABLISHED      | a luminosity report that is one byte too long             |

  @Eu.Gen-SCI.339
  Scenario: IL ER 16 Clearing an error that is not there does not end the next lock-out
    Given the connection has been brought to ESTABLISHED
    When the operator clears the error
    Then the interlocking sends no PDI telegram
    When the signal sends Msg_Reset_PDI for a protocol error
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.339]
    And the interlocking is in IMPERMISSIBLE [Eu.Gen-SCI.339]

  @Eu.Gen-SCI.339
  Scenario: IL ER 17 Each lock-out needs its own clearing
    Given the connection has been brought to IMPERMISSIBLE
    When the operator clears the error
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.339]
    When the signal sends Msg_Reset_PDI for a protocol error
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.339]
    And the interlocking is in IMPERMISSIBLE [Eu.Gen-SCI.339]

  @Eu.Gen-SCI.339 @neighbours
  Scenario: IL ER 18 Clearing the error of one signal leaves another locked out
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    And the neighbour sends Msg_Reset_PDI for a protocol error
    And the signal sends Msg_Reset_PDI for a protocol error
    And the interlocking is in IMPERMISSIBLE at the signal
    When the operator clears the error at the neighbour
    Then the interlocking sends Cd_PDI_Version_Check to the neighbour [Eu.Gen-SCI.339]
    And the interlocking sends no PDI telegram to the signal [Eu.Gen-SCI.339]

  # A name that it does not know may lock a neighbour out.
  @Eu.Gen-SCI.353
  Scenario: IL ER 19 Only the signal itself ends SUSPENDED
    Given the connection has been brought to SUSPENDED
    When the signal sends Msg_PDI_Available from a sender of nearly its name
    And the signal sends Msg_PDI_Available for a receiver of nearly the interlocking's name
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.353]
