"""What keeps an attempt from passing, whatever its checks say."""

import pytest

from eulynx_model.checks import Measurement
from eulynx_model.events import Frame, Paused, Seen, Stall, Watched
from eulynx_model.rig import View
from eulynx_oracle.deadline import between, decide
from eulynx_oracle.judge import judge
from eulynx_reference.profiles import reference_profile
from eulynx_reference.receiver import Receiver
from support.playing import DEFAULT, attempt_of, failed_rows, named, written

PROFILE = reference_profile(DEFAULT)
OPERATIONAL = "Given the signal is operational"


class KnowsNoAspect(Receiver):
    def aspect_of(self, vector):
        return None


def judged_again(attempt, edit=lambda event: event, added=()):
    events = [*map(edit, attempt.events), *(each.model_copy(update={"index": len(attempt.events)}) for each in added)]
    return judge(attempt.model_copy(update={"events": tuple(events)}), PROFILE, named(attempt.scenario))


@pytest.mark.parametrize(
    ("value", "bound", "verdict"),
    [
        (0.375, "upper", "pass"),
        (0.376, "upper", "inconclusive"),
        (0.625, "upper", "inconclusive"),
        (0.626, "upper", "fail"),
        (0.625, "lower", "pass"),
        (0.375, "lower", "inconclusive"),
        (0.374, "lower", "fail"),
    ],
)
def test_the_decision_rule(value, bound, verdict):
    assert decide(Measurement(value=value, uncertainty=0.125, limit=0.5, bound=bound)) == verdict


def test_the_record_alone_gives_the_same_judgement():
    attempt = attempt_of("LS SD 2.2.9/changed")
    stored = type(attempt).model_validate_json(attempt.model_dump_json())
    assert judged_again(stored) == attempt.judgement


def test_a_scenario_with_no_then_is_inconclusive():
    judgement = attempt_of(written(OPERATIONAL, "When the interlocking commands aspect 1")).judgement
    assert (judgement.verdict, "checks nothing" in judgement.reason) == ("inconclusive", True)


def test_a_then_that_records_no_check_is_inconclusive():
    steps = (OPERATIONAL, "Then the signal shows the most restrictive aspect", "And the interlocking commands aspect 1")
    judgement = attempt_of(written(*steps)).judgement
    assert (judgement.verdict, "checks nothing" in judgement.reason) == ("inconclusive", True)


def test_a_tag_that_no_check_cites_is_inconclusive():
    scenario = written(OPERATIONAL, "Then the signal shows the most restrictive aspect", requirements=("Eu.LS.736",))
    judgement = attempt_of(scenario).judgement
    assert (judgement.verdict, "no step checks Eu.LS.736" in judgement.reason) == ("inconclusive", True)


def test_a_precondition_fails_no_requirement():
    attempt = attempt_of(written(OPERATIONAL, "And the signal shows aspect 1", "Then it sends nothing"))
    assert attempt.judgement.verdict == "inconclusive"
    assert "as a precondition" in attempt.judgement.reason


def test_nothing_more_is_done_after_a_failed_check():
    steps = (OPERATIONAL, "Then the signal shows aspect 1", "When the device is reset")
    attempt = attempt_of(written(*steps))
    assert attempt.judgement.verdict == "fail"
    assert not [event for event in attempt.events if event.type == "switched"]


@pytest.mark.parametrize(
    ("deviations", "verdict"),
    [((), "pass"), (("ignores-commands",), "fail"), (("late-aspect-report",), "inconclusive")],
)
def test_our_own_stall_voids_a_time_on_the_wire_but_neither_a_pass_nor_wrong_lamps(deviations, verdict):
    attempt = attempt_of("LS SD 2.1.1", *deviations)
    judgement = judged_again(attempt, added=[Stall(since=attempt.start + 0.5, t=attempt.start + 1)])
    assert (judgement.verdict, "stalled" in (judgement.reason or "")) == (verdict, verdict == "inconclusive")


