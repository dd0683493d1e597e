"""One signal's trace in the terms of the state tables, with the places marked where they have nothing to say."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

from eulynx_codecs import sci
from eulynx_model.events import Event, Frame, Link, OpcUa, Phase, Switched
from eulynx_model.rig import Action
from eulynx_oracle.aspects import NO_INFORMATION
from eulynx_oracle.machines.hypotheses import CAUSE, SUPPLY, WIRE, Move
from eulynx_oracle.machines.interpreter import Signal
from eulynx_oracle.machines.light_signal import ASPECT_REPORT, LUMINOSITY_REPORT
from eulynx_oracle.machines.roles import Roles
from eulynx_oracle.machines.stimuli import COMMANDS, FAULTS, REPAIRS, Stimulus
from eulynx_oracle.messages import is_dark
from eulynx_oracle.stimuli import stimuli
from eulynx_oracle.trace import Decoded, Trace

_CLOSES = {
    sci.CloseReason.NORMAL_CLOSE: Stimulus.CLOSE,
    sci.CloseReason.OTHER_VERSION_REQUIRED: Stimulus.CLOSE_OTHER_VERSION,
    sci.CloseReason.TIMEOUT: Stimulus.CLOSE_TIMEOUT,
    sci.CloseReason.PROTOCOL_ERROR: Stimulus.CLOSE_PROTOCOL,
    sci.CloseReason.FORMAL_TELEGRAM_ERROR: Stimulus.CLOSE_FORMAL,
    sci.CloseReason.CONTENT_TELEGRAM_ERROR: Stimulus.CLOSE_CONTENT,
}
_FAULT_OF = {port: fault for fault, port in FAULTS.items()}
_REPAIR_OF = {port: repair for repair, port in REPAIRS.items()}
_LUMINOSITY_FAULTS = (Stimulus.BREAK_DAY, Stimulus.BREAK_NIGHT)


@dataclass(frozen=True, slots=True)
class Item:
    """A stimulus stands at the earliest time that it may have had, and what the device sent at the latest."""

    t: float
    event: Event


@dataclass(frozen=True, slots=True)
class Moved(Item):
    move: Move


@dataclass(frozen=True, slots=True)
class Started(Item):
    """Msg_Start_Initialisation."""

    afresh: bool
    """There is no fault, so a signal that we had lost track of is in a known state again."""


@dataclass(frozen=True, slots=True)
class Unpowered(Item):
    """The supply has been off for long enough: a signal that we had lost track of is in a known state again."""

    faults: frozenset[str]


@dataclass(frozen=True, slots=True)
class Completed(Item):
    """Msg_Initialisation_Completed."""


@dataclass(frozen=True, slots=True)
class Reported(Item):
    report: Signal


@dataclass(frozen=True, slots=True)
class Ended(Item):
    """The connection ended, and not at our word."""


@dataclass(frozen=True, slots=True)
class Gap(Item):
    """From here on the state is unknown, until the signal is `Unpowered` or starts `afresh`."""

    reason: str


def timeline(trace: Trace, signal: str | None, roles: Roles) -> list[Item]:
    first = _beginning(trace)
    if first is None or not trace.profile.signal.optics:  # without optics, every command is just echoed (L16)
        return []
    items = sorted(_Reader(trace, signal, roles).read(first), key=lambda item: item.t)
    following: tuple[Stimulus, float] | None = None
    for position in reversed(range(len(items))):
        if isinstance(item := items[position], Moved) and item.move.stimulus:
            if item.move.stimulus in _LUMINOSITY_FAULTS:
                items[position] = replace(item, move=item.move._replace(following=following))
            else:
                following = (item.move.stimulus, item.move.due)
    return items


def _beginning(trace: Trace) -> int | None:
    """The connection on which the bench confirmed the baseline, or else its switching off as the first thing it did.

    The bench mends all faults between scenarios. In a capture, which has neither, the faults are unknown.
    """
    if baseline := trace.phase("baseline"):
        requests = [each.event.index for each in trace.sent() if isinstance(each.telegram, sci.CdInitialisationRequest)]
        return max((index for index in requests if index < baseline.index), default=baseline.index)
    if trace.phase("recovery"):  # the baseline could not be reached, so a lamp may really be broken
        return None
    return next((each.index for each in trace.all(Switched)[:1] if each.action is Action.POWER_OFF), None)


def is_activation(event: OpcUa) -> bool:
    return event.operation in ("call", "write") and "activat" in event.name.lower()


def unexplained_end(trace: Trace, items: list[Item], t: float) -> Ended | None:
    """An end of the connection that we did not bring about, and that the device may have known of at that time."""
    grace = t + trace.profile.rasta.t_max_ms / 1000 + trace.profile.limits.answer_s
    following = (item for item in items if item.t >= t and _ends_connection(item))
    end = next(following, None)
    return end if isinstance(end, Ended) and end.t <= grace and _is_connected(items, t) else None


def was_in_touch(trace: Trace, items: list[Item], t: float) -> bool:
    """Whether the safe connection is known to have worked at that time, or did not matter."""
    if not _is_connected(items, t) or trace.profile.rasta.transport == "grpc":  # gRPC has no heartbeats
        return True
    down = next((link.index for link in trace.all(Link) if not link.up and link.t >= t), inf)
    return any(each.direction == "received" and each.latest >= t and each.index < down for each in trace.all(Frame))


def _is_connected(items: list[Item], t: float) -> bool:
    changes = [item for item in items if item.t < t and (isinstance(item, Started) or _ends_connection(item))]
    return bool(changes) and isinstance(changes[-1], Started)


def _ends_connection(item: Item) -> bool:
    if isinstance(item, Moved):
        return item.move.stimulus not in (*COMMANDS, *FAULTS, *REPAIRS, None)
    return isinstance(item, Ended)


class _BeyondError(Exception):
    """The bench did something after which even a new connection would not tell us the state."""


class _Reader:
    def __init__(self, trace: Trace, signal: str | None, roles: Roles) -> None:
        self.trace, self.signal, self.roles = trace, signal, roles
        self.dues = {each.event.index: each.due + trace.settling_s for each in stimuli(trace, signal)}
        self.starts = [
            e.event.latest for e in trace.received(signal) if isinstance(e.telegram, sci.MsgStartInitialisation)
        ]
        self.connection = "closed"
        """As the wire shows it: `closed`, `requested`, `starting` or `established`."""
        self.broken_lamps: set[str] = set()
        self.faults: set[str] = set()
        self.powered, self.forced = True, False
        self.booted_by = self.calm_from = self.off_from = -inf

    def read(self, first: int) -> Iterator[Item]:
        telegrams = {each.event.index: each for each in self.trace.telegrams}
        for event in self.trace.events[first:]:
            try:
                yield from self._telegram(telegrams[event.index]) if event.index in telegrams else self._other(event)
            except _BeyondError as reason:
                yield Gap(event.earliest, event, str(reason))
                return

    def _other(self, event: Event) -> Iterator[Item]:
        match event:
            case Switched():
                yield from self._switched(event)
            case Link(up=False, by="interlocking"):
                yield from self._closing(event, Stimulus.SCP_DOWN)
            case Link(up=False):
                self.connection = "closed"
                yield Ended(event.latest, event)
            case Frame() if event.disturbed:
                yield Gap(event.earliest, event, "the safe connection was disturbed on purpose")
            case OpcUa(operation="call" | "write"):
                if is_activation(event):
                    raise _BeyondError("data was activated, so the profile may no longer describe the signal")
                yield Gap(min(event.earliest, event.requested or inf), event, "the MDM acted on the device")
            case Phase(name="recovery"):
                raise _BeyondError("the bench had to recover the device")

    def _telegram(self, decoded: Decoded) -> Iterator[Item]:
        event, telegram = decoded.event, decoded.telegram
        if telegram is None or event.purpose in ("invalid", "untimely"):
            raise _BeyondError("a telegram broke the rules")
        if decoded.signal != self.signal:
            return
        if event.direction == "received":
            yield from self._received(event, telegram)
            return
        match telegram, self.connection:
            case sci.CdPdiVersionCheck(), "closed":
                pass
            case sci.CdInitialisationRequest(), "closed":
                self.connection = "requested"
            case sci.CdClosePdi(reason=reason), _ if reason in _CLOSES:
                yield from self._closing(event, _CLOSES[reason])
            case sci.CdReleasePdiForMaintenance(), _:
                yield from self._closing(event, Stimulus.RELEASE)
            case sci.CdSetLuminosity(luminosity=luminosity), "established":
                yield self._moved(event, Stimulus[luminosity.name], WIRE)
            case sci.CdIndicateSignalAspect() as command, "established":
                role = self.roles.of_vector.get(bytes(command.vector))
                if role and command.downgrade == command.route == NO_INFORMATION:
                    yield self._moved(event, Stimulus(role + "*" * is_dark(command)), WIRE)
                else:
                    yield Gap(event.earliest, event, "the command is beyond the standard's model of three aspects")
            case _:
                raise _BeyondError(f"the tables leave open what {telegram.NAME} does at that moment")

    def _received(self, event: Event, telegram: sci.SciTelegram) -> Iterator[Item]:
        match telegram, self.connection:
            case sci.MsgStartInitialisation(), "requested":
                self.connection = "starting"
                sound = not (self.faults or self.broken_lamps or self.forced) and event.earliest > self.calm_from
                yield Started(event.latest, event, afresh=sound and self.powered)
            case sci.MsgInitialisationCompleted(), "starting":
                self.connection = "established"
                yield Completed(event.latest, event)
            case sci.MsgIndicatedSignalAspect() as report, "starting" | "established":
                vector = bytes(report.vector)
                none = vector == self.trace.profile.signal.no_aspect_vector
                role = "NONE" if none else self.roles.of_vector.get(vector, "OTHER")
                yield Reported(event.latest, event, (ASPECT_REPORT, role, not none and is_dark(report)))
            case sci.MsgSetLuminosity(luminosity=luminosity), "starting" | "established":
                yield Reported(event.latest, event, (LUMINOSITY_REPORT, luminosity.name))
            case sci.MsgPdiNotAvailable() | sci.MsgResetPdi(), _:
                self.connection = "closed"
                yield Ended(event.latest, event)

    def _closing(self, event: Event, stimulus: Stimulus) -> Iterator[Item]:
        if self.connection == "requested":
            yield Gap(event.earliest, event, "the connection was closed while it was being established")
        elif self.connection != "closed":
            yield self._moved(event, stimulus, WIRE)
        self.connection = "closed"

    def _switched(self, event: Switched) -> Iterator[Item]:
        action, target = event.action, str(event.target)
        if event.index not in self.dues:
            if action in (Action.FORCE_FALLBACK, Action.BREAK_LUMINOSITY):
                raise _BeyondError("another signal's fallback may take the whole controller with it")
            return
        self.calm_from = event.latest + self.trace.profile.limits.fault_detection_s
        if action in (Action.POWER_ON, Action.RESET):
            yield from self._restarted(event)
        elif action in (Action.POWER_OFF, Action.LOWER_SUPPLY) and self.powered:
            self.powered, self.off_from = False, self.calm_from
            yield self._moved(event, Stimulus.POWER_OFF, SUPPLY)
        forced = action is Action.FORCE_FALLBACK or (
            self.forced and action not in (Action.REMOVE_FALLBACK_CAUSE, Action.CLEAR)
        )
        if forced != self.forced:
            self.forced = forced
            yield self._moved(event, Stimulus.FALLBACK if forced else None, CAUSE, undoes=not forced)

        luminosities = self.faults & {"fault_day", "fault_night"}
        match action:
            case Action.BREAK_LAMP:
                self.broken_lamps.add(target)
            case Action.MEND_LAMP:
                self.broken_lamps.discard(target)
            case Action.BREAK_LUMINOSITY:
                luminosities.add(f"fault_{target}")
            case Action.MEND_LUMINOSITY:
                luminosities.discard(f"fault_{target}")
            case Action.CLEAR:
                self.broken_lamps, luminosities = set(), set()
        yield from self._faults(event, luminosities | self.roles.fault_ports(self.broken_lamps))

    def _restarted(self, event: Switched) -> Iterator[Item]:
        if (event.action is Action.RESET) != self.powered:
            return
        is_modelled = not self.forced and self.roles.degrade_as_modelled(self.broken_lamps)
        if not self.powered and event.latest >= self.off_from and is_modelled:
            yield Unpowered(event.earliest, event, frozenset(self.faults))
        # A fault may be noticed only as booting ends, and booting has ended once the signal connects.
        connected = [*self.starts, inf][bisect_left(self.starts, event.latest + self.trace.profile.limits.transport_s)]
        self.booted_by = min(self.dues[event.index], max(connected, self.calm_from) + self.trace.settling_s)
        stimulus = Stimulus.RESET if self.powered else Stimulus.POWER_ON
        yield Moved(event.earliest, event, Move(stimulus, SUPPLY, self.booted_by, event.index, undoes=not self.powered))
        self.powered = True

    def _faults(self, event: Switched, faults: set[str]) -> Iterator[Item]:
        before, self.faults = self.faults, faults
        if not self.roles.degrade_as_modelled(self.broken_lamps):
            yield Gap(event.earliest, event, "these broken lamps are beyond the standard's model of three aspects")
        elif (before - faults) & {"fault_day", "fault_night"} and self.powered and event.earliest < self.booted_by:
            yield Gap(event.earliest, event, "a luminosity was repaired while the device may have been booting")
        for port in sorted(before ^ faults):
            yield self._moved(event, (_FAULT_OF if port in faults else _REPAIR_OF)[port], port, undoes=True)

    def _moved(self, event: Event, stimulus: Stimulus | None, path: str, undoes: bool = False) -> Moved:
        due = self.dues[event.index] if path == WIRE else max(self.dues[event.index], self.booted_by)
        return Moved(event.earliest, event, Move(stimulus, path, due, event.index, undoes))
