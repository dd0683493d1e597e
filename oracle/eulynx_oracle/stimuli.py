"""What the bench did to a signal, how long the signal may take to react, and which machines carry the reaction."""

from dataclasses import dataclass, replace
from typing import Literal

from eulynx_codecs import sci
from eulynx_model.events import Event, Link, Switched
from eulynx_model.rig import Action
from eulynx_oracle import rows
from eulynx_oracle.trace import Decoded, Trace

Kind = Literal["aspect", "luminosity", "lamp-fault", "luminosity-fault", "disconnection", "start", "stop", "mend"]

_BOTH_CONTROLS = (rows.CONTROL_ASPECT, rows.CONTROL_LUMINOSITY)
PATHS: dict[Kind, tuple[str, ...]] = {
    "aspect": (rows.RECEIVE, rows.CONTROL_ASPECT),
    "luminosity": (rows.RECEIVE, rows.CONTROL_LUMINOSITY),
    "lamp-fault": (rows.CONTROL_ASPECT,),
    "luminosity-fault": _BOTH_CONTROLS,
    "mend": _BOTH_CONTROLS,
    "disconnection": (rows.ESSENTIAL_STATES, *_BOTH_CONTROLS),
    "start": (rows.ESSENTIAL_STATES, *_BOTH_CONTROLS),
    "stop": (rows.ESSENTIAL_STATES, rows.CONTROL_ASPECT),
}

_KIND_OF_ACTION: dict[Action, Kind] = {
    Action.POWER_ON: "start",
    Action.RESET: "start",
    Action.POWER_OFF: "stop",
    Action.LOWER_SUPPLY: "stop",
    Action.FORCE_FALLBACK: "stop",
    Action.BREAK_LAMP: "lamp-fault",
    Action.MEND_LAMP: "lamp-fault",
    Action.BREAK_LUMINOSITY: "luminosity-fault",
    Action.MEND_LUMINOSITY: "luminosity-fault",
    Action.REMOVE_FALLBACK_CAUSE: "mend",
    Action.CLEAR: "mend",
}
_COMMON_TO_ALL_SIGNALS = (Action.POWER_ON, Action.POWER_OFF, Action.LOWER_SUPPLY, Action.RESET, Action.CLEAR)


@dataclass(frozen=True, slots=True)
class Stimulus:
    kind: Kind
    event: Event
    telegram: sci.SciTelegram | None
    latest: float
    """By then it has reached the device."""
    limit_s: float
    deadline: str | None = None
    """The row that sets `limit_s`; None where the profile declares it."""
    tries_lamps: bool = False
    """The signal may first light lamps that it does not know to be broken (L10)."""

    @property
    def earliest(self) -> float:
        return self.event.earliest

    @property
    def due(self) -> float:
        return self.latest + self.limit_s


def stimuli(trace: Trace, signal: str | None = None) -> list[Stimulus]:
    """In the order of the trace."""
    limits = trace.profile.limits
    found = [stimulus for each in trace.sent(signal) if (stimulus := _of_telegram(trace, each))]
    for switched in trace.all(Switched):
        if switched.signal == signal or switched.action in _COMMON_TO_ALL_SIGNALS:
            kind = _KIND_OF_ACTION[switched.action]
            # A fault that is there from the start may be noticed only as booting ends.
            limit_s = limits.fault_detection_s + (limits.boot_s if kind == "start" else 0)
            found.append(Stimulus(kind, switched, None, switched.latest, limit_s))
    for link in trace.all(Link):
        if not link.up and link.by == "interlocking":
            arrival = link.latest + limits.transport_s
            found.append(Stimulus("disconnection", link, None, arrival, limits.connection_loss_s))
    found.sort(key=lambda stimulus: stimulus.event.index)
    return (
        _with_unnoticed_breaks(trace, found) if trace.profile.signal.lamp_break_noticed == "when-energised" else found
    )


def _with_unnoticed_breaks(trace: Trace, found: list[Stimulus]) -> list[Stimulus]:
    """A break counts from when the lamp is energised, so each broken lamp may cost one more detection time (L10)."""
    broken: set[str | None] = set()
    adjusted = []
    for stimulus in found:
        event = stimulus.event
        if isinstance(event, Switched) and event.action is Action.BREAK_LAMP:
            broken.add(event.target)
        elif isinstance(event, Switched) and event.action in (Action.MEND_LAMP, Action.CLEAR):
            broken = broken - {event.target} if event.target else set()
        limit_s = stimulus.limit_s + len(broken) * trace.profile.limits.fault_detection_s
        adjusted.append(replace(stimulus, limit_s=limit_s, deadline=None, tries_lamps=True) if broken else stimulus)
    return adjusted


def _of_telegram(trace: Trace, sent: Decoded) -> Stimulus | None:
    limits, event, telegram = trace.profile.limits, sent.event, sent.telegram
    arrival = event.latest + limits.transport_s
    match telegram:
        case _ if event.purpose in ("invalid", "untimely"):  # answered by Reset_PDI, which ends the connection
            return Stimulus("disconnection", event, telegram, arrival, limits.answer_s + limits.connection_loss_s)
        case sci.CdClosePdi() | sci.CdReleasePdiForMaintenance():
            return Stimulus("disconnection", event, telegram, arrival, limits.connection_loss_s)
        case sci.CdIndicateSignalAspect():
            restrictive = bytes(telegram.vector) == trace.profile.signal.most_restrictive.vector
            row = rows.RESTRICTIVE_DEADLINE if restrictive else rows.COMMAND_DEADLINE
            return Stimulus("aspect", event, telegram, arrival, rows.limit_s(row), row)
        case sci.CdSetLuminosity():
            row = rows.COMMAND_DEADLINE
            return Stimulus("luminosity", event, telegram, arrival, rows.limit_s(row), row)
    return None
