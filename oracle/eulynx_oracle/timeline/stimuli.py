"""What acted on a signal: when it reached the device, and how long the device may take to react."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf
from typing import TYPE_CHECKING

from eulynx_codecs import sci
from eulynx_model.events import Event, Link, OpcUa, Switched
from eulynx_model.rig import OF_THE_CONTROLLER, SUPPLY_LOSSES, Action
from eulynx_oracle.smi.terms import REQUEST_RESET
from eulynx_oracle.timeline.pdi_phases import ERROR_HANDLING
from eulynx_oracle.timeline.safe_connections import SafeConnection
from eulynx_oracle.timeline.telegrams import PdiConnection, TracedTelegram, problem_of

if TYPE_CHECKING:
    from eulynx_oracle.timeline.timeline import Timeline


class StimulusKind(StrEnum):
    COMMAND = "command"
    FAULT = "fault"  # or its repair
    END = "end"  # of the PDI connection or of the safe connection
    START = "start"  # power-on or reset
    STOP = "stop"  # the loss of the supply, or a cause of fallback


_KIND_OF_ACTION = {
    Action.POWER_ON: StimulusKind.START,
    Action.RESET: StimulusKind.START,
    **dict.fromkeys(SUPPLY_LOSSES, StimulusKind.STOP),
    Action.FORCE_FALLBACK: StimulusKind.STOP,
}


@dataclass(frozen=True, slots=True)
class Stimulus:
    kind: StimulusKind
    event: Event
    earliest: float
    latest: float
    """By then it has reached the device, unless it was lost on the way."""
    surely_by: float
    """By then it has, or a timeout has had the same effect. Infinite if it may never have, or may have no effect."""
    limit_s: float
    telegram: sci.SciTelegram | None = None
    deadline: str | None = None
    """The requirement that sets `limit_s`; None where the profile declares it."""
    path: tuple[str, ...] = ()
    """The requirements on the state machines that carry the reaction."""
    deliberate: bool = True
    """False for what the device or the network brought about."""
    ends: PdiConnection | None = None
    """The PDI connection that it ends."""
    error_handling: str | None = None
    """For a telegram that we spoilt, the transition that refuses it."""
    tries_lamps: bool = False
    """The signal may first light lamps that it does not know to be broken (L10)."""

    @property
    def due(self) -> float:
        return self.latest + self.limit_s

    @property
    def surely_due(self) -> float:
        return self.surely_by + self.limit_s

    @property
    def is_command(self) -> bool:
        return self.kind is StimulusKind.COMMAND

    @property
    def is_start(self) -> bool:
        return self.kind is StimulusKind.START

    def follows(self, other: "Stimulus") -> bool:
        """Says whether both are ends of a connection, so that this one adds nothing to the other."""
        return self.kind is other.kind is StimulusKind.END

    @property
    def target(self) -> str | None:
        return self.event.target if isinstance(self.event, Switched) else None

    @property
    def action(self) -> Action | None:
        return self.event.action if isinstance(self.event, Switched) else None


def concerns(switched: Switched, signal: str | None) -> bool:
    return switched.signal == signal or switched.action in OF_THE_CONTROLLER


def halts(switched: Switched) -> bool:
    return switched.action in _KIND_OF_ACTION


def find_stimuli(timeline: "Timeline", signal: str | None) -> list[Stimulus]:
    """Returns all stimuli of one signal, in the order of the trace.

    The field element adds its deadlines and its paths.
    """
    ended = {connection.end.index: connection for connection in timeline.pdi(signal).connections if connection.end}
    found = [
        *(stimulus for traced in timeline.to_device(signal) if (stimulus := _of_telegram(timeline, traced))),
        *_of_refusals(timeline, signal),
        *_of_switching(timeline, signal),
        *(
            stimulus
            for connection in timeline.safe_connections
            for stimulus in _of_its_end(timeline, connection, signal)
        ),
    ]
    found.sort(key=lambda stimulus: stimulus.event.index)
    return timeline.element.with_deadlines(
        [
            replace(stimulus, ends=ended[stimulus.event.index])
            if stimulus.event.index in ended and not stimulus.ends
            else stimulus
            for stimulus in found
        ]
    )


def _of_telegram(timeline: "Timeline", traced: TracedTelegram) -> Stimulus | None:
    limits, event, telegram = timeline.profile.limits, traced.event, traced.telegram
    times = (traced.earliest, traced.latest)
    if telegram and not telegram.GENERIC and event.purpose != "invalid":
        # One that is untimely may be obeyed (L16), or be answered by Msg_Reset_PDI.
        obeyed = traced.confirmed and traced.connection and traced.connection.stood_at(event.index)
        return Stimulus(StimulusKind.COMMAND, event, *times, traced.latest if obeyed else inf, 0.0, telegram)
    if event.purpose in ("invalid", "untimely"):
        limit_s, handling = _time_to_refuse(timeline, traced), _error_handling(timeline, traced)
        return Stimulus(StimulusKind.END, event, *times, inf, limit_s, telegram, error_handling=handling)
    if not isinstance(telegram, sci.CdClosePdi | sci.CdReleasePdiForMaintenance):
        return None
    surely_by = traced.latest if traced.confirmed or not traced.safe_connection else traced.safe_connection.gone_by
    return Stimulus(StimulusKind.END, event, *times, surely_by, limits.connection_loss_s, telegram)


def _time_to_refuse(timeline: "Timeline", spoilt: TracedTelegram) -> float:
    """Returns the time for the answer to a spoilt telegram, and for the lamps to follow.

    Once Msg_Reset_PDI has come, there remains only the lamps' time: to fall back, or to obey all the same.
    """
    limits, element = timeline.profile.limits, timeline.element
    end = spoilt.connection.end if spoilt.connection else None
    reset = timeline.telegram_of(end) if end and end.index > spoilt.event.index else None
    declared_s = limits.answer_s + limits.connection_loss_s
    if reset is None or not isinstance(reset.telegram, sci.MsgResetPdi):
        return declared_s
    lamps_s = max(limits.connection_loss_s, element.answer_s - element.report_s)
    return min(declared_s, max(0.0, reset.latest - spoilt.latest) + lamps_s)


def _error_handling(timeline: "Timeline", spoilt: TracedTelegram) -> str:
    problem = problem_of(spoilt.event.data, timeline.profile)
    if spoilt.event.purpose == "untimely":
        return ERROR_HANDLING[sci.ResetReason.PROTOCOL_ERROR]
    formal = problem is not None and problem.category == "formal"
    return ERROR_HANDLING[sci.ResetReason.FORMAL_TELEGRAM_ERROR if formal else sci.ResetReason.CONTENT_TELEGRAM_ERROR]


def _of_refusals(timeline: "Timeline", signal: str | None) -> Iterator[Stimulus]:
    """Yields the ends of PDI connections that the device announced.

    The device may act on ending a connection before it says so.
    """
    limits = timeline.profile.limits
    for traced in timeline.from_device(signal):
        if traced.connection and traced.connection.end is traced.event:
            times = (traced.earliest - limits.answer_s, traced.latest, traced.latest)
            yield Stimulus(
                StimulusKind.END, traced.event, *times, limits.connection_loss_s, traced.telegram, deliberate=False
            )


def _of_switching(timeline: "Timeline", signal: str | None) -> Iterator[Stimulus]:
    limits = timeline.profile.limits
    booting_s = limits.fault_detection_s + limits.boot_s  # a fault may be noticed only as booting ends
    for switched in timeline.all(Switched):
        if concerns(switched, signal):
            kind = _KIND_OF_ACTION.get(switched.action, StimulusKind.FAULT)
            limit_s = booting_s if kind is StimulusKind.START else limits.fault_detection_s
            yield Stimulus(kind, switched, switched.earliest, switched.latest, switched.latest, limit_s)
    for call in timeline.all(OpcUa):
        if call.operation == "call" and call.name == REQUEST_RESET:  # it acts only in FALLBACK_MODE (M13)
            times = (call.requested or call.earliest, call.latest + limits.answer_s, inf)
            yield Stimulus(StimulusKind.START, call, *times, booting_s, deliberate=False)


def _of_its_end(timeline: "Timeline", connection: SafeConnection, signal: str | None) -> Iterator[Stimulus]:
    limit_s, down = timeline.profile.limits.connection_loss_s, connection.down
    ours = down is not None and down.by == "interlocking" and not connection.lost
    if connection.in_doubt or (down and not ours):
        event: Event = down or timeline.events[-1]
        earliest = min(connection.held_until, down.earliest if down else inf)
        gone_by = connection.gone_by
        carried = (pdi for pdi in timeline.pdi(signal).connections if pdi.accepted.safe_connection is connection)
        ends = next((pdi for pdi in carried if pdi.end is None or pdi.end.latest >= earliest), None)
        if ends and connection.ended_by_device and ends.end is not down:  # it has only followed PDI (Eu.DK.539)
            ends = None
        yield Stimulus(StimulusKind.END, event, earliest, gone_by, gone_by, limit_s, deliberate=False, ends=ends)
    if ours and isinstance(down, Link):
        arrival = down.latest + timeline.wire.delay_s
        yield Stimulus(StimulusKind.END, down, down.earliest, arrival, max(arrival, connection.gone_by), limit_s)
