"""Checks that RaSTA delivers what was sent, once and in order, and nothing else."""

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType, distance
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.reports import report_due
from eulynx_oracle.messages import AspectReport
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.rasta_traffic import Passed, Traffic, reaches
from eulynx_oracle.readiness import connected_by
from eulynx_oracle.trace import decode_or_none
from eulynx_oracle.window import Window

_CARRYING = (PduType.DATA, PduType.RETR_DATA)
_INITIALISATION = "Eu.Gen-SCI.264"


@judges("rasta-refuses")
def refuses(window: Window) -> Outcome:
    """The device never confirms the PDU that the bench altered. Dropping it, disconnecting and halting are safe."""
    traffic = Traffic(window, "the altered PDU not to be accepted", *window.arguments["parameters"])
    if traffic.spoiled is None:
        return traffic.wait(window.anchor.t + 2 * traffic.t_max, "the bench found no PDU to alter")
    altered, sn = traffic.spoiled
    until = altered.latest + 2 * traffic.t_h + traffic.slack
    after = [each for each in traffic.theirs() if each.frame.index > altered.index]
    for each in after:
        # A device that has accepted nothing yet sends a CS of 0, wherever our SNs lie.
        if each.confirms(sn) and distance(each.pdu.cs, sn) <= window.profile.rasta.n_send_max:
            observed = f"{each.words} confirms SN {sn}"
            return traffic.failed(observed, [each.frame, altered], service=each.pdu.cs != sn)
        if each.pdu.type in (PduType.RETR_REQ, PduType.DISC_REQ) or each.frame.earliest > until:
            return traffic.passed(f"it went on with {each.words}", [each.frame, altered], each.frame.t)
    if window.arguments.get("greeting") and traffic.end >= until:  # it answered a right one before
        return traffic.passed("it was not answered", [altered], until)
    if window.arguments.get("halting") and traffic.end >= until + traffic.t_max:
        remark = "The device fell silent after a malformed frame. That is safe, but one stray datagram can halt it."
        return traffic.passed("it fell silent", [altered], until, remarks=(remark,))
    return traffic.wait(until if traffic.end < until else until + traffic.t_max, "the device fell silent")


@judges("rasta-keeps")
def keeps(window: Window) -> Outcome:
    """The connection lasts, for `tmax` times Tmax, and the device confirms all that was sent when the check began.

    With `unasked`, it must do so without a retransmission.
    """
    unasked = bool(window.arguments.get("unasked"))
    expected = (
        "every PDU to be confirmed" + (" without a retransmission" if unasked else "") + ", on a lasting connection"
    )
    traffic = Traffic(window, expected, *window.arguments["parameters"])
    if lost := traffic.broken():
        return lost
    if unasked and (requests := traffic.theirs(PduType.RETR_REQ)):
        if "t_seq" in window.arguments["parameters"] and _held_for(traffic) > traffic.t_seq - traffic.cycle:
            return traffic.unknown("it asked for a PDU that the bench may have held up for Tseq", [requests[0].frame])
        return traffic.failed(f"{requests[0].words}, although nothing was lost", [requests[0].frame])
    until = window.anchor.latest + window.arguments.get("tmax", 0) * (traffic.t_max + traffic.slack)
    sn = window.arguments["sn"]
    proof = next((each for each in traffic.theirs() if each.confirms(sn) and each.frame.latest >= until), None)
    if proof and proof.pdu.type != PduType.RETR_REQ:
        return traffic.passed(f"{proof.words} confirms SN {sn}", [proof.frame], proof.frame.t)
    if traffic.end < until + 2 * traffic.t_max:
        return traffic.wait(until + 2 * traffic.t_max)
    return traffic.failed(f"SN {sn} was never confirmed", service=True)


@judges("rasta-obeys")
def obeys(window: Window) -> Outcome:
    """The report of the commanded aspect reaches us. Its deadlines are not judged, since we held things up."""
    report = AspectReport.of(window.profile, window.arguments["aspect"])
    traffic = Traffic(window, f"the command to arrive, and the report of {report.words} to come back")
    reports = [each for each in window.received if isinstance(each.telegram, report.TYPE)]
    if reports and report.matches(reports[-1].telegram):
        event = reports[-1].event
        return traffic.passed(telegram_in_words(window.profile, event.data), [event], event.t)
    until = report_due(window) + traffic.t_max
    if traffic.end < until:
        return traffic.broken() or traffic.wait(until)
    last = [each.event for each in window.received[-1:]]
    observed = telegram_in_words(window.profile, last[0].data) if last else "no report came"
    # If the command was confirmed and no report ever left, a black box hides whether RaSTA or the logic lost it.
    commands = traffic.ours(*_CARRYING)
    taken = commands and any(each.confirms(commands[-1].pdu.sn) for each in traffic.theirs())
    answered = any(report.matches(decode_or_none(message)) for message in _messages(traffic.theirs()))
    logic = (*window.path, *report.PATH) if taken and not answered else ()
    return traffic.found(Verdict.FAIL, observed, last, service=True, rows=logic)


@judges("rasta-shortest-telegram")
def shortest_telegram(window: Window) -> Outcome:
    """The longer version check has just been answered, so only its length sets this telegram apart."""
    traffic = Traffic(window, "an answer to Cd_Initialisation_Request")
    sent = (each for each in window.trace.sent() if traffic.holds(each.event))
    request = next((each.event for each in sent if isinstance(each.telegram, sci.CdInitialisationRequest)), None)
    if request is None:
        until = connected_by(window) + window.profile.start_up_s
        return traffic.wait(until, "the version check did not succeed")
    if answer := next((each.event for each in window.trace.received() if each.event.index > request.index), None):
        return traffic.passed(telegram_in_words(window.profile, answer.data), [answer], answer.t)
    until = request.latest + window.profile.limits.answer_s + traffic.slack
    if not any(each.frame.earliest >= until for each in traffic.theirs()):
        return traffic.broken() or traffic.wait(until + traffic.t_h, "the device fell silent")
    return traffic.found(Verdict.FAIL, "none came", [request], service=True, rows=(_INITIALISATION,))


@judges("rasta-ignores")
def ignores(window: Window) -> Outcome:
    """An old command came again, and has no effect for as long as a new one could take."""
    traffic = Traffic(window, "the repeated PDU to have no effect")
    injected = next((each for each in traffic.ours(PduType.DATA) if each.frame.disturbed == "injected"), None)
    if injected is None:
        return traffic.unknown("the bench repeated no PDU")
    if window.received:
        event = window.received[0].event
        return traffic.failed(telegram_in_words(window.profile, event.data), [event, injected.frame])
    if ending := traffic.theirs(PduType.DISC_REQ):
        remark = "The device disconnects when an old PDU comes again; other stacks just drop it."
        return traffic.passed(ending[0].words, [ending[0].frame], ending[0].frame.t, remarks=(remark,))
    limit_s = rows.limit_s(rows.COMMAND_DEADLINE) + rows.limit_s(rows.REPORT_DEADLINE)
    until = injected.frame.latest + limit_s + traffic.slack
    if alive := next((each for each in traffic.theirs() if each.frame.earliest >= until), None):
        return traffic.passed(f"no telegram in {limit_s:.1f} s, with the link alive", [injected.frame], alive.frame.t)
    return traffic.wait(until + traffic.t_h, "the device was not heard from at the end of the watch")


