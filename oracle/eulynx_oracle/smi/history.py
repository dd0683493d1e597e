"""What the MDM did and saw, as the SMI checks need it.

A lasting state is judged by reads alone, since a subscription may lag or skip values (M7). A state counts as missed
only if a read that was *requested* after its deadline still lacks it, so a slow bench cannot fail a device.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby
from typing import Any, TypeVar

from eulynx_codecs import sci
from eulynx_model.checks import Finding, Measurement
from eulynx_model.events import Event, OpcUa, Phase, Switched
from eulynx_model.expectations.smi import OnItem, OnSmi
from eulynx_model.rig import Action
from eulynx_model.troubles import Basis, Trouble, TroubleKind
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import Judge, judges
from eulynx_oracle.deadline import WIDEST_TOLERANCE_S, between, decide, unless_too_far_off
from eulynx_oracle.smi import terms as t
from eulynx_oracle.smi.terms import Variable
from eulynx_oracle.window import Outcome, Undecided, Window

Snapshot = dict[Variable, OpcUa]
"""The last read of each variable."""
Wanted = Mapping[Variable, Collection[object]]

_HARMLESS_PAUSE_S = 0.15
"""No deadline of SMI is so tight that a shorter pause of a software device could explain a fail."""
X = TypeVar("X", bound=OnSmi)
_BUSY = (t.PRELOADING, t.ACTIVATING)


def asked(event: Event) -> float:
    """Returns the earliest that the device can have learnt of it, or have had the value that it answered with."""
    return event.requested if isinstance(event, OpcUa) and event.requested is not None else event.earliest


def _source_time(exchange: OpcUa | None) -> str:
    """Returns when the device says that it set the value, in UTC as ISO 8601, which sorts as time does; or nothing."""
    return str(exchange.detail.get("source_time", "")) if exchange else ""


def is_call(event: Event, *names: str) -> bool:
    return isinstance(event, OpcUa) and event.operation == "call" and event.name in names


def in_words(events: Iterable[OpcUa]) -> str:
    return ", ".join(
        f"{'.'.join(filter(None, (exchange.item, exchange.name)))} = {exchange.value!r}" for exchange in events
    )


class History:
    """The exchanges from a check's anchor until the bench's next input to F_SMI_EfeS."""

    def __init__(self, window: Window, interface: str = "SMI") -> None:
        self.window, self.anchor, self.profile = window, window.anchor, window.profile
        self.limits, self.timers = self.profile.limits, self.profile.timers
        self.item = window.expectation.item if isinstance(window.expectation, OnItem) else None
        self.all = [exchange for exchange in window.timeline.all(OpcUa) if exchange.interface == interface]
        self.before = [exchange for exchange in self.all if exchange.index < self.anchor.index]

    @cached_property
    def after(self) -> list[OpcUa]:
        """The exchanges after the anchor. Registrations_Ready does not end them: the MDM follows a reboot with it."""
        later = []
        for event in self.all:
            if event.index > self.anchor.index:
                if not self.window.holds(event) or (is_call(event, *t.FLOWS) and event.name != t.REGISTRATIONS_READY):
                    break
                later.append(event)
        return later

    @cached_property
    def reads(self) -> list[OpcUa]:
        return [exchange for exchange in self.after if exchange.operation == "read" and exchange.status == "Good"]

    @cached_property
    def loss(self) -> OpcUa | None:
        return next((exchange for exchange in self.after if exchange.operation == "closed"), None)

    @cached_property
    def releases(self) -> list[Event]:
        sent = self.window.timeline.to_device()
        return [traced.event for traced in sent if isinstance(traced.telegram, sci.CdReleasePdiForMaintenance)]

    @property
    def arrived(self) -> float:
        """The time by which the anchor had reached the device."""
        if traced := self.window.timeline.telegram_of(self.anchor):
            return traced.latest
        return self.anchor.latest + (0 if isinstance(self.anchor, OpcUa) else self.limits.transport_s)

    @property
    def answer_due(self) -> float:
        return self.arrived + self.limits.answer_s

    def snapshots(self, variables: Collection[Variable]) -> Iterator[Snapshot]:
        """Yields a snapshot for each request, once all of these variables have been read."""
        known: Snapshot = {}
        for _, request in groupby(self.reads, asked):
            known = known | {
                (exchange.item, exchange.name): exchange
                for exchange in request
                if (exchange.item, exchange.name) in variables
            }
            if len(known) == len(variables):
                yield known

    def reads_of(self, variable: Variable) -> list[OpcUa]:
        return [exchange for exchange in self.reads if (exchange.item, exchange.name) == variable]

    def values_of(self, variable: Variable, among: Iterable[OpcUa]) -> list[OpcUa]:
        """Returns the reads, and each notification that the device dates later than the last read before the anchor.

        A notification may come long after its value has gone (M7), so its arrival dates nothing.
        """
        since = _source_time(self.read_before(variable))
        return [
            exchange
            for exchange in among
            if (exchange.item, exchange.name) == variable
            and (
                exchange.operation == "read"
                or (exchange.operation == "notification" and since and _source_time(exchange) > since)
            )
        ]

    def read_before(self, variable: Variable) -> OpcUa | None:
        reads = (
            exchange for exchange in reversed(self.before) if exchange.operation == "read" and exchange.status == "Good"
        )
        return next((exchange for exchange in reads if (exchange.item, exchange.name) == variable), None)

    def value_before(self, variable: Variable) -> object:
        return read.value if (read := self.read_before(variable)) else None

    def settled(self, wanted: Wanted, due: float) -> tuple[Snapshot, list[OpcUa]] | None:
        """Returns the first snapshot that is as wanted or was asked for after `due`, and what is wrong in it."""
        for snapshot in self.snapshots(wanted):
            wrong = [read for variable, read in snapshot.items() if read.value not in wanted[variable]]
            if all(asked(read) >= due for read in wrong):
                return snapshot, wrong
        return None

    def waiting(self, due: float, cited: Iterable[str], expected: str) -> Outcome:
        """Leaves a check undecided while reads can still come."""
        if self.loss and not any(
            exchange.operation == "connect" and exchange.status == "Good" for exchange in self.after
        ):
            return [self.unknown(cited, expected, "the SMI connection was lost before that could be read", [self.loss])]
        refused = (
            exchange for exchange in reversed(self.after) if exchange.operation == "read" and exchange.status != "Good"
        )
        reason = next(
            (f"reading {exchange.name} gave {exchange.status}" for exchange in refused), "it was not read in time"
        )
        return Undecided(due, tuple(cited), expected, reason)

    def finding(
        self, verdict: Verdict, cited: Iterable[str], expected: str, observed: str, events: Iterable[Event], **more: Any
    ) -> Finding:
        """Makes a finding. A fail rests on the device's timers and ours, unless `grounds` says otherwise."""
        events = list(events)
        if verdict is Verdict.FAIL and "measurement" not in more:
            until = max((event.t for event in events), default=self.window.end)
            more.setdefault("grounds", self.window.grounds(Basis.TIME, until - _HARMLESS_PAUSE_S, until))
        return self.window.finding(verdict, cited, expected, observed, events, **more)

    def unknown(self, cited: Iterable[str], expected: str, observed: str, events: Iterable[Event] = ()) -> Finding:
        return self.finding(Verdict.INCONCLUSIVE, cited, expected, observed, events)

    def of_reads(
        self, cited: Iterable[str], expected: str, seen: Iterable[OpcUa], wrong: list[OpcUa], **more: Any
    ) -> Finding:
        """Gives a pass on what was `seen`, unless something is `wrong`."""
        shown = wrong or list(seen)
        observed = in_words(shown)
        if wrong and isinstance(self.anchor, OpcUa) and self.anchor.status != "Good":
            observed += f"; the call was answered with {self.anchor.status}"
        until = max(exchange.t for exchange in shown)
        return self.finding(
            Verdict.FAIL if wrong else Verdict.PASS, cited, expected, observed, shown, until=until, **more
        )

    def on_time(
        self, cited: Iterable[str], what: str, timer_s: float, least: float, most: float, events: list[Event]
    ) -> list[Finding]:
        """Judges an expiry between `least` and `most` against its timer, give or take the declared tolerance."""
        tolerance_s, cited = self.limits.timer_tolerance_s, (*cited, t.CONFIGURED_TIMERS)
        late = between(least, most, round(timer_s + tolerance_s, 6))
        early = Measurement(**late.model_dump() | {"limit": round(timer_s - tolerance_s, 6), "bound": "lower"})
        verdict = unless_too_far_off(worst((decide(late), decide(early))), late, timer_s, WIDEST_TOLERANCE_S)
        expected = f"{what} after {timer_s:g} s, give or take {tolerance_s:g} s"
        observed = f"after {late.value:.3f} ± {late.uncertainty:.3f} s"
        nearer = min(late, early, key=lambda measurement: measurement.margin)
        more = {"measurement": nearer, "until": events[0].t, "readings": (t.TIMER_READING, "declared-limits")}
        return [self.finding(verdict, cited, expected, observed, events, **more)]

    @cached_property
    def update(self) -> list[OpcUa]:
        """The calls in the update that the anchor belongs to, before the anchor."""
        start = max((event.index for event in self.releases if event.index < self.anchor.index), default=-1)
        calls: list[OpcUa] = []
        for event in self.before:
            if event.index > start and is_call(event, *t.FLOWS):
                calls = [*calls, event] if event.name in t.ITEM_FLOWS else []
        return calls

    @cached_property
    def own_delay(self) -> OpcUa | None:
        """A call that we made so late that a timer of the device may rightly have run out before it."""
        registrations = [exchange.index for exchange in self.after if is_call(exchange, t.REGISTRATIONS_READY)]
        clock = _DeviceTimer(self)
        for event in self.window.timeline.events[: max(self.anchor.index, *registrations, 0) + 1]:
            clock.follow(event)
        return clock.missed


