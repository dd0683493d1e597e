@smi @Eu.Gen-SMI.126 @Eu.Gen.3294
Feature: SMI IFUC 1.5 Initiate maintenance
  The MDM may start maintenance only while the device waits for PDI or maintenance, and is configured for an MDM.

  @mdm @Eu.Gen-SMI.180 @Eu.Gen-SMI.123
  @Eu.Gen.4189
  Scenario: SMI SD 1.5.1 The MDM sets the device to maintenance
    Given the signal is operational with an SMI connection [precondition]
    And the interlocking has closed the PDI connection [precondition]
    When the MDM requests safe maintenance [arrow 1]
    Then an update begins [postcondition]
    When the interlocking asks whether PDI is available [postcondition]
    Then the signal answers that PDI is not available [postcondition]
    When the MDM finishes maintaining [postcondition]
    Then the signal offers PDI at once [postcondition]

  @mdm
  Scenario: SMI TR 126/operational Maintenance is refused in service
    Given the signal is operational
    And the MDM has connected
    When the MDM requests safe maintenance
    Then no update begins [Eu.Gen-SMI.126, Eu.Gen.3294]
    And the PDI connection has been undisturbed throughout [Eu.Gen-SMI.126]

  @mdm
  Scenario: SMI TR 126/connecting Maintenance is refused once the interlocking has begun to connect
    Given the signal is initialising
    And the MDM has connected
    And the interlocking has asked whether PDI is available
    When the MDM requests safe maintenance
    Then no update begins [Eu.Gen-SMI.126, Eu.Gen.3294]
    When the interlocking asks whether PDI is available
    Then the signal answers that PDI is available [Eu.Gen-SMI.126]

  @mdm @smi-in-fallback
  Scenario: SMI TR 126/fallback Maintenance is refused in fallback
    Given the signal is operational
    And the MDM has connected
    And the device is in fallback, with the cause removed
    When the MDM requests safe maintenance
    Then no update begins [Eu.Gen-SMI.126, Eu.Gen.3294]

  @no-mdm
  Scenario: SMI TR 126/no-mdm Maintenance is refused by a device that is configured without an MDM
    Given the signal is initialising
    And the MDM has connected
    When the MDM requests safe maintenance
    Then no update begins [Eu.Gen-SMI.126, Eu.Gen.3294]
    When the interlocking asks whether PDI is available
    Then the signal answers that PDI is available [Eu.Gen-SMI.126]