@judges("rasta-resends")
def resends(window: Window) -> Outcome:
    """Each RetrReq of ours brings the telegrams that it does not confirm, all of them and no others."""
    traffic = Traffic(window, "the unconfirmed telegrams again, once and in order")
    requests, theirs = traffic.ours(PduType.RETR_REQ), traffic.theirs()
    evidence = []
    for request in requests[: window.arguments["times"]]:
        later = [each for each in theirs if each.frame.index > request.frame.index]
        response = next((each for each in later if each.pdu.type == PduType.RETR_RESP), None)
        run = later[later.index(response) + 1 :] if response else []
        end = next((each for each in run if each.pdu.type != PduType.RETR_DATA), None)
        if response is None or end is None:
            if traffic.end < (until := request.frame.latest + traffic.t_max):
                return traffic.broken() or traffic.wait(until)
            return traffic.failed("the RetrReq was not answered in full", [request.frame])
        before = [each for each in theirs[: theirs.index(response)] if reaches(each.pdu.sn, request.pdu.cs + 1)]
        owed, resent = _messages(before), _messages(run[: run.index(end)])
        # Telegrams that were still waiting to be sent may follow as RetrData too.
        if resent[: len(owed)] != owed:
            observed = f"{len(resent)} telegrams, which do not begin with the {len(owed)} that were unconfirmed"
            return traffic.failed(observed, [response.frame, request.frame])
        evidence += [request.frame, end.frame]
    if len(requests) < window.arguments["times"]:
        until = report_due(window) + traffic.t_max
        return traffic.broken() or traffic.wait(until, "no report came that the bench could lose")
    return traffic.passed("they came", evidence, evidence[-1].t)


@judges("rasta-window")
def keeps_to_window(window: Window) -> Outcome:
    """We announced a small Nsendmax. Heartbeats are not counted against it: implementations differ on that."""
    size, most = window.arguments["n_send_max"], window.profile.rasta.n_max_packet
    traffic = Traffic(window, f"all telegrams, with at most {size} PDUs unconfirmed", "n_send_max", "n_max_packet")
    confirmed_by = {each.pdu.sn: each.pdu.cs for each in traffic.ours()}
    data = traffic.theirs(*_CARRYING)
    fullest = 0
    for count, each in enumerate(data, 1):
        if len(each.pdu.messages) > most:
            packing = Traffic(window, f"at most {most} in a PDU (NmaxPaket)", "n_max_packet")
            return packing.failed(f"{len(each.pdu.messages)} telegrams in {each.words}", [each.frame])
        if (cs := confirmed_by.get(each.pdu.cs)) is not None:  # the last confirmation that it had accepted
            fullest = max(fullest, sum(not reaches(cs, earlier.pdu.sn) for earlier in data[:count]))
        if fullest > size:
            flow = Traffic(window, traffic.expected, "n_send_max")
            return flow.failed(f"{fullest} were unconfirmed with {each.words}", [each.frame])
    telegrams = [each for each in window.trace.received() if traffic.holds(each.event)]
    if done := next((each for each in telegrams if isinstance(each.telegram, sci.MsgInitialisationCompleted)), None):
        remarks = ("The device never had enough telegrams ready to fill a window.",) * (fullest < size - 1)
        observed = f"the initialisation was completed, with at most {fullest} unconfirmed"
        return traffic.passed(observed, [done.event], done.event.t, remarks=remarks)
    started = next((each for each in telegrams if isinstance(each.telegram, sci.MsgStartInitialisation)), None)
    until = (started.event if started else window.anchor).t + 3 * traffic.t_max + 2 * window.profile.limits.answer_s
    if traffic.end < until or started is None:
        return traffic.wait(until, "the initialisation did not begin")
    return Traffic(window, traffic.expected).failed("the rest of the initialisation never came", [telegrams[-1].event])


def _messages(pdus: list[Passed]) -> list[bytes]:
    return [message for each in pdus for message in each.pdu.messages]


def _held_for(traffic: Traffic) -> float:
    """How long after a later PDU the delayed one left."""
    late = next((each for each in traffic.ours() if each.frame.disturbed == "delayed"), None)
    if late is None:
        return traffic.end - traffic.window.anchor.t
    return late.frame.latest - next(each for each in traffic.ours() if reaches(each.pdu.sn, late.pdu.sn)).frame.earliest
