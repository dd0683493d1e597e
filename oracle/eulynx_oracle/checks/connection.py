"""Checks on the PDI connection as the Light Signal scenarios need it: its start, its end and its refusal."""

from eulynx_codecs import sci
from eulynx_model.events import Link, Switched
from eulynx_model.rig import Action
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.reports import initial_status
from eulynx_oracle.messages import AspectReport
from eulynx_oracle.narration import in_words, telegram_in_words
from eulynx_oracle.readiness import connected_by, dialling_s, ready_by
from eulynx_oracle.trace import Decoded
from eulynx_oracle.window import Undecided, Window


@judges("initial-status")
def reports_initial_status(window: Window) -> Outcome:
    """The connection comes about, and between its start and its completion come both reports (L1)."""
    status = initial_status(window)
    cited = (rows.CONTROL_ASPECT, rows.CONTROL_LUMINOSITY, rows.OBSERVE_ASPECT, rows.OBSERVE_LUMINOSITY, rows.REPORT)
    expected = f"an initial status of {status[0].words} and {status[1].words}"
    completed = _first(window, sci.MsgInitialisationCompleted)
    if completed is None:
        return _not_established(window, cited, expected)
    started = _first(window, sci.MsgStartInitialisation)
    repeated = []
    for report in status:
        same_type = [each for each in window.received if isinstance(each.telegram, report.TYPE)]
        during = [
            each for each in same_type if started and started.event.index < each.event.index < completed.event.index
        ]
        if not during:
            observed = f"no {report.TYPE.NAME} between the start of the initialisation and its completion"
            return [window.finding(Verdict.FAIL, report.PATH, expected, observed, [completed.event], readings=("L1",))]
        if wrong := next((each for each in same_type if not report.matches(each.telegram)), None):
            observed = telegram_in_words(window.profile, wrong.event.data)
            culprits, verdict = (*window.path, *cited), Verdict.FAIL
            if AspectReport.of(window.profile, None).matches(wrong.telegram) and not window.trace.sees_lamps:
                verdict, observed = Verdict.INCONCLUSIVE, f"{observed}, and no rig shows that the lamps are sound"
            return [window.finding(verdict, culprits, expected, observed, [wrong.event], readings=("L1",))]
        repeated += same_type[len(during) :][:1]
    # A repeat may follow. Wait it out, or it would be taken for the answer to the first stimulus.
    until = completed.event.t + rows.limit_s(rows.REPORT_DEADLINE) + window.profile.limits.transport_s
    if len(repeated) == len(status):
        until = max(each.event.t for each in repeated)
    elif window.end < until:
        return Undecided(until, cited, expected)
    events = [each.event for each in window.received if isinstance(each.telegram, (status[0].TYPE, status[1].TYPE))]
    observed = " and ".join(telegram_in_words(window.profile, event.data) for event in events[:2])
    return [window.finding(Verdict.PASS, cited, expected, observed, events, until, readings=("L1",))]


@judges("connects")
def connects(window: Window) -> Outcome:
    """The device is in INITIALISING, or comes to be: it accepts a PDI connection."""
    expected = "a PDI connection"
    completed = _first(window, sci.MsgInitialisationCompleted)
    if completed is None:
        return _not_established(window, (rows.ESSENTIAL_STATES,), expected)
    event = completed.event
    return [window.finding(Verdict.PASS, [rows.ESSENTIAL_STATES], expected, "it was established", [event], event.t)]


@judges("refuses-connection")
def refuses_connection(window: Window) -> Outcome:
    """No PDI connection comes about, even when a device outside FALLBACK_MODE would long be ready."""
    cited = (rows.ESSENTIAL_STATES, rows.CONTROL_LUMINOSITY) if _luminosity_failed(window) else (rows.ESSENTIAL_STATES,)
    expected = "no PDI connection in FALLBACK_MODE"
    if accepted := _first(window, sci.MsgPdiVersionCheck) or _first(window, sci.MsgPdiAvailable):
        observed = telegram_in_words(window.profile, accepted.event.data)
        return [window.finding(Verdict.FAIL, cited, expected, observed, [accepted.event], readings=("L11",))]
    sent = (each for each in window.trace.sent(window.signal) if window.holds(each.event))
    asked = [each.event for each in sent if isinstance(each.telegram, sci.CdPdiVersionCheck)]
    ready = max(ready_by(window), window.due)
    lost = any(not link.up for link in window.all(Link) if asked and link.index > asked[-1].index)
    until = (
        max(ready, asked[-1].t) + window.profile.limits.answer_s
        if asked and not lost
        else ready + dialling_s(window.profile)
    )
    if window.end < until:
        return Undecided(until, cited, expected)
    refusal = _first(window, sci.MsgPdiNotAvailable)
    answer = "Msg_PDI_Not_Available" if refusal else "no answer to the version check" if asked else "no safe connection"
    observed = f"{answer}, and no connection in {until - window.anchor.t:.1f} s"
    events = [refusal.event] if refusal else asked
    return [window.finding(Verdict.PASS, cited, expected, observed, events, until, readings=("L11",))]


@judges("connection-ends")
def connection_ends(window: Window) -> Outcome:
    """The device leaves OPERATIONAL: it says that PDI is not available, or lets the link drop (L14)."""
    cited, expected = (rows.ESSENTIAL_STATES,), "Msg_PDI_Not_Available or the loss of the safe connection"
    limits = window.profile.limits
    until = window.anchor.latest + limits.fault_detection_s + window.profile.rasta.t_max_ms / 1000 + limits.answer_s
    refusal = _first(window, sci.MsgPdiNotAvailable)
    end = refusal.event if refusal else next((link for link in window.all(Link) if not link.up), None)
    if end and end.earliest <= until:
        observed = in_words(window.profile, end)
        return [window.finding(Verdict.PASS, cited, expected, observed, [end], end.t, readings=("L14",))]
    if window.end < until:
        return Undecided(until, cited, expected)
    return [window.finding(Verdict.FAIL, cited, expected, "the PDI connection stayed up", readings=("L14",))]


def _first(window: Window, kind: type[sci.SciTelegram]) -> Decoded | None:
    return next((each for each in window.received if isinstance(each.telegram, kind)), None)


def _luminosity_failed(window: Window) -> bool:
    return any(each.action is Action.BREAK_LUMINOSITY for each in window.trace.all(Switched))


def _not_established(window: Window, cited: tuple[str, ...], expected: str) -> Outcome:
    until = connected_by(window)
    if window.end < until:
        return Undecided(until, (rows.ESSENTIAL_STATES, *cited), expected, "the PDI connection was not established")
    # A device that we never heard from may be unplugged, or configured for other addresses.
    heard = any(link.up for link in window.trace.all(Link))
    last = [each.event for each in window.received[-1:]]
    observed = f"no PDI connection in {until - window.anchor.t:.1f} s"
    observed += f"; its last telegram was {in_words(window.profile, last[0])}" if last else ""
    started = _first(window, sci.MsgStartInitialisation)
    culprits = [rows.REPORT] if started else [rows.ESSENTIAL_STATES]
    verdict = Verdict.FAIL if heard else Verdict.INCONCLUSIVE
    main = window.finding(verdict, culprits, expected, observed, last, readings=("declared-limits",))
    untold = [row for row in cited if row not in culprits]
    return [main, *([window.finding(Verdict.INCONCLUSIVE, untold, expected, observed)] if untold else [])]
