"""Checks on what the signal reports after a stimulus, and on its silence."""

from collections.abc import Callable, Sequence

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.expectations.light_signal import (
    GivesInitialStatus,
    Reports,
    SendsNothingElse,
    Settles,
    TakesPermittedValue,
)
from eulynx_model.rig import Capability, View
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.deadlines import StateChange, change_of_state, report_in_time
from eulynx_oracle.light_signal.expected_reports import (
    AspectReport,
    LuminosityReport,
    Report,
    expected_report,
    fits_view,
    is_dark,
    reports_fitting,
    with_hint_on_refusal,
)
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.light_signal.initial_status import initial_status, overtaken_statuses
from eulynx_oracle.light_signal.suspects import Suspect, suspect_of
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.pdi.errors import tolerated
from eulynx_oracle.pdi.exchange import Exchange
from eulynx_oracle.timeline.lamps import LampInterval, appearance, lit
from eulynx_oracle.timeline.stimuli import StimulusKind
from eulynx_oracle.timeline.telegrams import TracedTelegram, problem_of
from eulynx_oracle.window import Outcome, Undecided, Window

Matcher = Callable[[sci.SciTelegram | None], bool]
_HANDSHAKE = (
    sci.MsgPdiNotAvailable,
    sci.MsgPdiAvailable,
    sci.MsgPdiVersionCheck,
    sci.MsgStartInitialisation,
    sci.MsgInitialisationCompleted,
)


@judges(Reports)
def reports(window: Window, check: Reports) -> Outcome:
    report = expected_report(window.profile.signal, check)
    cited, expected = (*window.path, *report.PATH), f"a report of {report.words}"
    timed = (ids.REPORT_DEADLINE,) if check.timed else ()
    if not _is_owed(window, check):
        observed = "none was due, since the signal had already reported that"
        return [window.finding(Verdict.PASS, cited, expected, observed, readings=("L9",))]
    same_type = [traced for traced in _while_undisturbed(window) if isinstance(traced.telegram, report.TYPE)]
    if not same_type or not report.matches(same_type[-1].telegram):
        if window.heard_after(report_due(window)) is None and not window.ended_connection:
            return window.until_heard(report_due(window), (*cited, *timed), expected)
        return [_not_reported(window, report, same_type, timed)]

    while len(same_type) > 1 and report.matches(same_type[-2].telegram):
        same_type.pop()
    first = same_type[-1]
    until = first.event.t
    if (
        _may_double(window, report)
        and sum(isinstance(traced.telegram, report.TYPE) for traced in window.from_device) < 2
    ):
        # Wait it out, or it would be taken for the next answer.
        until = first.latest + window.timeline.element.report_s
        if window.heard_after(until) is None:
            return window.until_heard(until, (*cited, *timed), expected)
    observed = telegram_in_words(window.profile, first.event.data)
    readings = ("no-aspect-vector", "L5") if check.aspect is None and check.luminosity is None else ()
    main = window.finding(Verdict.PASS, cited, expected, observed, [first.event], until, readings=readings)
    return [main] if window.check.precondition else _with_timing(window, main, report, first, check.timed)


@judges(TakesPermittedValue)
def takes_permitted_value(window: Window, check: TakesPermittedValue) -> Outcome:
    reset = window.first(sci.MsgResetPdi)
    if reset is None or not check.may_refuse:
        return reports(window, check)
    exchange = Exchange(window, "a report of the aspect, or Msg_Reset_PDI", [ids.RECEIVE], ["error-classes"])
    return tolerated(exchange, "it refused 'not applicable' for a field that it is configured to use", reset.event.t)


@judges(SendsNothingElse)
def sends_nothing_else(window: Window, check: SendsNothingElse) -> Outcome:
    """Watches for as long as anything could come."""
    cited, expected = (
        (*window.path, *window.timeline.element.reporting),
        "only the telegrams that the scenario calls for",
    )
    owed, allowed = _allowances(window)
    readings = []
    until = report_due(window) if check.for_s is None else window.anchor.latest + check.for_s
    for traced in _while_undisturbed(window):
        if check.for_s is not None and traced.earliest > until:
            break
        if (matcher := next((matcher for matcher in owed if matcher(traced.telegram)), None)) is not None:
            owed.remove(matcher)
        elif extra := next((extra for extra in allowed if extra[0](traced.telegram)), None):
            allowed.remove(extra)
            readings.append(extra[1])
        else:
            observed = f"it sent {telegram_in_words(window.profile, traced.event.data)}, which nothing called for"
            broken = _culprit_of_extra(window, traced)
            return [window.finding(Verdict.FAIL, cited, expected, observed, [traced.event], broken=broken)]
    if (ended := window.broken_connection) and ended.down:
        observed = "the safe connection ended, so a telegram could not have come"
        return [window.finding(Verdict.INCONCLUSIVE, cited, expected, observed, [ended.down])]
    if (heard := window.heard_after(until)) is None:
        return window.until_heard(until, cited, expected)
    observed = f"no other in {heard - window.anchor.t:.2f} s, with the safe connection alive"
    return [window.finding(Verdict.PASS, cited, expected, observed, until=heard, readings=tuple(readings))]


