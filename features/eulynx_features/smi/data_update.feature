@smi @mdm @items
Feature: SMI IFUC 1.2 Synchronous loading and activation of data
  The MDM sends each item the version that differs from its baseline. The bench restores the baseline afterwards.
  Our copy of these diagrams has no step numbers, so their arrows are counted from the top. The first item goes through
  a loop arrow by arrow, and the others follow with the same checks.

  @activation @Eu.Gen-SMI.46 @Eu.Gen-SMI.110 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157 @Eu.Gen-SMI.80
  @Eu.Gen-SMI.96 @Eu.Gen-SMI.98 @Eu.Gen-SMI.81 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  Scenario: SMI SD 1.2.1 Data is loaded and activated
    Given the signal is operational [precondition]
    And the interlocking has released the signal for maintenance [precondition]
    When the SMI connection is established [arrow 1]
    Then the operation state is Maintenance [arrow 2]
    And each item is ReadyForPreload, or NotYetPreloadable if it holds data [arrow 3]
    And the initialisation of the update is done [arrow 4]
    When the MDM reads CurrentVersion of the first item [arrow 5]
    And the MDM reads PreloadedVersion of that item [arrow 6]
    And the MDM starts to preload that item [arrow 7]
    Then that item is Preloading [arrow 8]
    When the MDM writes the item's attributes [arrow 9]
    And the MDM writes the file [arrow 10]
    And the MDM finishes the preload [arrow 11]
    Then that item becomes NotYetPreloadable [arrow 12]
    And that item becomes ReadyForActivation [arrow 13]
    When the MDM reads CurrentVersion of that item [arrow 14]
    And the MDM reads PreloadedVersion of that item [arrow 15]
    And the MDM starts to activate that item [arrow 16]
    Then it is recorded whether that item is seen Activating [arrow 17]
    And that item becomes NotYetActivatable with the new version [arrow 18]
    When the MDM reads CurrentVersion of that item [arrow 19]
    And the MDM goes on to preload and activate each item that needs no reboot, from the second [loop]
    Then each preload succeeds [loop]
    And each activation succeeds [loop]
    When the MDM finishes maintaining [arrow 20]
    Then the signal offers PDI at once [postcondition]

  @Eu.Gen-SMI.47 @Eu.Gen-SMI.110 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157 @Eu.Gen-SMI.80 @Eu.Gen-SMI.96
  @Eu.Gen-SMI.98 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  @Eu.Gen.4229 @Eu.Gen.4182
  Scenario: SMI SD 1.2.2 Data is preloaded
    Given the signal is operational [precondition]
    And the interlocking has released the signal for maintenance [precondition]
    When the SMI connection is established [arrow 1]
    Then the operation state is Maintenance [arrow 2]
    And each item is ReadyForPreload, or NotYetPreloadable if it holds data [arrow 3]
    And the initialisation of the update is done [arrow 4]
    When the MDM reads CurrentVersion of the first item [arrow 5]
    And the MDM reads PreloadedVersion of that item [arrow 6]
    And the MDM starts to preload that item [arrow 7]
    Then that item is Preloading [arrow 8]
    When the MDM writes the item's attributes [arrow 9]
    And the MDM writes the file [arrow 10]
    And the MDM finishes the preload [arrow 11]
    Then that item becomes NotYetPreloadable [arrow 12]
    And that item becomes ReadyForActivation [arrow 13]
    When the MDM goes on to preload each item, from the second [loop]
    Then each preload succeeds [loop]
    When the MDM finishes maintaining [arrow 14]
    Then the signal offers PDI at once [postcondition]
    And those items still have the baseline version [postcondition, Eu.Gen-SMI.98]

  @activation @Eu.Gen-SMI.48 @Eu.Gen-SMI.110 @Eu.Gen-SMI.157 @Eu.Gen-SMI.81 @Eu.Gen-SMI.79 @Eu.Gen-SMI.67
  Scenario: SMI SD 1.2.3 Data that was preloaded earlier is activated
    Given a data update is in progress [precondition]
    And the MDM has preloaded each item that needs no reboot [precondition]
    And the MDM has finished maintaining [precondition]
    And the MDM has closed the SMI connection [precondition]
    And the interlocking has released the signal for maintenance [precondition]
    When the SMI connection is established [arrow 1]
    Then the operation state is Maintenance [arrow 2]
    And each item is ReadyForPreload, or NotYetPreloadable if it holds data [arrow 3]
    And the update finds those items ReadyForActivation [arrow 4]
    And the initialisation of the update is done [arrow 5]
    When the MDM reads PreloadedVersion of the first item [arrow 6]
    And the MDM starts to activate that item [arrow 7]
    Then it is recorded whether that item is seen Activating [arrow 8]
    And that item becomes NotYetActivatable with the new version [arrow 9]
    When the MDM reads CurrentVersion of that item [arrow 10]
    And the MDM goes on to activate each item that needs no reboot, from the second [loop]
    Then each activation succeeds [loop]
    When the MDM finishes maintaining [arrow 11]
    Then the signal offers PDI at once [postcondition]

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
  @Eu.Gen.4179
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
