Feature: SCI-XX IFUC1.2 Close the PDI connection
  Either end can end the connection, whether it is established or still being established.

  @Eu.Gen-SCI.453 @Eu.Gen-SCI.248 @Eu.Gen-SCI.280 @Eu.Gen.3294
  Scenario Outline: PDI SD 1.2.1 The signal is released for maintenance
    Given the PDI connection is in <state> [precondition]
    When the interlocking sends a release for maintenance [steps 1-2]
    Then the signal shows the most restrictive aspect, if a rig sees its lamps [postcondition, Eu.Gen-SCI.248]
    And it says that it is available again [postcondition, Eu.Gen-SCI.248]

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.448 @Eu.Gen-SCI.247
  Scenario Outline: PDI SD 1.2.2 The interlocking closes the connection
    Given the PDI connection is in <state> [precondition]
    When the interlocking sends a close with the reason "normal close" [steps 1-2]
    Then the signal sends no PDI telegram [no other arrow, Eu.Gen-SCI.247]
    And it shows the most restrictive aspect, if a rig sees its lamps [postcondition, Eu.Gen-SCI.247]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, Eu.Gen-SCI.247]

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  # The timer is the interlocking's. The signal has none, and waits.
  @Eu.Gen-SCI.449 @Eu.Gen-SCI.254 @Eu.Gen-SCI.507
  Scenario: PDI SD 1.2.3 Establishing takes too long
    Given the PDI connection is in READY_FOR_INITIALISATION [precondition]
    Then the signal sends no further PDI telegram for Con_tmax_PDI_Connection [step 1, Eu.Gen-SCI.254]
    When the interlocking sends a close with the reason "timeout" [step 2]
    Then the signal sends no PDI telegram [no other arrow, Eu.Gen-SCI.507]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, Eu.Gen-SCI.507]

  @Eu.Gen-SCI.450
  Scenario Outline: PDI SD 1.2.4 The signal detects a communication error
    Given the PDI connection is in <state> [precondition]
    When the interlocking sends <telegram> [steps 1-3]
    Then the signal resets the PDI connection [step 4]
    And it shows the most restrictive aspect, if a rig sees its lamps [postcondition, <row>]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, <row>]

    @Eu.Gen-SCI.277
    Examples:
      | case                | state                    | telegram                          | row            |
      | formal              | ESTABLISHED              | a close that is one byte too long | Eu.Gen-SCI.277 |
      | formal-establishing | READY_FOR_INITIALISATION | a close that is one byte too long | Eu.Gen-SCI.277 |

    @Eu.Gen-SCI.278
    Examples:
      | case                 | state                    | telegram                         | row            |
      | content              | ESTABLISHED              | a close with an undefined reason | Eu.Gen-SCI.278 |
      | content-establishing | READY_FOR_INITIALISATION | a close with an undefined reason | Eu.Gen-SCI.278 |

    @Eu.Gen-SCI.276
    Examples:
      | case                  | state                    | telegram                           | row            |
      | protocol              | ESTABLISHED              | an untimely initialisation request | Eu.Gen-SCI.276 |
      | protocol-establishing | READY_FOR_INITIALISATION | an untimely version check          | Eu.Gen-SCI.276 |

  @Eu.Gen-SCI.451
  Scenario Outline: PDI SD 1.2.5 The interlocking detects a communication error
    Given the PDI connection is in ESTABLISHED [precondition]
    When the interlocking sends a close with the reason "<reason>" [steps 1-4]
    Then the signal sends no PDI telegram [no other arrow, <row>]
    And it shows the most restrictive aspect, if a rig sees its lamps [postcondition, <row>]
    When the interlocking sends a version check [postcondition]
    Then the signal answers that the versions match [postcondition, <row>]

    @Eu.Gen-SCI.508
    Examples:
      | case   | reason                | row            |
      | formal | formal telegram error | Eu.Gen-SCI.508 |

    @Eu.Gen-SCI.509
    Examples:
      | case    | reason                 | row            |
      | content | content telegram error | Eu.Gen-SCI.509 |

    @Eu.Gen-SCI.510
    Examples:
      | case     | reason         | row            |
      | protocol | protocol error | Eu.Gen-SCI.510 |

  @Eu.Gen-SCI.452 @Eu.Gen-SCI.271 @Eu.Gen.3294
  Scenario Outline: PDI SD 1.2.6 The signal is no longer available
    Given the PDI connection is in <state> [precondition]
    When the device is reset [step 1]
    Then the signal ends the PDI connection [step 2, Eu.Gen-SCI.271]
    And it says that it is available again, if the safe connection lasts [postcondition]
    When the interlocking asks for a PDI connection without ending the safe connection [postcondition]
    Then the signal accepts the connection [postcondition]

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |
