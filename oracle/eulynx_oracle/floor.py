"""The least time that an attempt could have taken: what no tester could save against this device."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from eulynx_model.checks import Judgement
from eulynx_model.events import Frame, Link, OpcUa, Switched
from eulynx_model.rig import Action
from eulynx_oracle.trace import Trace

Interval = tuple[float, float]


def floor_s(trace: Trace, judgement: Judgement) -> float:
    """The union of the watching that the findings demand and the intervals from a stimulus to its answer."""
    demanded = (interval for finding in judgement.findings for interval in finding.waited)
    return _length_of_union([*demanded, *_answers(trace)])


def reboots(trace: Trace) -> int:
    return sum(each.action in (Action.POWER_ON, Action.RESET) for each in trace.all(Switched))


def _answers(trace: Trace) -> Iterator[Interval]:
    for first, second in pairwise(trace.telegrams):
        handshake = first.telegram is not None and first.telegram.GENERIC and first.event.direction == "sent"
        if handshake and second.event.direction == "received":
            yield first.event.t, second.event.t
    frames = trace.all(Frame)
    for link in trace.all(Link):
        earlier = (frame.t for frame in frames if frame.index < link.index and frame.direction == "sent")
        if link.up:
            yield max((t for t in earlier if t < link.earliest), default=link.t), link.t
    for exchange in trace.all(OpcUa):
        yield exchange.requested or exchange.t, exchange.t
    for switched in trace.all(Switched):
        if switched.action is Action.CLEAR:  # a repair has no answer: the declared time must pass before closing (L11)
            yield switched.t, min(switched.t + trace.profile.limits.fault_detection_s, trace.now)


def _length_of_union(intervals: Iterable[Interval]) -> float:
    total, reached = 0.0, float("-inf")
    for start, end in sorted(intervals):
        total += max(0.0, end - max(start, reached))
        reached = max(reached, end)
    return total
