@smi @mdm @Eu.LS.732
Feature: The four timers of SMI
  Each expires at its configured time, neither early nor late.

  @Eu.Gen-SMI.109 @Eu.Gen-SMI.167 @Eu.Gen.3294
  Scenario: SMI TR 109 No MDM connects
    Given the signal is operational
    When the interlocking releases the signal for maintenance
    And the MDM does not connect
    Then the signal offers PDI after Con_tmax_SMI_Connection
    When the interlocking asks for a PDI connection
    Then the signal accepts the connection
    When the MDM connects
    Then no update begins [Eu.Gen-SMI.109]

  @Eu.Gen-SMI.75 @Eu.Gen-SMI.166 @Eu.Gen-SMI.67
  Scenario: SMI TR 75 The MDM starts nothing
    Given a data update is in progress
    When the MDM stays silent
    Then the signal offers PDI after Con_tmax_Response_MDM
    When the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @items @Eu.Gen-SMI.75 @Eu.Gen-SMI.166 @Eu.Gen-SMI.83
  Scenario: SMI TR 75/after-item The MDM starts nothing after a preload
    Given a data update is in progress
    And the MDM has waited for half of Con_tmax_Response_MDM
    And the MDM has preloaded the item
    When the MDM stays silent
    Then the signal offers PDI after Con_tmax_Response_MDM

  @items @Eu.Gen-SMI.95 @Eu.Gen-SMI.165
  Scenario: SMI TR 95 A preload takes too long
    Given a data update is in progress
    And the MDM has started to preload the item
    When the MDM keeps sending the file too slowly ever to finish
    Then the device aborts the preload after Con_tmax_DataTransmission
    When the MDM preloads that item
    Then the preload succeeds [Eu.Gen-SMI.165]

  @activation @slow-item @Eu.Gen-SMI.85 @Eu.Gen-SMI.164
  Scenario: SMI TR 85 An installation takes too long
    Given a data update is in progress
    And the MDM has preloaded the slow item
    When the MDM starts to activate that item
    Then the device aborts the activation after Con_tmax_DataInstallation
    When the MDM finishes maintaining
    Then the signal offers PDI at once
