from pathlib import Path

import pytest

from eulynx_generation.suites import transitions
from eulynx_generation.transitions import counterexamples, page, possible_states, scripts
from eulynx_generation.transitions.planning import reachable
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS, ModelInput
from eulynx_oracle.roll_up import judgement_of
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import make_plan
from eulynx_selftest.mutants import reference_name, scenarios
from eulynx_steps.phrases import find

ALL = {row.id for machine in LIGHT_SIGNAL for row in machine.transitions}
STALE = "run python -m eulynx_generation.transitions"
FIRST = CONFIGURATIONS[0]


def credited(attempt):
    return {
        row for finding in judgement_of(attempt).findings for row in finding.transitions + finding.inferred_transitions
    }


def test_stored_searches_were_made_from_these_tables():
    assert counterexamples.load().digest == scripts.load().digest == counterexamples.digest(), STALE


def test_the_page_and_its_diagrams_are_current():
    docs = Path(__file__).parents[3] / "docs"
    wanted = page.files(docs)
    assert {path: path.read_text("utf-8") for path in wanted} == wanted, STALE
    assert set((docs / "state-machines").iterdir()) < set(wanted)


@pytest.mark.parametrize("configuration", CONFIGURATIONS, ids=str)
def test_every_script_takes_its_transition_in_known_steps(configuration):
    for row, script in scripts.load().of[configuration].items():
        start = () if script[0] is ModelInput.POWER_ON else possible_states.START_UP
        prospect, taken = possible_states.after(possible_states.unpowered(configuration), start), set()
        for act in script:
            assert act in prospect.acts(), row
            prospect, rows = possible_states.step(prospect, act)
            taken |= rows
        assert row in taken
    text = "".join(transitions.features(reference_profile(reference_name(configuration))).values())
    steps = {line.split(maxsplit=1)[1] for line in text.splitlines() if line.startswith("    ")}
    assert [step for step in steps if find(step) is None] == []


def test_a_configuration_lacks_only_what_it_cannot_reach():
    smallest = CONFIGURATIONS[-1]
    assert set(scripts.load().of[smallest]) == reachable(smallest) & ALL < ALL


def test_the_default_run_takes_every_transition_in_its_own_scenario(tmp_path):
    due = make_plan([], tmp_path, select=["transitions"]).due
    assert sorted(f"Eu.LS.{each.scenario.id[6:]}" for each in due) == sorted(ALL)
    for configuration in transitions.CONFIGURATIONS:
        with simulated_bench(configuration) as bench:
            for scenario in (each.scenario for each in due if each.configuration == configuration):
                attempt = play(bench, scenario)
                assert attempt.judgement.verdict == "pass", (scenario.id, attempt.judgement.reason)
                assert f"Eu.LS.{scenario.id[6:]}" in credited(attempt)


def test_without_a_rig_nothing_passes_and_nothing_is_credited():
    with simulated_bench(reference_name(FIRST), with_rig=False) as bench:
        attempt = play(bench, scenarios(FIRST)["Eu.LS.6578"])
    assert attempt.judgement.verdict == "not-run"
    assert credited(attempt) == set()


def test_a_signal_that_refuses_a_repeated_command_passes_with_a_remark():
    with simulated_bench(reference_name(FIRST), ["refuses-repeated-command"]) as bench:
        judgement = play(bench, scenarios(FIRST)["Eu.LS.7573"]).judgement
    assert judgement.verdict == "pass"
    assert any("Msg_Reset_PDI" in remark for finding in judgement.findings for remark in finding.remarks)
