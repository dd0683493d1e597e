@smi @mdm @Eu.Gen-SMI.160 @Eu.Gen.3294
Feature: SMI IFUC 1.4 Reset by the MDM
  It works in fallback, and in no other state.

  @smi-in-fallback @Eu.Gen-SMI.178
  @Eu.Gen.4174
  Scenario: SMI SD 1.4.1 The MDM resets a device that is in fallback
    Given the signal is operational with an SMI connection [precondition]
    And the device is in fallback, with the cause removed [precondition]
    When the MDM requests a reset [step 1]
    Then the device reboots and begins a new update [postcondition]
    When the MDM leaves the update [postcondition]
    And the interlocking asks for a PDI connection [postcondition]
    Then the signal accepts the connection [postcondition]

  Scenario: SMI TR 160/operational A reset is refused in service
    Given the signal is operational
    And the MDM has connected
    When the MDM requests a reset
    Then the device does not reboot
    And the PDI connection has been undisturbed throughout [Eu.Gen-SMI.160]

  Scenario: SMI TR 160/initialising A reset is refused while the device waits for PDI
    Given the signal is initialising
    And the MDM has connected
    When the MDM requests a reset
    Then the device does not reboot

  Scenario: SMI TR 160/update A reset is refused during an update
    Given a data update is in progress
    When the MDM requests a reset
    Then the device does not reboot