class _DeviceTimer:
    """The earliest that the timer which runs in the device can expire, under either reading of M10."""

    def __init__(self, history: History) -> None:
        self.missed: OpcUa | None = None
        self._timers, self._tolerance_s = history.timers, history.limits.timer_tolerance_s
        self._releases = {event.index for event in history.releases}
        self._completions = {
            traced.event.index
            for traced in history.window.timeline.from_device(history.window.signal)
            if isinstance(traced.telegram, sci.MsgInitialisationCompleted)
        }
        self._expiry: float | None = None
        self._item_expiry: float | None = None
        self._busy: OpcUa | None = None
        self._registered = self._booting = False

    def follow(self, event: Event) -> None:
        if event.index in self._releases:
            self.missed, self._booting = None, False
            self._start(event, self._timers.response_mdm_s if self._registered else self._timers.smi_connection_s)
        elif event.index in self._completions and not self._registered:  # in service, it awaits no MDM
            self._expiry, self._booting = None, False
        elif isinstance(event, Phase):
            self.missed, self._expiry, self._booting = None, None, False
        elif isinstance(event, Switched) and event.action in (Action.RESET, Action.POWER_ON):
            self._boots(event)
        elif isinstance(event, OpcUa) and event.interface == "SMI":
            self._exchanged(event)

    def _exchanged(self, event: OpcUa) -> None:
        if event.operation == "closed":
            self._registered = False
            if event.detail.get("by") != "mdm":
                self._boots(event)
        elif event.operation == "connect" and event.status != "Good" and self._booting:
            self._start(event, self._timers.smi_connection_s)
        elif is_call(event, *t.FLOWS):
            self._called(event)
        elif event.operation == "read" and self._busy and event.item == self._busy.item:
            state = t.PRELOAD_STATE if self._busy.name in (t.PRELOAD_STARTED, t.PRELOAD_STATE) else t.ACTIVATION_STATE
            if event.name == state and event.value in _BUSY:
                self._busy = event
                self._expiry = self._item_expiry
            elif event.name == state:
                self._start(self._busy, self._timers.response_mdm_s)
                if self._busy.operation == "read":  # otherwise it may not have begun yet
                    self._busy = None

    def _called(self, call: OpcUa) -> None:
        arrived = asked(call) if call.name == t.ACTIVATE else call.t  # its answer may wait for the installation
        if self._expiry is not None and arrived > self._expiry - self._tolerance_s:
            self.missed = self.missed or call
        self._busy = call if call.name in (t.PRELOAD_STARTED, t.ACTIVATE) else None
        if call.name == t.REGISTRATIONS_READY:
            self._registered, self._booting = True, False
        if call.name == t.MAINTAINING_FINISHED:
            self._expiry = None
        elif call.name == t.PRELOAD_STARTED:
            self._start(call, self._timers.data_transmission_s)
        elif call.name == t.ACTIVATE:
            self._start(call, self._timers.data_installation_s + self._timers.response_mdm_s)
        elif call.name in (t.SAFE_MAINTENANCE, t.START_ASYNC_PRELOAD):
            self.missed = None
            self._start(call, self._timers.response_mdm_s)
        elif self._expiry is not None and call.name != t.REQUEST_RESET:
            self._start(call, self._timers.response_mdm_s)
        self._item_expiry = self._expiry

    def _boots(self, event: Event) -> None:
        self._booting, self._busy = True, None
        self._start(event, self._timers.smi_connection_s)

    def _start(self, event: Event, timer_s: float) -> None:
        self._expiry = asked(event) + timer_s


def smi_judge(kind: type[X]) -> Callable[[Callable[[History, X], Outcome]], Judge[X]]:
    """Registers a judge that takes a `History`, as `judges` does.

    A call that we made too late counts as a stall of the tester.
    """

    def register(judge: Callable[[History, X], Outcome]) -> Judge[X]:
        @judges(kind)
        def on_smi(window: Window, check: X) -> Outcome:
            outcome = judge(history := History(window), check)
            if isinstance(outcome, Undecided):
                return outcome
            late = history.own_delay if any(finding.verdict is not Verdict.PASS for finding in outcome) else None
            if late:
                words = f"the bench called {late.name} so late that a timer of the device may have run out"
                window.own_troubles.append(
                    Trouble(kind=TroubleKind.STALL, since=window.start, until=window.end, words=words)
                )
            notes = {"too_close": late is not None}
            return [
                finding.model_copy(update=notes | {"readings": (*finding.readings, "SMI-binding")})
                for finding in outcome
            ]

        return on_smi

    return register
