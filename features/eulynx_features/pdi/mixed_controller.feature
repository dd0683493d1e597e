@other-elements
Feature: Field elements of different kinds on one controller
  They share a safe connection, and each has its own protocol type, PDI version and connection (Eu.Doc.10, 6.6).
  Only an active connection answers a version check with a reset, so that shows that it has lasted.

  @Eu.Gen-SCI.254 @Eu.Gen-SCI.267 @Eu.SCI-XX.PDI.53
  Scenario: PDI MX 1 An element of another kind connects under its own protocol type and version
    Given the signal is operational
    When the interlocking sends a version check to the other element
    Then the other element answers that the versions match
    When the interlocking sends an initialisation request to the other element
    Then the other element reports its status and completes the initialisation
    And the signal sends no PDI telegram

  Scenario Outline: PDI MX 2 The end of one connection leaves that of the other kind
    Given the signal is operational
    And the other element is operational too
    When the interlocking sends <telegram> to <one>
    Then <other> sends no PDI telegram [<row>]
    When the interlocking sends an untimely version check to <other>
    Then <other> resets the PDI connection [<row>]

    @Eu.Gen-SCI.247
    Examples:
      | case        | telegram                               | one               | other             | row            |
      | close       | a close with the reason "normal close" | the signal        | the other element | Eu.Gen-SCI.247 |
      | close-other | a close with the reason "normal close" | the other element | the signal        | Eu.Gen-SCI.247 |

    @Eu.Gen-SCI.278
    Examples:
      | case        | telegram                         | one               | other             | row            |
      | error       | a close with an undefined reason | the signal        | the other element | Eu.Gen-SCI.278 |
      | error-other | a close with an undefined reason | the other element | the signal        | Eu.Gen-SCI.278 |

  @Eu.Gen-SCI.257
  Scenario: PDI MX 3 An element of another kind compares the versions itself
    Given the signal is operational
    When the interlocking sends a version check with a higher version to the other element
    Then the other element answers that the versions differ

  @Eu.Gen-SCI.556
  Scenario: PDI MX 4 The end of the safe connection reaches an element of another kind
    Given the signal is operational
    And the other element is operational too
    And the interlocking ends the safe connection
    And the interlocking renews the safe connection, with no PDI request
    When the interlocking sends a version check to the other element
    Then the other element answers that the versions match [Eu.Gen-SCI.556]

  @Eu.Gen-SCI.248
  Scenario Outline: PDI MX 5 The release of one element leaves the connection of the other kind
    Given the signal is operational
    And the other element is operational too
    When the interlocking sends a release for maintenance to <one>
    Then <one> says that it is available again
    And <other> sends no PDI telegram [Eu.Gen-SCI.248]
    When the interlocking sends an untimely version check to <other>
    Then <other> resets the PDI connection [Eu.Gen-SCI.248]

    Examples:
      | case  | one               | other             |
      | main  | the signal        | the other element |
      | other | the other element | the signal        |
