"""RaSTA's rules on set-up, confirmations and flow control."""

from eulynx_codecs.rasta import VERSION, Reason, describe_reason
from eulynx_oracle.rasta.monitor.context import Context
from eulynx_oracle.rasta.monitor.sender import Sender
from eulynx_oracle.rasta.settings import RASTA, RECONNECTION, RECONNECTION_SPAN
from eulynx_oracle.tally import Rule
from eulynx_oracle.timeline.pdus import CONN_REQ, CONN_RESP, DATA, DISC_REQ, HB, Pdu, ahead

_PROTOCOL_ERRORS = (Reason.UNEXPECTED_TYPE, Reason.SEQUENCE_ERROR, Reason.PROTOCOL_ORDER)


def judge_set_up(context: Context, sender: Sender, pdu: Pdu, disconnection: Pdu | None) -> None:
    """Judges a ConnReq or ConnResp. `disconnection` is the DiscReq that ended the connection before."""
    settings, tally, end = context.settings, context.tally, sender.end
    version, sender.window = pdu.payload[:4].decode(), int.from_bytes(pdu.payload[4:6], "little")
    if version != VERSION:
        tally.remark(Rule.SET_UP, end, "version", f"has the RaSTA version {version}, not {VERSION}", pdu.ref)
    if pdu.rsn:
        tally.remark(Rule.SET_UP, end, "rsn", f"began a connection with RSN {pdu.rsn}, not 0", pdu.ref)
    if pdu.type == CONN_REQ and pdu.cs:
        context.broke(Rule.SET_UP, sender, RASTA, "a CS of 0 in ConnReq", f"sent ConnReq with CS {pdu.cs}", pdu.ref)

    announced = f"announced an Nsendmax of {sender.window}"
    if sender.window == settings.n_send_max:
        tally.held(Rule.FLOW_CONTROL, end, pdu.ref, settings.shows["n_send_max"])
    elif sender.window < settings.n_send_max and settings.shows["n_send_max"] and settings.declared:
        tally.broke(Rule.FLOW_CONTROL, end, settings.shows["n_send_max"], "an Nsendmax of 20", announced, pdu.ref)
    else:
        tally.withhold(end, settings.shows["n_send_max"])
        tally.remark(Rule.FLOW_CONTROL, end, "window", f"{announced}, not {settings.n_send_max}", pdu.ref)

    if pdu.type == CONN_REQ and disconnection:
        _judge_reconnection(context, sender, pdu, disconnection)


def _judge_reconnection(context: Context, sender: Sender, pdu: Pdu, disconnection: Pdu) -> None:
    """Judges the pause before a new ConnReq.

    It never fails: an end may be restarting, or be told to connect by its operator.
    """
    t_max, pause, u = context.settings.t_max, pdu.t - disconnection.t, pdu.u + disconnection.u
    if t_max <= pause - u and pause + u <= RECONNECTION_SPAN * t_max:
        context.tally.held(Rule.SET_UP, sender.end, pdu.ref, RECONNECTION)
    elif not context.on_bench:
        observed = f"connected again after {pause:.0f} ms; Eu.SCI.44 asks for Tmax ({t_max} ms) to Tmax + 20 %"
        context.tally.remark(Rule.SET_UP, sender.end, "reconnection", observed, pdu.ref, disconnection.ref)


def judge_succession(context: Context, sender: Sender, before: Pdu, pdu: Pdu) -> None:
    """Judges what may directly follow an end's own PDU."""
    if before.type == CONN_REQ and pdu.type not in (HB, DISC_REQ):
        expected = "a heartbeat as the third step of the set-up"
        context.broke(Rule.SET_UP, sender, RASTA, expected, f"sent {pdu.label} after ConnReq", pdu.ref, before.ref)
    elif before.type == DISC_REQ and pdu.type != DISC_REQ:
        observed = f"sent {pdu.label} after its DiscReq"
        context.broke(Rule.SET_UP, sender, RASTA, "nothing more after a DiscReq", observed, pdu.ref, before.ref)
    elif before.type in (CONN_REQ, CONN_RESP) and pdu.type != DISC_REQ and sender.partner:
        has_accepted = before.type == CONN_REQ or pdu.cs != sender.partner.first.sn
        if has_accepted:
            context.tally.held(Rule.SET_UP, sender.end, pdu.ref, RASTA + context.settings.transport_requirements)


