"""The check that leaves the expectation to the state tables."""

from eulynx_codecs import sci
from eulynx_model.events import Event, Telegram
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.invariants.tables import failure
from eulynx_oracle.machines import MACHINE_OF
from eulynx_oracle.messages import is_dark
from eulynx_oracle.narration import in_words
from eulynx_oracle.trace import Trace, decode_or_none
from eulynx_oracle.tracking.timeline import Gap, Item
from eulynx_oracle.tracking.tracker import Tracking
from eulynx_oracle.window import Undecided, Window

_EXPECTED = "lamps and reports that the state tables allow"


@judges("follows-tables")
def follows_tables(window: Window) -> Outcome:
    """The signal has come to rest, and all that it did since the baseline is legal under some reading.

    With the argument `transition`, a pass speaks for that row's machine too, and remarks on it if it was not taken.
    """
    trace, transition = window.trace, window.arguments.get("transition")
    if transition and transition not in MACHINE_OF:
        return [window.finding(Verdict.INCONCLUSIVE, (), _EXPECTED, f"the tables have no transition {transition}")]
    cited = (rows.CONTROL_ASPECT, *([MACHINE_OF[transition].requirement] if transition else window.path))
    if not (trace.sees_lamps and window.profile.signal.optics):
        reason = "needs a signal with optics, and a rig that sees every lamp"
        return [window.finding(Verdict.NOT_RUN, cited, _EXPECTED, reason)]
    tracking = Tracking(_until_closed(window), window.signal)
    if tracking.departure:
        return [failure(tracking.departure, window.signal)]
    if tracking.doubt:
        until = tracking.doubt.t + window.profile.rasta.t_h_ms / 1000
        return Undecided(until, cited, _EXPECTED, f"{tracking.doubt.observed}, but the device was not heard from since")
    if tracking.hypotheses is None:
        return _lost(window, tracking.gap, cited)
    if not trace.continuous and not any(seen.earliest >= window.due + trace.settling_s for seen in window.views):
        return Undecided(window.due + trace.settling_s, cited, _EXPECTED, "nobody looked at the signal", look=True)
    if (unsettled_until := tracking.unsettled_until) is not None:
        return Undecided(unsettled_until, cited, _EXPECTED)

    events: list[Event] = [*window.views[1:], *(each.event for each in window.received)]
    until = min(max((each.t for each in events), default=window.due), window.end)
    missed = transition and all(credit.row != transition for credit in tracking.credits)
    remarks = (f"the signal behaved legally, but was not seen to take {transition}",) if missed else ()
    readings = tuple(sorted(tracking.readings))
    main = window.finding(Verdict.PASS, cited, _EXPECTED, "they did", events, until, remarks=remarks, readings=readings)
    if rows.CONTROL_LUMINOSITY not in cited or trace.can(Capability.SEE_LUMINOSITY):
        return [main]
    reason = "needs a rig that measures luminosity"
    return [main, window.finding(Verdict.NOT_RUN, [rows.CONTROL_LUMINOSITY], "the right luminosity", reason)]


def _until_closed(window: Window) -> Trace:
    """The trace as it stood when the bench went on."""
    trace, end = window.trace, window.closed_by
    return trace if end is None else Trace(trace.profile, trace.events[: end.index], trace.checks, trace.rigs, end.t)


def _lost(window: Window, gap: Item | None, cited: tuple[str, ...]) -> Outcome:
    if gap is None or isinstance(gap, Gap):
        reason = gap.reason if gap else "the signal was not connected while it was free of faults"
        return [window.finding(Verdict.INCONCLUSIVE, cited, _EXPECTED, f"its state is unknown: {reason}")]
    observed = in_words(window.profile, gap.event)
    telegram = decode_or_none(gap.event.data) if isinstance(gap.event, Telegram) else None
    if isinstance(telegram, sci.MsgResetPdi) and (reading := _excuse(window)):
        remark = "the signal answered a command that no interlocking would send with Msg_Reset_PDI"
        more = {"remarks": (remark,), "readings": (reading,)}
        return [window.finding(Verdict.PASS, cited, _EXPECTED, observed, [gap.event], gap.t, **more)]
    if isinstance(telegram, sci.MsgPdiNotAvailable):
        culprits = (rows.ESSENTIAL_STATES, rows.CONTROL_LUMINOSITY)
        return [window.finding(Verdict.FAIL, culprits, "the signal to stay operational", observed, [gap.event])]
    return [window.finding(Verdict.INCONCLUSIVE, cited, _EXPECTED, f"the connection ended: {observed}", [gap.event])]


def _excuse(window: Window) -> str | None:
    """The reading that lets a signal refuse the command of this step."""
    for cause in window.causes:
        if isinstance(cause.event, Telegram) and cause.event.purpose == "repeated":
            return "L16"
        dark = isinstance(cause.telegram, sci.CdIndicateSignalAspect) and is_dark(cause.telegram)
        if dark and not window.profile.signal.switchable_dark:
            return "L6"
    return None
