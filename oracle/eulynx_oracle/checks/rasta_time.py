"""Checks on RaSTA's timers and on connecting again. Eu.Doc.92 gives no tolerances, so the profile declares one."""

from itertools import pairwise
from statistics import median

from eulynx_codecs.rasta import TIMED_TYPES, PduType, Reason
from eulynx_model.checks import Measurement
from eulynx_model.events import Event
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.monitors.rasta.settings import RECONNECTION
from eulynx_oracle.rasta_traffic import Passed, Traffic
from eulynx_oracle.window import Window

PERIODS = 5
RECONNECTION_SPAN = 1.2
"""In Tmax (Eu.SCI.44)."""


@judges("rasta-heartbeats")
def heartbeats(window: Window) -> Outcome:
    """The median of several pauses, so that neither a hiccup nor the network decides."""
    traffic = Traffic(window, f"a heartbeat every {window.profile.rasta.t_h_ms} ms (Th)", "t_h")
    pauses = [(a.frame, b.frame) for a, b in pairwise(traffic.theirs()) if b.pdu.type == PduType.HB][:PERIODS]
    if len(pauses) < PERIODS:
        until = window.anchor.t + (PERIODS + 1) * traffic.t_max
        return traffic.broken() or traffic.wait(until, "the device was never idle")
    least = median(b.earliest - a.latest for a, b in pauses)
    most = median(b.latest - a.earliest for a, b in pauses)
    verdict, time = _within(least, most, traffic.t_h - traffic.cycle, traffic.t_h + traffic.cycle)
    frames = [b for _, b in pauses]
    return traffic.found(verdict, f"a median period of {in_words(time)}", frames, frames[-1].t, measurement=time)


@judges("rasta-both-channels")
def both_channels(window: Window) -> Outcome:
    """It counts from the anchor, since some stacks use a channel only after they have heard from it."""
    traffic = Traffic(window, "the same frames on both channels", "channels")
    theirs = [each for each in traffic.theirs() if each.frame.t <= traffic.end - traffic.slack]
    if len(theirs) < 3:
        return traffic.broken() or traffic.wait(window.anchor.t + 3 * traffic.t_max)
    channels = {each: {frame.channel for frame in traffic.frames if frame.data == each.frame.data} for each in theirs}
    single = [each for each in theirs if len(channels[each]) < 2]
    observed = f"{len(theirs) - len(single)} of {len(theirs)} came on both"
    if 2 * len(single) > len(theirs):
        return traffic.failed(observed, [each.frame for each in single])
    return traffic.passed(observed, [theirs[0].frame])


@judges("rasta-times-out")
def times_out(window: Window) -> Outcome:
    """Stacks count Tmax from the last arrival or from its CTS, and some take the round trip off twice.

    The bench makes that round trip short. If its PDUs go on with a frozen CTS, only the upper limit is judged.
    """
    traffic = Traffic(window, f"a disconnection after {window.profile.rasta.t_max_ms} ms (Tmax)", "t_max")
    last = traffic.spoiled and traffic.last_before(traffic.spoiled[0], "sent")
    history = reversed(traffic.history)
    echoed = last and next((a for a in history if a.frame.direction == "received" and a.pdu.sn == last.pdu.cs), None)
    if not traffic.spoiled or not last or not echoed:
        return traffic.broken() or traffic.wait(window.anchor.t + traffic.t_max, "the bench did not fall silent")
    frozen = traffic.spoiled[0].disturbed == "altered"
    limit = traffic.t_max + traffic.slack
    after = [each for each in traffic.theirs() if each.frame.index > last.frame.index]
    ending = next((each for each in after if each.pdu.type == PduType.DISC_REQ), None)
    alive = [each for each in after if each.pdu.type in TIMED_TYPES and each.frame.earliest > last.frame.latest + limit]
    if ending is None and alive:
        observed = f"it still sent {alive[0].words} after {(alive[0].frame.t - last.frame.t) * 1000:.0f} ms"
        return traffic.failed(observed, [alive[0].frame, last.frame])
    if ending is None:
        return traffic.wait(last.frame.latest + limit + traffic.t_h + traffic.slack, "it fell silent without a DiscReq")
    round_trip = last.frame.latest - echoed.frame.earliest + traffic.slack
    least, most = _since(last.frame, ending.frame)
    verdict, time = _within(least, most, 0 if frozen else traffic.t_max - 2 * round_trip, limit)
    odd = ending.pdu.disconnection.reason != Reason.TIMEOUT
    remarks = (f"The device ended a connection that timed out by {ending.words}; other stacks give reason 4.",) * odd
    observed = f"{ending.words} after {in_words(time)}"
    return traffic.found(verdict, observed, [ending.frame], ending.frame.t, measurement=time, remarks=remarks)


