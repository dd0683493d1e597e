"""Checks that RaSTA delivers what was sent, once and in order, and nothing else."""

from itertools import pairwise
from math import inf

from eulynx_codecs import sci
from eulynx_codecs.rasta import peek
from eulynx_model.events import Frame, Link, Telegram
from eulynx_model.expectations.rasta import (
    AnswerGetsThrough,
    IgnoresRepeatedPdu,
    KeepsConnection,
    KeepsToWindow,
    RefusesPdu,
    Resends,
    TakesShortestTelegram,
)
from eulynx_model.troubles import Basis
from eulynx_oracle.checks import judges
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.pdi.waiting import connected_by
from eulynx_oracle.rasta.traffic import Traffic
from eulynx_oracle.timeline.pdus import DATA, DISC_REQ, RETR_DATA, RETR_REQ, RETR_RESP, ahead
from eulynx_oracle.timeline.safe_connections import TracedPdu
from eulynx_oracle.timeline.telegrams import decode_or_none
from eulynx_oracle.window import Outcome, Window

_INITIALISATION = "Eu.Gen-SCI.264"
_STEADY_DELAY_S = 0.003
"""Timestamps count ms, so a network whose delay varies by less than this cannot be seen to vary."""


@judges(RefusesPdu)
def refuses(window: Window, check: RefusesPdu) -> Outcome:
    """Checks that the device never confirms the PDU that the bench altered.

    Dropping it, disconnecting and halting are safe.
    """
    traffic = Traffic(window, "the altered PDU not to be accepted", *check.parameters)
    if traffic.spoilt is None:
        return traffic.wait(window.anchor.t + 2 * traffic.t_max, "the bench found no PDU to alter")
    altered, sn = traffic.spoilt
    until = altered.latest + 2 * traffic.t_h + traffic.slack
    renumbered = [traced.frame.index for traced in traffic.to_device(RETR_RESP) if traced.frame.index > altered.index]
    if obeyed := _answer_to_altered(window, altered, next(iter(renumbered), inf)):
        return traffic.failed(
            f"it obeyed, and sent {telegram_in_words(window.profile, obeyed.data)}", [obeyed, altered]
        )
    for traced in (traced for traced in traffic.from_device() if traced.frame.index > altered.index):
        pdu, events = traced.pdu, [traced.frame, altered]
        if renumbered and traced.frame.index > renumbered[0]:
            return traffic.unknown("an earlier loss had the PDU sent again, unaltered", events, too_close=True)
        if check.authentic and pdu.type == DISC_REQ and ahead(pdu.cs, sn) <= 0:
            return traffic.passed(f"it went on with {pdu.words}", events, traced.frame.t)
        # A device that has accepted nothing yet sends a CS of 0, wherever our SNs lie.
        if pdu.confirms(sn) and ahead(pdu.cs, sn) <= window.profile.rasta.n_send_max:
            return traffic.failed(f"{pdu.words} confirms SN {sn}", events, service=pdu.cs != sn)
        if pdu.type in (RETR_REQ, DISC_REQ) or traced.sent_earliest > until:
            if check.in_turn and pdu.type != DISC_REQ and not pdu.confirms(sn - 1):
                return traffic.unknown(f"{pdu.words} shows that it lacked an earlier PDU", events, too_close=True)
            return traffic.passed(f"it went on with {pdu.words}", events, traced.frame.t)
    if check.greeting and window.end >= until:  # it answered a right one before
        return traffic.passed("it was not answered", [altered], until)
    if check.halting and window.end >= until + traffic.t_max:
        remark = "The device fell silent after a malformed frame. That is safe, but one stray datagram can halt it."
        return traffic.passed("it fell silent", [altered], until, remarks=(remark,))
    return traffic.wait(until if window.end < until else until + traffic.t_max, "the device fell silent")


