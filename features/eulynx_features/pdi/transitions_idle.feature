Feature: F_SCI_EfeS_Sec: ready or not, with a safe connection or without
  Most of these transitions send nothing, so a check cites all that lie between the release and its probe.
  The unready states are reached by a release for maintenance, since a device may have no link while it boots.

  # Falling back while booting sends the PDI machine no signal, so it stays in its first state.
  @Eu.Gen-SCI.557 @Eu.Gen.3294
  Scenario: PDI TR 557 The signal starts unready
    Given the device is without power
    And a fault has forced the device into fallback
    When the supply is switched on
    And the interlocking asks for a PDI connection
    Then the signal accepts no connection [Eu.Gen-SCI.557]
    When every fault is repaired
    And the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.Gen-SCI.280
  Scenario: PDI TR 280 A suspended signal that becomes ready says so
    Given the PDI connection is in SUSPENDED
    Then the signal says that it is available again
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.280]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

  @Eu.Gen-SCI.568 @Eu.Gen-SCI.562 @Eu.Gen-SCI.289
  Scenario: PDI TR 568 The end of the safe connection leaves a suspended signal unready
    Given the PDI connection is in SUSPENDED
    When the interlocking ends the safe connection
    And the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that it is not available [Eu.Gen-SCI.568, Eu.Gen-SCI.562]

  @Eu.Gen-SCI.562 @Eu.Gen-SCI.568 @Eu.Gen-SCI.289
  Scenario: PDI TR 562 A new safe connection leaves an unready signal unready
    Given the PDI connection is in NOT_READY_FOR_PDI_NO_SCP
    When the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that it is not available [Eu.Gen-SCI.562, Eu.Gen-SCI.568]

  @Eu.Gen-SCI.558 @Eu.Gen-SCI.562 @Eu.Gen-SCI.289
  Scenario: PDI TR 558 The end of the safe connection leaves an unready signal unready
    Given the PDI connection is in NOT_READY_FOR_PDI
    When the interlocking ends the safe connection
    And the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that it is not available [Eu.Gen-SCI.558, Eu.Gen-SCI.562]

  @Eu.Gen-SCI.289 @Eu.Gen-SCI.280
  Scenario: PDI TR 289 A version check suspends an unready signal
    Given the PDI connection is in NOT_READY_FOR_PDI
    When the interlocking sends a version check
    Then the signal answers that it is not available
    And it says that it is available again [Eu.Gen-SCI.289]
    When the interlocking sends a version check
    Then the signal answers that the versions match

  @Eu.Gen-SCI.290
  Scenario: PDI TR 290 A signal that nobody asked becomes ready in silence
    Given the PDI connection is in NOT_READY_FOR_PDI
    Then the signal sends no PDI telegram when its wait for maintenance ends [Eu.Gen-SCI.290]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.290]

  @Eu.Gen-SCI.560 @Eu.Gen-SCI.567
  Scenario: PDI TR 560 The signal becomes ready with no safe connection
    Given the PDI connection is in NOT_READY_FOR_PDI_NO_SCP
    When the wait for maintenance runs out
    And the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.560, Eu.Gen-SCI.567]

  @Eu.Gen-SCI.563 @Eu.Gen-SCI.567
  Scenario: PDI TR 563 The end of the safe connection leaves a ready signal ready
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking ends the safe connection
    And the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.563, Eu.Gen-SCI.567]

  @Eu.Gen-SCI.567
  Scenario: PDI TR 567 On a new safe connection a ready signal waits for the version check
    Given the PDI connection is in READY_FOR_PDI
    And the interlocking has ended the safe connection
    When the interlocking renews the safe connection, with no PDI request
    Then the signal sends no PDI telegram [Eu.Gen-SCI.567]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.567]

  @Eu.Gen-SCI.285 @Eu.Gen.3294
  Scenario: PDI TR 285 An idle signal stops being ready in silence
    Given the PDI connection is in READY_FOR_PDI
    When a fault forces the device into fallback
    Then the signal sends no PDI telegram [Eu.Gen-SCI.285]
    When the interlocking asks for a PDI connection without ending the safe connection
    Then the signal accepts no connection [Eu.Gen-SCI.285]
    When every fault is repaired
    And the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.Gen-SCI.565 @Eu.Gen.3294
  Scenario: PDI TR 565 The signal stops being ready with no safe connection
    Given the PDI connection is in READY_FOR_PDI
    And the interlocking has ended the safe connection
    And a fault has forced the device into fallback
    When the interlocking asks for a PDI connection
    Then the signal accepts no connection [Eu.Gen-SCI.565]
    When every fault is repaired
    And the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection
