"""Checks on what the device makes of a telegram that is invalid or comes at the wrong moment."""

from eulynx_codecs import sci
from eulynx_model.expectations.pdi import Resets
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.pdi.exchange import Exchange
from eulynx_oracle.pdi.monitor.order import NO_REPEATS
from eulynx_oracle.timeline.pdi_phases import ERROR_HANDLING
from eulynx_oracle.window import Outcome, Window


@judges(Resets)
def resets(window: Window, check: Resets) -> Outcome:
    """Checks that Msg_Reset_PDI comes, and no report shows that the telegram was obeyed.

    A report may tell of the return to the initial state (L14), and of nothing else.
    """
    error, element = sci.ResetReason[check.error], window.timeline.element
    expected = "Msg_Reset_PDI" + (", or no reaction" if check.may_ignore else "")
    exchange = Exchange(window, expected, [ERROR_HANDLING[error]], ["error-classes"])
    for report in window.from_device:
        if isinstance(report.telegram, element.status) and not element.is_initial_status(report.telegram):
            return [exchange.finding(Verdict.FAIL, f"it obeyed, and sent {exchange.words(report)}", report.event)]
    if not exchange.replies:
        return _ignored(exchange) if check.may_ignore else exchange.unanswered(exchange.answer_due)
    reply = exchange.replies[0]
    if not isinstance(reply.telegram, sci.MsgResetPdi):
        return exchange.unexpected(reply)
    resets = [traced for traced in exchange.replies if isinstance(traced.telegram, sci.MsgResetPdi)]
    if len(resets) > sum(window.holds(traced.event) for traced in window.timeline.to_device(window.signal)) > 0:
        broken = [ERROR_HANDLING[error], *[NO_REPEATS] * (resets[-1].telegram == resets[-2].telegram)]
        observed = "it sent Msg_Reset_PDI twice for one telegram"
        return [exchange.finding(Verdict.FAIL, observed, resets[-1].event, broken=broken)]
    remark = f"it gave the reason '{_in_words(reply.telegram.reason)}', where this suite expects '{_in_words(error)}'"
    return exchange.answered(reply, remarks=[] if reply.telegram.reason is error else [remark])


def _ignored(exchange: Exchange) -> Outcome:
    """Tolerates silence, after watching for as long as a device that obeyed could take to report it."""
    obeyed_by = exchange.receipt[1] + exchange.window.timeline.element.answer_s
    heard = exchange.silent_until(max(exchange.answer_due, obeyed_by))
    if not isinstance(heard, float):
        return heard
    return tolerated(exchange, "it dropped the telegram in silence", heard)


def tolerated(exchange: Exchange, observed: str, until: float) -> Outcome:
    """Passes the scenario on a tolerated reaction, which shows nothing of the requirement."""
    main = exchange.finding(Verdict.PASS, observed, until=until, remarks=[observed])
    return [main.model_copy(update={"requirements": ()}), exchange.finding(Verdict.NOT_APPLICABLE, observed)]


def _in_words(reason: sci.ResetReason) -> str:
    return reason.name.lower().replace("_", " ")
