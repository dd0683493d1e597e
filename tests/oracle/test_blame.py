"""A fail names the requirement that it breaks first, and fails no other that the trace does not show broken."""

import pytest

from eulynx_oracle.roll_up import conclude
from support.playing import attempt_of, failed_rows
from support.records import record


def failed_requirements(scenarios, fault):
    verdicts = conclude(*record(scenarios, [fault]))
    return {requirement.id for requirement in verdicts.requirements if requirement.verdict == "fail"}


@pytest.mark.parametrize("scenario", ["LS SD 2.1.8", "LS SD 2.1.9", "LS SD 2.1.10"])
def test_a_late_stop_is_late_and_nothing_else(scenario):
    attempt = attempt_of(scenario, "late-stop")
    assert (attempt.judgement.primary, failed_rows(attempt)) == ("Eu.LS.6120", {"Eu.LS.6120"})
    assert "within 500 ms" in attempt.judgement.reason


def test_an_ignored_close_does_not_fail_the_version_check():
    attempt = attempt_of("PDI TR 507/establishing", "ignores-close-timeout")
    assert (attempt.judgement.primary, failed_rows(attempt)) == ("Eu.Gen-SCI.507", {"Eu.Gen-SCI.507"})


def test_a_diagram_whose_given_did_not_hold_does_not_fail():
    failed = failed_requirements(["LS SD 2.1.4"], "ignores-commands")
    assert ("Eu.LS.6510" in failed, "Eu.LS.5251" in failed) == (True, False)


def test_a_diagram_that_was_played_and_broken_fails():
    assert "Eu.LS.5251" in failed_requirements(["LS SD 2.1.4"], "ignores-lamp-failure")


def test_a_wrong_aspect_is_blamed_on_the_control_of_the_aspect():
    assert attempt_of("LS SD 2.1.1", "wrong-aspect-once").judgement.primary == "Eu.LS.6510"


def test_wrong_bytes_in_a_report_are_not_blamed_on_the_control_of_the_aspect():
    attempt = attempt_of("LS SD 2.1.1", "wrong-bytes-once")
    assert (attempt.judgement.primary, "Eu.LS.6510" in failed_rows(attempt)) == ("Eu.SCI-LS.PDI.333", False)
