"""Events in a few words each, for findings, attachments and charts."""

from eulynx_codecs import sci
from eulynx_model.events import (
    Event,
    Frame,
    Link,
    Logged,
    OpcUa,
    Paused,
    Phase,
    Seen,
    Sensed,
    Stall,
    Step,
    Switched,
    Telegram,
    Watched,
)
from eulynx_model.profile import Profile
from eulynx_model.rig import Action
from eulynx_oracle.element import element_of
from eulynx_oracle.timeline.telegrams import signal_of, telegram_in

_ACTIONS = {
    Action.BREAK_LAMP: "the failure of the lamp {}",
    Action.MEND_LAMP: "the repair of the lamp {}",
    Action.BREAK_FILAMENT: "the failure of the filament {}",
    Action.MEND_FILAMENT: "the repair of the filament {}",
    Action.BREAK_OUTPUT: "the failure of the output {}",
    Action.MEND_OUTPUT: "the repair of the output {}",
    Action.BREAK_LUMINOSITY: "the failure of the {} luminosity",
    Action.MEND_LUMINOSITY: "the repair of the {} luminosity",
    Action.FORCE_FALLBACK: "a fault that forces fallback",
    Action.REMOVE_FALLBACK_CAUSE: "the removal of the cause of fallback",
    Action.CLEAR: "the repair of all faults",
    Action.POWER_ON: "switching the supply on",
    Action.POWER_OFF: "switching the supply off",
    Action.LOWER_SUPPLY: "an undervoltage",
    Action.RAISE_SUPPLY: "an overvoltage",
    Action.SPOIL_BASIC_DATA: "spoiling the basic data",
    Action.RESTORE_BASIC_DATA: "restoring the basic data",
    Action.RESET: "a reset",
    Action.ENABLE: "enabling the connection",
    Action.DISABLE: "disabling the connection",
    Action.RELEASE: "the release for maintenance",
    Action.CLEAR_ERROR: "clearing the error",
    Action.WANT_ASPECT: "wanting {}",
    Action.WANT_DARK: "wanting {}, dark",
    Action.WANT_LUMINOSITY: "wanting the {} luminosity",
}


def telegram_in_words(profile: Profile, data: bytes) -> str:
    telegram = telegram_in(profile, data)
    match telegram:
        case None:
            return f"an invalid telegram of {len(data)} bytes"
        case sci.CdClosePdi() | sci.MsgResetPdi():
            detail = telegram.reason.name.lower().replace("_", " ")
        case sci.CdPdiVersionCheck():
            detail = f"version {telegram.pdi_version}"
        case sci.MsgPdiVersionCheck():
            detail = f"{telegram.result.name.lower().replace('_', ' ')}, version {telegram.pdi_version}"
        case _ if telegram.GENERIC:
            return telegram.NAME
        case _:
            detail = element_of(profile.of_element(signal_of(profile, data))).details_of(telegram)
    return f"{telegram.NAME}({detail})"


def in_words(profile: Profile, event: Event) -> str:
    match event:
        case Step():
            return f"{event.keyword} {event.text}"
        case Phase():
            return "initial state confirmed" if event.name == "baseline" else event.name
        case Frame():
            return f"RaSTA frame on channel {event.channel}" + (f", {event.disturbed}" if event.disturbed else "")
        case Link() if event.up:
            return "safe connection up"
        case Link():
            ends = {"interlocking": "signal", "device": "interlocking"} if profile.is_interlocking else {}
            return f"safe connection down, by {ends.get(str(event.by), event.by)}" + (
                f": {event.detail}" if event.detail else ""
            )
        case Telegram():
            return telegram_in_words(profile, event.data) + (f", {event.purpose} on purpose" if event.purpose else "")
        case Switched():
            return _ACTIONS[event.action].format(event.target) + (f" at {event.signal}" if event.signal else "")
        case Seen():
            outputs = "".join(f"; {name} = {value}" for name, value in sorted(event.view.outputs.items()))
            whose = f"{event.signal}: " if event.signal else ""
            return (
                whose
                + element_of(profile).view_in_words(event.view)
                + outputs
                + (" (seen by a person)" * event.by_human)
            )
        case Sensed():
            values = (f"{read.name} {read.value:.6g} {read.unit}".strip() for read in event.values)
            return f"measured{f' at {event.signal}' if event.signal else ''}: {', '.join(values)}"
        case Watched():
            return f"the rig watched for {event.t - event.since:.3f} s"
        case OpcUa():
            subject = ".".join(filter(None, (event.item, event.name)))
            value = "" if event.value is None else f" = {event.value}"
            status = "" if event.status == "Good" else f" ({event.status})"
            return f"{event.interface} {event.operation} {subject}".strip() + value + status
        case Logged():
            return f"{event.log} log: {event.text}"
        case Paused():
            return f"the computer held the device up for {event.t - event.since:.3f} s"
        case Stall():
            return f"the bench stalled for {event.t - event.since:.3f} s"
