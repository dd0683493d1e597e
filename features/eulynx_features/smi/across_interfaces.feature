@smi @mdm @optics @activation
Feature: Maintenance as the interlocking and the driver see it

  @plain-item @Eu.Gen.3294 @Eu.LS.6510 @Eu.Gen-SMI.67
  Scenario: SMI XI 1 From release to PDI available, at the most restrictive aspect
    Given the signal is operational and shows aspect 1
    When the interlocking releases the signal for maintenance
    Then the signal shows the most restrictive aspect in the default luminosity
    When the SMI connection is established
    Then an update begins
    When the MDM preloads and activates the item
    Then the preload succeeds
    And the activation succeeds
    When the MDM finishes maintaining
    Then the signal offers PDI at once
    And the signal has shown the most restrictive aspect throughout

  @slow-item @Eu.LS.6510
  Scenario: SMI XI 1/installing The signal keeps its most restrictive aspect while it installs data
    Given a data update is in progress
    And the MDM has preloaded the slow item
    When the MDM starts to activate that item
    And the MDM waits for half of Con_tmax_DataInstallation
    Then the signal has shown the most restrictive aspect throughout

  @new-luminosity @Eu.Gen-SMI.88
  Scenario: SMI XI 4 A new configuration governs the signal
    Given a data update is in progress
    And the MDM has preloaded and activated the item that sets the luminosity
    And the MDM has finished maintaining
    When the device is reset
    Then the signal shows the most restrictive aspect in the default luminosity of the new version [Eu.Gen-SMI.88]
