"""From attempts to the verdicts of scenarios and requirements."""

from datetime import timedelta
from functools import cache

import pytest

from eulynx_model.record import Entry
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import skip_reason_for
from eulynx_oracle.roll_up import conclude, exit_status
from eulynx_reference.profiles import reference_profile
from eulynx_runner.identity import new_manifest
from support.playing import DEFAULT, attempt_of, named

PROFILE = reference_profile(DEFAULT)
FAULT_FOR = {"pass": (), "fail": ("late-aspect",), "inconclusive": ("does-nothing",)}


@cache
def attempt(verdict):
    return attempt_of("LS SD 2.1.1", *FAULT_FOR[verdict])


def concluded(history, selected=("LS SD 2.1.1",), unselected=()):
    entries = [
        Entry(
            scenario=each,
            configuration=DEFAULT,
            selected=each.id in selected,
            ruling=skip_reason_for(each.conditions, PROFILE),
        )
        for each in map(named, (*selected, *unselected))
    ]
    first = attempt("pass").started
    attempts = [
        attempt(each).model_copy(update={"started": first + timedelta(hours=n)}) for n, each in enumerate(history)
    ]
    return conclude(new_manifest([], profiles={DEFAULT: PROFILE}, entries=entries), attempts)


def verdict_of(verdicts, row):
    return next(requirement.verdict for requirement in verdicts.requirements if requirement.id == row)


@pytest.mark.parametrize(
    ("history", "verdict", "status"),
    [
        (["pass"], "pass", 0),
        (["fail", "pass"], "fail", 1),
        (["pass", "fail"], "fail", 1),
        (["inconclusive", "pass"], "pass", 0),
        (["inconclusive"], "inconclusive", 3),
        ([], "not-run", 3),
    ],
)
def test_a_fail_stands_and_a_pass_replaces_only_what_could_not_be_told(history, verdict, status):
    verdicts = concluded(history)
    assert (verdicts.scenarios[0].verdict, verdict_of(verdicts, "Eu.LS.735"), exit_status(verdicts)) == (
        verdict,
        verdict,
        status,
    )


def test_a_fail_does_not_spread_to_other_requirements():
    verdicts = concluded(["fail"])
    assert [verdict_of(verdicts, row) for row in ("Eu.LS.735", "Eu.LS.5272", "Eu.LS.734")] == [
        "fail",
        "inconclusive",
        "pass",
    ]


def test_a_requirement_passes_only_when_all_its_scenarios_ran():
    verdicts = concluded(["pass"], unselected=["LS SD 2.1.4"])
    assert [verdict_of(verdicts, row) for row in ("Eu.LS.6510", "Eu.LS.5272")] == ["not-run", "pass"]
    assert (verdicts.result, exit_status(verdicts)) == ("incomplete", 0)


def test_a_selection_of_which_nothing_applies_does_not_exit_0():
    verdicts = concluded([], selected=["LS SD 2.2.2"])
    assert (verdicts.scenarios[0].verdict, exit_status(verdicts)) == ("not-applicable", 3)


def test_every_row_has_a_verdict_and_all_but_a_pass_a_reason():
    verdicts = concluded(["pass"])
    assert [requirement.id for requirement in verdicts.requirements] == list(requirements())
    assert all((requirement.reason is None) == (requirement.verdict == "pass") for requirement in verdicts.requirements)


def test_leaving_smi_out_of_the_profile_declares_no_test_away():
    assert skip_reason_for(["smi", "mdm"], PROFILE).verdict == "not-run"