@judges("rasta-asks")
def asks(window: Window) -> Outcome:
    """A PDU of ours was lost on all channels. Tseq runs from the arrival of the next."""
    traffic = Traffic(window, f"a RetrReq after {window.profile.rasta.t_seq_ms} ms (Tseq)", "t_seq")
    spoiled = traffic.spoiled
    following = spoiled and next((each for each in traffic.ours() if each.frame.index > spoiled[0].index), None)
    if not spoiled or not following:
        return traffic.broken() or traffic.wait(window.anchor.t + 2 * traffic.t_h, "the bench lost no PDU")
    lost, sn = spoiled
    for each in traffic.theirs():
        if each.confirms(sn):
            return traffic.failed(f"{each.words}, although it never got SN {sn}", [each.frame, lost], service=True)
        if each.pdu.type == PduType.RETR_REQ:
            least, most = _since(following.frame, each.frame)
            verdict, time = _within(least, most, traffic.t_seq - traffic.cycle, traffic.t_seq + traffic.slack)
            return traffic.found(verdict, in_words(time), [each.frame, lost], each.frame.t, measurement=time)
    until = following.frame.latest + traffic.t_seq + traffic.t_h + traffic.slack
    if traffic.end < until:
        return traffic.broken() or traffic.wait(until)
    return traffic.failed(f"none in {(until - following.frame.t) * 1000:.0f} ms", [following.frame], service=True)


@judges("rasta-confirms-at-once")
def confirms_at_once(window: Window) -> Outcome:
    """The burst follows a PDU of the device, so its next heartbeat cannot pass for the confirmation."""
    mwa = window.profile.rasta.mwa
    traffic = Traffic(window, f"a confirmation as soon as {mwa} PDUs have come (MWA)", "mwa")
    burst = [each for each in traffic.ours() if each.confirms(window.arguments["after_sn"])][:mwa]
    if len(burst) < mwa:
        return traffic.broken() or traffic.unknown("the bench could not send that many")
    answer = next((each for each in traffic.theirs() if each.confirms(burst[0].pdu.sn)), None)
    if answer is None:
        return traffic.broken() or traffic.wait(burst[-1].frame.t + traffic.t_max)
    least, most = _since(burst[-1].frame, answer.frame)
    time = between(least, most, traffic.slack)
    before = traffic.last_before(answer.frame, "received")
    on_its_beat = before and answer.frame.t - before.frame.t >= traffic.t_h - traffic.cycle
    if decide(time) is Verdict.PASS and on_its_beat:
        return traffic.unknown("the confirmation came in time, but a heartbeat was due then anyway", [answer.frame])
    return traffic.found(
        decide(time), in_words(time), [answer.frame, burst[-1].frame], answer.frame.t, measurement=time
    )


