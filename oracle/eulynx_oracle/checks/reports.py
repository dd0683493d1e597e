"""Checks on what the signal reports after a stimulus, and on its silence."""

from collections.abc import Callable

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Seen
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.lamps import LATENESS_S
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.messages import AspectReport, LuminosityReport, Report, is_dark
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.sights import last_change, lit, spans
from eulynx_oracle.trace import Decoded
from eulynx_oracle.window import Undecided, Window

Matcher = Callable[[sci.SciTelegram | None], bool]


@judges("reports")
def reports(window: Window) -> Outcome:
    """The last report of its type is the expected one. With `timed`, Eu.LS.734 is measured as well."""
    report = expected_report(window)
    cited, expected = (*window.path, *report.PATH), f"a report of {report.words}"
    timed = [rows.REPORT_DEADLINE] if window.arguments.get("timed") else []
    if not _is_owed(window, report):
        observed = "none was owed, since that was the last report"
        return [window.finding(Verdict.PASS, cited, expected, observed, readings=("L9",))]
    same_type = [each for each in window.received if isinstance(each.telegram, report.TYPE)]
    if not same_type or not report.matches(same_type[-1].telegram):
        patient = report_due(window) + (LATENESS_S if window.closed_by is None else 0)
        if window.heard_after(patient) is None and not window.link_lost:
            return Undecided(patient + _heartbeat_s(window), (*cited, *timed), expected)
        last = (same_type or window.received)[-1:]
        observed = telegram_in_words(window.profile, last[0].event.data) if last else "none came"
        missed = timed if _change_of_state(window) and not same_type else []
        wrong = window.finding(Verdict.FAIL, [*cited, *missed], expected, observed, [each.event for each in last])
        untimed = window.finding(
            Verdict.INCONCLUSIVE, timed, f"{expected} in time", "there was no right report to time"
        )
        return [window.unless_link_lost(wrong), *([untimed] if timed and not missed else [])]

    first = same_type[-1]
    for each in reversed(same_type):
        if not report.matches(each.telegram):
            break
        first = each
    until = first.event.t
    if may_double(window, report) and len(same_type) < 2:  # wait it out, or it would be taken for the next answer
        until = first.event.t + rows.limit_s(rows.REPORT_DEADLINE) + window.profile.limits.transport_s
        if window.end < until:
            return Undecided(until, (*cited, *timed), expected)
    observed = telegram_in_words(window.profile, first.event.data)
    readings = ("no-aspect-vector", "L5") if window.arguments.get("aspect", "") is None else ()
    main = window.finding(Verdict.PASS, cited, expected, observed, [first.event], until, readings=readings)
    return [main] if window.check.precondition else _with_timing(window, main, first, bool(timed))


@judges("nothing-else")
def nothing_else(window: Window) -> Outcome:
    """Nothing arrives but what the other checks on this stimulus expect, for as long as anything could."""
    cited = (*window.path, rows.OBSERVE_ASPECT, rows.OBSERVE_LUMINOSITY, rows.REPORT)
    expected = "no further telegram"
    owed, tolerated = _allowances(window)
    readings = []
    for each in window.received:
        if (matcher := next((matcher for matcher in owed if matcher(each.telegram)), None)) is not None:
            owed.remove(matcher)
        elif extra := next((extra for extra in tolerated if extra[0](each.telegram)), None):
            tolerated.remove(extra)
            readings.append(extra[1])
        else:
            observed = telegram_in_words(window.profile, each.event.data)
            return [window.finding(Verdict.FAIL, cited, expected, observed, [each.event])]
    if window.link_lost:
        observed = "the safe connection was lost, so the silence proves nothing"
        return [window.finding(Verdict.INCONCLUSIVE, cited, expected, observed, [window.link_lost])]
    until = report_due(window)
    heard = window.heard_after(until)
    if heard is None:
        reason = "the device was not heard from at the end of the watch"
        return Undecided(until if window.end < until else until + _heartbeat_s(window), cited, expected, reason)
    observed = f"none in {heard - window.anchor.t:.2f} s, with the link alive"
    return [window.finding(Verdict.PASS, cited, expected, observed, until=heard, readings=tuple(readings))]


@judges("settled")
def settled(window: Window) -> Outcome:
    """A stimulus that only prepares a scenario has had its time. If the lamps show no effect, no report follows."""
    until = window.due + window.trace.settling_s
    unmoved = window.trace.sees_lamps and window.trace.continuous and window.views and lit(window.views[0].view)
    if window.arguments["connected"] and (not unmoved or last_change(window)):
        until = report_due(window)
    expected = "time for the signal to react"
    if window.end < until or (unmoved and window.watched_until < min(until, window.due)):
        return Undecided(until, (), expected)
    return [window.finding(Verdict.PASS, (), expected, f"{until - window.anchor.t:.2f} s passed", until=until)]


def expected_report(window: Window) -> Report:
    arguments = window.arguments
    if "luminosity" in arguments:
        return LuminosityReport((arguments["luminosity"],))
    return AspectReport.of(window.profile, arguments["aspect"], bool(arguments.get("dark")))


