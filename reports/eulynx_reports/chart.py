"""The sequence chart of an attempt: what really passed between interlocking, device, rig and MDM."""

from collections.abc import Iterator
from dataclasses import dataclass

from eulynx_model.events import Event, Frame, Link, OpcUa, Phase, Seen, Switched, Telegram
from eulynx_model.verdicts import Verdict
from eulynx_reports.evidence import Trial
from eulynx_reports.fields import Opened
from eulynx_reports.sieve import Sieve
from eulynx_reports.story import Chapter, chapters, when
from eulynx_reports.wording import event_in_words

_LONGEST = 400
_PHASES = {"baseline": "baseline confirmed", "recovery": "the bench restarts the device"}
_FROM_THE_DEVICE = ("notification", "read", "closed", "reverse-hello")


@dataclass(frozen=True, slots=True)
class Line:
    index: int
    time: str
    way: str
    """The lifelines that it joins, by their first letters; `x` marks one that has no direction."""
    words: str
    frame: int | None
    opens: Opened | None


@dataclass(frozen=True)
class Passage:
    chapter: Chapter
    lines: list[Line]
    left_out: int


class Chart:
    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        unmet = [each for each in trial.judgement.findings if each.verdict in (Verdict.FAIL, Verdict.INCONCLUSIVE)]
        unmet.sort(key=lambda each: each.verdict.rank)
        self.marked = {each.events[0]: each for each in reversed(unmet) if each.events}
        """For each offending event, the worst finding that points at it."""
        self.passages = list(self._passages())
        self.with_mdm = any("m" in line.way for passage in self.passages for line in passage.lines)

    def _passages(self) -> Iterator[Passage]:
        sieve = Sieve(self._trial)
        for chapter in chapters(self._trial):
            told, left_out = sieve.told(chapter.events)
            yield Passage(chapter, [self._line(each) for each in told], left_out)

    def _line(self, event: Event) -> Line:
        words = _PHASES[event.name] if type(event) is Phase else event_in_words(self._trial, event)
        if type(event) is OpcUa and (event.status != "Good" or event.operation == "connect"):
            words += "".join(f", {key} {value}" for key, value in event.detail.items())
        return Line(
            index=event.index,
            time=f"{when(event) - self._trial.attempt.start:.3f}",
            way=_way(event),
            words=words if len(words) <= _LONGEST else words[:_LONGEST] + "…",
            frame=self._trial.frame_of(event),
            opens=Opened.of(event) if isinstance(event, Telegram | Frame) else None,
        )


def _way(event: Event) -> str:
    match event:
        case Telegram() | Frame():
            return "id" if event.direction == "sent" else "di"
        case Link():
            return "ix"
        case Switched():
            return "rd"
        case Seen():
            return "dr"
        case OpcUa():
            return "dm" if event.operation in _FROM_THE_DEVICE else "md"
    return "xx"
