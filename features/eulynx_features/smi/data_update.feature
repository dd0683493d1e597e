@smi @mdm @items
Feature: SMI IFUC 1.2 Synchronous loading and activation of data
  The MDM sends each item the version that differs from its baseline. The bench restores the baseline afterwards.

  @activation @Eu.Gen-SMI.46 @Eu.Gen-SMI.110 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157 @Eu.Gen-SMI.80
  @Eu.Gen-SMI.96 @Eu.Gen-SMI.98 @Eu.Gen-SMI.81 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  Scenario: SMI SD 1.2.1 Data is loaded and activated
    Given the signal is operational
    And the interlocking has released the signal for maintenance
    When the SMI connection is established
    Then an update begins
    When the MDM preloads and activates each item that needs no reboot
    Then each preload succeeds
    And each activation succeeds
    When the MDM finishes maintaining
    Then the signal offers PDI at once

  @Eu.Gen-SMI.47 @Eu.Gen-SMI.110 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157 @Eu.Gen-SMI.80 @Eu.Gen-SMI.96
  @Eu.Gen-SMI.98 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  Scenario: SMI SD 1.2.2 Data is preloaded
    Given the signal is operational
    And the interlocking has released the signal for maintenance
    When the SMI connection is established
    Then an update begins
    When the MDM preloads each item
    Then each preload succeeds
    When the MDM finishes maintaining
    Then the signal offers PDI at once
    And those items still have the baseline version [Eu.Gen-SMI.98]

  @activation @Eu.Gen-SMI.48 @Eu.Gen-SMI.110 @Eu.Gen-SMI.157 @Eu.Gen-SMI.81 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  Scenario: SMI SD 1.2.3 Data that was preloaded earlier is activated
    Given a data update is in progress
    And the MDM has preloaded each item that needs no reboot
    And the MDM has finished maintaining
    And the MDM has closed the SMI connection
    And the interlocking has released the signal for maintenance
    When the SMI connection is established
    Then an update begins, with those items ready for activation
    When the MDM activates those items
    Then each activation succeeds
    When the MDM finishes maintaining
    Then the signal offers PDI at once

  @activation @plain-item @Eu.Gen-SMI.83 @Eu.Gen-SMI.88
  Scenario: SMI TR 83 The update goes on after each step
    Given a data update is in progress
    And the MDM has preloaded the item
    When the MDM activates that item
    Then the activation succeeds
    When the MDM preloads the largest item
    Then the preload succeeds

  @several-items @Eu.Gen-SMI.76 @Eu.Gen-SMI.83
  Scenario: SMI TR 76 The MDM works on several items in one update
    Given a data update is in progress
    When the MDM preloads each item
    Then each preload succeeds

  @activation @Eu.Gen-SMI.157
  Scenario: SMI TR 157 An item without data is not ready for activation
    Given a data update is in progress
    And the MDM has preloaded and activated the item
    And the MDM has finished maintaining
    When the interlocking releases the signal for maintenance
    Then an update begins
    And that item is ready for activation only if it holds data

  @activation @slow-item @Eu.Gen-SMI.86
  Scenario: SMI TR 86 An item shows that it is being activated
    Given a data update is in progress
    And the MDM has preloaded the slow item
    When the MDM starts to activate that item
    Then that item is Activating

  @activation @rebooting-item @Eu.Gen-SMI.87 @Eu.Gen.3294
  Scenario: SMI TR 87 An activation ends in a reboot
    Given a data update is in progress
    And the MDM has preloaded the item that reboots
    When the MDM activates that item
    Then the activation succeeds [Eu.Gen-SMI.87]
    When the MDM finishes maintaining
    Then the signal offers PDI at once

  @activation @plain-item @Eu.Gen-SMI.88
  Scenario: SMI TR 88 Activated data outlasts a reset
    Given a data update is in progress
    And the MDM has preloaded the item
    When the MDM activates that item
    Then the activation succeeds
    When the MDM finishes maintaining
    Then the signal offers PDI at once
    When the device is reset
    Then the device reboots and begins a new update
    And that item has the new version [Eu.Gen-SMI.88]
