Feature: The element's own telegrams
  They are judged by their header and length alone.

  @Eu.Gen.3294 @Eu.SCI-XX.PDI.48 @Eu.SCI-XX.PDI.61 @harmless
  Scenario: EL OT 1 An operational element answers its harmless command
    Given the element is operational
    When the interlocking sends the harmless command
    Then the answer to the harmless command follows [Eu.Gen.3294]

  @Eu.Gen-SCI.277 @harmless
  Scenario: EL OT 2 An element refuses a command of its own from the wrong sender
    Given the element is operational
    When the interlocking sends the harmless command from an unknown sender
    Then the element resets the PDI connection [Eu.Gen-SCI.277]

  # A controller may serve other elements, so it need not hold such a telegram against this connection.
  @Eu.Gen-SCI.277 @harmless
  Scenario: EL OT 3 An element does not answer a command of its own kind that is meant for another
    Given the element is operational
    When the interlocking sends the harmless command three times to a receiver of nearly the element's name
    Then the element resets the PDI connection or drops them, and answers none
