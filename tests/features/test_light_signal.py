"""The 40 sequence diagrams of Eu.Doc.32, on the simulated clock."""

import random

import pytest

from eulynx_oracle.catalogue import requirements
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import CONFIGURATIONS, reference_profile, with_checksums
from eulynx_runner.features.reading import suite_scenarios
from support.playing import DEFAULT, applicable, attempt_of, changed, failed_rows, not_passed

COUNTS = {"1.3": 1, "1.4": 12, "2.1": 12, "2.2": 11, "2.3": 4}
DIAGRAMS = [f"LS SD {use_case}.{number}" for use_case, count in COUNTS.items() for number in range(1, count + 1)]


def rows_of(diagram, scenarios):
    return [scenario for scenario in scenarios if scenario.id.partition("/")[0] == diagram]


@pytest.mark.parametrize("diagram", DIAGRAMS)
def test_each_diagram_has_scenarios_tagged_with_its_own_row(diagram):
    own_row = next(row.id for row in requirements().values() if row.diagram == diagram)
    scenarios = rows_of(diagram, suite_scenarios())
    assert scenarios
    assert all(own_row in scenario.requirements for scenario in scenarios)


@pytest.mark.parametrize("configuration", CONFIGURATIONS)
def test_all_pass_in_any_order(configuration):
    scenarios = applicable(configuration, "ls")
    random.Random(configuration).shuffle(scenarios)
    assert len(scenarios) > 25
    assert not_passed(scenarios, configuration) == {}


@pytest.mark.parametrize("configuration", [DEFAULT, "night-fixed-direct-nodark"])
@pytest.mark.parametrize("deviations", [(), ("no-link-while-booting",)])
def test_all_pass_with_a_boot_of_forty_seconds(configuration, deviations):
    profile = changed(reference_profile(configuration), limits={"boot_s": 41})
    assert not_passed(applicable(profile, "ls"), profile, deviations, boot_s=40) == {}


@pytest.mark.parametrize("diagram", DIAGRAMS)
def test_each_diagram_fails_a_fault_that_spoils_it(diagram):
    def catches(fault):
        for scenario in rows_of(diagram, suite_scenarios()):
            attempt = attempt_of(scenario, fault.name, configuration=fault.configuration)
            own = [
                finding
                for finding in attempt.judgement.findings
                if finding.verdict == "fail" and finding.check is not None
            ]
            if own and failed_rows(attempt) & set(fault.breaks) and attempt_passes_without(scenario, fault):
                return True
        return False

    def attempt_passes_without(scenario, fault):
        return attempt_of(scenario, configuration=fault.configuration).judgement.verdict == "pass"

    assert any(catches(fault) for fault in FAULTS.values() if diagram in fault.diagrams)


@pytest.mark.parametrize("configuration", [DEFAULT, "night-fixed-direct-nodark"])
def test_none_passes_against_a_device_that_does_nothing(configuration):
    for scenario in applicable(configuration, "ls"):
        attempt = attempt_of(scenario, "does-nothing", configuration=configuration)
        assert attempt.judgement.verdict == "inconclusive", scenario.id


def test_without_a_rig_nothing_that_needs_eyes_passes():
    scenarios = applicable(DEFAULT, "ls")
    reasons = not_passed(scenarios, with_rig=False)
    assert [scenario.id for scenario in scenarios if scenario.id not in reasons] == ["LS SD 1.3.1"]
    assert all("needs a rig that" in reason for reason in reasons.values())
    optional = {scenario.id for scenario in scenarios if "where-the-rig-can" in scenario.conditions}
    assert {name for name, reason in reasons.items() if not reason.startswith("not-run")} == optional


def test_without_a_rig_the_wire_still_fails_a_device():
    attempt = attempt_of("LS SD 2.1.1", "never-reports-aspect", with_rig=False)
    assert "Eu.LS.7299" in failed_rows(attempt)


def test_an_undeclared_national_aspect_is_not_judged():
    profile = with_checksums(changed(reference_profile(DEFAULT), signal={"fallback_lamps": None}))
    judgement = attempt_of("LS SD 2.3.1", configuration=profile).judgement
    assert (judgement.verdict, "fallback_lamps" in judgement.reason) == ("not-run", True)


def test_a_wrong_default_luminosity_is_a_fail_and_not_merely_a_missed_precondition():
    assert "Eu.LS.6669" in failed_rows(attempt_of("LS SD 1.4.1", "starts-in-other-luminosity"))


def test_a_late_report_fails_its_deadline_and_not_the_state_machines():
    assert failed_rows(attempt_of("LS SD 2.1.1", "late-aspect-report")) == {"Eu.LS.734"}
