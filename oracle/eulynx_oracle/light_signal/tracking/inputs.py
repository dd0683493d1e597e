"""Translates one signal's timeline into the terms of the state tables, and marks where they have nothing to say.

The tables know three aspects, five faults and well-behaved telegrams. Any other event becomes `Unknown`, and the
tracker then judges nothing until the state is certain again: after a power cut, or a new connection with no fault.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf, nextafter

from eulynx_codecs import sci
from eulynx_model.events import Event, Frame, Link, OpcUa, Phase, Switched
from eulynx_model.rig import SUPPLY_LOSSES, Action
from eulynx_oracle.light_signal.aspects import NO_INFORMATION
from eulynx_oracle.light_signal.expected_reports import is_dark
from eulynx_oracle.light_signal.machines.interpreter import Signal
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT, LUMINOSITY_REPORT
from eulynx_oracle.light_signal.machines.roles import RoleBinding
from eulynx_oracle.light_signal.machines.stimuli import FAULTS, REPAIRS, ModelInput
from eulynx_oracle.light_signal.tracking.hypotheses import CAUSE, SUPPLY, WIRE, Move
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.telegrams import PdiConnection, TracedTelegram

_CLOSES = {
    sci.CloseReason.NORMAL_CLOSE: ModelInput.CLOSE,
    sci.CloseReason.OTHER_VERSION_REQUIRED: ModelInput.CLOSE_OTHER_VERSION,
    sci.CloseReason.TIMEOUT: ModelInput.CLOSE_TIMEOUT,
    sci.CloseReason.PROTOCOL_ERROR: ModelInput.CLOSE_PROTOCOL,
    sci.CloseReason.FORMAL_TELEGRAM_ERROR: ModelInput.CLOSE_FORMAL,
    sci.CloseReason.CONTENT_TELEGRAM_ERROR: ModelInput.CLOSE_CONTENT,
}
_FAULT_OF = {port: fault for fault, port in FAULTS.items()}
_REPAIR_OF = {port: repair for repair, port in REPAIRS.items()}
_LUMINOSITY_FAULTS = (ModelInput.BREAK_DAY, ModelInput.BREAK_NIGHT)
_LUMINOSITY_PORTS = {"fault_day", "fault_night"}


@dataclass(frozen=True, slots=True)
class TrackerInput:
    """An event in the tables' terms. A stimulus has its earliest time, and a telegram that of its delivery."""

    t: float
    event: Event


@dataclass(frozen=True, slots=True)
class Moved(TrackerInput):
    move: Move


@dataclass(frozen=True, slots=True)
class Accepted(TrackerInput):
    """Msg_PDI_Version_Check, with a match."""

    sound: bool
    """There is no fault, so a signal that we had lost track of is in a known state again."""


@dataclass(frozen=True, slots=True)
class Completed(TrackerInput):
    """Msg_Initialisation_Completed."""


@dataclass(frozen=True, slots=True)
class Unpowered(TrackerInput):
    """The supply has been off for long enough: a signal that we had lost track of is in a known state again."""

    faults: frozenset[str]


@dataclass(frozen=True, slots=True)
class Reported(TrackerInput):
    report: Signal


@dataclass(frozen=True, slots=True)
class Ended(TrackerInput):
    """The device ended the PDI connection."""


@dataclass(frozen=True, slots=True)
class Unknown(TrackerInput):
    """From here on the state is unknown, until the signal is `Unpowered` or is `Accepted` while sound."""

    reason: str


