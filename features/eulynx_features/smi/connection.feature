@smi @mdm
Feature: SMI IFUC 1.1 Establish the SMI connection
  Either end may open it. It is established once the MDM has subscribed and says so.

  @Eu.Gen-SMI.44 @Eu.Gen-SMI.123 @Eu.LS.8085 @Eu.LS.642 @Eu.Gen.3294
  Scenario: SMI SD 1.1.2 The MDM opens the connection
    Given the signal is operational [precondition]
    When the MDM connects [steps 1-11]
    Then each state can be subscribed to and read [steps 3-10]
    When the interlocking releases the signal for maintenance [postcondition]
    Then an update begins [postcondition]

  @reverse-connect @Eu.Gen-SMI.159 @Eu.Gen-SMI.110
  Scenario: SMI TR 159 The device opens the connection
    Given the signal is operational
    When the interlocking releases the signal for maintenance
    And the MDM takes the device's call
    Then the device has called the MDM
    When the MDM reports that its registrations are ready
    Then an update begins

  @Eu.Gen-SMI.110 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157
  Scenario: SMI TR 110 The update waits for the MDM's registrations
    Given the signal is operational
    And the MDM has opened a session and subscribed
    And the MDM has closed the SMI connection
    When the interlocking releases the signal for maintenance
    And the MDM opens a session and subscribes
    Then no update begins [Eu.Gen-SMI.110]
    When the MDM reports that its registrations are ready
    Then an update begins

  @Eu.Gen-SMI.110
  Scenario: SMI TR 110/in-service Registrations start no update while the signal is in service
    Given the signal is operational
    And the MDM has connected
    When the MDM reports that its registrations are ready
    Then no update begins [Eu.Gen-SMI.110]

  @Eu.Gen-SMI.125
  Scenario: SMI TR 125 A closed connection must be established anew
    Given the signal is operational
    And the MDM has connected
    And the MDM has closed the SMI connection
    When the interlocking releases the signal for maintenance
    And the MDM opens a session and subscribes
    Then no update begins [Eu.Gen-SMI.125]
    When the MDM reports that its registrations are ready
    Then as a control, an update begins [Eu.Gen-SMI.125]
