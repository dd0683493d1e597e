Feature: The interlocking in the diagrams of Eu.Doc.119
  The bench plays the field element. The standard sets no time for these reactions, so answer_s of the profile holds.

  @Eu.Gen-SCI.444 @Eu.Gen-SCI.368 @Eu.Gen-SCI.375 @Eu.Gen-SCI.366 @Eu.Gen-SCI.377
  Scenario: IL SD 1.1.1 The PDI connection is established
    Given the connection has been brought to REQUESTED_NO_SCP [precondition]
    When the signal offers a safe connection [precondition]
    Then the interlocking sends Cd_PDI_Version_Check [step 1, Eu.Gen-SCI.366]
    When the signal answers the version check [steps 2-3]
    Then the interlocking sends Cd_Initialisation_Request [step 4, Eu.Gen-SCI.375, Eu.Gen-SCI.368]
    When the signal sends Msg_Start_Initialisation [step 5]
    And the signal sends its status [step 6]
    And the signal sends Msg_Initialisation_Completed [step 7]
    Then the interlocking is in ESTABLISHED [postcondition, Eu.Gen-SCI.377]
    And the interlocking sends no PDI telegram [no other arrow]

  @Eu.Gen-SCI.445 @Eu.Gen-SCI.358 @Eu.Gen-SCI.369
  Scenario: IL SD 1.1.2 The versions differ, and no other is left
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK [step 1]
    When the signal answers that it has none of the interlocking's versions [steps 2-4]
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [step 5, Eu.Gen-SCI.358, Eu.Gen-SCI.369]
    And the interlocking is in SUSPENDED [postcondition, Eu.Gen-SCI.358]

  @Eu.Gen-SCI.446 @Eu.Gen-SCI.359 @Eu.Gen-SCI.397 @other-versions
  Scenario: IL SD 1.1.3 The versions differ, and the interlocking tries another
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK [step 1]
    When the signal answers that it has the interlocking's next version [steps 2-4]
    Then the interlocking sends Cd_Close_PDI for another version [step 5, Eu.Gen-SCI.359]
    And the interlocking sends Cd_Close_PDI for another version, then Cd_PDI_Version_Check [postcondition, Eu.Gen-SCI.397]
    And the interlocking is in WAITING_FOR_VERSION_CHECK by way of OTHER_VERSION_REQUIRED [postcondition, Eu.Gen-SCI.397]
    When the signal answers the version check [part 2]
    Then the interlocking sends Cd_Initialisation_Request [part 2]

  @Eu.Gen-SCI.441 @Eu.Gen-SCI.374
  Scenario Outline: IL SD 1.1.4 The signal's checksum <flaw>
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK [step 1]
    When the signal answers the version check with a checksum that <flaw> [steps 2-4]
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [step 5, Eu.Gen-SCI.374]
    And the interlocking is in SUSPENDED [postcondition, Eu.Gen-SCI.374]

    Examples:
      | case     | flaw                      |
      | first    | differs in its first byte |
      | last     | differs in its last byte  |
      | short    | is one byte short         |
      | long     | is one byte long          |
      | empty    | is empty                  |
      | zeros    | is all zeros              |
      | reversed | has its bytes reversed    |

  @Eu.Gen-SCI.443 @Eu.Gen-SCI.387
  Scenario: IL SD 1.1.5 The signal is not available
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK [step 1]
    When the signal sends Msg_PDI_Not_Available [step 2]
    Then the interlocking is in SUSPENDED [postcondition, Eu.Gen-SCI.387]
    And the interlocking sends no telegram for longer than Con_tmax_PDI_Connection [no other arrow, Eu.Gen-SCI.387]

  @Eu.Gen-SCI.442 @Eu.Gen-SCI.353
  Scenario: IL SD 1.1.6 The signal is available again
    Given the connection has been brought to SUSPENDED [precondition]
    When the signal sends Msg_PDI_Available [steps 1-2]
    Then the interlocking sends Cd_PDI_Version_Check [postcondition, Eu.Gen-SCI.353]

  @Eu.Gen-SCI.453 @Eu.Gen-SCI.394
  Scenario: IL SD 1.2.1 The signal is released for maintenance
    Given the connection has been brought to ESTABLISHED [precondition]
    When the operator releases the signal for maintenance [step 1]
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [step 2, Eu.Gen-SCI.394]
    And the interlocking is in SUSPENDED [postcondition, Eu.Gen-SCI.394]

  @Eu.Gen-SCI.448 @Eu.Gen-SCI.395
  Scenario: IL SD 1.2.2 The connection is closed on request
    Given the connection has been brought to ESTABLISHED [precondition]
    When the operator disables the connection [step 1]
    Then the interlocking sends Cd_Close_PDI for a normal close [step 2, Eu.Gen-SCI.395]
    And the interlocking is in DISCONNECTED [postcondition, Eu.Gen-SCI.395]

  @Eu.Gen-SCI.449 @Eu.Gen-SCI.364 @Eu.Gen-SCI.438
  Scenario: IL SD 1.2.3 Establishing takes too long
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK [precondition]
    When the signal stays silent [step 1]
    Then the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again [step 2]

  @Eu.Gen-SCI.452 @Eu.Gen-SCI.387
  Scenario: IL SD 1.2.6 An operational signal becomes unavailable
    Given the connection has been brought to ESTABLISHED [precondition]
    When the signal sends Msg_PDI_Not_Available [steps 1-2]
    Then the interlocking is in SUSPENDED [postcondition, Eu.Gen-SCI.387]
    And the interlocking sends no PDI telegram [no other arrow]
    When the signal sends Msg_PDI_Available [postcondition]
    Then the interlocking sends Cd_PDI_Version_Check [postcondition, Eu.Gen-SCI.387]

  @Eu.Gen-SCI.346 @starts-disabled
  Scenario: IL TR 346 The interlocking starts with its connection disabled
    Given the connection has been brought to REQUESTED_NO_SCP
    When the operator resets the interlocking
    Then the interlocking comes up in DISCONNECTED_NO_SCP [Eu.Gen-SCI.346]
    When the signal offers a safe connection
    Then the interlocking sends no telegram [Eu.Gen-SCI.346]

  @Eu.Gen-SCI.374 @other-versions
  Scenario: IL TR 374/other-version The checksum is compared under another version too
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal answers that it has the interlocking's next version
    Then the interlocking sends Cd_Close_PDI for another version, then Cd_PDI_Version_Check [Eu.Gen-SCI.359]
    When the signal answers the version check with a checksum that is one byte long
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.374]

  @Eu.Gen-SCI.374
  Scenario: IL TR 374/again A checksum that was refused is refused again, and spoils no later one
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal answers the version check with a checksum that differs in its last byte
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.374]
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.353]
    When the signal answers the version check with a checksum that differs in its last byte
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.374]
    When the signal ends the safe connection
    And the signal offers a safe connection
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.472]
    When the signal answers the version check with a checksum that differs in its last byte
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.374]
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.353]
    When the signal answers the version check
    Then the interlocking sends Cd_Initialisation_Request [Eu.Gen-SCI.375]

  @Eu.Gen-SCI.358
  Scenario: IL TR 358/again Versions that differed are refused again
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    When the signal answers that it has none of the interlocking's versions
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.358]
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.353]
    When the signal answers that it has none of the interlocking's versions
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.358]

  @Eu.Gen-SCI.383
  Scenario: IL TR 383 Each answer to a version check is judged anew
    Given the connection has been brought to SUSPENDED
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.353]
    When the signal answers the version check with a checksum that is one byte long
    Then the interlocking sends Cd_Release_PDI_for_Maintenance [Eu.Gen-SCI.383]

  @Eu.Gen-SCI.386
  Scenario: IL TR 386 A later connection begins with the version check too
    Given the connection has been brought to SUSPENDED
    When the signal sends Msg_PDI_Available
    Then the interlocking sends Cd_PDI_Version_Check [Eu.Gen-SCI.386]

  @Eu.Gen-SCI.438 @other-versions
  Scenario: IL TR 397 Con_tmax_PDI_Connection starts anew with another version
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    And the signal stays silent for half of Con_tmax_PDI_Connection
    When the signal answers that it has the interlocking's next version
    Then the interlocking sends Cd_Close_PDI for another version, then Cd_PDI_Version_Check [Eu.Gen-SCI.359]
    When the signal stays silent
    Then the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again

  @Eu.Gen-SCI.438
  Scenario: IL TR 438 Con_tmax_PDI_Connection runs on from step to step, and again after a timeout
    Given the connection has been brought to WAITING_FOR_VERSION_CHECK
    And the signal stays silent for half of Con_tmax_PDI_Connection
    When the signal answers the version check
    Then the interlocking sends Cd_Initialisation_Request [Eu.Gen-SCI.375]
    When the signal sends Msg_Start_Initialisation
    And the signal sends its status
    Then the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again
    When the signal stays silent
    Then the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again

  @Eu.Gen-SCI.331
  Scenario: IL NT 1 Only the operator ends DISCONNECTED
    Given the connection has been brought to DISCONNECTED
    When the signal sends an untimely Msg_PDI_Available
    Then the interlocking sends no telegram [Eu.Gen-SCI.331]

  @Eu.Gen-SCI.353
  Scenario: IL NT 2 Enabling the connection does not end SUSPENDED
    Given the connection has been brought to SUSPENDED
    When the operator enables the connection
    Then the interlocking sends no PDI telegram [Eu.Gen-SCI.353]
