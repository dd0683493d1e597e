Feature: LS_UC1.3 Report status
  While the PDI connection is being established, the signal says what it shows.

  @Eu.LS.4975 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.6092
  Scenario: LS SD 1.3.1 The signal reports its status on connecting
    Given the signal is initialising [precondition]
    When the interlocking asks for a PDI connection [precondition]
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [steps 1.a1-1.b1, Eu.LS.6092]
    And it sends nothing else [no other arrow]

  # A signal takes some time to notice a fault, so one that strikes early may overtake the status as well.
  @Eu.LS.4975 @Eu.LS.7299 @optics @where-the-rig-can
  Scenario Outline: LS SD 1.3.1 The state changes while the connection is being established
    Given the signal is initialising [precondition]
    When the interlocking asks for a PDI connection [precondition]
    And the signal has just sent its <telegram> [part 2]
    And <what> fails [part 2]
    Then the signal accepts the connection [part 2]
    And it shows <shown> [part 2]
    And it follows the state tables [part 2]

    Examples:
      | case       | telegram | what                                          | shown     |
      | lamp-early | version  | a lamp needed for the most restrictive aspect | no aspect |
      | lamp       | aspect   | a lamp needed for the most restrictive aspect | no aspect |

    @changeable
    Examples:
      | case       | telegram   | what                   | shown                                               |
      | luminosity | luminosity | the default luminosity | the most restrictive aspect in the other luminosity |
