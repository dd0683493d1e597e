"""The suite `robustness` against the reference device, in simulated time."""

import pytest

from eulynx_codecs import sci
from eulynx_fixtures.near_misses import NearMiss, error_in
from eulynx_generation.suites.robustness import _bytes
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import reference_profile
from eulynx_selftest.record import Trial
from support.playing import DEFAULT, applicable, attempt_of, changed, not_passed, written

PROFILE = reference_profile(DEFAULT)
SCENARIOS = {scenario.id.removeprefix("LS RB "): scenario for scenario in applicable(DEFAULT, "robustness")}
CAUGHT_BY = {
    "ignores-last-vector-byte": "vector/proceed-60",
    "takes-nearest-aspect": "vector/stop random/1",
    "masks-speed-code": "vector/caution-60",
    "accepts-unknown-aspect": "random/2",
    "reads-low-byte-of-type": "field/header",
    "compares-start-of-receiver": "field/header",
    "accepts-zero-downgrade": "field/payload/1",
    "lights-what-it-refuses": "field/payload/1 field/payload/2",
    "keeps-length-in-one-byte": "length/1",
    "completes-from-old-buffer": "length/1 length/2 length/3 length/4",
}


def misses(profile, select="robustness"):
    steps = (step for scenario in applicable(profile, select) for step in scenario.steps)
    return [NearMiss.of_words(step.partition(" sends ")[2]) for step in steps if " sends " in step]


def test_the_reference_passes_within_the_time_allowed():
    attempts = [attempt_of(scenario) for scenario in SCENARIOS.values()]
    assert {attempt.judgement.verdict for attempt in attempts} == {"pass"}
    assert sum(attempt.end - attempt.start for attempt in attempts) < 200


def test_a_device_that_drops_what_it_may_passes():
    assert not_passed([SCENARIOS["field/header"], SCENARIOS["vector/stop"]], deviations=["drops-what-it-may"]) == {}


def test_every_scenario_is_in_the_table():
    assert {name for names in CAUGHT_BY.values() for name in names.split()} == set(SCENARIOS)


@pytest.mark.parametrize(("fault", "name"), [(fault, name) for fault in CAUGHT_BY for name in CAUGHT_BY[fault].split()])
def test_a_fault_is_caught_by_the_scenarios_own_check(fault, name):
    trial = Trial.of(attempt_of(SCENARIOS[name], fault), FAULTS[fault].breaks)
    assert trial.caught
    assert trial.by_own_check


@pytest.mark.parametrize("suffix", ["", "-two", "-lamps"])
def test_scapy_builds_what_was_planned_and_no_signal_may_obey_it(suffix):
    profile = reference_profile(DEFAULT + suffix)
    for miss in misses(profile):
        data = bytes(miss.packet(profile))
        assert data == _bytes(profile, miss)
        assert error_in(profile, data) is not None


def test_each_length_and_each_byte_of_the_vector_is_tried():
    assert {miss.length for miss in misses(PROFILE, "LS RB length")} >= set(range(1, 64)) - {61}
    for name in ("stop", "caution-60", "proceed-60"):
        assert {miss.changes[0][0] for miss in misses(PROFILE, f"LS RB vector/{name}")} == set(range(43, 49))


def test_the_profile_sets_the_seed_and_the_number():
    def drawn(**options):
        return misses(changed(PROFILE, options=options), "LS RB random")

    assert drawn() == drawn() != drawn(random_seed=2)
    assert len(drawn(random_telegrams=100)) == 100


def test_a_signal_with_only_a_balise_gets_no_telegram_that_is_valid_but_for_its_vector():
    profile = reference_profile(f"{DEFAULT}-balise")
    for data in (_bytes(profile, miss) for miss in misses(profile)):
        if error_in(profile, data) is sci.ResetReason.CONTENT_TELEGRAM_ERROR:
            with pytest.raises(sci.TelegramError):
                sci.decode(data)


@pytest.mark.parametrize(("change", "words"), [("07 at byte 43", "may obey"), ("00 at byte 61", "no room")])
def test_a_step_that_spoils_nothing_fails_no_device(change, words):
    scenario = written(
        "Given the signal is operational",
        f'When the interlocking sends a command for "proceed-60" with {change}',
        "Then the signal refuses it, and lights nothing new",
    )
    judgement = attempt_of(scenario).judgement
    assert judgement.verdict == "inconclusive"
    assert words in judgement.reason