def inputs_of(timeline: Timeline, signal: str | None, roles: RoleBinding, end: int) -> list[TrackerInput]:
    """Translates the events before the index `end`, with no knowledge of what the bench did later."""
    first = _beginning(timeline)
    if first is None or not timeline.profile.signal.optics:  # without optics, every command is just echoed (L16)
        return []
    read = _Translator(timeline, signal, roles, end).read(first)
    inputs = sorted((item for item in read if item.event.index < end), key=lambda item: item.t)
    following: tuple[ModelInput, float] | None = None
    for position in reversed(range(len(inputs))):
        if isinstance(item := inputs[position], Moved) and item.move.stimulus:
            if item.move.stimulus in _LUMINOSITY_FAULTS:
                inputs[position] = replace(item, move=item.move._replace(following=following))
            else:
                following = (item.move.stimulus, item.move.due)
    return inputs


def _beginning(timeline: Timeline) -> int | None:
    """Finds where tracking starts: at the connection that confirmed the initial state, or at an opening power cut.

    The bench mends all faults between scenarios.
    """
    if confirmed := timeline.phase("baseline"):
        answers = (connection.accepted.event.index for connection in timeline.pdi().connections)
        return max((index for index in answers if index < confirmed.index), default=confirmed.index)
    if timeline.phase("recovery"):  # the initial state could not be reached, so a lamp may really be broken
        return None
    return next(
        (switched.index for switched in timeline.all(Switched)[:1] if switched.action is Action.POWER_OFF), None
    )


class _UntrackableError(Exception):
    """The bench did something after which even a new connection would not reveal the state."""


