"""Joins the wire, the telegrams, the rigs' views, the stimuli and the troubles of one attempt."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from math import inf
from typing import Any, Self, TypeVar, cast

from eulynx_codecs import sci
from eulynx_model.checks import Check
from eulynx_model.events import Event, Frame, Link, OpcUa, Phase, Seen, Switched, Telegram, Watched
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, RigRecord
from eulynx_model.rig import SEEING, Capability
from eulynx_model.troubles import Trouble
from eulynx_oracle.element import element_of
from eulynx_oracle.smi.terms import ACTIVATE
from eulynx_oracle.timeline.lamps import LampHistory, LampInterval, ViewPart, appearance
from eulynx_oracle.timeline.pdus import Stream, ahead
from eulynx_oracle.timeline.safe_connections import SafeConnection, TracedPdu, Wire
from eulynx_oracle.timeline.stimuli import Stimulus, concerns, find_stimuli, halts
from eulynx_oracle.timeline.telegrams import PdiHistory, TracedTelegram, signal_of, telegram_in
from eulynx_oracle.timeline.troubles import find_troubles

E = TypeVar("E", bound=Event)
T = TypeVar("T")


class Timeline:
    """Says what happened in an attempt. The bench feeds it as the trace grows, and it reads each event once.

    A `signal` is a neighbour's operational identifier, or None for the main signal.
    """

    def __init__(self, profile: Profile, rigs: Sequence[RigRecord], recurring: Sequence[str] = ()) -> None:
        self.profile, self.rigs = profile, rigs
        self.recurring = recurring
        """As in `Attempt`."""
        self.element = element_of(profile)
        self.signals = (None, *(neighbour.operational_id for neighbour in profile.neighbours))
        self.events: Sequence[Event] = ()
        self.checks: Sequence[Check] = ()
        self.now = -inf
        """All that arrived on the wire up to this time is in `events`."""
        self.wire = Wire(profile)
        self.telegrams: list[TracedTelegram] = []
        """In the order in which they were sent or delivered."""
        self._watchers = [rig.info for rig in rigs if not SEEING.isdisjoint(rig.info.capabilities)]
        self._read = 0
        self._positions: dict[type, list[int]] = defaultdict(list)
        self._by_event: dict[int, TracedTelegram] = {}
        others = (other.operational_id for other in profile.other_elements)
        self._pdi = {signal: PdiHistory() for signal in (*self.signals, *others)}
        self._views: dict[str | None, list[Seen]] = defaultdict(list)
        self._histories: dict[Hashable, LampHistory] = {}
        self._derived: dict[Hashable, Any] = {}
        self._stimuli: dict[str | None, tuple[object, list[Stimulus]]] = {}

    @classmethod
    def of_attempt(cls, attempt: Attempt, profile: Profile) -> Self:
        return cls(profile, attempt.rigs, attempt.recurring).update(attempt.events, attempt.checks, attempt.end)

    def update(self, events: Sequence[Event], checks: Sequence[Check], now: float) -> Self:
        """Reads what is new in `events`. Of the earlier ones, only `Switched` and `Watched` may have been amended."""
        self.events, self.checks, self.now, self.wire.now = events, checks, now, now
        self._derived.clear()
        for position in range(self._read, len(events)):
            self._positions[type(events[position])].append(position)
            self._take(events[position])
        self._read = len(events)
        if connection := self.wire.standing:
            connection.advance()
        return self

    def derived(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Computes something once for the present state of the trace."""
        if key not in self._derived:
            self._derived[key] = compute()
        return cast(T, self._derived[key])

    def _take(self, event: Event) -> None:
        if type(event) is Frame:
            self.wire.add_frame(event)
        elif type(event) is Telegram:
            self._take_telegram(event)
        elif type(event) is Seen:
            self._views[event.signal].append(event)
        elif type(event) is Link:
            self.wire.add_link(event)
            for history in self._pdi.values():
                history.end(event)
        elif type(event) is Switched and halts(event):
            if connection := self.wire.standing:
                connection.halted = True
            for signal, history in self._pdi.items():
                if concerns(event, signal):
                    history.end(event)

    def _take_telegram(self, event: Telegram) -> None:
        delay_s = self.wire.delay_s
        times = (
            (event.earliest - delay_s, event.latest) if event.from_device else (event.earliest, event.latest + delay_s)
        )
        traced = TracedTelegram(
            event, telegram_in(self.profile, event.data), signal_of(self.profile, event.data), *times
        )
        if connection := self.wire.standing:
            connection.place(traced, self.carrier_of(event))
            connection.halted &= not isinstance(traced.telegram, sci.MsgPdiVersionCheck)
        self.telegrams.append(traced)
        self._by_event[event.index] = traced
        self._pdi[traced.signal].add(traced)

    # Events

    def all(self, kind: type[E]) -> list[E]:
        return cast(list[E], [self.events[position] for position in self._positions[kind]])

    def phase(self, name: str) -> Phase | None:
        return next((event for event in self.all(Phase) if event.name == name), None)

    @property
    def activation(self) -> OpcUa | None:
        """The first activation of data. From then on the profile may no longer describe the device."""
        return next((call for call in self.all(OpcUa) if call.operation == "call" and call.name == ACTIVATE), None)

    # The wire

    @property
    def safe_connections(self) -> Sequence[SafeConnection]:
        return self.wire.connections

    def safe_connection_at(self, index: int) -> SafeConnection | None:
        """Returns the last safe connection that came up before that event. It may have ended since."""
        return next(
            (connection for connection in reversed(self.safe_connections) if connection.up.index <= index), None
        )

    def pdus_of(self, stream: Stream | None) -> list[TracedPdu]:
        """Returns the PDUs of one end in one connection, in the order in which it sent them."""
        if stream is None:
            return []
        own = (traced for traced in self.wire.pdus if traced.stream is stream)
        return sorted(own, key=lambda traced: ahead(traced.pdu.rsn, stream.first.rsn))

    def carrier_of(self, telegram: Telegram) -> Frame | None:
        frame = (
            self.events[telegram.frame] if telegram.frame is not None and telegram.frame < len(self.events) else None
        )
        return frame if isinstance(frame, Frame) else None

    def telegram_of(self, event: Event) -> TracedTelegram | None:
        return self._by_event.get(event.index) if type(event) is Telegram else None

    def pdi(self, signal: str | None = None) -> PdiHistory:
        return self._pdi[signal]

    def from_device(self, signal: str | None = None) -> Sequence[TracedTelegram]:
        return self._pdi[signal].from_device

    def to_device(self, signal: str | None = None) -> Sequence[TracedTelegram]:
        return self._pdi[signal].to_device

    # Stimuli and troubles

    def stimuli(self, signal: str | None = None) -> list[Stimulus]:
        standing = self.wire.standing
        in_doubt = standing is not None and standing.in_doubt
        switchings = [(switched.t, switched.u) for switched in self.all(Switched)[-2:]]
        counts = [len(self._positions[kind]) for kind in (Telegram, Switched, OpcUa)]
        state = (self.wire.revision, counts, switchings, in_doubt and (self._read, self.now))
        if signal not in self._stimuli or self._stimuli[signal][0] != state:
            self._stimuli[signal] = state, find_stimuli(self, signal)
        return self._stimuli[signal][1]

    @property
    def troubles(self) -> list[Trouble]:
        return self.derived("troubles", lambda: find_troubles(self))

    # The rigs

    def can(self, capability: Capability) -> bool:
        return any(capability in rig.info.capabilities for rig in self.rigs)

    @property
    def sees_lamps(self) -> bool:
        """Whether the rigs see every lamp. With one unseen, no aspect could be told from all others."""
        lamp_rigs = [rig for rig in self._watchers if Capability.SEE_LAMPS in rig.capabilities]
        all_lamps = self.element.lamps
        return bool(lamp_rigs) and all_lamps <= {lamp for rig in lamp_rigs for lamp in rig.lamps or all_lamps}

    @property
    def continuous(self) -> bool:
        """Whether the rigs watch all the time, rather than look when asked."""
        return bool(self._watchers) and all(rig.continuous for rig in self._watchers)

    @property
    def settling_s(self) -> float:
        return max((rig.settling_s for rig in self._watchers), default=0.0)

    @property
    def vouched_until(self) -> float:
        """The time up to which the rigs have reported all changes, apart from those in gaps."""
        return max((watch.t for watch in self.all(Watched)), default=-inf)

    def views(self, signal: str | None = None) -> Sequence[Seen]:
        return self._views[signal]

    def intervals(self, signal: str | None = None, part: ViewPart = appearance) -> list[LampInterval]:
        """Returns the lasting views, told apart by `part`. A single look gives an interval of no length."""
        return self.derived(("intervals", signal, part), lambda: self._intervals(signal, part))

    def transients(self, signal: str | None, part: ViewPart) -> Sequence[LampInterval]:
        self.intervals(signal, part)
        return self._histories[signal, part].transients if self.continuous else ()

    def _intervals(self, signal: str | None, part: ViewPart) -> list[LampInterval]:
        views = self._views[signal]
        if self.continuous:
            history = self._histories.setdefault((signal, part), LampHistory(part, self.settling_s))
            return history.intervals(views, self.all(Watched))
        # A look that took a while may have seen the answer to a stimulus in it.
        acts = [stimulus.earliest for stimulus in self.stimuli(signal)]
        calm = (seen for seen in views if not any(seen.earliest <= act <= seen.latest for act in acts))
        return [LampInterval(seen, seen.earliest, seen.earliest, seen.earliest) for seen in calm]
