"""The interlocking's suites against the reference interlocking: with no rig, and after it has lost or stuck."""

from itertools import pairwise, permutations

import pytest

from eulynx_reference.interlocking.primary import Primary
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_selftest.worlds import draw_world, try_world
from eulynx_transport.impairment import NetworkConditions, Outage
from support.playing import applicable, attempt_of, failed_rows, outcome_of, written


def test_with_no_rig_all_passes_that_the_signal_can_provoke():
    chosen = applicable("interlocking", "interlocking", "lock-out", "RASTA 1")
    scenarios = [scenario for scenario in chosen if "where-the-rig-can" not in scenario.conditions]
    with simulated_bench("interlocking", with_rig=False) as bench:
        judged = [(scenario, play(bench, scenario).judgement) for scenario in scenarios]
    first_lock_out = next(scenario for scenario in scenarios if scenario.suite == "lock-out")
    for scenario, judgement in judged:
        provoked = not scenario.needs and (scenario.suite != "lock-out" or scenario is first_lock_out)
        assert judgement.verdict == ("pass" if provoked else "not-run"), (scenario.id, judgement.reason)
    assert sum(judgement.verdict == "pass" for _, judgement in judged) > 40


@pytest.mark.parametrize(
    ("scenario_id", "fault", "requirement"),
    [
        ("IL TR 346", "il-enabled-after-restart", 346),  # only after booting does it leave the right state
        ("IL TR 330", "il-misses-loss-when-disconnected", 330),  # nothing ever confirms a DiscReq
        ("IL TR 398/ESTABLISHED", "il-misses-loss", 398),  # the operator must free it before the scenario
        ("IL SD 1.1.1", "il-no-version-check", 366),  # its close for a timeout gives it away
        ("IL ER 8", "il-times-out-when-locked", 388),
        ("IL ST 341", "il-hides-impermissible-no-scp", 341),
    ],
)
def test_a_fault_that_is_easily_missed_fails_its_own_requirement(scenario_id, fault, requirement):
    [scenario] = applicable("interlocking", scenario_id)
    attempt = attempt_of(scenario, fault, configuration="interlocking")
    assert failed_rows(attempt) == {f"Eu.Gen-SCI.{requirement}"}


def test_it_may_end_the_safe_connection_at_the_timeout():
    assert outcome_of("IL SD 1.2.3", "il-ends-rasta-at-timeout", configuration="interlocking")[0] == ["pass"]


def test_a_version_check_after_an_outage_is_no_fail():
    [scenario] = applicable("interlocking-lenient", "IL TR 377")
    verdicts, _, _ = outcome_of(
        scenario, configuration="interlocking-lenient", conditions=NetworkConditions(outages=(Outage(3.0, 2.0),))
    )
    assert verdicts == ["inconclusive", "pass"]


@pytest.mark.parametrize("rigged", [False, True])
def test_a_drawn_interlocking_passes(rigged):
    seed = next(seed for seed in range(100) if (draw_world(seed, "interlocking").rig is not None) == rigged)
    result = try_world(seed, "interlocking")
    assert (result.name, result.scenarios, result.unpassed) == (f"il-world-{seed}", 25, ())


def test_the_walk_has_each_report_follow_each_other():
    [scenario] = applicable("interlocking", "IL AT report/pairs")
    reports = [step.partition(" a report of ")[2] for step in scenario.steps if " a report of " in step]
    assert sorted(pairwise(["the most restrictive aspect", *reports])) == sorted(permutations(set(reports), 2))
    assert len(set(reports)) == 7


@pytest.mark.parametrize("variations", [[], ["il-awaits-reports"]])
def test_a_command_is_timed_from_what_it_waited_for(variations):
    attempt = attempt_of("IL LS 3.5/aspect", *variations, configuration="interlocking")
    last = [finding for finding in attempt.judgement.findings if finding.check == len(attempt.checks) - 1]
    assert [(finding.verdict, abs(finding.measurement.value) < 0.05) for finding in last] == [("pass", True)]


def test_a_wrong_belief_is_shown_with_the_state_of_that_moment():
    steps = ["Given the connection has been brought to ESTABLISHED", "When the signal sends a report of no aspect"]
    scenario = written(*steps, "Then the interlocking takes the signal to show no aspect")
    attempt = attempt_of(scenario, "il-ignores-no-aspect", configuration="interlocking")
    assert "it believes: ESTABLISHED, 'stop'" in attempt.judgement.reason


class EndsRastaWhenSuspended(Primary):
    def enter(self, state):
        super().enter(state)
        if state == "SUSPENDED":
            self.partner.computer.end_safe_connection()


@pytest.mark.parametrize(
    "scenario_id", ["IL SD 1.1.5", "IL SD 1.2.6", "IL NT 2", "IL NT SUSPENDED/signal", "IL LS 4.2"]
)
def test_starting_over_after_it_has_ended_the_safe_connection_is_no_fail(scenario_id):
    [scenario] = applicable("interlocking-two", scenario_id)
    attempt = attempt_of(scenario, configuration="interlocking-two", parts=[EndsRastaWhenSuspended])
    assert attempt.judgement.verdict == "inconclusive"
    assert "safe connection" in attempt.judgement.reason


@pytest.mark.parametrize(
    ("scenario_id", "fault", "variation"),
    [
        ("IL SD 1.2.5", "il-loss-ends-lock-out", "il-ends-rasta-after-error"),
        ("IL SD 1.2.5", "il-rasta-ends-lock-out", "il-ends-rasta-after-error"),
        ("IL TR 374/after-364", "il-ignores-checksum", "il-ends-rasta-at-timeout"),
        ("IL TR 374/after-339", "il-no-checksum-after-clearing", "il-ends-rasta-after-error"),
        ("IL ER 6", "il-enable-ends-lock-out", "il-no-rasta-when-shut-out"),
    ],
)
def test_ending_the_safe_connection_hides_no_fault(scenario_id, fault, variation):
    [scenario] = applicable("interlocking", scenario_id)
    assert attempt_of(scenario, fault, variation, configuration="interlocking").judgement.verdict == "fail"
