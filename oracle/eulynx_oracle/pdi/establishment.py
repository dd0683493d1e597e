"""Checks on each step of establishing a PDI connection, and on the signal's silence between them."""

from eulynx_codecs import sci
from eulynx_model.expectations.pdi import (
    AnswersVersionCheck,
    CompletesInitialisation,
    ReactsSomehow,
    SendsNoPdiTelegram,
    StartsInitialisation,
)
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.element import element_of
from eulynx_oracle.pdi.exchange import Exchange, transition
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Undecided, Window


@judges(AnswersVersionCheck)
def answers_version_check(window: Window, check: AnswersVersionCheck) -> Outcome:
    """Checks that the version check is answered with a match, or with none.

    Either shows that the signal was in READY_FOR_PDI.
    """
    match = check.match
    expected = "Msg_PDI_Version_Check with " + ("a match and the checksum" if match else "no match")
    exchange = Exchange(window, expected, [transition(284), transition(254 if match else 257)])
    if not exchange.replies:
        return exchange.unanswered(exchange.answer_due)
    reply = exchange.replies[0]
    answer, profile = reply.telegram, window.profile
    version = profile.of_element(window.signal).sci.pdi_version
    if not isinstance(answer, sci.MsgPdiVersionCheck) or answer.pdi_version != version:
        return exchange.unexpected(reply)  # the precondition has seen it name the profile's version
    if match != (answer.result is sci.VersionResult.MATCH):
        return [exchange.finding(Verdict.FAIL, exchange.words(reply), reply.event, broken=exchange.cited[1:])]
    if match and answer.checksum != profile.subsystem(window.signal).checksum:
        return _other_checksum(exchange, reply, answer.checksum)
    return exchange.answered(reply)


def _other_checksum(exchange: Exchange, reply: TracedTelegram, checksum: bytes) -> Outcome:
    """Judges a checksum that is not the profile's.

    As a rule it means another configuration, but another signal's checksum is a mix-up in the controller.
    """
    profile, observed = exchange.window.profile, f"the checksum {checksum.hex() or 'was empty'}"
    if owner := next((subsystem for subsystem in profile.subsystems if subsystem.checksum == checksum), None):
        observed += f", which is that of {owner.operational_id}"
        return [exchange.finding(Verdict.FAIL, observed, reply.event, broken=exchange.cited[1:])]
    observed += ", not the profile's; load the right configuration, or correct the profile"
    return [exchange.finding(Verdict.INCONCLUSIVE, observed, reply.event)]


@judges(StartsInitialisation)
def starts_initialisation(window: Window, _: StartsInitialisation) -> Outcome:
    exchange = Exchange(window, "Msg_Start_Initialisation", [transition(264)])
    if not window.from_device:
        return exchange.unanswered(exchange.answer_due)
    first = window.from_device[0]
    is_start = isinstance(first.telegram, sci.MsgStartInitialisation)
    return exchange.answered(first) if is_start else exchange.unexpected(first)


@judges(CompletesInitialisation)
def completes_initialisation(window: Window, _: CompletesInitialisation) -> Outcome:
    """Checks that the start is followed by the whole status, then Msg_Initialisation_Completed, and nothing else."""
    exchange = Exchange(window, "the status reports and then Msg_Initialisation_Completed", [transition(267)])
    replies = exchange.replies
    started = replies[0] if replies and isinstance(replies[0].telegram, sci.MsgStartInitialisation) else None
    due = max(exchange.answer_due, started.latest + exchange.limits.answer_s if started else 0)
    if started is None and (replies or window.heard_after(due)):
        return [exchange.finding(Verdict.INCONCLUSIVE, "the initialisation did not start")]
    if len(replies) < 2:
        return exchange.unanswered(due)
    last = replies[1]
    if not isinstance(last.telegram, sci.MsgInitialisationCompleted):
        return exchange.unexpected(last)
    if last.earliest > due:
        observed = f"it came only after {last.event.t - exchange.question.t:.2f} s"
        grounds = window.grounds(Basis.TIME, due, last.earliest)
        return [exchange.finding(Verdict.FAIL, observed, last.event, readings=("declared-limits",), grounds=grounds)]
    reported = {type(traced.telegram) for traced in window.from_device if traced.event.index < last.event.index}
    status = element_of(window.profile.of_element(window.signal)).status
    if missing := [kind.NAME for kind in status if kind not in reported]:
        return [exchange.finding(Verdict.FAIL, f"it completed with no {' and no '.join(missing)}", last.event)]
    return [exchange.finding(Verdict.PASS, "they came in that order", last.event, until=last.event.t)]


@judges(SendsNoPdiTelegram)
def stays_silent(window: Window, check: SendsNoPdiTelegram) -> Outcome:
    """Checks that no PDI telegram comes for as long as an answer could."""
    exchange = Exchange(window, "no PDI telegram", readings=["pdi-link"])
    remarks = []
    for reply in exchange.replies[check.further :]:
        if not (check.stray and isinstance(reply.telegram, sci.MsgResetPdi)):
            return exchange.unexpected(reply)
        remarks.append(f"it answered with {exchange.words(reply)}")
    if (
        (connection := window.ended_connection)
        and (ended := connection.down)
        and (connection.ended_by_device or check.halting)
    ):
        remarks.append("the device gave up the safe connection, which Eu.Doc.119 neither asks for nor forbids")
        return [exchange.finding(Verdict.PASS, "none while it lasted", ended, until=ended.t, remarks=remarks)]
    due = max(exchange.answer_due, window.due, exchange.receipt[1] + check.for_s)
    heard = exchange.silent_until(due)
    if not isinstance(heard, float):
        return heard
    observed = (
        f"{'no other' if remarks else 'none'} in {heard - exchange.question.t:.2f} s, with the safe connection alive"
    )
    return [exchange.finding(Verdict.PASS, observed, until=heard, remarks=remarks)]


@judges(ReactsSomehow)
def reacts_somehow(window: Window, _: ReactsSomehow) -> Outcome:
    """Notes a reaction that the standard leaves open, and waits it out even if it is a release for maintenance."""
    exchange = Exchange(window, "any reaction, since Eu.Doc.119 has no transition for this")
    until = exchange.answer_due + window.profile.maintenance_s
    if window.end < until:
        return Undecided(until, (), exchange.expected)
    observed = ", ".join(exchange.words(traced) for traced in window.from_device) or "no telegram"
    remark = f"no verdict on the reaction, which was: {observed}"
    return [
        exchange.finding(Verdict.PASS, observed, *(e.event for e in window.from_device), until=until, remarks=[remark])
    ]
