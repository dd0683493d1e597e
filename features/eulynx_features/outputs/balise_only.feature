@balise-only
Feature: A signal with a Eurobalise and no lamps
  It has nothing that could fail to light, so it reports every command as carried out.

  @Eu.LS.6852 @Eu.LS.6124 @Eu.LS.6090
  Scenario: LS OP 6852/aspect Every commanded aspect is reported
    Given the signal is operational
    When the interlocking commands aspect 1
    Then the signal reports aspect 1 [Eu.LS.6852]
    And its outputs follow that aspect [Eu.LS.6852]
    And it sends nothing else
    When the interlocking commands the most restrictive aspect
    Then the signal reports the most restrictive aspect [Eu.LS.6852]
    And its outputs follow that aspect [Eu.LS.6852]
    And it sends nothing else

  @Eu.LS.6852
  Scenario: LS OP 6852/luminosity Every commanded luminosity is reported
    Given the signal is operational
    When the interlocking commands the other luminosity
    Then the signal reports the other luminosity [Eu.LS.6852]
    And it sends nothing else
    When the interlocking commands the default luminosity
    Then the signal reports the default luminosity [Eu.LS.6852]
    And it sends nothing else
