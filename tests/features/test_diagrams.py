"""The scenarios mirror their diagrams: step by step, at each moment, and with credit for the transitions."""

import re
from datetime import UTC, datetime

import pytest

from eulynx_model.record import Entry, Manifest
from eulynx_model.rig import Capability
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.light_signal.machines import PDI
from eulynx_oracle.roll_up import conclude
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import reference_profile
from eulynx_reference.rig import ReferenceRig
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.features.reading import suite_scenarios
from eulynx_selftest.record import Trial
from eulynx_steps.phrases import find
from support.playing import DEFAULT, attempt_of, named

DIAGRAMS = {row.id for row in requirements().values() if row.diagram}
DRAWN = [
    scenario for scenario in suite_scenarios() if DIAGRAMS.intersection(scenario.requirements) and " SD " in scenario.id
]


def places(scenario):
    return [find(step.split(" ", 1)[1]).places for step in scenario.steps]


def verdicts_of(*scenario_ids, faults=()):
    scenarios = [named(scenario_id) for scenario_id in scenario_ids]
    manifest = Manifest(
        id="1",
        tool_version="",
        tool_hash="",
        command=(),
        started=datetime.now(UTC),
        profiles={DEFAULT: reference_profile(DEFAULT)},
        entries=[Entry(scenario=scenario, configuration=DEFAULT, selected=True) for scenario in scenarios],
    )
    return conclude(manifest, [attempt_of(scenario, *faults) for scenario in scenarios])


def test_each_step_of_a_diagrams_scenario_names_its_place():
    assert {row for scenario in DRAWN for row in scenario.requirements} >= DIAGRAMS
    assert [scenario.id for scenario in DRAWN if not all(places(scenario))] == []


@pytest.mark.parametrize(("number", "arrows"), [("1.2.1", 20), ("1.2.2", 14), ("1.2.3", 11), ("1.3.1", 13)])
def test_each_arrow_of_an_update_has_a_step(number, arrows):
    numbered = [place for (place,) in places(named(f"SMI SD {number}")) if re.fullmatch(r"(step|arrow) \d+", place)]
    assert len(numbered) == arrows


def test_the_place_is_in_the_evidence_and_is_no_requirement():
    attempt = attempt_of("LS SD 2.1.1")
    shows = next(check for check in attempt.checks if check.kind == "shows" and not check.precondition)
    assert "[steps 2-3, Eu.LS.8090" in attempt.events[shows.step].text
    assert set(shows.requirements) <= requirements().keys()


@pytest.mark.parametrize(
    ("scenario_id", "fault"),
    [
        *((f"LS SD 1.4.{number}/booting", "unsupervised-while-booting") for number in range(6, 13)),
        *((f"LS SD 1.4.{number}/started", "unsupervised-until-first-connection") for number in range(6, 13)),
        *((f"LS SD 1.3.1/{case}", "loses-change-while-establishing") for case in ("lamp-early", "lamp", "luminosity")),
        ("LS SD 1.4.12/as-drawn", "never-falls-back-without-luminosity"),
        ("LS SD 2.2.3/as-drawn", "no-aspect-unreported"),
        ("LS SD 2.1.8/proceed", "proceed-stays-lit"),
        ("LS SD 2.1.10/proceed", "proceed-stays-dark"),
        ("LS SD 2.1.11/proceed", "shown-proceed-commanded-stops"),
        ("LS SD 2.3.4/high", "ignores-overvoltage"),
        ("LS ES 3", "boots-without-basic-data"),
    ],
)
def test_a_scenario_catches_a_fault_by_its_own_checks(scenario_id, fault):
    trial = Trial.of(attempt_of(scenario_id, fault), FAULTS[fault].breaks)
    assert (trial.caught, trial.by_own_check) == (True, True)


def test_a_rig_without_overvoltage_passes_the_diagram_but_the_machine_needs_each_transition(monkeypatch):
    info = ReferenceRig.info
    old = {"capabilities": tuple(set(Capability) - {Capability.OVERVOLTAGE, Capability.BASIC_DATA})}
    monkeypatch.setattr(ReferenceRig, "info", lambda rig: info(rig).model_copy(update=old))
    verdicts = verdicts_of("LS SD 2.3.4/off", "LS SD 2.3.4/high", "LS ES 3")
    assert [scenario.verdict for scenario in verdicts.scenarios] == ["pass", "not-applicable", "not-applicable"]
    rows = {row.id: row for row in verdicts.requirements}
    assert [rows[name].verdict for name in ("Eu.LS.5994", "Eu.Gen.3294", "Eu.Gen.3333")] == ["pass", *["not-run"] * 2]
    assert "Eu.Gen.3306" in rows["Eu.Gen.3294"].reason
    assert "Eu.Gen.3306" not in verdicts.scenarios[2].transitions


def test_an_ignored_overvoltage_fails_the_diagram():
    verdicts = verdicts_of("LS SD 2.3.4/off", "LS SD 2.3.4/high", faults=["ignores-overvoltage"])
    assert next(row.verdict for row in verdicts.requirements if row.id == "Eu.LS.5994") == "fail"


def test_only_a_pass_credits_the_transitions_that_a_scenario_names():
    assert "Eu.Gen.3306" in verdicts_of("LS ES 3").scenarios[0].transitions
    assert "Eu.Gen-SCI.289" in verdicts_of("PDI SD 1.1.5").scenarios[0].transitions
    assert verdicts_of("LS ES 3", faults=["boots-without-basic-data"]).scenarios[0].transitions == ()


def test_a_scenario_names_each_transition_of_pdi_that_has_a_trigger():
    credited = {transition for scenario in suite_scenarios() for transition in scenario.transitions}
    assert {transition.id for transition in PDI.transitions if transition.trigger} <= credited


def test_the_default_run_takes_the_alternatives_with_an_unchangeable_luminosity(tmp_path):
    fixed = {entry.scenario.id for entry in make_plan((), tmp_path).due if "fixed" in entry.configuration}
    assert fixed >= {"LS SD 1.4.4", "LS SD 1.4.8", "LS SD 1.4.12"}
