"""The part of the timeline that one check speaks of: from its anchor until the bench next acts.

A check's *anchor* is the event from which it counts, as a rule its stimulus. Its window is open while the bench waits,
and is closed by the next stimulus, Given or When. A judge reads only the window, so a reaction to a later stimulus
cannot answer an earlier check. A judge that cannot decide yet returns `Undecided`, with the time to ask again.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, TypeVar

from eulynx_codecs import sci
from eulynx_model.checks import Check, Finding
from eulynx_model.events import Event, Phase, Step, Watched
from eulynx_model.expectations import Expectation, expectation_of
from eulynx_model.troubles import Basis, Grounds, Trouble
from eulynx_model.verdicts import Verdict
from eulynx_oracle.deadline import grounds_of
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import LampInterval, ViewPart, appearance
from eulynx_oracle.timeline.safe_connections import SafeConnection
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind
from eulynx_oracle.timeline.telegrams import TracedTelegram

E = TypeVar("E", bound=Event)
X = TypeVar("X", bound=Expectation)
_ENDINGS = (StimulusKind.END, StimulusKind.START, StimulusKind.STOP)


@dataclass(frozen=True)
class Undecided:
    """The trace does not decide the check yet. If it never does, the check is inconclusive for this reason."""

    until: float
    """Ask again at this time, or as soon as anything happens."""
    requirements: tuple[str, ...]
    expected: str
    reason: str = "the observation ended before this could be decided"
    look: bool = False
    """At `until`, have the rig look at the signal."""
    unheard: bool = False
    """What is lacking is a frame of the device, which may have been lost."""


Outcome = Sequence[Finding] | Undecided
"""The first finding is the main one: it alone speaks for the requirements that the step cites."""


class Window:
    def __init__(self, timeline: Timeline, check: Check) -> None:
        """Reads the check. Raises UsageError for a check that this release does not know."""
        self.timeline, self.check, self.profile = timeline, check, timeline.profile
        self.expectation = expectation_of(check.kind, check.arguments)
        self.arguments: dict[str, Any] = check.arguments
        self.signal = self.expectation.signal
        self.anchor = timeline.events[check.anchor]
        self.own_troubles: list[Trouble] = []
        """Those that only the judge of this check can see."""

    # Its extent

    @property
    def start(self) -> float:
        return self.anchor.earliest

    @cached_property
    def closed_by(self) -> Event | None:
        """The bench's next move; None while the check is still being waited for."""
        later = self.stimuli[
            bisect_left(self.stimuli, self.check.recorded, key=lambda stimulus: stimulus.event.index) :
        ]
        acts = {stimulus.event.index for stimulus in later if stimulus.deliberate and not _is_automatic(stimulus)}
        for index in range(self.check.recorded, len(self.timeline.events)):
            event = self.timeline.events[index]
            if index in acts or type(event) is Phase or (type(event) is Step and event.kind != "then"):
                return event
        return None

    @property
    def end(self) -> float:
        return self.closed_by.earliest if self.closed_by else self.timeline.now

    def holds(self, event: Event) -> bool:
        return event.index >= self.check.anchor and (self.closed_by is None or event.index < self.closed_by.index)

    def all(self, kind: type[E]) -> list[E]:
        return [event for event in self.timeline.all(kind) if self.holds(event)]

    def siblings(self, kind: type[X]) -> list[tuple["Window", X]]:
        """Returns the other checks of that kind on the same stimulus and signal."""
        others = (
            check for check in self.timeline.checks if (check.anchor, check.kind) == (self.check.anchor, kind.KIND)
        )
        windows = (Window(self.timeline, check) for check in others)
        return [
            (window, window.expectation)
            for window in windows
            if window.signal == self.signal and isinstance(window.expectation, kind)
        ]

    # Stimuli

    @property
    def stimuli(self) -> list[Stimulus]:
        return self.timeline.stimuli(self.signal)

    @cached_property
    def causes(self) -> list[Stimulus]:
        """The stimuli that the check expects a reaction to. A check on a neighbour of their target has none."""
        return self._among_causes(self.stimuli)

    def _among_causes(self, stimuli: Iterable[Stimulus]) -> list[Stimulus]:
        return [
            stimulus
            for stimulus in stimuli
            if stimulus.deliberate and self.check.anchor <= stimulus.event.index < self.check.recorded
        ]

    @cached_property
    def path(self) -> tuple[str, ...]:
        """The requirements on the state machines that carry the reaction to the causes."""
        return tuple(dict.fromkeys(requirement for cause in self.causes for requirement in cause.path))

    @cached_property
    def due(self) -> float:
        """When the device must have reacted, counted from its receipt of the causes."""
        if self.expectation.within_s is not None:
            return self.anchor.latest + self.expectation.within_s
        causes = self.causes or self._among_causes(self.timeline.stimuli())
        return max((cause.due for cause in causes), default=self.anchor.latest)

    # The wire

    @cached_property
    def from_device(self) -> list[TracedTelegram]:
        return [traced for traced in self.timeline.from_device(self.signal) if self.holds(traced.event)]

    @cached_property
    def from_device_before(self) -> list[TracedTelegram]:
        return [traced for traced in self.timeline.from_device(self.signal) if traced.event.index < self.check.anchor]

    def first(self, *kinds: type[sci.SciTelegram]) -> TracedTelegram | None:
        return next((traced for traced in self.from_device if isinstance(traced.telegram, kinds)), None)

    @cached_property
    def safe_connection(self) -> SafeConnection | None:
        """The last safe connection that came up before the window's end."""
        return self.timeline.safe_connection_at(self.closed_by.index if self.closed_by else len(self.timeline.events))

    @cached_property
    def ended_connection(self) -> SafeConnection | None:
        """The first safe connection that ended in the window, and not at our wish."""
        return next(self._ended_connections(), None)

    @cached_property
    def broken_connection(self) -> SafeConnection | None:
        """The first of those that no rig's action on the device explains."""
        return next((connection for connection in self._ended_connections() if not connection.halted), None)

    def _ended_connections(self) -> Iterator[SafeConnection]:
        for connection in self.timeline.safe_connections:
            if connection.down and self.holds(connection.down) and (connection.lost or connection.ended_by_device):
                yield connection

    def heard_after(self, time: float) -> float | None:
        """Says when both ends had all that was sent up to that time; None if not in the window."""
        ours = (
            traced
            for traced in self.timeline.to_device(self.signal)
            if self.holds(traced.event) and traced.event.t < time
        )
        if any(not traced.confirmed and traced.safe_connection is self.safe_connection for traced in ours):
            return None
        heard = self.safe_connection.heard_after(time) if self.safe_connection else None
        return heard if heard is not None and (heard <= self.end or self.closed_by is None) else None

    def until_heard(self, time: float, cited: Iterable[str], expected: str) -> Undecided:
        """Waits for the device's first PDU after that time."""
        time += self.timeline.wire.delay_s
        until = time if self.end < time else time + self.profile.rasta.t_h_ms / 1000
        return Undecided(
            until,
            tuple(cited),
            expected,
            "nothing came from the device at the end of the observation time",
            unheard=True,
        )

    # The rigs

    @cached_property
    def undisturbed_until(self) -> float:
        """The time after which a view may be the effect of an end of the connection that the check is not about."""
        established = (
            connection.completed
            for connection in reversed(self.timeline.pdi(self.signal).connections)
            if connection.completed
        )
        completed = next((traced for traced in established if traced.event.index < self.check.recorded), None)
        connection = completed.safe_connection if completed else None
        if completed is None or connection is None or connection.silenced:
            return self.end
        since = [
            stimulus
            for stimulus in self.stimuli
            if stimulus.deliberate and stimulus.event.index > completed.event.index
        ]
        if any(stimulus.kind in _ENDINGS and stimulus.event.index < self.check.recorded for stimulus in since):
            return self.end
        closes = (stimulus.earliest for stimulus in since if _is_automatic(stimulus))
        return min(self.end, inf if connection.ended_by_device else connection.held_until, *closes)

    @cached_property
    def watched_until(self) -> float:
        """The time up to which the rigs have reported all changes, apart from those in gaps."""
        return min(self.timeline.vouched_until, self.undisturbed_until)

    def is_watched(self, until: float) -> bool:
        """Says whether the rigs missed nothing from the anchor to that time."""
        watches = self.timeline.all(Watched)
        return until <= self.watched_until and any(
            watch.since <= self.anchor.t and until <= watch.t for watch in watches
        )

    def intervals(self, part: ViewPart = appearance) -> list[LampInterval]:
        """Returns the lasting view at the anchor, and those that followed.

        Observations arrive late, so times count too.
        """
        intervals, end = self.timeline.intervals(self.signal, part), self.undisturbed_until
        before = [
            interval
            for interval in intervals
            if interval.seen.index < self.check.anchor or interval.seen.latest < self.start
        ]
        later = (
            interval
            for interval in intervals[len(before) :]
            if interval.latest < end or (end == self.end and self.holds(interval.seen))
        )
        return [replace(interval, until=min(interval.until, end)) for interval in (*before[-1:], *later)]

    # Findings

    def finding(
        self,
        verdict: Verdict,
        cited: Iterable[str],
        expected: str,
        observed: str,
        events: Iterable[Event] = (),
        until: float | None = None,
        **more: Any,
    ) -> Finding:
        """Makes a finding. `until` is the end of the watching that it needed.

        In a fail, the offending event comes first, and `cited` only lies on the path: `broken` is what the trace shows
        to be broken. `eulynx_oracle.blame` does the rest.
        """
        events, cited = list(events), tuple(dict.fromkeys(cited))
        broken = tuple(dict.fromkeys(more.pop("broken", ())))
        if verdict is Verdict.FAIL:
            cited, more["on_path"] = broken, tuple(requirement for requirement in cited if requirement not in broken)
            if (time := more.get("measurement")) and more.get("grounds") is None:
                more["grounds"] = grounds_of(time, self.start, events[0].t, self.awaited)
        else:
            more.pop("grounds", None)
        return Finding(
            verdict=verdict,
            requirements=cited,
            expected=expected,
            observed=observed,
            events=tuple(dict.fromkeys([*(event.index for event in events), self.check.anchor])),
            waited=((self.anchor.t, until),) if until is not None and until > self.anchor.t else (),
            **more,
        )

    def grounds(self, basis: Basis, due: float, known_until: float = -inf, mark: str = "") -> Grounds:
        """Returns the grounds of a fail for what had not happened by `due`, and still had not at `known_until`."""
        excess_s = max(0.0, min(known_until, self.end) - due)
        return Grounds(basis=basis, since=self.start, until=due, excess_s=excess_s, stimuli=self.awaited, mark=mark)

    def silence(self, due: float) -> Grounds:
        return self.grounds(Basis.SILENCE, due, self.safe_connection.last_heard if self.safe_connection else -inf)

    @cached_property
    def awaited(self) -> tuple[int, ...]:
        """The events of all that the device must have received to do what is expected."""
        sent = (traced.event for traced in self.timeline.to_device(self.signal) if self.holds(traced.event))
        return tuple(dict.fromkeys(event.index for event in (*(cause.event for cause in self.causes), *sent)))


def _is_automatic(stimulus: Stimulus) -> bool:
    """Says whether the bench may have sent the telegram by itself, with no step.

    As the interlocking, it closes PDI after an error, and when establishing takes too long (Eu.Gen-SCI.364).
    As a signal, it reports what it is commanded.
    """
    if isinstance(stimulus.telegram, sci.CdClosePdi):
        return stimulus.telegram.reason is not sci.CloseReason.NORMAL_CLOSE
    return stimulus.is_command and stimulus.telegram is not None and not stimulus.telegram.FROM_INTERLOCKING
