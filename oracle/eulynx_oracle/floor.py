"""The least time that an attempt could have taken: what no tester could save against this device."""

from collections.abc import Iterable, Iterator

from eulynx_codecs import sci
from eulynx_model.events import Frame, Link, OpcUa, Switched, Telegram
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt
from eulynx_model.rig import Action
from eulynx_oracle.timeline.telegrams import decode_or_none

Interval = tuple[float, float]


def floor_s(attempt: Attempt, profile: Profile) -> float:
    """Returns the time covered by the watching that findings demand, and by the waits for an answer."""
    findings = attempt.judgement.findings if attempt.judgement else ()
    return _length_of_union(
        [*(interval for finding in findings for interval in finding.waited), *_answers(attempt, profile)]
    )


def reboots(attempt: Attempt) -> int:
    return sum(type(event) is Switched and event.action in (Action.POWER_ON, Action.RESET) for event in attempt.events)


def _answers(attempt: Attempt, profile: Profile) -> Iterator[Interval]:
    question: Telegram | None = None
    sent: list[float] = []
    for event in attempt.events:
        if type(event) is Frame and not event.from_device:
            sent.append(event.t)
        elif type(event) is Telegram:
            if question and event.from_device:
                yield question.t, event.t
            telegram = None if event.from_device else decode_or_none(event.data, sci.declared_protocol(event.data))
            question = event if telegram and telegram.GENERIC else None
        elif type(event) is Link and event.up:
            yield max((time for time in sent if time < event.earliest), default=event.t), event.t
        elif type(event) is OpcUa:
            yield event.requested or event.t, event.t
        elif type(event) is Switched and event.action is Action.CLEAR:
            # A repair has no answer: the declared time must pass before closing (L11).
            yield event.t, min(event.t + profile.limits.fault_detection_s, attempt.end)


def _length_of_union(intervals: Iterable[Interval]) -> float:
    total, reached = 0.0, float("-inf")
    for start, end in sorted(intervals):
        total += max(0.0, end - max(start, reached))
        reached = max(reached, end)
    return total