def _answer_to_altered(window: Window, altered: Frame, repeated_at: float) -> Telegram | None:
    """Finds an answer that the device sent before an altered telegram could reach it again.

    An interlocking sends its answer, the version check, on each new safe connection too.
    """
    timeline, headers = window.timeline, peek(altered.data)
    if headers is None or headers.type not in (DATA, RETR_DATA):
        return None
    baseline = timeline.phase("baseline")
    since = baseline.index if baseline and window.profile.is_interlocking else altered.index
    until = min([repeated_at, *(link.index for link in timeline.all(Link) if link.up and link.index > since)])
    answers = (traced.event for traced in window.from_device if timeline.element.shows_obedience(traced.telegram))
    return next((answer for answer in answers if altered.index < answer.index < until), None)


@judges(KeepsConnection)
def keeps(window: Window, check: KeepsConnection) -> Outcome:
    expected = f"every PDU to be confirmed{' without a retransmission' * check.unasked}, on a lasting connection"
    traffic = Traffic(window, expected, *check.parameters)
    if lost := traffic.broken():
        return lost
    if check.unasked and (requests := traffic.from_device(RETR_REQ)):
        return _needless_request(traffic, check, requests[0])
    until = window.anchor.latest + check.tmax * (traffic.t_max + traffic.slack)
    proof = next(
        (traced for traced in traffic.from_device() if traced.pdu.confirms(check.sn) and traced.frame.latest >= until),
        None,
    )
    if proof and proof.pdu.type != RETR_REQ:
        return traffic.passed(f"{proof.pdu.words} confirms SN {check.sn}", [proof.frame], proof.frame.t)
    if window.end < (until := until + 2 * traffic.t_max):
        return traffic.wait(until)
    return traffic.failed(f"SN {check.sn} was never confirmed", [], traffic.unless_lost(until), service=True)


def _needless_request(traffic: Traffic, check: KeepsConnection, request: TracedPdu) -> Outcome:
    """Judges a RetrReq for which the bench gave no cause.

    A network whose delay varies can hold a PDU up for Tseq, or overfill the defer queue early in a burst.
    """
    window, ours = traffic.window, traffic.to_device()
    jitter_s = max(traced.delay_s for traced in traffic.history)
    place = sum(request.pdu.confirms(traced.pdu.sn) for traced in ours)
    if "t_seq" in check.parameters and _held_for(traffic) + jitter_s > traffic.t_seq:
        observed = "it asked for a PDU that may have been held up for Tseq"
        return traffic.unknown(observed, [request.frame], too_close=True)
    if "n_send_max" in check.parameters and jitter_s > _STEADY_DELAY_S and place < 3 * window.profile.rasta.n_defer:
        observed = f"{request.pdu.words}, but the network's delay varies, so the burst may have come out of order"
        return traffic.unknown(observed, [request.frame], too_close=True)
    grounds = traffic.unless_lost(request.frame.t, ahead(check.sn, request.pdu.cs))
    return traffic.failed(f"{request.pdu.words}, although the bench withheld no PDU", [request.frame], grounds)


@judges(AnswerGetsThrough)
def answer_gets_through(window: Window, check: AnswerGetsThrough) -> Outcome:
    """Checks that a command arrives and is answered. Deadlines are not judged, since the bench held things up."""
    element = window.timeline.element
    named = f"the command to arrive, and the report of {check.aspect!r}"
    traffic = Traffic(window, f"{named if check.aspect else 'the telegram to arrive, and its answer'} to come back")
    if answer := next(
        (traced.event for traced in window.from_device if element.is_answer(traced.telegram, check.aspect)), None
    ):
        return traffic.passed(telegram_in_words(window.profile, answer.data), [answer], answer.t)
    until = window.due + element.report_s + traffic.t_max
    if window.end < until:
        return traffic.broken() or traffic.wait(until)
    last = [traced.event for traced in window.from_device[-1:]]
    observed = telegram_in_words(window.profile, last[0].data) if last else "no report came"
    # If the command was confirmed and no report ever left, a black box hides whether RaSTA or the logic lost it.
    taken = all(cause.surely_by <= cause.latest for cause in window.causes)
    answered = any(
        element.is_answer(decode_or_none(data, element.protocol), check.aspect)
        for data in _messages(traffic.from_device())
    )
    logic = (*window.path, *element.reporting) if taken and not answered else ()
    return traffic.broken() or traffic.failed(observed, last, traffic.unless_lost(until), on_path=logic)


