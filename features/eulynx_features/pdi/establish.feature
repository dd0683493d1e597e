Feature: SCI-XX IFUC1.1 Establish the PDI connection
  The interlocking compares versions and checksums, and then asks for the signal's status.
  A black box shows its state only by what it does next, so each scenario goes on until that is plain.

  @Eu.Gen-SCI.444 @Eu.Gen-SCI.284 @Eu.Gen-SCI.254 @Eu.Gen-SCI.264 @Eu.Gen-SCI.267 @Eu.SCI-XX.PDI.140 @Eu.Gen.3294
  Scenario: PDI SD 1.1.1 The connection is established
    Given the PDI connection is in READY_FOR_PDI [precondition]
    When the interlocking sends a version check [step 1]
    Then the signal answers that the versions match [steps 2-3]
    When the interlocking sends an initialisation request [step 4]
    Then the signal starts its initialisation [step 5]
    And it reports its status and completes the initialisation [steps 6-7]
    And it gives an initial status of the most restrictive aspect and the default luminosity [step 6]
    When the interlocking commands aspect 1 [postcondition]
    Then the signal reports aspect 1 [postcondition, Eu.Gen.3294]

  @Eu.Gen-SCI.445 @Eu.Gen-SCI.257 @Eu.Gen-SCI.248 @Eu.Gen-SCI.280
  Scenario: PDI SD 1.1.2 The versions differ, and the interlocking has no other
    Given the PDI connection is in READY_FOR_PDI [precondition]
    When the interlocking sends a version check with a higher version [step 1]
    Then the signal answers that the versions differ [steps 2-3]
    When the interlocking sends a release for maintenance [steps 4-5]
    Then the signal says that it is available again [postcondition, Eu.Gen-SCI.248]

  @Eu.Gen-SCI.446 @Eu.Gen-SCI.257 @Eu.Gen-SCI.506
  Scenario: PDI SD 1.1.3 The versions differ, and the interlocking tries another
    Given the PDI connection is in READY_FOR_PDI [precondition]
    When the interlocking sends a version check with a higher version [step 1]
    Then the signal answers that the versions differ [steps 2-3]
    When the interlocking sends a close with the reason "other version required" [steps 4-5]
    Then the signal sends no PDI telegram [no other arrow, Eu.Gen-SCI.506]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, Eu.Gen-SCI.506]

  # The signal cannot know which checksum the interlocking expects. It sees only the release.
  @Eu.Gen-SCI.441 @Eu.Gen-SCI.254 @Eu.Gen-SCI.248 @Eu.Gen-SCI.280
  Scenario: PDI SD 1.1.4 The interlocking does not accept the checksum
    Given the PDI connection is in READY_FOR_PDI [precondition]
    When the interlocking sends a version check [step 1]
    Then the signal answers that the versions match [steps 2-3]
    When the interlocking sends a release for maintenance [steps 4-5]
    Then the signal says that it is available again [postcondition, Eu.Gen-SCI.248]

  @Eu.Gen-SCI.443 @Eu.Gen-SCI.289 @Eu.Gen-SCI.280
  Scenario: PDI SD 1.1.5 The signal is not available
    Given the PDI connection is in NOT_READY_FOR_PDI [precondition]
    When the interlocking sends a version check [step 1]
    Then the signal answers that it is not available [step 2]
    And it says that it is available again [postcondition]

  @Eu.Gen-SCI.442 @Eu.Gen-SCI.280 @Eu.Gen.3294
  Scenario: PDI SD 1.1.6 The signal becomes available again
    Given the PDI connection is in SUSPENDED [precondition]
    Then the signal says that it is available again [steps 1-2]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, Eu.Gen-SCI.280]
