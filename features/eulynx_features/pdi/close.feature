Feature: SCI-XX IFUC1.2 Close the PDI connection
  Either end can end the connection, whether it is established or still being established.

  @Eu.Gen-SCI.453 @Eu.Gen-SCI.248 @Eu.Gen-SCI.280 @Eu.Gen.3294
  Scenario Outline: PDI SD 1.2.1 The signal is released for maintenance
    Given the PDI connection is in <state>
    When the interlocking sends a release for maintenance
    Then the signal shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.248]
    And it says that it is available again [Eu.Gen-SCI.248]

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen-SCI.448 @Eu.Gen-SCI.247
  Scenario Outline: PDI SD 1.2.2 The interlocking closes the connection
    Given the PDI connection is in <state>
    When the interlocking sends a close with the reason "normal close"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.247]
    And it shows the most restrictive aspect, if a rig sees its lamps [Eu.Gen-SCI.247]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.247]

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |

  # The timer is the interlocking's. The signal has none, and waits.
  @Eu.Gen-SCI.449 @Eu.Gen-SCI.254 @Eu.Gen-SCI.507
  Scenario: PDI SD 1.2.3 Establishing takes too long
    Given the PDI connection is in READY_FOR_INITIALISATION
    Then the signal sends no further PDI telegram for Con_tmax_PDI_Connection [Eu.Gen-SCI.254]
    When the interlocking sends a close with the reason "timeout"
    Then the signal sends no PDI telegram [Eu.Gen-SCI.507]
    When the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen-SCI.507]

  @Eu.Gen-SCI.450
  Scenario Outline: PDI SD 1.2.4 The signal detects a communication error
    Given the PDI connection is in <state>
    When the interlocking sends <telegram>
    Then the signal resets the PDI connection
    And it shows the most restrictive aspect, if a rig sees its lamps [<row>]
    When the interlocking sends a version check
    Then the signal answers that the versions match [<row>]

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
    Given the PDI connection is in ESTABLISHED
    When the interlocking sends a close with the reason "<reason>"
    Then the signal sends no PDI telegram [<row>]
    And it shows the most restrictive aspect, if a rig sees its lamps [<row>]
    When the interlocking sends a version check
    Then the signal answers that the versions match [<row>]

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
    Given the PDI connection is in <state>
    When the device is reset
    Then the signal ends the PDI connection [Eu.Gen-SCI.271]
    And it says that it is available again, if the safe connection lasts
    When the interlocking asks for a PDI connection without ending the safe connection
    Then the signal accepts the connection

    Examples:
      | case         | state                    |
      | established  | ESTABLISHED              |
      | establishing | READY_FOR_INITIALISATION |
