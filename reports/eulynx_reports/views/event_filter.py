"""Which events of an attempt a reader needs to see. The journal and the capture have them all."""

from collections.abc import Iterator, Sequence

from pydantic import JsonValue

from eulynx_codecs.rasta_layout import PduType, peek
from eulynx_model.events import Event, Frame, Logged, OpcUa, Paused, Sensed, Watched
from eulynx_model.verdicts import Verdict
from eulynx_reports.views.evidence import IndexedAttempt

MOST_EVENTS = 150
"""Of one step, apart from those that findings cite. A device that floods the bench must not flood the views."""


class EventFilter:
    def __init__(self, indexed: IndexedAttempt) -> None:
        # A precondition or a general rule that held cites routine frames, which nobody needs to see.
        self._cited = {
            index
            for finding in indexed.judgement.findings
            if finding.verdict is not Verdict.PASS
            or (finding.requirements and not finding.invariant)
            or finding.measurement
            for index in finding.events[:MOST_EVENTS]
        }
        self._notable = self._cited.union(_notable(indexed))

    def shown(self, events: Sequence[Event]) -> tuple[list[Event], int]:
        """Picks the events of one step to show, and counts how many more there would be but for the limit."""
        notable = [event for event in events if event.index in self._notable]
        logged = [event.index for event in notable if type(event) is Logged]  # a log must not crowd the traffic out
        traced = [event.index for event in notable if type(event) is not Logged]
        first = {*traced[:MOST_EVENTS], *logged[:MOST_EVENTS]}
        shown = [event for event in notable if event.index in first or event.index in self._cited]
        return shown, len(notable) - len(shown)


def _notable(indexed: IndexedAttempt) -> Iterator[int]:
    about_rasta = indexed.scenario.suite == "rasta"
    values: dict[tuple[str, str | None, str], JsonValue] = {}
    for event in indexed.attempt.events:
        if type(event) is Frame:
            routine = not (event.disturbed or event.packet or (about_rasta and _controls_the_connection(event)))
        elif type(event) is OpcUa and event.status == "Good" and event.operation in ("read", "notification"):
            # Of the many variables that are read and watched, only a change is worth showing.
            variable = (event.interface, event.item, event.name)
            routine = event.value is not None and values.get(variable, event.value) == event.value
            values[variable] = event.value
        elif type(event) is OpcUa:
            routine = event.status == "Good" and event.operation in ("subscribe", "browse")
        elif type(event) is Sensed:
            routine = event.routine
        else:
            routine = type(event) in (Watched, Paused)
        if not routine:
            yield event.index


def _controls_the_connection(frame: Frame) -> bool:
    headers = peek(frame.data)
    return headers is None or headers.type not in (PduType.HB, PduType.DATA)
