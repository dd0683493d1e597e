"""The report follows the lamps in time. This needs no state, so it holds for every aspect of the profile's table."""

from collections.abc import Iterator
from itertools import zip_longest
from math import inf

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame, Link, OpcUa, Stall, Telegram
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import View
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.invariants import invariant
from eulynx_oracle.messages import AspectReport, LuminosityReport, Report
from eulynx_oracle.narration import in_words, view_in_words
from eulynx_oracle.sights import lit
from eulynx_oracle.stimuli import stimuli
from eulynx_oracle.trace import Decoded, Trace
from eulynx_oracle.tracking.timeline import is_activation
from eulynx_oracle.tracking.views import Steady, steady_views


@invariant("report-follows-lamps")
def report_follows_lamps(trace: Trace) -> Iterator[Finding]:
    if trace.all(Stall) or not trace.phase("baseline") or not trace.profile.signal.optics:
        return
    for signal in (None, *(each.operational_id for each in trace.profile.neighbours)):
        spans = steady_views(trace, signal)
        first_light = next((span.since for span in spans if lit(span.seen.view)), inf)
        faults = list(_faults(trace, signal))
        for since, until in _undisturbed_connections(trace, signal):
            for span in (each for each in spans if each.since >= first_light):
                # The view may be a failure's own doing, and then the state changes only when that is noticed.
                noticed = (due for earliest, due in faults if earliest <= span.since)
                changed = max(span.since, since, *noticed)
                due = changed + rows.limit_s(rows.REPORT_DEADLINE) + trace.profile.limits.transport_s
                if due < min(span.until, until) and not any(changed < earliest <= due for earliest, _ in faults):
                    yield from _missing_reports(trace, signal, span, due)


def _faults(trace: Trace, signal: str | None) -> Iterator[tuple[float, float]]:
    """When each may have struck, and by when it is noticed: a luminosity perhaps only at the next command (L10)."""
    found = stimuli(trace, signal)
    for each, following in zip_longest(found, found[1:]):
        if each.deadline is None:
            waits = each.kind == "luminosity-fault" and following and following.kind == "luminosity"
            yield each.earliest, max(each.due, following.due) if waits else each.due


def _missing_reports(trace: Trace, signal: str | None, span: Steady, due: float) -> Iterator[Finding]:
    view = span.seen.view
    for fitting in filter(None, (_aspect_reports(trace, view), _luminosity_reports(view))):
        reports = [each for each in trace.received(signal) if isinstance(each.telegram, fitting[0].TYPE)]
        earlier = [each for each in reports if each.event.latest < span.seen.earliest]
        later = reports[len(earlier) :]
        right = next((each for each in earlier[-1:] + later if _fits(each, fitting)), None)
        if right and right.event.earliest <= due:
            continue
        is_late = right is not None and right.event.earliest <= span.until
        last = [each.event for each in reports if each.event.earliest <= due][-1:]
        observed = f"the last by then was {in_words(trace.profile, last[0])}" if last else "none came"
        if right and is_late:
            observed = f"it came after {(right.event.t - span.seen.t) * 1000:.0f} ms"
        yield Finding(
            verdict=Verdict.FAIL,
            requirements=(rows.REPORT_DEADLINE,) if is_late else (rows.REPORT_DEADLINE, *fitting[0].PATH),
            expected=f"a report of {view_in_words(trace.profile, view)} within 800 ms of showing it",
            observed=f"{signal}: {observed}" if signal else observed,
            events=(span.seen.index, *(event.index for event in last)),
            readings=("L15",),
        )


def _fits(received: Decoded, fitting: list[Report]) -> bool:
    return any(report.matches(received.telegram) for report in fitting)


def _aspect_reports(trace: Trace, view: View) -> list[Report]:
    """Those that fit the view. Lamps that are no aspect of the table are not this rule's concern."""
    profile = trace.profile
    if lit(view):
        return [AspectReport.of(profile, name) for name in _aspects_with(profile.signal, view)]
    dark = (AspectReport.of(profile, aspect.name, dark=True) for aspect in profile.signal.aspects)
    return [AspectReport.of(profile, None), *dark]


def _aspects_with(signal: Signal, view: View) -> list[str]:
    lamps = (set(view.lamps), set(view.flashing))
    return [aspect.name for aspect in signal.aspects if (set(aspect.lamps), set(aspect.flashing)) == lamps]


def _luminosity_reports(view: View) -> list[Report]:
    return [LuminosityReport((view.luminosity,))] if view.luminosity and lit(view) else []


def _undisturbed_connections(trace: Trace, signal: str | None) -> Iterator[tuple[float, float]]:
    """From each Msg_Initialisation_Completed, for as long as the device certainly held the connection."""
    ours = {each.event.index for each in stimuli(trace, signal) if each.kind in ("disconnection", "start", "stop")}
    generic = {
        each.event.index
        for each in trace.telegrams
        if each.signal == signal and each.telegram and each.telegram.GENERIC
    }
    heard = [frame for frame in trace.all(Frame) if frame.direction == "received"]
    activation = next((each.index for each in trace.all(OpcUa) if is_activation(each)), inf)
    for completed in trace.received(signal):
        start = completed.event
        if not isinstance(completed.telegram, sci.MsgInitialisationCompleted) or start.index > activation:
            continue
        rest = trace.events[start.index + 1 :]
        end = next((each for each in rest if each.index in ours or each.index in generic or _disturbs(each)), None)
        until = end.earliest if end else trace.now
        if trace.profile.rasta.transport != "grpc":  # which has no heartbeats
            until = max((frame.earliest for frame in heard if frame.earliest <= until), default=-inf)
        if end and end.index not in ours:  # the device may have known of it for a while
            until -= trace.profile.rasta.t_max_ms / 1000
        yield start.latest, until


def _disturbs(event: Event) -> bool:
    match event:
        case Frame():
            return event.disturbed is not None
        case OpcUa():
            return is_activation(event)
        case Telegram():
            return event.purpose in ("invalid", "untimely")
    return isinstance(event, Link)
