"""An interlocking may end the safe connection along with a PDI connection (Eu.DK.539). What that does to a scenario."""

from eulynx_codecs import sci
from eulynx_model.events import Link, Switched
from eulynx_model.rig import Action
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Window

_ENDS_OF_PDI = (sci.CdClosePdi, sci.CdReleasePdiForMaintenance, sci.MsgPdiNotAvailable, sci.MsgResetPdi)
_RENEWING = (sci.CloseReason.TIMEOUT, sci.CloseReason.OTHER_VERSION_REQUIRED)


def restarting_end(window: Window, before: int) -> Link | None:
    """Returns such an end before this event, if the window's signal has had no new handshake since.

    An active or suspended connection must start over after it (Eu.Gen-SCI.398, 472), whichever signal gave the cause.
    One that is locked out or disabled stays so, and one that was starting over anyway loses nothing.
    """
    timeline, baseline = window.timeline, window.timeline.phase("baseline")
    own = [*timeline.from_device(window.signal), *timeline.to_device(window.signal)]
    answered = (traced.event for traced in own if isinstance(traced.telegram, sci.MsgPdiVersionCheck))
    since = max((event.index for event in (baseline, *answered) if event and event.index < before), default=before)
    for connection in timeline.safe_connections:
        if (down := connection.down) and connection.ended_by_device and since < down.index < before:
            causes = [
                traced
                for traced in timeline.telegrams
                if isinstance(traced.telegram, _ENDS_OF_PDI)
                and traced.event.index < down.index
                and down.earliest <= traced.latest + window.profile.limits.answer_s + timeline.wire.delay_s
                and not (traced in own and _renews(traced))
            ]
            if causes and not _outlasts(window, own, down):
                return down
    return None


def _renews(traced: TracedTelegram) -> bool:
    return isinstance(traced.telegram, sci.CdClosePdi) and traced.telegram.reason in _RENEWING


def _outlasts(window: Window, own: list[TracedTelegram], down: Link) -> bool:
    """Says whether the signal has been locked out or disabled since the interlocking last asked for its version."""
    earlier = [traced for traced in own if traced.event.index < down.index]
    asked = max((each.event.index for each in earlier if isinstance(each.telegram, sci.CdPdiVersionCheck)), default=0)
    closes = (each for each in earlier if isinstance(each.telegram, sci.CdClosePdi | sci.MsgResetPdi))
    acts = (act for act in window.timeline.all(Switched) if (act.action, act.signal) == (Action.DISABLE, window.signal))
    events = (*(traced.event for traced in closes if not _renews(traced)), *acts)
    return any(asked < event.index < down.index for event in events)