def judge_disconnection(context: Context, sender: Sender, partner: Sender | None, pdu: Pdu) -> None:
    reason = pdu.reason
    if reason in (Reason.USER_REQUEST, Reason.TIMEOUT) or context.hindered:
        return
    if reason in _PROTOCOL_ERRORS and partner and _is_correct_set_up(context, sender, partner, pdu):
        observed = f"answered a correct set-up with DiscReq, {describe_reason(reason)}"
        context.broke(
            Rule.SET_UP, sender, RASTA, "a correct set-up to be accepted", observed, pdu.ref, partner.last.ref
        )
    else:
        observed = f"ended a connection with {describe_reason(reason)}"
        context.tally.remark(Rule.SET_UP, sender.end, f"reason {min(reason, 9)}", observed, pdu.ref)


def _is_correct_set_up(context: Context, server: Sender, client: Sender, refusal: Pdu) -> bool:
    """Says whether the client sent steps 1 and 3 right and in time, and nothing else that could be the cause."""
    request, response, third = client.first, server.first, client.last
    return (
        (request.type, response.type, third.type) == (CONN_REQ, CONN_RESP, HB)
        and not client.faulty
        and ahead(third.sn, request.sn) == 1
        and (third.cs, third.cts) == (response.sn, response.ts)
        and refusal.t - request.t < context.settings.t_h
    )


def judge_confirmation(context: Context, sender: Sender, partner: Sender | None, before: Pdu, pdu: Pdu) -> None:
    """Judges a PDU's CS. `before` is the newest PDU of the same end that we saw before."""
    step = ahead(pdu.cs, before.cs)
    if step < 0 and before.type != CONN_REQ and not context.tampered:
        observed = f"sent {pdu.label} and CS {pdu.cs} after CS {before.cs}"
        context.broke(Rule.SEQUENCE, sender, RASTA, "a CS that never goes back", observed, pdu.ref, before.ref)
    if partner is None:
        return
    if step > context.settings.mwa and pdu.rsn == before.rsn + 1 and before.type != CONN_REQ and not sender.request:
        observed = f"confirmed {step} PDUs at once, more than MWA ({context.settings.mwa})"
        context.tally.remark(Rule.FLOW_CONTROL, sender.end, "mwa", observed, pdu.ref, before.ref)
    if ahead(pdu.cs, partner.last.sn) > 0:
        if context.on_bench:
            _confirmed_unsent(context, sender, pdu, partner.last)
        elif sender.unproven is None:
            sender.unproven = pdu
    # The capture may just have missed what the partner confirmed. If so, the partner echoed its timestamp too.
    if (claim := partner.unproven) and (beyond := ahead(pdu.sn, claim.cs)) >= 0:
        partner.unproven = None
        if beyond == 0 and ahead(pdu.ts, claim.cts) > 0 and pdu.least_since(claim) > context.settings.transport_delay:
            _confirmed_unsent(context, partner, claim, pdu)
    unconfirmed = partner.unconfirmed
    while unconfirmed and ahead(pdu.cs, unconfirmed[0].sn) >= 0:
        unconfirmed.popleft()


def _confirmed_unsent(context: Context, sender: Sender, claim: Pdu, proof: Pdu) -> None:
    observed = f"confirmed SN {claim.cs} before that was sent"
    context.broke(Rule.SEQUENCE, sender, RASTA, "a CS that names a PDU of the peer", observed, claim.ref, proof.ref)


def judge_data(context: Context, sender: Sender, partner: Sender | None, before: Pdu, pdu: Pdu) -> None:
    """Judges Data or RetrData. Heartbeats are not counted against the window: implementations differ on that."""
    settings = context.settings
    if len(pdu.messages) > settings.n_max_packet:
        expected = f"at most {settings.n_max_packet} in a PDU (NmaxPaket)"
        observed = f"packed {len(pdu.messages)} telegrams into {pdu.label}"
        context.departed(Rule.FLOW_CONTROL, sender, "n_max_packet", expected, observed, pdu.ref)
    else:
        # Only telegrams that were ready together show that an end does not pack them.
        burst = before.type == DATA and pdu.cs == before.cs and ahead(pdu.ts, before.ts) < settings.transport_delay
        context.tally.held(Rule.FLOW_CONTROL, sender.end, pdu.ref, settings.shows["n_max_packet"] if burst else ())
    if partner is None or pdu.cs not in partner.by_sn:
        return  # we may have missed a confirmation
    window = partner.window or (settings.n_send_max if settings.declared and not context.on_bench else None)
    if window and len(sender.unconfirmed) > window:
        expected = "no more unconfirmed PDUs than the peer's Nsendmax"
        observed = f"had {len(sender.unconfirmed)} unconfirmed with {pdu.label}, and the peer has room for {window}"
        requirement_ids = settings.breaks("n_send_max")
        context.broke(Rule.FLOW_CONTROL, sender, requirement_ids, expected, observed, pdu.ref, partner.last.ref)