class _Translator:
    def __init__(self, timeline: Timeline, signal: str | None, roles: RoleBinding, end: int) -> None:
        self.timeline, self.signal, self.roles, self.end = timeline, signal, roles, end
        self.limits, self.settling_s = timeline.profile.limits, timeline.settling_s
        self.stimuli = {stimulus.event.index: stimulus for stimulus in timeline.stimuli(signal) if stimulus.deliberate}
        self.connections = timeline.pdi(signal).connections
        self.broken_lamps: set[str] = set()
        self.faults: set[str] = set()
        self.powered, self.forced = True, False
        self.booted_by = self.calm_from = self.off_from = self.delivered = -inf

    def read(self, first: int) -> Iterator[TrackerInput]:
        for loss in self.timeline.stimuli(self.signal):
            if loss.ends and not loss.deliberate and loss.telegram is None and loss.event.index > first:
                # The loss may be dated before the answer that began the PDI connection, which must not undo it.
                for time in {loss.earliest, max(loss.earliest, nextafter(loss.ends.accepted.event.latest, inf))}:
                    yield Unknown(time, loss.event, "the safe connection was lost")
        for event in self.timeline.events[first : self.end]:
            try:
                traced = self.timeline.telegram_of(event)
                yield from self._telegram(traced) if traced else self._other(event)
            except _UntrackableError as reason:
                yield Unknown(event.earliest, event, str(reason))
                return

    def _other(self, event: Event) -> Iterator[TrackerInput]:
        match event:
            case Frame() if event.disturbed:
                yield Unknown(event.earliest, event, "the safe connection was disturbed on purpose")
            case Switched():
                yield from self._switched(event)
            case Link(up=False) if event.index in self.stimuli:
                yield from self._closing(event, ModelInput.SCP_DOWN)
            case OpcUa(operation="call" | "write"):
                if event is self.timeline.activation:
                    raise _UntrackableError("data was activated, so the profile may no longer describe the signal")
                yield Unknown(min(event.earliest, event.requested or inf), event, "the MDM acted on the device")
            case Phase(name="recovery"):
                raise _UntrackableError("the bench had to recover the device")

    def _telegram(self, traced: TracedTelegram) -> Iterator[TrackerInput]:
        event, telegram, connection = traced.event, traced.telegram, traced.connection
        if telegram is None or event.purpose in ("invalid", "untimely"):
            raise _UntrackableError("a telegram was invalid or untimely")
        if traced.signal != self.signal:
            return
        if event.from_device:
            if connection and _has_matched(connection):
                yield from self._from_device(traced, connection)
            return
        established = connection is not None and connection.stood_at(event.index)
        match telegram:
            case sci.CdPdiVersionCheck() if connection is None:
                pass
            case sci.CdInitialisationRequest() if connection and connection.requested is traced:
                done = connection.completed.latest if connection.completed else inf
                yield Moved(
                    event.earliest, event, Move(ModelInput.INITIALISE, WIRE, done, event.index, in_handshake=True)
                )
            case sci.CdClosePdi(reason=reason) if reason in _CLOSES:
                yield from self._closing(event, _CLOSES[reason])
            case sci.CdReleasePdiForMaintenance():
                yield from self._closing(event, ModelInput.RELEASE)
            case sci.CdSetLuminosity(luminosity=luminosity) if established:
                yield self._moved(event, ModelInput[luminosity.name], WIRE)
            case sci.CdIndicateSignalAspect() as command if established:
                role = self.roles.of_vector.get(bytes(command.vector))
                if role and command.downgrade == command.route == NO_INFORMATION:
                    yield self._moved(event, ModelInput(role + "*" * is_dark(command)), WIRE)
                else:
                    yield Unknown(
                        event.earliest,
                        event,
                        "the standard's state machines do not cover this aspect, degradation information or route",
                    )
            case _:
                raise _UntrackableError(f"the state tables leave open what {telegram.NAME} does at that moment")

    def _from_device(self, traced: TracedTelegram, connection: PdiConnection) -> Iterator[TrackerInput]:
        event = traced.event
        time = self.delivered = max(self.delivered, event.latest)  # a deferred telegram arrived before its turn
        match traced.telegram:
            case _ if traced is connection.accepted:
                sound = not (self.faults or self.broken_lamps or self.forced) and traced.earliest > self.calm_from
                yield Accepted(time, event, sound and self.powered)
            case _ if traced is connection.completed:
                yield Completed(time, event)
            case _ if event is connection.end:
                yield Ended(time, event)
            case sci.MsgIndicatedSignalAspect() as report if connection.started:
                vector = bytes(report.vector)
                none = vector == self.timeline.profile.signal.no_aspect_vector
                role = "NONE" if none else self.roles.of_vector.get(vector, "OTHER")
                yield Reported(time, event, (ASPECT_REPORT, role, not none and is_dark(report)))
            case sci.MsgSetLuminosity(luminosity=luminosity) if connection.started:
                yield Reported(time, event, (LUMINOSITY_REPORT, luminosity.name))

    def _closing(self, event: Event, stimulus: ModelInput) -> Iterator[TrackerInput]:
        if (ends := self.stimuli[event.index].ends) and _has_matched(ends):
            yield self._moved(event, stimulus, WIRE)

    def _switched(self, event: Switched) -> Iterator[TrackerInput]:
        action, target = event.action, str(event.target)
        if event.index not in self.stimuli:
            if action in (Action.FORCE_FALLBACK, Action.BREAK_LUMINOSITY):
                raise _UntrackableError("another signal's fallback may take the whole controller with it")
            return
        if action is Action.SPOIL_BASIC_DATA:
            raise _UntrackableError("the basic data was spoilt, and nothing says when in booting it is read")
        self.calm_from = event.latest + self.limits.fault_detection_s
        if action in (Action.POWER_ON, Action.RESET):
            yield from self._restarted(event)
        elif action in SUPPLY_LOSSES and self.powered:
            self.powered, self.off_from = False, self.calm_from
            yield self._moved(event, ModelInput.POWER_OFF, SUPPLY)
        removed = action in (Action.REMOVE_FALLBACK_CAUSE, Action.CLEAR)
        forced = action is Action.FORCE_FALLBACK or (self.forced and not removed)
        if forced != self.forced:
            self.forced = forced
            yield self._moved(event, ModelInput.FALLBACK if forced else None, CAUSE, undoes=not forced)
        luminosities = self.faults & _LUMINOSITY_PORTS
        match action:
            case Action.BREAK_FILAMENT | Action.MEND_FILAMENT:
                yield Unknown(event.earliest, event, "the standard's state machines do not cover single filaments")
            case Action.BREAK_LAMP | Action.BREAK_OUTPUT:
                self.broken_lamps.add(target)
            case Action.MEND_LAMP | Action.MEND_OUTPUT:
                self.broken_lamps.discard(target)
            case Action.BREAK_LUMINOSITY:
                luminosities.add(f"fault_{target}")
            case Action.MEND_LUMINOSITY:
                luminosities.discard(f"fault_{target}")
            case Action.CLEAR:
                self.broken_lamps, luminosities = set(), set()
        yield from self._faults(event, luminosities | self.roles.fault_ports(self.broken_lamps))

    def _restarted(self, event: Switched) -> Iterator[TrackerInput]:
        if (event.action is Action.RESET) != self.powered:
            return
        is_modelled = not self.forced and self.roles.degrade_as_modelled(self.broken_lamps)
        if not self.powered and event.latest >= self.off_from and is_modelled:
            yield Unpowered(event.earliest, event, frozenset(self.faults))
        # A fault may be noticed only as booting ends, and booting has ended once the signal accepts a connection.
        answers = [connection.accepted for connection in self.connections]
        position = bisect_left(answers, event.latest, key=lambda answer: answer.earliest)
        connected = answers[position].latest + self.limits.fault_detection_s if position < len(answers) else inf
        self.booted_by = min(self.stimuli[event.index].due, max(connected, self.calm_from)) + self.settling_s
        stimulus = ModelInput.RESET if self.powered else ModelInput.POWER_ON
        yield Moved(event.earliest, event, Move(stimulus, SUPPLY, self.booted_by, event.index, undoes=not self.powered))
        self.powered = True

    def _faults(self, event: Switched, faults: set[str]) -> Iterator[TrackerInput]:
        before, self.faults = self.faults, faults
        if not self.roles.degrade_as_modelled(self.broken_lamps):
            yield Unknown(event.earliest, event, "the standard's state machines do not cover these lamp faults")
        elif (before - faults) & _LUMINOSITY_PORTS and self.powered and event.earliest < self.booted_by:
            yield Unknown(event.earliest, event, "a luminosity was repaired while the device may have been booting")
        for port in sorted(before ^ faults):
            yield self._moved(event, (_FAULT_OF if port in faults else _REPAIR_OF)[port], port, undoes=True)

    def _end_of_status(self, connection: PdiConnection) -> float:
        """Says when the initial status has been sent for the last time, since it may be repeated once (L1)."""
        element, completed = self.timeline.element, connection.completed
        if completed is None:
            return inf
        later = [
            traced for traced in self.timeline.from_device(self.signal) if traced.event.index > completed.event.index
        ]
        repeats = (
            next((traced.latest for traced in later if isinstance(traced.telegram, kind)), inf)
            for kind in element.status
        )
        return min(max(repeats), completed.latest + element.report_s)

    def _moved(self, event: Event, stimulus: ModelInput | None, path: str, undoes: bool = False) -> Moved:
        due = self.stimuli[event.index].surely_due + self.settling_s
        due = due if path == WIRE else max(due, self.booted_by)
        reported_by = self.stimuli[event.index].due + self.timeline.element.report_s
        in_handshake = any(
            connection.requested.earliest <= reported_by and event.earliest <= self._end_of_status(connection)
            for connection in self.connections
            if connection.requested
            and connection.requested.event.index < self.end
            and not connection.ended_before(event.index + 1)
        )
        return Moved(event.earliest, event, Move(stimulus, path, due, event.index, undoes, in_handshake))


def _has_matched(connection: PdiConnection) -> bool:
    """Says whether the handshake got past the version check. A close may have crossed the answer."""
    answer = connection.accepted.telegram
    return (
        not connection.ended_before(connection.accepted.event.index)
        and isinstance(answer, sci.MsgPdiVersionCheck)
        and answer.result is sci.VersionResult.MATCH
    )