@judges(Settles)
def settles(window: Window, check: Settles) -> Outcome:
    """Waits until the signal has had time to react.

    If the lamps show that a fault had no effect, no report follows it.
    """
    timeline, expected = window.timeline, "time for the device to react"
    kinds = {cause.kind for cause in window.causes}
    sure = (cause.surely_due for cause in window.causes if cause.ends or cause.deadline)
    until = max([window.due, *sure]) + timeline.settling_s
    connected = check.connected and kinds <= {StimulusKind.COMMAND, StimulusKind.FAULT}
    if connected and (ended := window.ended_connection) and ended.down:
        return [window.finding(Verdict.INCONCLUSIVE, (), expected, "the safe connection ended", [ended.down])]
    intervals = _watched_lamps(window) if timeline.can(Capability.SEE_LUMINOSITY) else []
    unmoved = kinds == {StimulusKind.FAULT} and len(intervals) == 1 and lit(intervals[0].view)
    if connected and not unmoved:
        if (heard := window.heard_after(report_due(window))) is None:
            return window.until_heard(report_due(window), (), expected)
        until = heard
    elif window.end < until or (unmoved and window.watched_until < until):
        return Undecided(min(until, window.due + window.profile.rasta.t_max_ms / 500 + 1), (), expected)
    return [window.finding(Verdict.PASS, (), expected, f"{until - window.anchor.t:.2f} s passed", until=until)]


def report_due(window: Window) -> float:
    """Returns the latest that the device may send a report, if the lamps take all their time (L15)."""
    completed = [
        traced.latest for traced in window.from_device if isinstance(traced.telegram, sci.MsgInitialisationCompleted)
    ]
    return max([window.due, *completed]) + window.timeline.element.report_s


def _while_undisturbed(window: Window) -> list[TracedTelegram]:
    """Returns the device's telegrams until the safe connection was lost.

    What comes on a later safe connection, after a loss, answers nothing of this check.
    """
    ended = window.broken_connection
    last = ended.down.index if ended and ended.down else len(window.timeline.events)
    return [traced for traced in window.from_device if traced.event.index < last]


def _watched_lamps(window: Window) -> list[LampInterval]:
    timeline = window.timeline
    return window.intervals() if timeline.sees_lamps and timeline.continuous and window.profile.signal.optics else []


def _not_reported(window: Window, report: Report, same_type: Sequence[TracedTelegram], timed: Sequence[str]) -> Finding:
    """Fails a report that is missing or wrong.

    Lamps that show what should have been reported clear the machines before them.
    """
    last = [traced.event for traced in same_type[-1:]]
    observed = telegram_in_words(window.profile, last[0].data) if last else "none came"
    if (ended := window.ended_connection) and ended.ended_by_device:
        observed += ", and the device ended the safe connection of its own accord"
    intervals, broken = _watched_lamps(window), []
    suspect = _suspect(window, report, intervals[-1].view if intervals else None, window.due)
    if spoilt := [name for traced in window.from_device for name in _broken_by_its_bytes(traced)]:
        observed, broken = "an invalid telegram came", spoilt[:1]
    elif suspect.requirement == ids.RECEIVE or (
        intervals and fits_view(window.profile.signal, report, intervals[-1].view) is False
    ):
        broken = [suspect.requirement] * suspect.certain
    elif any(_tells_of_failed_luminosity(window, traced) for traced in window.from_device):
        broken = [ids.CONTROL_LUMINOSITY]
    elif intervals or (window.profile.signal.optics and not same_type):
        broken = [ids.REPORT, *(timed if len(intervals) > 1 and not same_type else ())]
    due = report_due(window)
    more = {"broken": broken, "grounds": window.silence(min(due, window.end))}
    path = (suspect.requirement, report.CONTROL, *window.path, *report.PATH, *timed)
    observed = with_hint_on_refusal(window, observed)
    return window.finding(Verdict.FAIL, path, f"a report of {report.words}", observed, last, due, **more)


def _broken_by_its_bytes(traced: TracedTelegram) -> tuple[str, ...]:
    problem = None if traced.telegram else problem_of(traced.event.data)
    return (problem.requirement,) if problem and problem.requirement else ()


def _suspect(window: Window, report: Report, view: View | None, time: float) -> Suspect:
    cause = window.causes[-1] if window.causes else None
    return suspect_of(window.timeline, window.signal, cause, time, view, control=report.CONTROL)


def _tells_of_failed_luminosity(window: Window, traced: TracedTelegram) -> bool:
    failed = FaultHistory(window.timeline, window.signal).luminosities(since=traced.latest, until=traced.latest)
    return traced.connection is not None and LuminosityReport(tuple(failed)).matches(traced.telegram)


