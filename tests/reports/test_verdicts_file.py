"""The keys of verdicts.json that scripts depend on."""

import json

from eulynx_reference.profiles import reference_profile
from support.playing import changed
from support.records import CONFIGURATION, bundle


def verdicts_in(folder):
    return json.loads((folder / "verdicts.json").read_text())


def test_only_a_failed_scenario_has_a_primary_requirement(failing):
    primaries = {scenario["id"]: scenario.get("primary") for scenario in verdicts_in(failing)["scenarios"]}
    assert primaries == {"LS SD 1.3.1": None, "LS SD 2.1.1": None, "LS SD 2.1.4": "Eu.LS.734"}


def test_a_run_with_nothing_to_warn_of_has_an_empty_list(passing):
    assert verdicts_in(passing)["warnings"] == []


def test_a_warning_has_a_text_and_changes_no_verdict(tmp_path):
    slow = changed(reference_profile(CONFIGURATION), limits={"connection_loss_s": 4})
    verdicts = verdicts_in(bundle(tmp_path, ["LS SD 2.1.1"], profile=slow))
    [warning] = verdicts["warnings"]
    assert "limits.connection_loss_s" in warning["text"]
    assert [scenario["verdict"] for scenario in verdicts["scenarios"]] == ["pass"]