@judges(TakesShortestTelegram)
def takes_shortest_telegram(window: Window, _: TakesShortestTelegram) -> Outcome:
    """Checks that Cd_Initialisation_Request is answered.

    The longer version check has just been answered, so only its length sets this telegram apart.
    """
    traffic = Traffic(window, "an answer to Cd_Initialisation_Request")
    sent = (traced for traced in window.timeline.to_device() if window.holds(traced.event))
    request = next((traced for traced in sent if isinstance(traced.telegram, sci.CdInitialisationRequest)), None)
    if request is None:
        return traffic.wait(connected_by(window) + window.profile.start_up_s, "the version check did not succeed")
    if answer := next(
        (traced.event for traced in window.from_device if traced.event.index > request.event.index), None
    ):
        return traffic.passed(telegram_in_words(window.profile, answer.data), [answer], answer.t)
    due = request.latest + window.profile.limits.answer_s
    if window.heard_after(due) is None:
        return traffic.broken() or traffic.wait(due + traffic.t_h + traffic.slack, "the device fell silent")
    return traffic.failed("none came", [request.event], window.silence(due), on_path=(_INITIALISATION,))


@judges(IgnoresRepeatedPdu)
def ignores_repeated_pdu(window: Window, _: IgnoresRepeatedPdu) -> Outcome:
    """Checks that an old command which comes again has no effect for as long as a new one could take."""
    traffic = Traffic(window, "the repeated PDU to have no effect")
    injected = next((traced.frame for traced in traffic.to_device(DATA) if traced.frame.disturbed == "injected"), None)
    if injected is None:
        return traffic.unknown("the bench repeated no PDU")
    for traced in window.from_device:
        # When another element may send a telegram of its own, we do not know.
        if not isinstance(traced.telegram, sci.ElementTelegram):
            return traffic.failed(telegram_in_words(window.profile, traced.event.data), [traced.event, injected])
    if ending := traffic.from_device(DISC_REQ):
        remark = "The device disconnects when an old PDU comes again; other stacks just drop it."
        return traffic.passed(ending[0].pdu.words, [ending[0].frame], ending[0].frame.t, remarks=(remark,))
    limit_s = window.timeline.element.answer_s
    due = injected.latest + window.timeline.wire.delay_s + limit_s
    if (heard := window.heard_after(due)) is not None:
        return traffic.passed(f"no telegram in {limit_s:.1f} s, with the safe connection alive", [injected], heard)
    return traffic.wait(
        due + traffic.t_h + traffic.slack, "nothing came from the device at the end of the observation time"
    )


@judges(Resends)
def resends(window: Window, check: Resends) -> Outcome:
    """Checks that each RetrReq of ours brings the telegrams that it does not confirm, all of them and no others."""
    traffic = Traffic(window, "the unconfirmed telegrams again, once and in order")
    theirs, requests, evidence = traffic.from_device(), traffic.our_requests, []
    if starved := traffic.starved():
        return starved
    for request in requests[: check.times]:
        later = [traced for traced in theirs if traced.frame.index > request.frame.index]
        response = next((traced for traced in later if traced.pdu.type == RETR_RESP), None)
        run = theirs[theirs.index(response) + 1 :] if response else []
        end = next((traced for traced in run if traced.pdu.type != RETR_DATA), None)
        whole = end and all(ahead(b.pdu.rsn, a.pdu.rsn) == 1 for a, b in pairwise(theirs[: theirs.index(end) + 1]))
        if response is None or end is None or not whole:
            if window.end < (until := request.frame.latest + traffic.t_max):
                return traffic.broken() or traffic.wait(until)
            return traffic.failed("the RetrReq was not answered in full", [request.frame], traffic.unless_lost(until))
        before = [traced for traced in theirs[: theirs.index(response)] if not request.pdu.confirms(traced.pdu.sn)]
        owed, resent = _messages(before), _messages(run[: run.index(end)])
        # Telegrams that were still waiting to be sent may follow as RetrData too.
        if resent[: len(owed)] != owed:
            observed = f"{len(resent)} telegrams, which do not begin with the {len(owed)} that were unconfirmed"
            seen_all = any(request.pdu.cs in (traced.pdu.sn, traced.pdu.sn - 1) for traced in theirs)
            grounds = None if seen_all else traffic.unless_lost(end.frame.t)
            return traffic.failed(observed, [response.frame, request.frame], grounds)
        evidence += [request.frame, end.frame]
    if len(requests) < check.times:
        until = window.due + window.timeline.element.report_s + traffic.t_max
        return traffic.broken() or traffic.wait(until, "no report came that the bench could lose")
    return traffic.passed("they came", evidence, evidence[-1].t)


