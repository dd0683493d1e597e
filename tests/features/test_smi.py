"""What can be said of the SMI suite without sockets. `selftest` runs each of its faults and variations."""

import tomllib
from importlib.resources import files

from eulynx_oracle.catalogue import requirements
from eulynx_reference.deviations import FAULTS, VARIATIONS
from eulynx_runner.scenarios import suite_scenarios
from support.playing import DEFAULT, applicable, not_passed

SCENARIOS = {each.id: each for each in suite_scenarios() if each.suite == "smi"}
HINTS = tomllib.loads((files("eulynx_runner") / "selftest/hints/smi.toml").read_text())


def test_each_testable_row_of_eu_doc_120_has_a_scenario():
    rows = {row.id for row in requirements().values() if row.document == "Eu.Doc.120" and not row.untestable}
    assert rows - {row for each in SCENARIOS.values() for row in each.requirements} == set()


def test_each_deviation_names_its_scenarios_and_each_scenario_has_a_fault():
    assert HINTS.keys() == {name for name in (*FAULTS, *VARIATIONS) if name.startswith(("smi-", "sdi-"))}
    assert {each for name in HINTS.keys() & FAULTS.keys() for each in HINTS[name]} == SCENARIOS.keys()


def test_each_scenario_that_activates_data_needs_leave_to():
    activating = [each for each in SCENARIOS.values() if any("MDM" in s and " activate" in s for s in each.steps)]
    assert len(activating) > 10
    assert [each.id for each in activating if "activation" not in each.conditions] == []


def test_the_light_signal_passes_with_an_mdm_configured_too():
    assert not_passed(applicable(f"{DEFAULT}-mdm", "ls"), f"{DEFAULT}-mdm") == {}
