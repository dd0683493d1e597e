Feature: The interlocking in the diagrams of Eu.Doc.32
  The interlocking commands what its logic wants, and believes what the signal reports, asked or not.

  @Eu.LS.7387
  Scenario: IL LS 1.3.1 The initial status is taken in
    Given the connection has been brought to RECEIVING_STATUS [precondition]
    When the signal sends a report of the other luminosity [step 2]
    And the signal sends a report of no aspect [step 1]
    And the signal sends Msg_Initialisation_Completed [postcondition]
    Then the interlocking takes the signal to show the other luminosity [step 2]
    And the interlocking takes the signal to show no aspect [step 1]
    When the signal sends its status [part 2]
    Then the interlocking takes the signal to show the most restrictive aspect [part 2]
    And the interlocking takes the signal to show the default luminosity [part 2]
    And the interlocking sends no PDI telegram [no other arrow]

  @Eu.LS.7387
  Scenario Outline: IL LS 1.3.1 An initial status of <status> replaces what was believed before
    Given the connection has been brought to ESTABLISHED [precondition]
    And the interlocking takes the signal to show the most restrictive aspect [precondition]
    When the signal sends Msg_PDI_Not_Available [precondition]
    And the signal sends Msg_PDI_Available [precondition]
    Then the interlocking sends Cd_PDI_Version_Check [precondition, Eu.Gen-SCI.353]
    When the signal answers the version check [precondition]
    Then the interlocking sends Cd_Initialisation_Request [precondition, Eu.Gen-SCI.375]
    When the signal sends Msg_Start_Initialisation [precondition]
    And the signal sends a report of <status> [step 1]
    And the signal sends a report of the default luminosity [step 2]
    And the signal sends Msg_Initialisation_Completed [postcondition]
    Then the interlocking takes the signal to show <status> [step 1]

    Examples:
      | case | status    |
      | none | no aspect |

    @dark
    Examples:
      | case | status                            |
      | dark | the most restrictive aspect, dark |

  @Eu.LS.6773 @Eu.LS.7387
  Scenario: IL LS 2.1.1 An aspect is commanded and reported
    Given the connection has been brought to ESTABLISHED [precondition]
    When the logic wants aspect 1 [step 1]
    Then a command for aspect 1 follows [step 1]
    And the interlocking does not take the signal to show aspect 1 [steps 2-3, Eu.LS.7387]
    When the signal sends a report of aspect 1 [step 4]
    Then the interlocking takes the signal to show aspect 1 [step 4]
    When the logic wants the most restrictive aspect [postcondition]
    Then a command for the most restrictive aspect follows [postcondition]

  @Eu.LS.6773 @Eu.LS.7387
  Scenario Outline: IL LS 2.1.2 The signal reports <reported> for the aspect that was commanded
    Given the connection has been brought to ESTABLISHED [precondition]
    When the logic wants aspect 1 [step 1]
    Then a command for aspect 1 follows [step 1]
    When the signal sends a report of <reported> [step 4]
    Then the interlocking takes the signal to show <reported> [step 4]
    And the interlocking sends no PDI telegram [no other arrow]

    Examples:
      | case     | reported  |
      | degraded | aspect 2  |
      | none     | no aspect |

  @Eu.LS.7387
  Scenario: IL LS 2.1.4 Failures and a repair are reported unasked
    Given the connection has been brought to ESTABLISHED [precondition]
    And the signal sends a report of aspect 1 [precondition]
    And the interlocking takes the signal to show aspect 1 [precondition]
    When the signal sends a report of the most restrictive aspect [step 4]
    Then the interlocking takes the signal to show the most restrictive aspect [step 4]
    When the signal sends a report of no aspect
    Then the interlocking takes the signal to show no aspect
    When the signal sends a report of the most restrictive aspect
    Then the interlocking takes the signal to show the most restrictive aspect

  @Eu.LS.7387
  Scenario: IL LS 2.1.5 Reports that come unasked, or twice, are no error
    Given the connection has been brought to ESTABLISHED [precondition]
    When the signal sends its status [part 2]
    And the signal sends a report of no aspect [step 5]
    And the signal sends a report of the other luminosity
    Then the interlocking sends no PDI telegram [no other arrow, Eu.LS.7387]
    And the interlocking is in ESTABLISHED [postcondition, Eu.LS.7387]
    # With no rig, only this tells a live connection from one that it has given up in silence.
    When the signal sends Msg_PDI_Not_Available
    And the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.LS.7387]

  @Eu.LS.6773 @Eu.LS.7387 @dark
  Scenario: IL LS 2.1.7 An aspect is commanded dark, and lit again
    Given the connection has been brought to ESTABLISHED [precondition]
    When the logic wants aspect 1, dark [step 1]
    Then a command for aspect 1, dark follows [step 1]
    When the signal sends a report of aspect 1, dark [step 4]
    Then the interlocking takes the signal to show aspect 1, dark [step 4]
    When the logic wants aspect 1
    Then a command for aspect 1 follows
    When the signal sends a report of aspect 1
    Then the interlocking takes the signal to show aspect 1

  @Eu.LS.6773 @Eu.LS.7387 @changeable
  Scenario: IL LS 2.2.1 A luminosity is commanded and reported
    Given the connection has been brought to ESTABLISHED [precondition]
    When the logic wants the other luminosity [step 1]
    Then a command for the other luminosity follows [step 1]
    And the interlocking does not take the signal to show the other luminosity [steps 2-3, Eu.LS.7387]
    When the signal sends a report of the other luminosity [step 4]
    Then the interlocking takes the signal to show the other luminosity [step 4]
    When the logic wants the default luminosity [postcondition]
    Then a command for the default luminosity follows [postcondition]
    When the signal sends a report of the default luminosity [postcondition]
    Then the interlocking takes the signal to show the default luminosity [postcondition]

  @Eu.LS.7387 @dark
  Scenario: IL LS 2.2.2 A report of the luminosity and one of the aspect leave each other standing
    Given the connection has been brought to ESTABLISHED
    And the signal sends a report of aspect 1, dark
    And the interlocking takes the signal to show aspect 1, dark
    When the signal sends a report of the other luminosity
    Then the interlocking takes the signal to show the other luminosity
    And the interlocking takes the signal to show aspect 1, dark
    When the signal sends a report of the most restrictive aspect
    Then the interlocking takes the signal to show the most restrictive aspect
    And the interlocking takes the signal to show the other luminosity

  @Eu.LS.6773
  Scenario Outline: IL LS 3.1 Nothing is commanded in <state>
    Given the connection has been brought to <state>
    When the logic wants aspect 1
    And the logic wants the other luminosity
    Then the interlocking sends no telegram [Eu.LS.6773]

    Examples:
      | state                      |
      | WAITING_FOR_VERSION_CHECK  |
      | WAITING_FOR_INITIALISATION |
      | RECEIVING_STATUS           |
      | DISCONNECTED               |

  # The second Given waits for commands that were under way as the connection was suspended.
  @Eu.LS.6773
  Scenario: IL LS 3.1/SUSPENDED Nothing is commanded in SUSPENDED
    Given the connection has been brought to SUSPENDED
    And the interlocking sends no PDI telegram
    When the logic wants aspect 1
    And the logic wants the other luminosity
    Then the interlocking sends no telegram [Eu.LS.6773]

  @Eu.LS.6773
  Scenario: IL LS 3.2 What is no longer wanted is not commanded on the next connection
    Given the connection has been brought to SUSPENDED
    And the interlocking sends no PDI telegram
    When the logic wants aspect 1
    And the logic wants the most restrictive aspect
    Then the interlocking sends no telegram [Eu.LS.6773]
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.353]
    When the signal answers the version check
    Then the interlocking sends Cd_Initialisation_Request [Eu.Gen-SCI.375]
    When the signal sends Msg_Start_Initialisation
    And the signal sends its status
    And the signal sends Msg_Initialisation_Completed
    Then the interlocking is in ESTABLISHED
    And the interlocking sends no PDI telegram

  @Eu.LS.6773
  Scenario: IL LS 3.3 After a report that came unasked, it still commands
    Given the connection has been brought to ESTABLISHED
    And the signal sends a report of no aspect
    And the interlocking sends no PDI telegram
    When the logic wants aspect 1
    Then a command for aspect 1 follows [Eu.LS.6773]

  @Eu.LS.6773
  Scenario: IL LS 3.4 A command that gets no report is not repeated
    Given the connection has been brought to ESTABLISHED
    When the logic wants aspect 1
    Then a command for aspect 1 follows [Eu.LS.6773]
    And the interlocking sends no PDI telegram for longer than Con_tmax_PDI_Connection

  # It may await the report of one command before it sends the next. But the later want must not be lost.
  @Eu.LS.6773
  Scenario Outline: IL LS 3.5 The logic returns to <before> while <first> is still unreported
    Given the connection has been brought to ESTABLISHED
    When the logic wants <first>
    Then a command for <first> follows [Eu.LS.6773]
    When the logic wants <before>
    And the signal stays silent while the interlocking reacts
    And the signal sends a report of <first>
    Then a command for <before> follows [Eu.LS.6773]

    Examples:
      | case   | first    | before                      |
      | aspect | aspect 1 | the most restrictive aspect |

    @dark
    Examples:
      | case | first                             | before                      |
      | dark | the most restrictive aspect, dark | the most restrictive aspect |

    @changeable
    Examples:
      | case       | first                | before                 |
      | luminosity | the other luminosity | the default luminosity |

  @Eu.LS.6773 @changeable
  Scenario: IL LS 3.6 A command for the luminosity brings no earlier aspect back
    Given the connection has been brought to ESTABLISHED
    When the logic wants aspect 1
    Then a command for aspect 1 follows [Eu.LS.6773]
    When the signal sends a report of aspect 1
    And the logic wants the most restrictive aspect
    Then a command for the most restrictive aspect follows [Eu.LS.6773]
    When the signal sends a report of the most restrictive aspect
    Then the interlocking sends no PDI telegram
    When the logic wants the other luminosity
    Then a command for the other luminosity follows [Eu.LS.6773]
    And the interlocking sends no PDI telegram

  @Eu.LS.7387
  Scenario: IL LS 3.7 Of reports that follow each other at once, the last is believed
    Given the connection has been brought to ESTABLISHED
    When the signal sends a report of aspect 1
    And the signal sends a report of no aspect
    Then the interlocking takes the signal to show no aspect [Eu.LS.7387]
    When the signal sends a report of aspect 1
    And the signal sends a report of the other luminosity
    And the signal sends a report of the most restrictive aspect
    Then the interlocking takes the signal to show the most restrictive aspect [Eu.LS.7387]
    And the interlocking takes the signal to show the other luminosity [Eu.LS.7387]

  @Eu.LS.6773 @Eu.LS.7387 @neighbours
  Scenario: IL LS 4.1 Each signal has its own commands and reports
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    When the logic wants aspect 1 at the neighbour
    Then a command for aspect 1 follows at the neighbour
    And the interlocking takes the neighbour to show aspect 1
    And the interlocking does not take the signal to show aspect 1

  @Eu.Gen-SCI.387 @neighbours
  Scenario: IL LS 4.2 Each signal has its own PDI connection
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    When the neighbour sends Msg_PDI_Not_Available
    And the neighbour sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check to the neighbour [Eu.Gen-SCI.387]
    And the interlocking sends no PDI telegram to the signal [Eu.Gen-SCI.387]
    And the interlocking is in ESTABLISHED at the signal

  @Eu.Gen-SCI.375 @neighbours
  Scenario: IL LS 4.3 Each signal has its own checksum
    Given the connection has been brought to ESTABLISHED
    And the neighbour sends Msg_PDI_Not_Available
    And the interlocking is in SUSPENDED at the neighbour
    When the neighbour sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check to the neighbour [Eu.Gen-SCI.353]
    When the neighbour answers the version check
    Then the interlocking sends Cd_Initialisation_Request to the neighbour [Eu.Gen-SCI.375]

  @Eu.Gen-SCI.395 @neighbours
  Scenario: IL LS 4.4 The operator disables the connection of one signal only
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    When the operator disables the connection at the neighbour
    Then the interlocking sends Cd_Close_PDI for a normal close to the neighbour [Eu.Gen-SCI.395]
    And the interlocking sends no PDI telegram to the signal [Eu.Gen-SCI.395]

  @Eu.Gen-SCI.398 @neighbours
  Scenario: IL LS 4.5 The end of the safe connection reaches every signal
    Given the connection has been brought to REQUESTED_NO_SCP
    When the signal offers a safe connection
    Then the interlocking sends Cd_PDI_Version_Check to the neighbour [Eu.Gen-SCI.398]

  @Eu.Gen-SCI.374 @neighbours
  Scenario Outline: IL LS 4.6 The neighbour's checksum <flaw>
    Given the connection has been brought to ESTABLISHED
    And the neighbour sends Msg_PDI_Not_Available
    And the interlocking is in SUSPENDED at the neighbour
    When the neighbour sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check to the neighbour [Eu.Gen-SCI.353]
    When the neighbour answers the version check with a checksum that <flaw>
    Then the interlocking sends Cd_Release_PDI_for_Maintenance to the neighbour [Eu.Gen-SCI.374]

    Examples:
      | case    | flaw                     |
      | last    | differs in its last byte |
      | swapped | is the other signal's    |

  @Eu.LS.6773 @Eu.LS.7387 @neighbours @changeable
  Scenario: IL LS 4.7 Each signal has its own luminosity
    Given the connection has been brought to ESTABLISHED
    And the interlocking is in ESTABLISHED at the neighbour
    When the logic wants the other luminosity at the neighbour
    Then a command for the other luminosity follows at the neighbour
    And the interlocking takes the neighbour to show the other luminosity
    And the interlocking does not take the signal to show the other luminosity
