@smi @mdm @activation
Feature: Checksums
  Data whose checksum is wrong is never activated, and the PDI checksum stands for the safety-relevant data.

  @Eu.Gen-SMI.182 @Eu.Gen-SMI.183
  Scenario Outline: SMI RQ 183 A wrong checksum blocks the activation of <item>
    Given a data update is in progress
    And the MDM has preloaded <item> with a wrong checksum
    When the MDM tries to activate that item
    And the MDM leaves the update
    Then that item still has the baseline version [Eu.Gen-SMI.183, Eu.Gen-SMI.182]
    When the interlocking releases the signal for maintenance
    Then as a control, an update begins [Eu.Gen-SMI.182, Eu.Gen-SMI.183]
    When the MDM preloads and activates that item
    Then as a control, the preload succeeds [Eu.Gen-SMI.182, Eu.Gen-SMI.183]
    And as a control, the activation succeeds [Eu.Gen-SMI.182, Eu.Gen-SMI.183]

    @data-checksum
    Examples:
      | case | item                     |
      | data | the data with a checksum |

    @firmware
    Examples:
      | case     | item         |
      | firmware | the firmware |

  @firmware @Eu.Gen-SMI.184
  Scenario: SMI RQ 184 Firmware without a checksum is not activated
    Given a data update is in progress
    And the MDM has preloaded the firmware with no checksum
    When the MDM tries to activate that item
    And the MDM leaves the update
    Then that item still has the baseline version [Eu.Gen-SMI.184]
    When the interlocking releases the signal for maintenance
    Then as a control, an update begins [Eu.Gen-SMI.184]
    When the MDM preloads and activates that item
    Then as a control, the preload succeeds [Eu.Gen-SMI.184]
    And as a control, the activation succeeds [Eu.Gen-SMI.184]

  Scenario Outline: SMI XI 3 The PDI checksum after activating <item>
    Given a data update is in progress
    And the MDM has preloaded and activated <item>
    And the MDM has finished maintaining
    When the interlocking asks whether PDI is available
    Then the PDI checksum covers that item just if it is safety-relevant [<row>]

    @safety-data @Eu.LS.756
    Examples:
      | case   | item                              | row       |
      | safety | the safety-relevant configuration | Eu.LS.756 |

    @engineering-data @Eu.LS.757
    Examples:
      | case        | item                 | row       |
      | engineering | the engineering data | Eu.LS.757 |

    @other-data @Eu.LS.755
    Examples:
      | case  | item                    | row       |
      | other | the other configuration | Eu.LS.755 |