@judges(KeepsToWindow)
def keeps_to_window(window: Window, check: KeepsToWindow) -> Outcome:
    """Checks that the device keeps to the small Nsendmax that the bench announced.

    Heartbeats are not counted against it: implementations differ on that.
    """
    size, most = check.n_send_max, window.profile.rasta.n_max_packet
    traffic = Traffic(window, f"all telegrams, with at most {size} PDUs unconfirmed", "n_send_max", "n_max_packet")
    confirmed_by = {traced.pdu.sn: traced.pdu for traced in traffic.to_device()}
    sent: list[TracedPdu] = []
    fullest = 0
    gaps = {(request.stream, request.pdu.cs) for request in traffic.from_device(RETR_REQ)}
    for traced in traffic.from_device(DATA, RETR_DATA, RETR_RESP):
        pdu = traced.pdu
        if sent and (pdu.type == RETR_RESP or traced.stream is not sent[-1].stream):
            sent.clear()
        if len(pdu.messages) > most:
            packing = Traffic(window, f"at most {most} in a PDU (NmaxPaket)", "n_max_packet")
            return packing.failed(f"{len(pdu.messages)} telegrams in {pdu.words}", [traced.frame])
        sent += [traced] * bool(pdu.messages)
        accepted = confirmed_by.get(pdu.cs)  # the last confirmation that it had accepted
        if (traced.stream, pdu.cs) in gaps and (ours := traffic.last_before(traced.frame, from_device=False)):
            accepted = ours.pdu  # it may have taken one from beyond the gap
        if accepted:
            fullest = max(fullest, sum(not accepted.confirms(earlier.pdu.sn) for earlier in sent))
        if fullest > size:
            flow = Traffic(window, traffic.expected, "n_send_max")
            return flow.failed(f"{fullest} were unconfirmed with {pdu.words}", [traced.frame])
    if done := window.first(sci.MsgInitialisationCompleted):
        if missing := [kind.NAME for kind in window.timeline.element.status if not window.first(kind)]:
            observed = f"no {' and no '.join(missing)}, although it came with the usual window"
            return Traffic(window, traffic.expected).failed(observed, [done.event])
        remarks = ("The device never had enough telegrams ready to fill a window.",) * (fullest < size - 1)
        observed = f"the initialisation was completed, with at most {fullest} unconfirmed"
        return traffic.passed(observed, [done.event], done.event.t, remarks=remarks)
    started = window.first(sci.MsgStartInitialisation)
    if started is None:
        return traffic.wait(connected_by(window) + traffic.t_max, "the initialisation did not begin")
    until = started.event.t + 3 * traffic.t_max + 2 * window.profile.limits.answer_s
    if window.end < until:
        return traffic.broken() or traffic.wait(until)
    grounds = window.grounds(Basis.EXCHANGE, until)
    last = window.from_device[-1].event
    return Traffic(window, traffic.expected).failed("the rest of the initialisation never came", [last], grounds)


def _messages(pdus: list[TracedPdu]) -> list[bytes]:
    return [message for traced in pdus for message in traced.pdu.messages]


def _held_for(traffic: Traffic) -> float:
    """Returns how long after a later PDU the delayed one left."""
    ours = traffic.to_device()
    late = next((traced for traced in ours if traced.frame.disturbed == "delayed"), None)
    if late is None:
        return traffic.window.end - traffic.window.anchor.t
    return late.frame.latest - next(traced for traced in ours if ahead(traced.pdu.sn, late.pdu.sn) >= 0).frame.earliest
