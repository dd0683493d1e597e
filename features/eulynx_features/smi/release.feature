@smi @mdm
Feature: A release for maintenance before the PDI connection is established

  @Eu.Gen.3294 @Eu.Gen.4186
  Scenario: SMI XI 5 A release in the middle of the PDI handshake begins an update
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends a release for maintenance
    And the SMI connection is established
    Then an update begins [Eu.Gen.3294]
    When the MDM finishes maintaining
    Then the signal offers PDI at once