def report_due(window: Window) -> float:
    """The latest that a report may arrive, if the lamps take all their time (L15)."""
    completed = [each.event.t for each in window.received if isinstance(each.telegram, sci.MsgInitialisationCompleted)]
    return max([window.due, *completed]) + rows.limit_s(rows.REPORT_DEADLINE) + window.profile.limits.transport_s


def may_double(window: Window, report: Report) -> bool:
    """Whether the aspect and the dark flag change together, which the machine reports twice (L2)."""
    before = _last_aspect_report(window)
    if not isinstance(report, AspectReport) or report.dark is None or before is None:
        return False
    return bytes(before.vector) != report.vector and is_dark(before) != report.dark


def _last_aspect_report(window: Window) -> sci.MsgIndicatedSignalAspect | None:
    earlier = (each.telegram for each in reversed(window.received_before))
    return next((each for each in earlier if isinstance(each, sci.MsgIndicatedSignalAspect)), None)


def _is_owed(window: Window, report: Report) -> bool:
    earlier = [each.telegram for each in window.received_before if isinstance(each.telegram, report.TYPE)]
    return not (window.arguments.get("if_changed") and earlier and report.matches(earlier[-1]))


def _heartbeat_s(window: Window) -> float:
    return window.profile.rasta.t_h_ms / 1000


def _allowances(window: Window) -> tuple[list[Matcher], list[tuple[Matcher, str]]]:
    """The telegrams that may arrive, once each: those that are owed, and those that a reading tolerates."""
    owed: list[Matcher] = []
    tolerated: list[tuple[Matcher, str]] = []
    before = _last_aspect_report(window)
    none = AspectReport.of(window.profile, None)
    if none.matches(before):
        tolerated.append((none.matches, "L8"))
    for sibling in window.siblings("reports"):
        report = expected_report(sibling)
        if _is_owed(sibling, report):
            owed.append(report.matches)
        if isinstance(report, AspectReport) and before and (may_double(sibling, report) or none.matches(before)):
            tolerated.append((_either(report, AspectReport(bytes(before.vector), report.dark, "")), "L2"))
    for sibling in window.siblings("initial-status"):
        status = initial_status(sibling)
        owed += [report.matches for report in status]
        tolerated += [(report.matches, "L1") for report in status]
        handshake = (sci.MsgPdiNotAvailable, sci.MsgPdiAvailable, sci.MsgPdiVersionCheck, sci.MsgStartInitialisation)
        owed += [_of_type(kind) for kind in (*handshake, sci.MsgInitialisationCompleted)]
    return owed, tolerated


def initial_status(window: Window) -> tuple[AspectReport, LuminosityReport]:
    arguments = window.arguments
    return AspectReport.of(window.profile, arguments["aspect"]), LuminosityReport(tuple(arguments["luminosities"]))


def _either(first: Report, second: Report) -> Matcher:
    return lambda telegram: first.matches(telegram) or second.matches(telegram)


def _of_type(kind: type[sci.SciTelegram]) -> Matcher:
    return lambda telegram: isinstance(telegram, kind)


def _change_of_state(window: Window) -> Seen | None:
    """The change of the lamps that the controller made. A lamp that goes out by its own failure is none."""
    if not (window.trace.sees_lamps and window.trace.continuous) or (change := last_change(window)) is None:
        return None
    before = spans(window)[0].seen.view
    faulted = any(cause.deadline is None for cause in window.causes)
    return None if faulted and lit(change.view) < lit(before) else change


def _with_timing(window: Window, main: Finding, report: Decoded, timed: bool) -> list[Finding]:
    limit_s, transport_s = rows.limit_s(rows.REPORT_DEADLINE), window.profile.limits.transport_s
    expected = f"the report within {limit_s * 1000:.0f} ms of the change of state"
    sent_earliest, sent_latest = report.event.earliest - transport_s, report.event.latest
    change = _change_of_state(window)
    if change:
        if change.earliest - sent_latest > window.trace.settling_s + transport_s:
            observed = f"{main.observed}, {(change.t - report.event.t) * 1000:.0f} ms before the lamps showed it"
            main = main.model_copy(update={"verdict": Verdict.FAIL, "observed": observed})
        time = between(sent_earliest - change.latest, sent_latest - change.earliest, limit_s)
    else:  # the state changed unseen, at some time that the stimulus and its own limit enclose
        time = between(sent_earliest - window.due, sent_latest - window.start, limit_s)
    verdict, events = decide(time), (report.event, change) if change else (report.event,)
    watching = window.trace.sees_lamps and window.trace.continuous
    if verdict is Verdict.FAIL and not change:
        # Either step may have been the late one, and the wire cannot say which.
        late = [cause.deadline for cause in window.causes if cause.deadline] or main.requirements
        cited = [rows.REPORT_DEADLINE, *late]
        return [main, window.finding(verdict, cited, expected, in_words(time), events, measurement=time)]
    if not timed and verdict is not Verdict.FAIL:
        return [main]
    if not watching:
        observed = "needs a rig that watches the lamps; by telegrams alone it was not late"
        return [main, window.finding(Verdict.NOT_RUN, [rows.REPORT_DEADLINE], expected, observed, events)]
    return [main, window.finding(verdict, [rows.REPORT_DEADLINE], expected, in_words(time), events, measurement=time)]
