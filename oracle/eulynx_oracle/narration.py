"""Events in a few words each, for findings, attachments and charts."""

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.events import Event, Frame, Link, OpcUa, Paused, Phase, Seen, Stall, Step, Switched, Telegram, Watched
from eulynx_model.profile import Profile
from eulynx_model.rig import View
from eulynx_oracle.trace import decode_or_none


def vector_in_words(profile: Profile, vector: SignalVector) -> str:
    names = {aspect.vector: repr(aspect.name) for aspect in profile.signal.aspects}
    names[profile.signal.no_aspect_vector] = "no aspect"
    return names.get(bytes(vector)) or f"the unknown vector {bytes(vector).hex(' ')}"


def telegram_in_words(profile: Profile, data: bytes) -> str:
    telegram = decode_or_none(data)
    match telegram:
        case None:
            return f"an invalid telegram of {len(data)} bytes"
        case sci.CdIndicateSignalAspect() | sci.MsgIndicatedSignalAspect():
            dark = ", dark" if telegram.intentionally_dark is sci.Darkness.DARK else ""
            detail = vector_in_words(profile, telegram.vector) + dark
        case sci.CdSetLuminosity() | sci.MsgSetLuminosity():
            detail = telegram.luminosity.name.lower()
        case sci.CdClosePdi() | sci.MsgResetPdi():
            detail = telegram.reason.name.lower().replace("_", " ")
        case sci.CdPdiVersionCheck():
            detail = f"version {telegram.pdi_version}"
        case sci.MsgPdiVersionCheck():
            detail = f"{telegram.result.name.lower().replace('_', ' ')}, version {telegram.pdi_version}"
        case _:
            return telegram.NAME
    return f"{telegram.NAME}({detail})"


def view_in_words(profile: Profile, view: View) -> str:
    lamps = ", ".join([*sorted(view.lamps), *(f"{lamp} flashing" for lamp in sorted(view.flashing))])
    if not lamps:
        return "all lamps dark"
    lit = (set(view.lamps), set(view.flashing))
    name = next((each.name for each in profile.signal.aspects if (set(each.lamps), set(each.flashing)) == lit), None)
    return (f"{name!r} ({lamps})" if name else f"lamps {lamps}") + (f" at {view.luminosity}" if view.luminosity else "")


def in_words(profile: Profile, event: Event) -> str:
    match event:
        case Step():
            return f"{event.keyword} {event.text}"
        case Phase():
            return event.name
        case Frame():
            return f"RaSTA frame on channel {event.channel}" + (f", {event.disturbed}" if event.disturbed else "")
        case Link() if event.up:
            return "safe connection up"
        case Link():
            return f"safe connection down, by {event.by}" + (f": {event.detail}" if event.detail else "")
        case Telegram():
            return telegram_in_words(profile, event.data) + (f", {event.purpose} on purpose" if event.purpose else "")
        case Switched():
            return " ".join(filter(None, (event.action.value, event.target, event.signal and f"of {event.signal}")))
        case Seen():
            outputs = "".join(f"; {name} = {value}" for name, value in sorted(event.view.outputs.items()))
            whose = f"{event.signal}: " if event.signal else ""
            return whose + view_in_words(profile, event.view) + outputs + (" (seen by a person)" * event.by_human)
        case Watched():
            return f"the rig watched for {event.t - event.since:.3f} s"
        case OpcUa():
            subject = ".".join(filter(None, (event.item, event.name)))
            value = "" if event.value is None else f" = {event.value}"
            status = "" if event.status == "Good" else f" ({event.status})"
            return f"{event.interface} {event.operation} {subject}".strip() + value + status
        case Paused():
            return f"the machine held the device up for {event.t - event.since:.3f} s"
        case Stall():
            return f"the tester stalled for {event.t - event.since:.3f} s"
