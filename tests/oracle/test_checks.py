"""Checks are typed, and a user may still add a kind by its name alone."""

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.expectations.base import KINDS
from eulynx_model.verdicts import Verdict
from eulynx_oracle import checks
from eulynx_runner.bench.playing import play_step
from eulynx_runner.bench.simulated import simulated_bench
from support.playing import DEFAULT, written


@pytest.fixture
def bench():
    """In a Then, with the signal operational."""
    with simulated_bench(DEFAULT) as bench:
        bench.begin(written("Given the signal is operational", "Then it is as I say"))
        play_step(bench, "given", "Given", "the signal is operational")
        bench.begin_step("then", "Then", "it is as I say")
        yield bench


@pytest.fixture
def own_kind():
    @checks.judges("has-lamp")
    def has_lamp(window):
        lamp = window.arguments["lamp"]
        verdict = Verdict.PASS if lamp in window.profile.signal.most_restrictive.lamps else Verdict.FAIL
        return [window.finding(verdict, ["Eu.LS.6510"], f"a {lamp} lamp", "the profile says", [window.anchor])]

    yield "has-lamp"
    del checks._JUDGES[KINDS.pop("has-lamp")]


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        ("connects", {"aspcet": "stop"}, "no key 'aspcet'.*aspect"),
        ("conects", {}, "no check of the kind 'conects'.*connects"),
        ("connects", {"within_s": -1}, "wrong in within_s"),
    ],
)
def test_a_misspelt_check_is_refused_and_not_recorded(bench, kind, arguments, message):
    with pytest.raises(UsageError, match=message):
        bench.expect(kind, **arguments)
    attempt = bench.finish()
    assert [check for check in attempt.checks if not check.precondition] == []
    assert attempt.judgement.verdict == "inconclusive"


@pytest.mark.parametrize(("lamp", "verdict", "primary"), [("red", "pass", None), ("blue", "fail", "Eu.LS.6510")])
def test_a_users_own_judge_reads_its_arguments_from_the_window(bench, own_kind, lamp, verdict, primary):
    bench.expect(own_kind, lamp=lamp)
    attempt = bench.finish()
    assert attempt.checks[-1].arguments == {"lamp": lamp}
    assert (attempt.judgement.verdict, attempt.judgement.primary) == (verdict, primary)
