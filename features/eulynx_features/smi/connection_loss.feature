@smi @mdm
Feature: The SMI connection is lost
  No row says what a loss does to an update. The timers must still bring the signal back to the interlocking.

  @Eu.Gen-SMI.167 @Eu.Gen-SMI.166
  Scenario: SMI CL lost/established The connection is lost before maintenance
    Given the signal is operational
    And the MDM has connected
    And the MDM has lost the SMI connection
    When the interlocking releases the signal for maintenance
    And the MDM does not connect
    Then the signal offers PDI within Con_tmax_SMI_Connection and Con_tmax_Response_MDM [Eu.Gen-SMI.167, Eu.Gen-SMI.166]

  @Eu.Gen-SMI.109 @Eu.Gen-SMI.167
  Scenario: SMI CL lost/establishing The connection is lost before the registrations are ready
    Given the signal is operational
    And the interlocking has released the signal for maintenance
    And the MDM has opened a session and subscribed
    When the MDM loses the SMI connection
    Then the signal offers PDI within Con_tmax_SMI_Connection and Con_tmax_Response_MDM [Eu.Gen-SMI.109, Eu.Gen-SMI.167]

  @Eu.Gen-SMI.75 @Eu.Gen-SMI.166
  Scenario: SMI CL lost/idle The connection is lost while the device waits for the MDM's action
    Given a data update is in progress
    When the MDM loses the SMI connection
    Then the signal offers PDI within Con_tmax_Response_MDM [Eu.Gen-SMI.75, Eu.Gen-SMI.166]

  @items @Eu.Gen-SMI.95 @Eu.Gen-SMI.165
  Scenario: SMI CL lost/preloading The connection is lost during a preload
    Given a data update is in progress
    And the MDM has started to preload the item
    And the MDM is sending the file too slowly ever to finish
    When the MDM loses the SMI connection
    Then the signal offers PDI within Con_tmax_DataTransmission and Con_tmax_Response_MDM [Eu.Gen-SMI.95, Eu.Gen-SMI.165]

  @activation @slow-item @Eu.Gen-SMI.85 @Eu.Gen-SMI.164
  Scenario: SMI CL lost/activating The connection is lost during an activation
    Given a data update is in progress
    And the MDM has preloaded the slow item
    And the MDM has started to activate that item
    When the MDM loses the SMI connection
    Then the signal offers PDI within Con_tmax_DataInstallation and Con_tmax_Response_MDM [Eu.Gen-SMI.85, Eu.Gen-SMI.164]
