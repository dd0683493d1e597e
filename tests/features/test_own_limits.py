"""National requirements: deadlines, holding times and measurements of the user's own."""

import asyncio

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt, Entry
from eulynx_model.rig import Action, RigRequest
from eulynx_oracle.judge import judge
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile
from eulynx_reference.timing import Timing
from eulynx_runner.bench.playing import play_step
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.identity import new_manifest
from support.playing import DEFAULT, attempt_of, failed_rows, written

STOPPING = ("Given the signal is operational and shows aspect 1", 'When the interlocking commands "stop"')


class Leisurely(Timing):
    def __init__(self, profile, boot_s):
        super().__init__(profile, boot_s)
        self.restrictive_s, self.aspect_report_s = 0.4, 0.2


def outcome(*steps, deviations=(), **options):
    attempt = attempt_of(written(*steps, requirements=("NR.1",)), *deviations, **options)
    return attempt.judgement.verdict, failed_rows(attempt)


@pytest.mark.parametrize(
    ("then", "verdict"),
    [
        ('the signal shows "stop" within 300 ms', "fail"),
        ('the signal shows "stop" within 400 ms', "inconclusive"),
        ('the signal shows "stop" within 0.5 s', "pass"),
        ('the signal reports "stop" within 500 ms', "fail"),
        ('the signal reports "stop" within 800 ms of the stimulus', "pass"),
    ],
)
def test_a_missed_deadline_fails_the_users_requirement_alone(then, verdict):
    failed = {"NR.1"} if verdict == "fail" else set()
    assert outcome(*STOPPING, f"Then {then} [NR.1]", parts=[Leisurely]) == (verdict, failed)


def test_a_generous_deadline_does_not_loosen_the_standards():
    verdict, failed = outcome(*STOPPING, 'Then the signal shows "stop" within 5 s [NR.1]', deviations=["late-stop"])
    assert (verdict, "Eu.LS.6120" in failed) == ("fail", True)


def test_a_deadline_passes_neither_without_a_rig_nor_without_a_change():
    then = 'Then the signal shows "stop" within 300 ms [NR.1]'
    assert outcome(*STOPPING, then, with_rig=False)[0] == "not-run"
    assert outcome("Given the signal is operational", STOPPING[1], then)[0] == "inconclusive"


@pytest.mark.parametrize("holds", ['it keeps showing "proceed-60" for {}', "it sends nothing for {}"])
@pytest.mark.parametrize(("duration", "verdict"), [("2 s", "pass"), ("0.1 min", "fail")])
def test_something_holds_for_a_time(holds, duration, verdict):
    scenario = written(requirements=("NR.1",))
    with simulated_bench(DEFAULT) as bench:
        bench.begin(scenario)
        play_step(bench, "given", "Given", "the signal is operational")
        play_step(bench, "when", "When", "the interlocking commands aspect 1")
        play_step(bench, "then", "Then", "the signal shows aspect 1")
        play_step(bench, "then", "And", "it reports that aspect")

        async def fail_in_a_while():
            [rig] = bench.rigs.able_to(request := RigRequest(action=Action.BREAK_LAMP, target="green"))
            asyncio.get_running_loop().call_later(4, lambda: asyncio.ensure_future(rig.act(request)))

        bench.call(fail_in_a_while())
        play_step(bench, "then", "And", holds.format(duration) + " [NR.1]")
        judgement = bench.finish().judgement
    own = [finding for finding in judgement.findings if "NR.1" in finding.requirements]
    assert [(finding.verdict, finding.requirements[0]) for finding in own] == [(verdict, "NR.1")]


def measuring(value, **limits):
    scenario = written(requirements=("NR.1",))
    with simulated_bench(DEFAULT) as bench:
        bench.begin(scenario)
        play_step(bench, "given", "Given", "the signal is operational")
        bench.begin_step("then", "Then", "the lamp draws its current")
        bench.cite(["NR.1"])
        bench.measure("the lamp current", value, "A", **limits)
        play_step(bench, "when", "When", "10 ms pass")
        attempt = bench.finish()
    stored = Attempt.model_validate_json(attempt.model_dump_json())
    assert judge(stored, bench.profile, scenario) == attempt.judgement
    return attempt.judgement


@pytest.mark.parametrize(
    ("value", "verdict"), [(0.2, "fail"), (1.49, "inconclusive"), (1.6, "pass"), (1.79, "inconclusive"), (1.83, "fail")]
)
def test_a_measurement_is_judged_with_its_uncertainty(value, verdict):
    assert measuring(value, at_least=1.5, at_most=1.8, uncertainty=0.02).verdict == verdict


def test_a_failed_measurement_says_value_and_limits():
    judgement = measuring(0.2, at_least=1.5, at_most=1.8)
    assert judgement.reason == "expected the lamp current from 1.5 to 1.8 A; observed: 0.2 ± 0 A [NR.1]"
    assert measuring(0, at_most=0).verdict == "pass"


@pytest.mark.parametrize(
    ("value", "limits", "message"),
    [(1, {}, "give at_least"), (1, {"at_least": 2, "at_most": 1}, "above"), (float("nan"), {"at_most": 1}, "finite")],
)
def test_a_measurement_that_cannot_be_judged_is_refused(value, limits, message):
    with pytest.raises(UsageError, match=message):
        measuring(value, **limits)


def test_a_limit_that_is_met_exactly_is_met():
    assert measuring(0.2, at_most=0.3, uncertainty=0.1).verdict == "pass"
    assert measuring(0.4, at_most=0.3, uncertainty=0.1).verdict == "inconclusive"


def test_a_requirement_does_not_pass_beside_a_failed_step_that_cites_nothing():
    thens = ('Then the signal shows "stop" [NR.1]', 'And the signal reports "stop" within 500 ms')
    scenario = written(*STOPPING, *thens, requirements=("NR.1",)).model_copy(update={"origin": "user"})
    entries = (Entry(scenario=scenario, configuration=DEFAULT, selected=True),)
    manifest = new_manifest((), profiles={DEFAULT: reference_profile(DEFAULT)}, entries=entries)
    verdicts = conclude(manifest, [attempt_of(scenario, parts=[Leisurely])])
    assert [row.verdict for row in verdicts.requirements if row.id == "NR.1"] == ["inconclusive"]
