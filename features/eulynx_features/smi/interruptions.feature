@smi @mdm @items
Feature: An update is aborted or stopped
  What was not completed never becomes the current version.

  @Eu.Gen-SMI.99 @Eu.Gen-SMI.83
  Scenario: SMI TR 99 The MDM aborts a preload
    Given a data update is in progress
    And the MDM has started to preload the item
    And the MDM is sending the file too slowly ever to finish
    When the MDM aborts
    Then that item is PreloadingAborted
    When the MDM preloads that item
    Then the preload succeeds

  @activation @slow-item @Eu.Gen-SMI.89 @Eu.Gen-SMI.83
  Scenario: SMI TR 89 The MDM aborts an activation
    Given a data update is in progress
    And the MDM has preloaded the slow item
    And the MDM has started to activate that item
    When the MDM aborts
    Then that item is ActivationAborted
    When the MDM finishes maintaining
    Then the signal offers PDI at once [Eu.Gen-SMI.83]

  @smi-in-fallback @Eu.Gen-SMI.68
  Scenario: SMI TR 68/fallback Fallback stops the update
    Given a data update is in progress
    And a fault has forced the device into fallback
    And the MDM has kept or renewed its connection
    When the MDM starts to preload the item
    Then that item is not Preloading [Eu.Gen-SMI.68]

  @Eu.Gen-SMI.68 @Eu.Gen.3294
  @Eu.Gen.3323
  Scenario: SMI TR 68/reset A reset stops the update
    Given a data update is in progress
    And the MDM has started to preload the item
    And the MDM is sending the file too slowly ever to finish
    When the device is reset
    Then the device reboots and begins a new update [Eu.Gen-SMI.68]
    And that item still has the baseline version [Eu.Gen-SMI.68]
