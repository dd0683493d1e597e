"""The interlocking's suites against the reference interlocking: with no rig, and after it has lost or stuck."""

import pytest

from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_selftest.worlds import draw_world, try_world
from eulynx_transport.impairment import NetworkConditions, Outage
from support.playing import applicable, attempt_of, failed_rows, outcome_of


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


@pytest.mark.parametrize(("seed", "rigged"), [(2, False), (3, True)])
def test_a_drawn_interlocking_passes(seed, rigged):
    assert (draw_world(seed, "interlocking").rig is not None) == rigged
    result = try_world(seed, "interlocking")
    assert (result.name, result.scenarios, result.unpassed) == (f"il-world-{seed}", 25, ())


@pytest.mark.parametrize("seed", [35, 99, 167, 217])
def test_lost_connections_and_what_trails_them_fail_no_sound_interlocking(seed):
    assert not try_world(seed, "interlocking").problems
