"""The self-test must itself be able to fail."""

import json

import pytest

from eulynx_reference.deviations import FAULTS
from eulynx_selftest import coverage
from eulynx_selftest.record import Subject, Trial
from support.playing import attempt_of, named
from support.program import run_program


def subject(kind, *trials):
    return Subject(kind=kind, name="n", summary="s", trials=trials)


def trial(fault, breaks=(), **changes):
    return Trial.of(attempt_of("LS SD 2.1.1", *[fault] * bool(fault)), breaks).model_copy(update=changes)


def test_a_fault_is_caught_only_by_a_fail_of_a_row_that_it_breaks():
    assert subject("fault", trial("late-aspect", ("Eu.LS.735",))).problem is None
    assert "blamed first a requirement that it breaks" in subject("fault", trial("late-aspect", ("Eu.LS.736",))).problem
    assert (
        "blamed first a requirement that it breaks" in subject("fault", trial("does-nothing", ("Eu.LS.6510",))).problem
    )


def test_a_fault_must_be_caught_on_every_clock_on_which_it_was_tried():
    caught, missed = trial("late-aspect", ("Eu.LS.735",)), trial(None, ("Eu.LS.735",), clock="real")
    assert "real clock" in subject("fault", caught, missed).problem


def test_a_catch_by_an_invariant_is_not_the_scenarios_own():
    found = trial("wrong-national-byte", ("Eu.SCI-LS.PDI.333",))
    assert (found.failed, found.by_own_check) == (("Eu.SCI-LS.PDI.333",), False)


@pytest.mark.parametrize("fault", ["late-aspect", "does-nothing"])
def test_a_variation_must_pass(fault):
    assert "LS SD 2.1.1 gave" in subject("variation", trial(None), trial(fault)).problem


def test_a_device_that_does_nothing_must_not_pass():
    assert subject("absent", trial("does-nothing")).problem is None
    assert subject("absent", trial(None)).problem == "LS SD 2.1.1 passed"


def test_a_scenario_of_both_ends_must_catch_a_fault_at_each():
    at_signal = trial(None, scenario="RASTA 1.1")
    at_interlocking = at_signal.model_copy(update={"configuration": "interlocking-dials"})
    assert (at_signal.column, at_interlocking.column) == ("RASTA 1.1", "IL RASTA 1.1")


def test_a_subject_that_met_no_scenario_is_a_problem():
    assert subject("mutant").problem


def test_each_requirement_that_can_pass_has_a_fault_that_claims_it_or_a_reason():
    claimed = {name for fault in FAULTS.values() for name in fault.breaks}
    diagrams = {row.id for row in coverage.passable() if row.diagram}
    assert [problem for problem in coverage.problems_with(claimed | diagrams) if "no fault made" in problem] == []


def test_a_requirement_needs_a_fail_of_its_own_or_of_what_it_covers():
    late = subject("fault", trial("late-aspect", ("Eu.LS.735", "Eu.LS.736")))
    failed = coverage.failed_by_faults([late], [named("LS SD 2.1.1"), named("LS SD 2.1.4")])
    assert failed == {"Eu.LS.735", "Eu.LS.5272"}
    problems = " ".join(coverage.problems_with({"Eu.LS.6510", "Eu.SCI.147"}))
    assert "Eu.LS.736: it can pass" in problems and "Eu.SCI.147: a fault fails it" in problems
    assert not any(f"{name}:" in problems for name in ("Eu.LS.6510", "Eu.LS.6583", "Eu.SCI.148", "Eu.SCI.190"))


def test_the_command_writes_its_record(tmp_path):
    result = run_program("selftest", "--select", "never-dark", "--select", "6863-*", "--out", tmp_path / "out")
    record = json.loads((tmp_path / "out/selftest.json").read_text())
    assert (result.returncode, record["passed"], record["complete"]) == (0, True, False), result.stdout
    assert (record["summary"]["faults_caught"], record["summary"]["mutants_caught"]) == (1, 3)
    assert "never-dark" in (tmp_path / "out/selftest.html").read_text()
    assert run_program("selftest", "--out", tmp_path / "out").returncode == 2
