"""Checks on what the signal makes of a telegram that is invalid or comes at the wrong moment."""

from eulynx_codecs import sci
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.pdi.exchange import STATUS, Exchange, row
from eulynx_oracle.checks.reports import reports
from eulynx_oracle.messages import AspectReport, LuminosityReport
from eulynx_oracle.narration import view_in_words
from eulynx_oracle.sights import lit, spans
from eulynx_oracle.trace import Decoded
from eulynx_oracle.window import Undecided, Window

_ROWS = {
    sci.ResetReason.PROTOCOL_ERROR: row(276),
    sci.ResetReason.FORMAL_TELEGRAM_ERROR: row(277),
    sci.ResetReason.CONTENT_TELEGRAM_ERROR: row(278),
}


@judges("pdi-reset")
def resets(window: Window) -> Outcome:
    """Msg_Reset_PDI comes, and no report shows that the telegram was obeyed. `error` is the class that we expect.

    With `may_ignore`, no official source says that the telegram is an error of this connection.
    """
    error, may_ignore = sci.ResetReason[window.arguments["error"]], window.arguments.get("may_ignore")
    expected = "Msg_Reset_PDI" + (", or no reaction" if may_ignore else "")
    exchange = Exchange(window, expected, [_ROWS[error]], ["error-classes"])
    if obeyed := next((each for each in window.received if _shows_obedience(window, each)), None):
        return [exchange.finding(Verdict.FAIL, f"it obeyed, and sent {exchange.words(obeyed)}", obeyed.event)]
    if not exchange.replies:
        return _ignored(exchange) if may_ignore else exchange.unanswered(exchange.answer_due)
    reply = exchange.replies[0]
    if not isinstance(reply.telegram, sci.MsgResetPdi):
        return exchange.unexpected(reply)
    remark = f"it gave the reason '{_in_words(reply.telegram.reason)}', where we would give '{_in_words(error)}'"
    return exchange.answered(reply, remarks=[] if reply.telegram.reason is error else [remark])


@judges("pdi-permitted")
def takes_permitted_value(window: Window) -> Outcome:
    """The command is obeyed. With `may_refuse`, the signal uses the field, so it may find "not applicable" invalid."""
    exchange = Exchange(window, "a report of the aspect, or Msg_Reset_PDI", [rows.RECEIVE], ["error-classes"])
    reset = next((each for each in window.received if isinstance(each.telegram, sci.MsgResetPdi)), None)
    if reset is None or not window.arguments["may_refuse"]:
        return reports(window)
    return _without_credit(
        exchange, "it refused 'not applicable' for a field that it is configured to use", reset.event.t
    )


@judges("pdi-stray-command")
def notes_stray_command(window: Window) -> Outcome:
    """The Light Signal machines would obey a command outside an established connection, so that is only noted (L16)."""
    exchange = Exchange(window, "any reaction of the lamps", readings=["L16"])
    until = exchange.question.latest + exchange.limits.transport_s + rows.limit_s(rows.COMMAND_DEADLINE)
    if window.end < until:
        return Undecided(until, (), exchange.expected)
    allowed = window.profile.signal.most_restrictive.needs
    watched = (span for span in spans(window) if span.outlasts(window.trace.settling_s))
    if obeyed := next((span.seen for span in watched if not lit(span.seen.view) <= allowed), None):
        observed = f"it showed {view_in_words(window.profile, obeyed.view)} with no established PDI connection"
        return [exchange.finding(Verdict.PASS, observed, obeyed, until=until, remarks=[observed])]
    return [exchange.finding(Verdict.PASS, "no other aspect was seen", until=until)]


def _ignored(exchange: Exchange) -> Outcome:
    """Watched for as long as a signal that obeyed could take to report it."""
    obeying_s = rows.limit_s(rows.COMMAND_DEADLINE) + rows.limit_s(rows.REPORT_DEADLINE)
    due = max(exchange.answer_due, exchange.question.latest + obeying_s + 2 * exchange.limits.transport_s)
    heard = exchange.silent_until(due)
    if not isinstance(heard, float):
        return heard
    return _without_credit(exchange, "it dropped the telegram in silence", heard)


def _without_credit(exchange: Exchange, observed: str, until: float) -> Outcome:
    """A reaction that is tolerated passes the scenario, but shows nothing of the row."""
    main = exchange.finding(Verdict.PASS, observed, until=until, remarks=[observed])
    return [main.model_copy(update={"requirements": ()}), exchange.finding(Verdict.NOT_APPLICABLE, observed)]


def _shows_obedience(window: Window, received: Decoded) -> bool:
    """A report may tell of the return to the initial state (L14), and of nothing else."""
    signal = window.profile.signal
    initial = (
        AspectReport.of(window.profile, signal.most_restrictive.name),
        LuminosityReport((signal.default_luminosity,)),
    )
    return isinstance(received.telegram, STATUS) and not any(each.matches(received.telegram) for each in initial)


def _in_words(reason: sci.ResetReason) -> str:
    return reason.name.lower().replace("_", " ")
