"""What can be said of the SMI suite without sockets. `selftest` runs each of its faults and variations."""

import tomllib
from importlib.resources import files

from eulynx_oracle.catalogue import requirements
from eulynx_reference.deviations import FAULTS, VARIATIONS
from eulynx_runner.features.reading import suite_scenarios
from support.playing import DEFAULT, applicable, not_passed

SCENARIOS = {suite_scenario.id: suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.suite == "smi"}
HINTS = tomllib.loads((files("eulynx_selftest") / "hints/smi.toml").read_text())


def test_each_testable_row_of_eu_doc_120_has_a_scenario():
    rows = {row.id for row in requirements().values() if row.document == "Eu.Doc.120" and not row.untestable}
    assert rows - {row for scenario in SCENARIOS.values() for row in scenario.requirements} == set()


def test_each_deviation_names_its_scenarios_and_each_scenario_has_a_fault():
    assert HINTS.keys() == {name for name in (*FAULTS, *VARIATIONS) if name.startswith(("smi-", "sdi-"))}
    assert {hint for name in HINTS.keys() & FAULTS.keys() for hint in HINTS[name]} == SCENARIOS.keys()


def test_each_scenario_that_activates_data_needs_leave_to():
    activating = [
        scenario for scenario in SCENARIOS.values() if any("MDM" in s and " activate" in s for s in scenario.steps)
    ]
    assert len(activating) > 10
    assert [each.id for each in activating if "activation" not in each.conditions] == []


def test_the_light_signal_passes_with_an_mdm_configured_too():
    assert not_passed(applicable(f"{DEFAULT}-mdm", "ls"), f"{DEFAULT}-mdm") == {}