def test_time_that_the_rig_did_not_vouch_for_is_unobserved():
    attempt = attempt_of("LS SD 2.1.11")
    command = attempt.events[attempt.checks[-1].anchor]

    def cut(event):
        return event.model_copy(update={"t": command.t + 0.2}) if isinstance(event, Watched) else event

    assert judged_again(attempt, cut).verdict == "inconclusive"


def test_silence_on_a_link_that_has_died_proves_nothing():
    attempt = attempt_of("LS SD 2.1.11")
    command = attempt.events[attempt.checks[-1].anchor]

    def silenced(event):
        late = isinstance(event, Frame) and event.t > command.t + 0.5
        return Watched(index=event.index, since=event.t, t=event.t) if late else event

    assert judged_again(attempt, silenced).verdict == "inconclusive"


@pytest.mark.parametrize("scenario", ["LS SD 2.1.8", "LS SD 2.1.5", "LS SD 1.4.5", "LS SD 2.3.4/off"])
def test_blind_sensors_neither_pass_darkness_nor_fail_the_device(scenario):
    def blind(event):
        return event.model_copy(update={"view": View()}) if isinstance(event, Seen) else event

    assert judged_again(attempt_of(scenario), blind).verdict == "inconclusive"


def test_a_time_within_its_uncertainty_of_the_limit_is_inconclusive():
    def vague(event):
        return event.model_copy(update={"u": 0.5}) if isinstance(event, Seen) and event.view.lamps else event

    judgement = judged_again(attempt_of("LS SD 2.1.10"), vague)
    assert [finding.verdict for finding in judgement.findings if finding.requirements == ("Eu.LS.6120",)] == [
        "inconclusive"
    ]


@pytest.mark.parametrize(
    ("deviations", "pause_s", "verdict"),
    [
        ((), 1, "pass"),
        (("late-aspect",), 0.05, "fail"),
        (("late-aspect",), 0.2, "inconclusive"),
        (("wrong-lamps",), 0.05, "fail"),
    ],
)
def test_a_pause_of_a_device_in_software_excuses_only_what_it_could_explain(deviations, pause_s, verdict):
    attempt = attempt_of("LS SD 2.1.1", *deviations)
    commanded = attempt.events[attempt.checks[-1].anchor].t
    assert judged_again(attempt, added=[Paused(since=commanded, t=commanded + pause_s)]).verdict == verdict


def test_a_pause_before_the_command_excuses_no_lateness():
    attempt = attempt_of("LS SD 2.1.1", "late-aspect")
    commanded = attempt.events[attempt.checks[-1].anchor].t
    assert judged_again(attempt, added=[Paused(since=commanded - 0.2, t=commanded)]).verdict == "fail"


def test_a_lamp_that_the_rig_calls_otherwise_fails_no_device():
    def renamed(event):
        if not isinstance(event, Seen):
            return event
        lamps = tuple(lamp.replace("green", "gruen") for lamp in event.view.lamps)
        return event.model_copy(update={"view": event.view.model_copy(update={"lamps": lamps})})

    judgement = judged_again(attempt_of("LS SD 2.1.1"), renamed)
    assert (judgement.verdict, "'gruen', which the profile does not name" in judgement.reason) == ("inconclusive", True)


def test_a_wrong_aspect_in_the_right_luminosity_does_not_fail_the_luminosity():
    rows = failed_rows(attempt_of("LS SD 2.1.1", "wrong-lamps"))
    assert ("Eu.LS.6510" in rows, "Eu.LS.6669" in rows) == (True, False)


def test_a_refused_vector_is_named_as_the_cause():
    assert "refused the command" in attempt_of("LS SD 2.1.1", parts=[KnowsNoAspect]).judgement.reason


def test_no_time_is_negative():
    assert between(-0.04, 0.01, 0.8) == Measurement(value=0.005, uncertainty=0.005, limit=0.8)
