"""Devices that keep to the standard in other ways than the plain reference pass at the first attempt."""

import pytest

from eulynx_reference.profiles import reference_profile, with_checksums
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.tools.exploring import explore
from support.playing import DEFAULT, PASSED, changed, outcome_of, written

NO_LUMINOSITY = ["LS SD 1.4.4", "LS SD 1.4.8", "LS SD 1.4.9"]
FOLLOWS = "Then the signal follows the state tables"


@pytest.mark.parametrize("scenario", [*NO_LUMINOSITY, "LS SD 2.3.1"])
def test_the_fallback_aspect_may_be_the_red_of_stop(scenario):
    assert outcome_of(scenario, configuration=f"{DEFAULT}-red") == PASSED


@pytest.mark.parametrize("scenario", NO_LUMINOSITY)
def test_the_fallback_aspect_need_not_light_with_both_luminosities_broken(scenario):
    assert outcome_of(scenario, "national-aspect-needs-luminosity") == PASSED


def test_a_permissive_fallback_aspect_passes_with_a_warning():
    profile = reference_profile(DEFAULT)
    profile = with_checksums(changed(profile, signal={"fallback_lamps": profile.signal.aspect("caution-60").lamps}))
    assert outcome_of("LS SD 2.3.1", configuration=profile) == (["pass"], None, ["permissive-national-aspect"])


@pytest.mark.parametrize("scenario", ["LS SD 2.1.1", "LS SD 2.1.8", "LS SD 2.1.11"])
def test_test_pulses_within_the_settling_time_change_no_verdict(scenario):
    assert outcome_of(scenario, "test-pulses") == PASSED


def test_a_device_may_listen_again_only_tmax_after_a_disconnection():
    assert outcome_of("RASTA 1.6", "rasta-listens-again-at-tmax", configuration=f"{DEFAULT}-patient") == PASSED


@pytest.mark.parametrize(("seed", "variations"), [(1, []), (2, []), (3, ["notices-unlit-breaks"])])
def test_a_walk_passes_a_device_that_senses_only_energised_lamps(seed, variations):
    complaints = []
    with simulated_bench(f"{DEFAULT}-energised", variations) as bench:
        tour = explore(bench, seed, 20, complaints.append)
    assert (complaints, tour.passed) == ([], tour.scenarios)
    assert tour.stimuli > 10


@pytest.mark.parametrize("variations", [(), ("corrects-overtaken-status",)])
@pytest.mark.parametrize(
    "steps",
    [
        pytest.param(("When a lamp needed for the most restrictive aspect fails",), id="a fault"),
        pytest.param(
            (
                "And a lamp needed for the most restrictive aspect has failed",
                "When a lamp needed for the most restrictive aspect is repaired",
            ),
            id="a repair",
        ),
    ],
)
def test_a_status_that_a_change_overtakes_may_be_corrected(steps, variations):
    scenario = written(
        "Given the signal is initialising", *steps, "And the interlocking asks for a PDI connection", FOLLOWS
    )
    assert outcome_of(scenario, *variations, cycle_s=0.05) == PASSED


def test_a_device_may_take_a_new_connection_on_its_way_to_stop():
    scenario = written(
        "Given the signal is operational and shows aspect 1",
        "When the interlocking closes the PDI connection",
        "And the interlocking asks for a PDI connection",
        FOLLOWS,
    )
    assert outcome_of(scenario, "reconnects-before-stop") == PASSED
