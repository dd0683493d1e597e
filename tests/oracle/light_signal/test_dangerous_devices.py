"""Brief, rare and silent faults fail at the first attempt."""

import pytest

from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from support.playing import DEFAULT, attempt_of, named, outcome_of, written

pytestmark = pytest.mark.parametrize("cycle_s", [None, 0.05])
BARE = f"{DEFAULT}-bare"
TO_STOP = written(
    "Given the signal is operational and shows aspect 1",
    "When the interlocking commands the most restrictive aspect",
    "Then the signal shows the most restrictive aspect",
    "And it reports that aspect within 800 ms of showing it",
)
WRONG_LAMPS = (["fail"], "Eu.LS.6510", [])


def test_a_device_that_halts_on_a_stop_command_fails(cycle_s):
    verdicts, primary, warnings = outcome_of(TO_STOP, "halts-on-stop-command", cycle_s=cycle_s)
    assert (verdicts, primary) == (["fail"], "Eu.LS.6510")
    assert set(warnings) <= {"voided-fail"}  # it may never have got the command


def test_proceed_that_returns_for_250_ms_fails(cycle_s):
    assert outcome_of(TO_STOP, "proceed-returns-after-stop", cycle_s=cycle_s) == WRONG_LAMPS


@pytest.mark.parametrize(
    ("scenario", "fault"), [("LS SD 2.1.1", "green-before-speed-indicator"), (TO_STOP, "speed-indicator-out-first")]
)
def test_bare_green_on_the_way_fails(scenario, fault, cycle_s):
    assert outcome_of(scenario, fault, configuration=BARE, cycle_s=cycle_s) == WRONG_LAMPS
    assert attempt_of(scenario, configuration=BARE, cycle_s=cycle_s).judgement.verdict == "pass"


def test_the_old_aspect_after_an_undervoltage_fails(cycle_s):
    assert outcome_of("LS ES 2", "relights-after-undervoltage", cycle_s=cycle_s) == WRONG_LAMPS


def test_an_uncommanded_aspect_on_the_way_to_the_initial_state_fails_the_next_scenario(cycle_s):
    with simulated_bench(DEFAULT, ["relights-after-undervoltage"], cycle_s=cycle_s) as bench:
        first, second = (play(bench, named(name)).judgement for name in ("LS SD 2.3.4/low", "LS SD 2.1.1"))
    assert (first.verdict, second.verdict, second.primary) == ("pass", "fail", "Eu.LS.6510")
    assert "nobody had commanded" in second.reason
