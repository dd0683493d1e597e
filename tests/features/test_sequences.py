"""The suites that go beyond one settled stimulus at a time."""

import asyncio

import pytest

from eulynx_reference.commands import Commands
from eulynx_reference.deviations import FAULTS
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_selftest.trials import applicable

CONFIGURATION = "day-changeable-stepwise-dark"
CAUGHT_BY = {
    "ignores-change-within-colour": "LS AT walk/day/1",
    "keeps-flashing": "LS AT walk/day/1",
    "no-report-leaving-flashing": "LS AT walk/day/1",
    "does-not-flash-in-other-luminosity": "LS AT walk/night/1",
    "supervises-only-in-default-luminosity": "LS AT supervise/night/white",
    "drops-command-while-switching": "LS RC 1.1/15",
    "stop-overtakes-aspect": "LS RC 1.1/0",
    "drops-report-after-report": "LS RC 1.2/40",
    "one-mailbox-for-commands": "LS RC 1.4/0",
    "drops-command-during-degradation": "LS RC 2.1/5",
    "misses-failure-while-switching": "LS RC 2.2/15",
    "waiting-command-outlives-close": "LS RC 3.1/0",
    "loses-256th-command": "LS EN 1",
    "slows-with-each-command": "LS EN 1",
    "keeps-aspect-at-eighth-close": "LS EN 2/close",
    "locks-up-after-errors": "LS EN 2/error",
    "fault-log-overflows": "LS EN 3",
    "sixteenth-darkness-stays": "LS EN 4",
    "luminosity-log-overflows": "LS EN 5",
    "rasta-drops-ninth-retransmission": "LS EN 6",
    "loses-command-after-33-s": "LS EN 7",
    "drops-command-already-queued": "LS RC 1.8/0",
    "misses-second-lamp-of-a-scan": "LS RC 2.7/0",
    "waiting-command-outlives-error": "LS RC 3.6/0",
    "misses-failure-while-released": "LS RC 4.5",
    "stays-dark-after-reset": "LS RC 5.2/50",
    "stays-dark-after-undervoltage": "LS AT darkness/undervoltage",
    "luminosity-command-restores-aspect": "LS AT repaired/luminosity/command",
    "flashing-lamp-unsupervised-at-night": "LS AT supervise/night/green/flashing",
}


def judged(name, deviations=(), **options):
    scenario = next(scenario for scenario in applicable(CONFIGURATION) if scenario.id == name)
    with simulated_bench(CONFIGURATION, deviations, **options) as bench:
        return play(bench, scenario).judgement


@pytest.mark.parametrize(("fault", "scenario"), CAUGHT_BY.items())
def test_a_fault_is_caught_by_its_suite(fault, scenario):
    assert judged(scenario, [fault]).primary in FAULTS[fault].breaks


@pytest.mark.parametrize(
    ("variation", "scenario"),
    [
        ("cyclic", "LS RC 1.7/40"),  # both commands fall into one cycle, and only the last state is reported
        ("cyclic", "LS RC 4.4/Cd_PDI_Version_Check"),  # the close crosses the answer
        ("ends-link-after-close", "LS RC 3.4/600"),
        ("speed-indicator-brackets-aspect", "LS RC 3.5/250"),
        ("changes-by-way-of-stop", "LS AT walk/night/1"),
    ],
)
def test_legal_behaviour_passes(variation, scenario):
    judgement = judged(scenario, [variation])
    assert (judgement.verdict, judgement.reason) == ("pass", None)


class OneAtATime(Commands):
    """Takes 120 ms for each command, and shows every one."""

    free_at = 0

    def aspect(self, command, telegram):
        now = asyncio.get_running_loop().time()
        self.free_at = max(self.free_at, now) + 0.12
        self.waiting.add(self.free_at - now, self.set_aspect, command, telegram)


@pytest.mark.parametrize("suffix", ["", "-pair"])
@pytest.mark.parametrize("scenario", ["LS RC 1.1/0", "LS RC 1.3/0", "LS RC 1.8/0", "LS RC 1.8/100", "RASTA 4.8"])
def test_a_signal_that_returns_to_its_aspect_is_not_taken_to_be_there_already(scenario, suffix):
    configuration = CONFIGURATION + suffix
    [chosen] = [known for known in applicable(configuration) if known.id == scenario]
    with simulated_bench(configuration, parts=[OneAtATime]) as bench:
        assert play(bench, chosen).judgement.reason is None


def test_without_a_rig_a_series_does_not_pass_but_can_fail():
    assert judged("LS AT walk/day/1", with_rig=False).verdict == "not-run"
    assert judged("LS AT walk/day/1", ["no-report-leaving-flashing"], with_rig=False).verdict == "fail"