def _culprit_of_extra(window: Window, traced: TracedTelegram) -> tuple[str, ...]:
    """Names the requirement that an unexpected telegram breaks.

    A true report of a change that should not have happened is no fault of the reporting.
    """
    if spoilt := _broken_by_its_bytes(traced):
        return spoilt
    if traced.telegram and traced.telegram.GENERIC:
        return (ids.ESSENTIAL_STATES if isinstance(traced.telegram, sci.MsgPdiNotAvailable) else ids.RECEIVE,)
    if _tells_of_failed_luminosity(window, traced):
        return (ids.CONTROL_LUMINOSITY,)
    intervals, signal = _watched_lamps(window), window.profile.signal
    for interval in intervals[1:] if traced.connection else ():
        for report in reports_fitting(signal, interval.view):
            if report.matches(traced.telegram) and not fits_view(signal, report, intervals[0].view):
                expected = (expected_report(signal, check) for _, check in window.siblings(Reports))
                if not any(other.matches(traced.telegram) for other in expected):
                    return (_suspect(window, report, interval.view, traced.latest).requirement,)
    return (ids.REPORT,)


def _may_double(window: Window, report: Report) -> bool:
    """Says whether the aspect and the dark flag change together, which the machine reports twice (L2)."""
    before = _last_aspect_report(window)
    if not isinstance(report, AspectReport) or report.dark is None or before is None:
        return False
    return bytes(before.vector) != report.vector and is_dark(before) != report.dark


def _last_aspect_report(window: Window) -> sci.MsgIndicatedSignalAspect | None:
    earlier = (traced.telegram for traced in reversed(window.from_device_before))
    return next((telegram for telegram in earlier if isinstance(telegram, sci.MsgIndicatedSignalAspect)), None)


def _is_owed(window: Window, check: Reports) -> bool:
    report = expected_report(window.profile.signal, check)
    earlier = [traced.telegram for traced in window.from_device_before if isinstance(traced.telegram, report.TYPE)]
    return not (check.if_changed and earlier and report.matches(earlier[-1]))


def _allowances(window: Window) -> tuple[list[Matcher], list[tuple[Matcher, str]]]:
    """Returns the telegrams that may arrive, once each: those that are owed, and those that a reading tolerates."""
    signal, before = window.profile.signal, _last_aspect_report(window)
    owed: list[Matcher] = []
    allowed: list[tuple[Matcher, str]] = []
    none = AspectReport.of(signal, None)
    if none.matches(before):
        allowed.append((none.matches, "L8"))
    for sibling, check in window.siblings(Reports):
        report = expected_report(signal, check)
        if _is_owed(sibling, check):
            owed.append(report.matches)
        if isinstance(report, AspectReport) and before and (_may_double(sibling, report) or none.matches(before)):
            allowed.append((_either(report, AspectReport(bytes(before.vector), report.dark, "")), "L2"))
    for sibling, status_check in window.siblings(GivesInitialStatus):
        status = initial_status(signal, status_check)
        owed += [*(report.matches for report in status), *map(_of_type, _HANDSHAKE)]
        allowed += [(report.matches, "L1") for report in status]
        for overtaken in overtaken_statuses(sibling, status):
            allowed += [(_of_type(type(overtaken.telegram)), "L1")]
    return owed, allowed


def _either(first: Report, second: Report) -> Matcher:
    return lambda telegram: first.matches(telegram) or second.matches(telegram)


def _of_type(kind: type) -> Matcher:
    return lambda telegram: isinstance(telegram, kind)


def _with_timing(window: Window, main: Finding, report: Report, traced: TracedTelegram, timed: bool) -> list[Finding]:
    """Adds the finding on the report's deadline.

    Where the lamps do not date the change of state, the stimulus and its own limit enclose it.
    """
    intervals = _watched_lamps(window)
    change = StateChange(window.start, window.due)
    if len(intervals) > 1 and fits_view(window.profile.signal, report, intervals[-1].view) is not False:
        looks = [appearance(interval.view) for interval in intervals]
        arrival = looks.index(looks[-1], 1)  # what follows it is for `relapses`
        change = change_of_state(intervals[arrival - 1], intervals[arrival], window.stimuli)
    if (
        change.seen
        and (early_s := change.earliest - traced.latest) > window.timeline.settling_s + window.timeline.wire.delay_s
    ):
        observed = f"{main.observed}, {early_s * 1000:.0f} ms before the lamps showed it"
        more = {"broken": (ids.REPORT,), "grounds": window.grounds(Basis.TIME, traced.latest, change.earliest)}
        expected = f"{main.expected}, only once the lamps show it"
        main = window.finding(Verdict.FAIL, main.requirements, expected, observed, [traced.event], None, **more)
    timing = report_in_time(change, traced)
    if timing.verdict is Verdict.FAIL and not change.seen:
        # Either step may have been the late one, and the wire cannot say which.
        late = [cause.deadline for cause in window.causes if cause.deadline] or main.requirements
        grounds = timing.grounds and timing.grounds.model_copy(update={"stimuli": window.awaited})
        return [main, timing.model_copy(update={"on_path": tuple(late), "grounds": grounds})]
    if not timed and timing.verdict is not Verdict.FAIL:
        return [main]
    if not intervals:
        observed = "needs a rig that watches the lamps; by telegrams alone it was not late"
        return [main, window.finding(Verdict.NOT_RUN, timing.requirements, timing.expected, observed, [traced.event])]
    return [main, timing]
