@smi @sdi @Eu.LS.8086 @Eu.LS.643
Feature: SDI agrees with SCI
  The diagnostic data is the device's own word. It is compared with what SCI and the rig have shown first.

  Scenario: SMI SDI states/pdi The essential state and the PDI connection
    Given the signal is operational
    And the MDM has found the signal's diagnostic data
    Then SDI gives the signal as operational
    Given the interlocking has closed the PDI connection
    Then SDI gives the signal as waiting for PDI or maintenance

  @mdm
  Scenario: SMI SDI states/maintenance The signal has been released for maintenance
    Given the signal is operational
    And the MDM has found the signal's diagnostic data
    When the interlocking releases the signal for maintenance
    Then SDI gives the signal as waiting for a data update

  @smi-in-fallback
  Scenario: SMI SDI states/fallback The device has fallen back
    Given the signal is operational
    When a fault forces the device into fallback
    Then the signal ends the PDI connection
    And SDI gives the signal as in fallback

  Scenario: SMI SDI signal/aspect The aspect and the luminosity
    Given the signal is operational
    And the MDM has found the signal's diagnostic data
    Then SDI gives the most restrictive aspect as current
    And SDI gives the default luminosity as current
    Given the signal has been set to aspect 1
    Then SDI gives aspect 1 as current and aspect 1 as commanded

  @changeable @optics
  Scenario: SMI SDI signal/luminosity A changed luminosity
    Given the signal is operational
    And the MDM has found the signal's diagnostic data
    And the signal has been switched to the other luminosity
    Then SDI gives the other luminosity as current

  @optics
  Scenario: SMI SDI signal/lamps A lamp fails
    Given the signal is operational and shows aspect 1
    And the MDM has found the signal's diagnostic data
    Then SDI gives a light point as lit
    When a lamp needed for aspect 1 fails
    Then the signal reports the aspect that aspect 1 degrades to
    And SDI gives that aspect as current and aspect 1 as commanded
    And SDI gives a light point as failed
