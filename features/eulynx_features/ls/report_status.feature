Feature: LS_UC1.3 Report status
  While the PDI connection is being established, the signal says what it shows.

  @Eu.LS.4975 @Eu.LS.7226 @Eu.LS.7193 @Eu.LS.7299 @Eu.LS.8082 @Eu.LS.641 @Eu.LS.6092
  Scenario: LS SD 1.3.1 The signal reports its status on connecting
    Given the signal is initialising
    When the interlocking asks for a PDI connection
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity [Eu.LS.8082, Eu.LS.641, Eu.LS.6092]
    And it sends nothing else