@judges("rasta-reconnects")
def reconnects(window: Window) -> Outcome:
    """A client dials within the span of Eu.SCI.44. A server is dialled once that span is over, and must answer."""
    rasta = window.profile.rasta
    span = f"{rasta.t_max_ms} to {RECONNECTION_SPAN * rasta.t_max_ms:.0f} ms"
    traffic = Traffic(window, f"a new safe connection, sought {span} after the last")
    request = next(iter((traffic.ours if rasta.interlocking_is_client else traffic.theirs)(PduType.CONN_REQ)), None)
    earlier = [each for each in traffic.history if request is None or each.frame.index < request.frame.index]
    # An attempt that came to nothing before the last connection has its own DiscReq, which ended no connection.
    set_up = max((each.frame.index for each in earlier if each.pdu.type == PduType.CONN_RESP), default=-1)
    endings = [each for each in earlier if each.pdu.type == PduType.DISC_REQ and each.frame.index > set_up]
    if not endings:
        return traffic.found(Verdict.INCONCLUSIVE, "no DiscReq shows when the last one ended", rows=RECONNECTION)
    ending, limit = endings[0], RECONNECTION_SPAN * traffic.t_max + traffic.slack
    third = request and next((each for each in traffic.theirs(PduType.HB) if each.frame.t > request.frame.t), None)
    if request is None or third is None or not any(link.up for link in traffic.links):
        until = (request.frame.latest if request else ending.frame.latest + limit) + traffic.t_max
        refusal = request and next((a for a in traffic.theirs(PduType.DISC_REQ) if a.frame.t > request.frame.t), None)
        if traffic.end < until and not refusal:
            return traffic.wait(until)
        observed = refusal.words if refusal else "the set-up was not completed" if request else "no ConnReq came"
        return traffic.found(Verdict.FAIL, observed, [(refusal or request or ending).frame], rows=RECONNECTION)
    events, more = [request.frame, ending.frame], {"rows": RECONNECTION, "remarks": _on_first_sns(traffic)}
    if rasta.interlocking_is_client:
        observed = f"it accepted a ConnReq {(request.frame.t - ending.frame.t) * 1000:.0f} ms after the disconnection"
        return traffic.passed(observed, events, third.frame.t, **more)
    verdict, time = _within(*_since(ending.frame, request.frame), traffic.t_max - traffic.slack, limit)
    observed = f"ConnReq after {in_words(time)}"
    return traffic.found(verdict, observed, events, third.frame.t, service=False, measurement=time, **more)


@judges("rasta-recovers")
def recovers(window: Window) -> Outcome:
    """After a set-up that came to nothing: its Tmax, the pause of Eu.SCI.44, and one attempt that came too early."""
    traffic = Traffic(window, "a new safe connection")
    up = next((link for link in reversed(traffic.links) if link.up), None)
    beats = [each for each in traffic.theirs(PduType.HB) if up and each.frame.index > up.index]
    if up and beats and traffic.links[-1] is up:
        return traffic.passed("it was set up, and carried a heartbeat", [up], beats[0].frame.t)
    until = window.anchor.latest + (1 + 2 * RECONNECTION_SPAN) * traffic.t_max + traffic.t_h + traffic.slack
    if traffic.end < until:
        return traffic.wait(until)
    return traffic.failed(f"none in {until - window.anchor.t:.1f} s")


@judges("rasta-channel-returns")
def channel_returns(window: Window) -> Outcome:
    """The bench broke one channel's TCP connection, which is a disconnection in the lower layers (Eu.SCI.44)."""
    traffic = Traffic(window, "the broken channel to come back into use")
    heard = (
        each for each in traffic.frames if each.direction == "received" and each.channel == window.arguments["channel"]
    )
    if back := next((each for each in heard if each.earliest > window.anchor.t + traffic.slack), None):
        observed = f"it carried a frame after {(back.t - window.anchor.t) * 1000:.0f} ms"
        return traffic.broken() or traffic.passed(observed, [back], back.t, rows=RECONNECTION)
    until = window.anchor.t + RECONNECTION_SPAN * traffic.t_max + window.profile.limits.answer_s + traffic.t_h
    if traffic.end < until:
        return traffic.broken() or traffic.wait(until)
    return traffic.found(Verdict.FAIL, f"it carried nothing in {until - window.anchor.t:.1f} s", rows=RECONNECTION)


def _on_first_sns(traffic: Traffic) -> tuple[str, ...]:
    greetings: list[Passed] = [
        each
        for each in traffic.history
        if each.frame.direction == "received" and each.pdu.type in (PduType.CONN_REQ, PduType.CONN_RESP)
    ]
    if len(greetings) > 1 and len({each.pdu.sn for each in greetings}) == 1:
        return (f"The device began every connection with SN {greetings[0].pdu.sn}; other stacks draw it at random.",)
    return ()


def _since(earlier: Event, later: Event) -> tuple[float, float]:
    return later.earliest - earlier.latest, later.latest - earlier.earliest


def _within(least: float, most: float, lower: float, upper: float) -> tuple[Verdict, Measurement]:
    """The verdict on both limits, and the measurement against the nearer one."""
    against_upper = between(least, most, round(upper, 6))
    against_lower = against_upper.model_copy(update={"limit": round(lower, 6), "bound": "lower"})
    both = (against_upper, against_lower) if lower > 0 else (against_upper,)
    return worst(map(decide, both)), min(both, key=lambda each: each.margin)
