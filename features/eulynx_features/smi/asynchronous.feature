@smi @items
Feature: SMI IFUC 1.3 Asynchronous preloading of data
  Data may be preloaded while the signal is in service, but never activated.

  # Our copy of the diagram has two steps 12.
  @async-preload @Eu.Gen-SMI.50 @Eu.Gen-SMI.124 @Eu.Gen-SMI.71 @Eu.Gen-SMI.73 @Eu.Gen-SMI.157 @Eu.Gen-SMI.80
  @Eu.Gen-SMI.96 @Eu.Gen-SMI.98 @Eu.Gen.3294
  Scenario: SMI SD 1.3.1 Data is preloaded in service
    Given the signal is operational with an SMI connection [precondition]
    When the MDM requests an asynchronous preload [step 1]
    Then each item is ReadyForPreload, or NotYetPreloadable if it holds data [step 2]
    And the initialisation of the update is done [step 3]
    When the MDM reads CurrentVersion of the first item [step 4]
    And the MDM reads PreloadedVersion of that item [step 5]
    And the MDM starts to preload that item [step 6]
    Then that item is Preloading [step 7]
    When the MDM writes the item's attributes [step 8]
    And the MDM writes the file [step 9]
    And the MDM finishes the preload [step 10]
    Then that item becomes NotYetPreloadable [step 11]
    And that item becomes ReadyForActivation [step 12]
    When the MDM goes on to preload each item, from the second [loop]
    Then each preload succeeds [loop]
    When the MDM finishes maintaining [step 12]
    Then the PDI connection has been undisturbed throughout [postcondition, Eu.Gen-SMI.124]
    And those items still have the baseline version [postcondition, Eu.Gen-SMI.98]

  @async-preload @optics @Eu.Gen-SMI.124 @Eu.Gen.3294 @Eu.LS.6510
  Scenario: SMI XI 2 The signal obeys the interlocking during a preload
    Given the signal is operational and shows aspect 1
    And the MDM has connected
    When the MDM requests an asynchronous preload
    Then an update begins
    When the MDM starts to preload the largest item
    Then that item is Preloading
    And the PDI connection has been undisturbed throughout [Eu.Gen-SMI.124]
    And the signal has shown aspect 1 throughout
    When the MDM is sending the file
    And the interlocking commands aspect 2
    Then the signal shows aspect 2
    And it reports aspect 2 within 800 ms of showing it
    When the MDM finishes the preload
    Then the preload succeeds

  @async-preload @Eu.Gen-SMI.98
  Scenario Outline: SMI TR 98 A preload goes on when <event>
    Given the signal is operational
    And the MDM has connected
    And the MDM has requested an asynchronous preload
    And an update begins
    And the MDM has started to preload the item
    And that item is Preloading
    When the MDM writes the item's attributes
    And the MDM writes the file
    And <event>
    And the MDM finishes the preload
    Then the preload succeeds [Eu.Gen-SMI.98]

    Examples:
      | case      | event                                    |
      | requested | the MDM requests an asynchronous preload |

    @mdm
    Examples:
      | case     | event                                                |
      | released | the interlocking releases the signal for maintenance |

  @mdm @async-preload @activation @Eu.Gen-SMI.81
  Scenario: SMI TR 81/asynchronous Nothing is activated in an asynchronous update
    Given the signal is operational
    And the MDM has connected
    And the MDM has requested an asynchronous preload
    And an update begins
    And the MDM has preloaded the item
    When the MDM tries to activate that item
    And the MDM leaves the update
    Then that item still has the baseline version [Eu.Gen-SMI.81]
    When the interlocking releases the signal for maintenance
    Then as a control, an update begins, with that item ready for activation [Eu.Gen-SMI.81]
    When the MDM activates that item
    Then as a control, the activation succeeds

  @mdm @activation @Eu.Gen-SMI.81
  Scenario: SMI TR 81/operational Nothing is activated outside an update
    Given a data update is in progress
    And the MDM has preloaded the item
    And the MDM has finished maintaining
    And the signal is operational
    When the MDM tries to activate that item
    Then that item still has the baseline version [Eu.Gen-SMI.81]
    When the interlocking releases the signal for maintenance
    Then as a control, an update begins, with that item ready for activation [Eu.Gen-SMI.81]
    When the MDM activates that item
    Then as a control, the activation succeeds
