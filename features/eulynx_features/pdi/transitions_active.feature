Feature: F_SCI_EfeS_Sec: into, through and out of ACTIVE
  One scenario for each transition, named by its row in Eu.Doc.119. Each ends by showing the target state.

  @Eu.Gen-SCI.284
  Scenario: PDI TR 284 A version check makes the connection active
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends a version check
    Then the signal answers that the versions match
    When the interlocking sends a release for maintenance
    Then the signal says that it is available again [Eu.Gen-SCI.284]

  @Eu.Gen-SCI.254 @Eu.Gen-SCI.284
  Scenario: PDI TR 254 Equal versions lead to READY_FOR_INITIALISATION
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends a version check
    Then the signal answers that the versions match
    And it sends no further PDI telegram [Eu.Gen-SCI.254]
    When the interlocking sends an initialisation request
    Then the signal starts its initialisation [Eu.Gen-SCI.254]

  @Eu.Gen-SCI.257 @Eu.Gen-SCI.284
  Scenario Outline: PDI TR 257 A <case> version leads to VERSION_UNEQUAL
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends a version check with a <case> version
    Then the signal answers that the versions differ
    When the interlocking sends an untimely initialisation request
    Then the signal sends no PDI telegram, or at most a reset [Eu.Gen-SCI.257]

    Examples:
      | case   |
      | higher |

    @lower-version
    Examples:
      | case  |
      | lower |

  @Eu.Gen-SCI.264 @Eu.Gen-SCI.267
  Scenario: PDI TR 264 An initialisation request leads to SENDING_STATUS
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends an initialisation request
    Then the signal starts its initialisation
    And it reports its status and completes the initialisation

  @Eu.Gen-SCI.267
  Scenario: PDI TR 267 The end of the status report leads to ESTABLISHED
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends an initialisation request
    Then the signal reports its status and completes the initialisation
    And it gives an initial status of the most restrictive aspect and the default luminosity
    When the interlocking commands aspect 1
    Then the signal reports aspect 1 [Eu.Gen-SCI.267]

  @Eu.Gen-SCI.247
  Scenario Outline: PDI TR 247 A close with the reason "normal close" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "normal close"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.247]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.247]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.247]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |
      | unequal      | VERSION_UNEQUAL          |

  @Eu.Gen-SCI.506
  Scenario Outline: PDI TR 506 A close with the reason "other version required" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "other version required"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.506]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.506]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.506]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |
      | unequal      | VERSION_UNEQUAL          |

  @Eu.Gen-SCI.507
  Scenario Outline: PDI TR 507 A close with the reason "timeout" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "timeout"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.507]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.507]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.507]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.508
  Scenario Outline: PDI TR 508 A close with the reason "formal telegram error" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "formal telegram error"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.508]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.508]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.508]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.509
  Scenario Outline: PDI TR 509 A close with the reason "content telegram error" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "content telegram error"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.509]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.509]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.509]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.510
  Scenario Outline: PDI TR 510 A close with the reason "protocol error" leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "protocol error"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.510]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.510]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.510]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.276
  Scenario: PDI TR 276 A protocol error resets the connection
    Given the PDI connection is in ESTABLISHED
    When the interlocking sends an untimely version check
    Then the signal resets the PDI connection
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.276]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.276]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

  @Eu.Gen-SCI.277
  Scenario: PDI TR 277 A formal telegram error resets the connection
    Given the PDI connection is in ESTABLISHED
    When the interlocking sends a command that is one byte too short
    Then the signal resets the PDI connection
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.277]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.277]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

  @Eu.Gen-SCI.278
  Scenario: PDI TR 278 A content telegram error resets the connection
    Given the PDI connection is in ESTABLISHED
    When the interlocking sends a command that is neither lit nor dark
    Then the signal resets the PDI connection
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.278]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.278]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

  @Eu.Gen-SCI.248 @Eu.Gen-SCI.280
  Scenario Outline: PDI TR 248 A release for maintenance leads to SUSPENDED
    Given the PDI connection is in <state>
    When the interlocking sends a release for maintenance
    Then the signal shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.248]
    And it says that it is available again [Eu.Gen-SCI.248]
    When the interlocking sends a version check
    Then the signal answers that the versions match
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |
      | unequal      | VERSION_UNEQUAL          |

  @Eu.Gen-SCI.271 @Eu.Gen.3294
  Scenario: PDI TR 271 A signal that falls back suspends the connection
    Given the PDI connection is in ESTABLISHED
    When a fault forces the device into fallback
    Then the signal ends the PDI connection [Eu.Gen-SCI.271]
    When the interlocking asks for a PDI connection without ending the safe connection
    Then the signal accepts no connection [Eu.Gen-SCI.271]
    When every fault is repaired
    And the device is reset
    And the interlocking asks for a PDI connection
    Then the signal accepts the connection

  @Eu.Gen-SCI.556 @Eu.Gen-SCI.567
  Scenario Outline: PDI TR 556 The end of the safe connection leaves the signal ready
    Given the PDI connection is in <state>
    When the interlocking ends the safe connection
    Then the signal shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.556]
    When the interlocking renews the safe connection, with no PDI request
    And the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.556, Eu.Gen-SCI.567]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.556 @Eu.Gen-SCI.567 @rasta-frames
  Scenario: PDI TR 556/silence A silent interlocking leaves the signal ready
    Given the PDI connection is in ESTABLISHED
    When the interlocking falls silent
    Then the device ends the safe connection after Tmax
    When the interlocking seeks a new safe connection
    And the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.556, Eu.Gen-SCI.567]
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [Eu.Gen-SCI.556]

  @Eu.Gen-SCI.556 @rasta-frames @optics
  Scenario: PDI TR 556/silence-lamps A silent interlocking ends a permissive aspect
    Given the PDI connection is in ESTABLISHED
    When the interlocking falls silent
    Then the signal shows the most restrictive aspect once Tmax is over [Eu.Gen-SCI.556]
