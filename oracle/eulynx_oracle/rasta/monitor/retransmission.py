"""RaSTA's rules on asking for lost PDUs and sending them again."""

from eulynx_model.text import counted
from eulynx_oracle.rasta.monitor.context import Context
from eulynx_oracle.rasta.monitor.sender import Resend, Sender
from eulynx_oracle.rasta.settings import RASTA
from eulynx_oracle.tally import Rule
from eulynx_oracle.timeline.pdus import DATA, HB, MASK, MEMORY, RETR_DATA, RETR_REQ, RETR_RESP, Pdu, ahead


def judge_retransmission(context: Context, sender: Sender, partner: Sender | None, pdu: Pdu) -> None:
    if pdu.type == RETR_REQ:
        sender.request = pdu
        if partner and partner.response and partner.response.confirms(pdu.sn):  # we saw only a late copy of it
            partner.answered = pdu
    elif pdu.type == RETR_RESP:
        sender.response = pdu
        if partner and sender.request is not partner.answered:
            partner.answered = sender.request  # the partner skips all that it lacks, so it may never have got that
        _begin(sender, partner, pdu)
    elif pdu.type == RETR_DATA:
        if sender.resend and len(sender.resend.resent) < 16 * MEMORY:
            sender.resend.resent.extend(pdu.messages)
        else:
            sender.resend = None
    elif pdu.type in (HB, DATA):
        if sender.resend:
            _end(context, sender, sender.resend, pdu)
        if partner and partner.unseen:
            _judge_gap(context, sender, partner, pdu)
        if partner and partner.request and partner.request is not sender.answered:
            _judge_open_request(context, sender, partner.request, pdu)


def _begin(sender: Sender, partner: Sender | None, response: Pdu) -> None:
    request = partner.request if partner else None
    interrupted, sender.resend = sender.resend, None
    if partner and request and request is not sender.answered and partner.last_hole <= request.t:
        owed = [message for pdu in sender.unconfirmed for message in pdu.messages]
        confirmed = sender.by_sn.get(request.cs)
        exact = confirmed is not None and sender.last_hole <= confirmed.t and not interrupted and not sender.answered
        sender.resend = Resend(request, response, owed, exact, [])
    sender.answered = request
    sender.unconfirmed.clear()  # they come again under new numbers


def _end(context: Context, sender: Sender, resend: Resend, pdu: Pdu) -> None:
    sender.resend = None
    if sender.last_hole >= resend.response.t:
        return
    remaining = iter(resend.resent)
    complete = all(message in remaining for message in resend.owed)  # in order, since the iterator moves on
    if complete and not (resend.exact and len(resend.resent) > len(resend.owed)):
        if resend.resent:
            context.tally.held(Rule.RETRANSMISSION, sender.end, resend.response.ref, RASTA)
        return
    expected = "every unconfirmed telegram to be sent again, once and in order"
    observed = (
        f"answered RetrReq with {counted(len(resend.resent), 'telegram')}, where {len(resend.owed)} were unconfirmed"
    )
    if len(resend.resent) >= len(resend.owed) and not complete:
        observed += ", but with other ones or in another order"
    refs = (resend.response.ref, resend.request.ref, pdu.ref)
    context.broke(Rule.RETRANSMISSION, sender, RASTA, expected, observed, *refs)


def _judge_gap(context: Context, sender: Sender, partner: Sender, pdu: Pdu) -> None:
    """Checks that a lost PDU is asked for.

    A PDU that we missed, and that its receiver never confirms, was lost on the way and not by the capture.
    """
    awaited = (pdu.cs + 1) & MASK
    later = partner.unseen.get(awaited)
    if later is None or context.hindered or (sender.request and sender.request.cs == pdu.cs):
        return
    settings, waited = context.settings, pdu.least_since(later)
    saw_all = sender.first.t < later.t and sender.last_hole < later.t  # or we may have missed its RetrReq
    if saw_all and waited > settings.t_seq + settings.t_h and partner.last is not later:
        del partner.unseen[awaited]
        expected = "a RetrReq once a missing PDU has been awaited for Tseq"
        observed = f"never got SN {awaited}, and {waited:.0f} ms after the next PDU had still sent no RetrReq"
        requirement_ids = RASTA + settings.shows["t_seq"] if settings.declared else RASTA
        context.broke(Rule.RETRANSMISSION, sender, requirement_ids, expected, observed, pdu.ref, later.ref)


def _judge_open_request(context: Context, sender: Sender, request: Pdu, pdu: Pdu) -> None:
    if sender.last_hole >= request.t or sender.first.t > request.t:
        sender.answered = request  # for all we know
    elif ahead(pdu.cs, request.sn) >= 0 and pdu.least_since(request) > context.settings.tolerance:
        sender.answered = request
        observed = f"confirmed the RetrReq with SN {request.sn}, and sent no RetrResp"
        context.broke(Rule.RETRANSMISSION, sender, RASTA, "a RetrResp to a RetrReq", observed, pdu.ref, request.ref)
