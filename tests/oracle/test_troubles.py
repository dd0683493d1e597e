"""A stall of ours or a pause of the device voids only what it can explain."""

import pytest

from eulynx_model.events import Paused, Stall
from eulynx_oracle.cautions import warnings_of
from eulynx_oracle.judge import judge
from eulynx_reference.profiles import reference_profile
from support.playing import DEFAULT, attempt_of, failed_rows, named

PROFILE = reference_profile(DEFAULT)


def troubled(attempt, kind, since, until):
    trouble = kind(index=len(attempt.events), since=since, t=until)
    attempt = attempt.model_copy(update={"events": (*attempt.events, trouble)})
    return attempt.model_copy(update={"judgement": judge(attempt, PROFILE, named(attempt.scenario))})


def command_of(attempt):
    return attempt.events[attempt.checks[-1].anchor]


@pytest.mark.parametrize("kind", [Stall, Paused])
@pytest.mark.parametrize(
    ("fault", "broken"), [("wrong-aspect-once", "Eu.LS.6510"), ("wrong-bytes-once", "Eu.SCI-LS.PDI.333")]
)
def test_trouble_seconds_later_voids_no_fail(fault, broken, kind):
    plain = attempt_of("LS SD 2.1.1", fault)
    since = command_of(plain).t + 2
    attempt = troubled(plain, kind, since, since + 0.3)
    assert (attempt.judgement.verdict, attempt.judgement.repeat) == ("fail", False)
    assert broken in failed_rows(attempt)
    assert attempt.judgement.primary == plain.judgement.primary
    assert warnings_of([PROFILE], [attempt]) == ()


def test_a_stall_over_a_missing_report_voids_the_fail_and_warns_of_that():
    plain = attempt_of("LS SD 2.1.1", "late-aspect-report")
    attempt = troubled(plain, Stall, command_of(plain).t + 0.3, command_of(plain).t + 0.9)
    assert (plain.judgement.verdict, attempt.judgement.verdict, attempt.judgement.repeat) == (
        "fail",
        "inconclusive",
        True,
    )
    assert [warning.kind for warning in warnings_of([PROFILE], [attempt])] == ["voided-fail"]
