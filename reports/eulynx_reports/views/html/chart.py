"""The sequence chart of an attempt: what really passed between interlocking, device, rig and MDM."""

from collections.abc import Iterator
from dataclasses import dataclass

from eulynx_model.events import Event, Frame, Link, Logged, OpcUa, Phase, Seen, Sensed, Switched, Telegram
from eulynx_model.verdicts import Verdict
from eulynx_reports.views.event_filter import EventFilter
from eulynx_reports.views.evidence import IndexedAttempt
from eulynx_reports.views.html.fields import Opened, expected_bytes
from eulynx_reports.views.step_log import LoggedStep, step_log, when
from eulynx_reports.views.wording import event_in_words

_LONGEST = 400
_PHASES = {"baseline": "initial state confirmed", "recovery": "the bench restarts the device"}
_FROM_THE_DEVICE = ("notification", "read", "closed", "reverse-hello")


@dataclass(frozen=True, slots=True)
class Line:
    index: int
    time: str
    way: str
    """The lifelines that it joins, by their first letters; `x` marks one with no direction, `lx` a log."""
    words: str
    frame: int | None
    opens: Opened | None


@dataclass(frozen=True)
class ChartSection:
    logged_step: LoggedStep
    events: list[Event]
    lines: list[Line]
    left_out: int


class Chart:
    def __init__(self, indexed: IndexedAttempt) -> None:
        self.indexed = indexed
        unmet = [
            finding for finding in indexed.judgement.findings if finding.verdict in (Verdict.FAIL, Verdict.INCONCLUSIVE)
        ]
        unmet.sort(key=lambda finding: finding.verdict.rank)
        self.marked = {finding.events[0]: finding for finding in reversed(unmet) if finding.events}
        """For each offending event, the worst finding that points at it."""
        timed = (finding for finding in indexed.judgement.findings if finding.events and finding.measurement)
        self.anchored = {*self.marked, *(finding.events[0] for finding in timed)}
        """The events that links lead to."""
        self._expected = expected_bytes(indexed)
        self.sections = list(self._sections())
        self.with_mdm = any("m" in line.way for section in self.sections for line in section.lines)
        ends = map(str.capitalize, indexed.ends)
        self.lifelines = dict(zip("idr" + "m" * self.with_mdm, (*ends, "Rig", "MDM"), strict=False))
        """Their names, by the letters of `Line.way`: `i` is the bench's end, and `d` the device."""

    def _sections(self) -> Iterator[ChartSection]:
        event_filter = EventFilter(self.indexed)
        for logged_step in step_log(self.indexed):
            events, left_out = event_filter.shown(logged_step.events)
            yield ChartSection(logged_step, events, [self._line(event) for event in events], left_out)

    def _line(self, event: Event) -> Line:
        words = _PHASES[event.name] if type(event) is Phase else event_in_words(self.indexed, event)
        if type(event) is OpcUa and (event.status != "Good" or event.operation == "connect"):
            words += "".join(f", {key} {value}" for key, value in event.detail.items())
        return Line(
            index=event.index,
            time=f"{when(event) - self.indexed.attempt.start:.3f}",
            way=_way(event),
            words=words if len(words) <= _LONGEST else words[:_LONGEST] + "…",
            frame=self.indexed.frame_of(event),
            opens=Opened.of(event, self.indexed, self._expected.get(event.index))
            if isinstance(event, Telegram | Frame)
            else None,
        )


def _way(event: Event) -> str:
    match event:
        case Telegram() | Frame():
            return "id" if event.direction == "sent" else "di"
        case Link():
            return "ix"
        case Logged():
            return "lx"
        case Switched():
            return "rd"
        case Seen() | Sensed():
            return "dr"
        case OpcUa():
            return "dm" if event.operation in _FROM_THE_DEVICE else "md"
    return "xx"
