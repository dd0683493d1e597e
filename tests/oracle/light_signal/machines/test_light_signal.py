"""The machines as they stand, and the alternatives that the readings open, on the sequences of docs/readings.md."""

import pytest

from eulynx_oracle.light_signal.machines.interpreter import read
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT, CREATION, LUMINOSITY_REPORT, TABLES
from eulynx_oracle.light_signal.machines.mutants import mutants
from eulynx_oracle.light_signal.machines.readings import Candidate, allowed, may_wait
from eulynx_oracle.light_signal.machines.stimuli import Configuration, ModelInput

PLAIN, DARK, FIXED = Configuration(), Configuration(switchable=True), Configuration(fixed=True)
DIRECT = Configuration(direct=True)


def words(sent):
    def word(signal):
        if signal[0] == ASPECT_REPORT:
            return signal[1] + "*" * signal[2]
        return signal[1] if signal[0] == LUMINOSITY_REPORT else signal[0].removeprefix("Msg_")

    return " ".join(map(word, sent))


def sight(shown):
    return " ".join(shown).strip()


def outcomes(configuration, sequence, unnoticed=None):
    """All that may be shown and sent on the last stimulus."""
    candidates = {Candidate(TABLES.connected(configuration), unnoticed)}
    for stimulus in sequence.split():
        found = [outcome for candidate in candidates for outcome in allowed(candidate, ModelInput(stimulus))]
        candidates = {outcome.next for outcome in found if outcome.next}
    return {(sight(outcome.shown), words(outcome.sent)) for outcome in found}


@pytest.mark.parametrize(
    ("configuration", "sequence", "shown", "sent"),
    [
        (PLAIN, "A1", "A1 DAY", "A1"),
        (PLAIN, "A1 +L1", "A2 DAY", "A2"),
        (DIRECT, "A1 +L1", "MR DAY", "MR"),
        (PLAIN, "A1 +L1 -L1", "A2 DAY", ""),
        (PLAIN, "A1 +L1 -L1 A1", "A1 DAY", "A1"),
        (PLAIN, "A1 +L2 +LMR A2", "NOTHING", "NONE"),
        (PLAIN, "+LMR -LMR", "MR DAY", "MR"),
        (PLAIN, "A1 +DAY", "A1 NIGHT", "NIGHT"),
        (PLAIN, "+DAY -DAY", "MR NIGHT", ""),
        (FIXED, "Night", "MR DAY", ""),
        (FIXED, "A1 +DAY", "NOTHING", "NONE"),
        (PLAIN, "A1 Night close", "MR DAY", ""),
        (PLAIN, "A1 scp-down", "MR DAY", ""),
        (PLAIN, "A1 release", "MR DAY", ""),
        (PLAIN, "A1 fallback", "FALLBACK", "PDI_Not_Available"),
        (PLAIN, "close +NIGHT +DAY", "FALLBACK", ""),
        (PLAIN, "A1 off", "UNPOWERED", "PDI_Not_Available"),
        (PLAIN, "off +DAY on", "MR NIGHT", ""),
        (DARK, "MR*", "NOTHING", "MR*"),
    ],
)
def test_the_standard_leaves_one_outcome(configuration, sequence, shown, sent):
    assert outcomes(configuration, sequence) == {(shown, sent)}


@pytest.mark.parametrize(
    ("configuration", "sequence", "expected"),
    [
        pytest.param(DARK, "A1*", {("NOTHING", "A1*"), ("NOTHING", "A1* A1*"), ("NOTHING", "MR* A1*")}, id="L2"),
        pytest.param(DARK, "A2* +L2", {("NOTHING", "MR*"), ("MR DAY", "MR")}, id="L4"),
        pytest.param(FIXED, "A1 +DAY -DAY A1", {("MR DAY", ""), ("A1 DAY", "A1")}, id="L7"),
        pytest.param(PLAIN, "+LMR MR", {("NOTHING", ""), ("NOTHING", "NONE")}, id="L8"),
        pytest.param(FIXED, "+DAY close", {("FALLBACK", ""), ("NOTHING", "")}, id="L11"),
        pytest.param(FIXED, "+NIGHT Night +DAY -NIGHT", {("NOTHING", ""), ("MR NIGHT", "NIGHT MR")}, id="L12"),
        pytest.param(PLAIN, "close +DAY -DAY reset", {("MR NIGHT", ""), ("MR DAY", "")}, id="L13"),
    ],
)
def test_a_reading_opens_alternatives(configuration, sequence, expected):
    found = outcomes(configuration, sequence)
    assert expected <= found
    assert {shown for shown, _ in found} == {shown for shown, _ in expected}


def test_a_dark_command_never_darkens_a_signal_that_is_not_switchable():
    found = outcomes(PLAIN, "A1*")
    assert ("A1 DAY", "A1") in found
    assert found - {("A1 DAY", "A1")} == {("MR DAY", "Reset_PDI")}


def test_a_break_that_shows_only_in_an_energised_lamp_may_wait_until_then():
    assert {shown for shown, _ in outcomes(DARK, "A1* +L1 A1", frozenset())} == {"A2 DAY"}
    assert ("NOTHING", "") in outcomes(DARK, "A1* +L1", frozenset())
    assert ("NOTHING", "") not in outcomes(DARK, "A1* +L1")


def test_only_the_last_luminosity_may_wait_for_a_command():
    connected = TABLES.connected(PLAIN)
    assert not may_wait(connected, ModelInput.BREAK_DAY, ModelInput.NIGHT)
    assert may_wait(TABLES.after(connected, [ModelInput.BREAK_NIGHT]), ModelInput.BREAK_DAY, ModelInput.NIGHT)


def test_the_status_comes_before_completion_and_may_be_repeated():
    sent = {sent for _, sent in outcomes(PLAIN, "close version-check initialise")}
    status = "Start_Initialisation MR DAY Initialisation_Completed"
    assert {each.removeprefix(status) for each in sent} == {"", " MR", " DAY", " DAY MR"}


def test_with_an_mdm_a_release_waits_for_the_data_update():
    released = TABLES.after(TABLES.connected(Configuration(mdm_used=True)), [ModelInput.RELEASE])
    assert read(released, "pdi") == "SUSPENDED"
    assert TABLES.step(released, ModelInput.MAINTENANCE_TIMEOUT).sent == ()
    assert words(TABLES.step(released, ModelInput.UPDATE_FINISHED).sent) == "PDI_Available"


def test_nine_light_signal_transitions_fire_at_creation():
    entries = {"Eu.LS.6786", "Eu.LS.7527", "Eu.LS.7266", "Eu.LS.7270"}
    assert len({row for row in CREATION if row.startswith("Eu.LS.")} - entries) == 9


def test_each_mutant_differs_in_one_cell_of_one_row():
    for mutant in mutants().values():
        [original] = [row for row in mutant.machine.rows if row.id == mutant.row.id]
        assert sum(vars(original)[cell] != value for cell, value in vars(mutant.row).items()) == 1, mutant.name
        [mutated] = [machine for machine in mutant.machines() if machine.name == mutant.machine.name]
        assert set(mutated.rows) ^ set(mutant.machine.rows) == {original, mutant.row}


def test_an_aspect_tried_in_vain_need_not_be_reported_and_the_final_one_may_double():
    assert outcomes(DARK, "A1* +L2 A2", frozenset()) >= {("MR DAY", "A2 MR"), ("MR DAY", "MR"), ("MR DAY", "MR MR")}
