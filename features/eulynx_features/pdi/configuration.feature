Feature: What the configuration lays down for the PDI connection

  @Eu.Gen.4261 @Eu.LS.732 @Eu.Gen-SCI.280 @Eu.Gen.4232 @no-mdm
  Scenario Outline: PDI CF 1 With no MDM, a release lasts for Con_tmax_No_Maintenance
    Given the PDI connection is in <state>
    When the interlocking sends a release for maintenance
    Then the signal says that it is available again after Con_tmax_No_Maintenance

    @Eu.Gen.4235
    Examples:
      | case        | state       |
      | established | ESTABLISHED |

    @Eu.Gen.4234
    Examples:
      | case         | state                    |
      | establishing | READY_FOR_INITIALISATION |

  @Eu.Gen.3929 @rasta-frames @halting-frames
  Scenario: PDI CF 2 The PDI connection belongs to one safe connection
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking asks for a PDI connection under another RaSTA ID
    Then the signal grants no PDI connection there [Eu.Gen.3929]
    When the interlocking seeks a new safe connection
    And the interlocking sends a version check
    Then the signal answers that the versions match [Eu.Gen.3929]
