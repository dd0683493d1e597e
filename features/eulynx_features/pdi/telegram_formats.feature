Feature: The format of each telegram that a signal sends
  An invariant judges every telegram of every scenario. These scenarios call forth each kind, and name its rows.

  @Eu.SCI-XX.PDI.48 @Eu.SCI-XX.PDI.53 @Eu.SCI-XX.PDI.62 @Eu.SCI-XX.PDI.80 @Eu.SCI-XX.PDI.81 @Eu.SCI-XX.PDI.82 @Eu.SCI-XX.PDI.83
  @Eu.SCI-XX.PDI.84 @Eu.SCI-XX.PDI.87 @Eu.SCI-XX.PDI.88 @Eu.SCI-XX.PDI.91 @Eu.SCI-XX.PDI.93 @Eu.SCI-XX.PDI.125 @Eu.Gen-SCI.254
  Scenario: PDI TF 1 Msg_PDI_Version_Check with a match
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends a version check
    Then the signal answers that the versions match

  @Eu.SCI-XX.PDI.84 @Eu.SCI-XX.PDI.86 @Eu.SCI-XX.PDI.88 @Eu.SCI-XX.PDI.92 @Eu.SCI-XX.PDI.94 @Eu.Gen-SCI.257
  Scenario: PDI TF 2 Msg_PDI_Version_Check with no match
    Given the PDI connection is in READY_FOR_PDI
    When the interlocking sends a version check with a higher version
    Then the signal answers that the versions differ

  @Eu.SCI-XX.PDI.105 @Eu.SCI-XX.PDI.106 @Eu.SCI-XX.PDI.107 @Eu.SCI-XX.PDI.108 @Eu.SCI-XX.PDI.127 @Eu.Gen-SCI.264
  @Eu.SCI-XX.PDI.112 @Eu.SCI-XX.PDI.113 @Eu.SCI-XX.PDI.114 @Eu.SCI-XX.PDI.115 @Eu.SCI-XX.PDI.128 @Eu.SCI-XX.PDI.140 @Eu.Gen-SCI.267
  Scenario: PDI TF 3 Msg_Start_Initialisation and Msg_Initialisation_Completed
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends an initialisation request
    Then the signal starts its initialisation
    And it reports its status and completes the initialisation

  @Eu.SCI-XX.PDI.176 @Eu.SCI-XX.PDI.177 @Eu.SCI-XX.PDI.178 @Eu.SCI-XX.PDI.179 @Eu.SCI-XX.PDI.180 @Eu.Gen-SCI.280
  @Eu.SCI-XX.PDI.184 @Eu.SCI-XX.PDI.185 @Eu.SCI-XX.PDI.186 @Eu.SCI-XX.PDI.187 @Eu.SCI-XX.PDI.188 @Eu.Gen-SCI.289
  Scenario: PDI TF 4 Msg_PDI_Not_Available and Msg_PDI_Available
    Given the PDI connection is in NOT_READY_FOR_PDI
    When the interlocking sends a version check
    Then the signal answers that it is not available
    And it says that it is available again

  @Eu.SCI-XX.PDI.192 @Eu.SCI-XX.PDI.193 @Eu.SCI-XX.PDI.194 @Eu.SCI-XX.PDI.195 @Eu.SCI-XX.PDI.196 @Eu.SCI-XX.PDI.197 @Eu.Gen-SCI.276
  Scenario: PDI TF 5 Msg_Reset_PDI
    Given the signal is operational
    When the interlocking sends an untimely version check
    Then the signal resets the PDI connection

  @Eu.SCI-LS.PDI.178 @Eu.SCI-LS.PDI.179 @Eu.SCI-LS.PDI.180 @Eu.SCI-LS.PDI.181 @Eu.SCI-XX.PDI.48 @Eu.SCI-XX.PDI.61
  @Eu.SCI-LS.PDI.292 @Eu.SCI-LS.PDI.331 @Eu.SCI-LS.PDI.332 @Eu.SCI-LS.PDI.333 @Eu.LS.7299
  Scenario: PDI TF 6 Msg_Indicated_Signal_Aspect
    Given the signal is operational
    When the interlocking commands aspect 1
    Then the signal reports aspect 1

  @Eu.SCI-LS.PDI.182 @Eu.SCI-LS.PDI.183 @Eu.SCI-LS.PDI.184 @Eu.SCI-LS.PDI.185 @Eu.LS.7299
  Scenario: PDI TF 7 Msg_Set_Luminosity
    Given the PDI connection is in READY_FOR_INITIALISATION
    When the interlocking sends an initialisation request
    Then the signal gives an initial status of the most restrictive aspect and the default luminosity
