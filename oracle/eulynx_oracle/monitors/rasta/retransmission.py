"""RaSTA's rules on asking for lost PDUs and sending them again."""

from eulynx_oracle.monitors.rasta.context import Context
from eulynx_oracle.monitors.rasta.settings import RASTA
from eulynx_oracle.monitors.rasta.stream import (
    DATA,
    HB,
    MASK,
    MEMORY,
    RETR_DATA,
    RETR_REQ,
    RETR_RESP,
    Pdu,
    Resend,
    Stream,
    ahead,
)
from eulynx_oracle.monitors.tally import Rule


def judge_retransmission(context: Context, stream: Stream, partner: Stream | None, pdu: Pdu) -> None:
    if pdu.type == RETR_REQ:
        stream.request = pdu
    elif pdu.type == RETR_RESP:
        _begin(stream, partner, pdu)
    elif pdu.type == RETR_DATA:
        if stream.resend and len(stream.resend.resent) < 16 * MEMORY:
            stream.resend.resent.extend(pdu.messages)
        else:
            stream.resend = None
    elif pdu.type in (HB, DATA):
        if stream.resend:
            _end(context, stream, stream.resend, pdu)
        if partner and partner.unseen:
            _judge_gap(context, stream, partner, pdu)
        if partner and partner.request and partner.request is not stream.answered:
            _judge_open_request(context, stream, partner.request, pdu)


def _begin(stream: Stream, partner: Stream | None, response: Pdu) -> None:
    request = partner.request if partner else None
    interrupted, stream.resend = stream.resend, None
    if partner and request and request is not stream.answered and partner.last_hole <= request.t:
        owed = [message for pdu in stream.unconfirmed for message in pdu.messages]
        confirmed = stream.by_sn.get(request.cs)
        exact = confirmed is not None and stream.last_hole <= confirmed.t and not interrupted and not stream.answered
        stream.resend = Resend(request, response, owed, exact, [])
    stream.answered = request
    stream.unconfirmed.clear()  # they come again under new numbers


def _end(context: Context, stream: Stream, resend: Resend, pdu: Pdu) -> None:
    stream.resend = None
    if stream.last_hole >= resend.response.t:
        return
    remaining = iter(resend.resent)
    complete = all(message in remaining for message in resend.owed)  # in order, since the iterator moves on
    if complete and not (resend.exact and len(resend.resent) > len(resend.owed)):
        if resend.resent:
            context.tally.held(Rule.RETRANSMISSION, stream.end, resend.response.ref, RASTA)
        return
    expected = "every unconfirmed telegram to be sent again, once and in order"
    observed = f"answered RetrReq with {len(resend.resent)} telegrams, where {len(resend.owed)} were unconfirmed"
    if len(resend.resent) >= len(resend.owed) and not complete:
        observed += ", but with other ones or in another order"
    refs = (resend.response.ref, resend.request.ref, pdu.ref)
    context.broke(Rule.RETRANSMISSION, stream, RASTA, expected, observed, *refs)


def _judge_gap(context: Context, stream: Stream, partner: Stream, pdu: Pdu) -> None:
    """A PDU that we missed, and that its receiver never confirms, was lost on the way and not by the capture."""
    awaited = (pdu.cs + 1) & MASK
    later = partner.unseen.get(awaited)
    if later is None or context.hindered or (stream.request and stream.request.cs == pdu.cs):
        return
    settings, waited = context.settings, pdu.least_since(later)
    saw_all = stream.first.t < later.t and stream.last_hole < later.t  # or we may have missed its RetrReq
    if saw_all and waited > settings.t_seq + settings.t_h and partner.last is not later:
        del partner.unseen[awaited]
        expected = "a RetrReq once a missing PDU has been awaited for Tseq"
        observed = f"never got SN {awaited}, and {waited:.0f} ms after the next PDU had still sent no RetrReq"
        rows = RASTA + settings.shows["t_seq"] if settings.declared else RASTA
        context.broke(Rule.RETRANSMISSION, stream, rows, expected, observed, pdu.ref, later.ref)


def _judge_open_request(context: Context, stream: Stream, request: Pdu, pdu: Pdu) -> None:
    if stream.last_hole >= request.t or stream.first.t > request.t:
        stream.answered = request  # for all we know
    elif ahead(pdu.cs, request.sn) >= 0 and pdu.least_since(request) > context.settings.tolerance:
        stream.answered = request
        observed = f"confirmed the RetrReq with SN {request.sn}, and sent no RetrResp"
        context.broke(Rule.RETRANSMISSION, stream, RASTA, "a RetrResp to a RetrReq", observed, pdu.ref, request.ref)
