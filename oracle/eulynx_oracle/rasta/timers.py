"""Checks on RaSTA's timers and on connecting again. Eu.Doc.92 gives no tolerances, so the profile declares one."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median
from typing import Any

from eulynx_codecs.rasta import Reason
from eulynx_model.checks import Finding, Measurement
from eulynx_model.events import Frame, Link
from eulynx_model.expectations.rasta import (
    AsksForRetransmission,
    ChannelReturns,
    ConfirmsAtOnce,
    Reconnects,
    Recovers,
    SendsHeartbeats,
    TimesOut,
    UsesBothChannels,
)
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import between, decide, in_words, unless_too_far_off
from eulynx_oracle.rasta.settings import RECONNECTION, RECONNECTION_SPAN
from eulynx_oracle.rasta.timer_values import LONGEST_CYCLE_S
from eulynx_oracle.rasta.traffic import Traffic
from eulynx_oracle.timeline.pdus import (
    CONN_REQ,
    CONN_RESP,
    DATA,
    DISC_REQ,
    HB,
    MASK,
    RETR_DATA,
    RETR_REQ,
    RETR_RESP,
    SET_UP,
    ahead,
)
from eulynx_oracle.timeline.safe_connections import TracedPdu
from eulynx_oracle.window import Outcome, Window

PERIODS = 5


@judges(SendsHeartbeats)
def sends_heartbeats(window: Window, _: SendsHeartbeats) -> Outcome:
    """Checks the heartbeat period.

    The median of several pauses gives the period. No single one may exceed it by more than the device's cycle.
    A heartbeat that ends a retransmission, or confirms one or a telegram, follows no pause.
    """
    traffic = Traffic(window, f"a heartbeat every {window.profile.rasta.t_h_ms} ms (Th)", "t_h")
    following = ((a, b) for a, b in pairwise(traffic.from_device()) if ahead(b.pdu.rsn, a.pdu.rsn) == 1)
    told = [each.pdu.sn for each in traffic.history if each.pdu.messages and not each.frame.from_device]
    pauses = [
        (a, b)
        for a, b in following
        if a.pdu.type in (HB, DATA)
        and b.pdu.type == HB
        and not any(b.pdu.confirms(sn) and not a.pdu.confirms(sn) for sn in told)
    ][:PERIODS]
    if len(pauses) < PERIODS:
        until = window.anchor.t + (PERIODS + 1) * traffic.t_max
        return traffic.broken() or traffic.wait(until, "the device was never idle")
    for before, after in pauses:
        stamped_s, seen_s = ahead(after.pdu.ts, before.pdu.ts) / 1000, after.frame.earliest - before.frame.latest
        if (excess_s := min(stamped_s, seen_s) - traffic.t_h - traffic.slack) > 0:
            grounds = Grounds(basis=Basis.TIME, since=before.frame.t, until=after.frame.t - excess_s, excess_s=excess_s)
            return traffic.failed(f"a pause of {seen_s * 1000:.0f} ms", [after.frame, before.frame], grounds)
    verdict, time = _within(*_period(traffic, pauses), traffic.t_h - traffic.cycle, traffic.t_h + traffic.cycle)
    verdict = unless_too_far_off(verdict, time, traffic.t_h, LONGEST_CYCLE_S)
    frames = [b.frame for _, b in reversed(pauses)]
    return traffic.found(verdict, f"a median period of {in_words(time)}", frames, frames[0].t, measurement=time)


def _period(traffic: Traffic, pauses: Sequence[tuple[TracedPdu, TracedPdu]]) -> tuple[float, float]:
    """Bounds the heartbeat period.

    The device's timestamps give each pause free of the network's jitter, and our clock gives their rate.
    """
    wire = traffic.window.timeline.wire
    stamped = [ahead(b.pdu.ts, a.pdu.ts) / 1000 for a, b in pauses]
    seen = [b.frame.t - a.frame.t for a, b in pauses]
    first, last = pauses[0][0], pauses[-1][1]
    vague_s = wire.delay_s + first.frame.u + last.frame.u
    if min(stamped) <= 0 or abs(median(stamped) - median(seen)) > traffic.slack:
        return median(seen) - vague_s, median(seen) + vague_s
    share = median(stamped) / (ahead(last.pdu.ts, first.pdu.ts) / 1000)
    least = last.sent_earliest - first.frame.latest
    return share * least, share * (last.frame.latest - first.sent_earliest)


@judges(UsesBothChannels)
def uses_both_channels(window: Window, _: UsesBothChannels) -> Outcome:
    """Checks that frames come on both channels.

    It counts from the anchor, since some stacks use a channel only after they have heard from it.
    """
    traffic = Traffic(window, "the same frames on both channels", "channels")
    theirs = [traced for traced in traffic.from_device() if traced.frame.t <= window.end - traffic.slack]
    if len(theirs) < 3:
        return traffic.broken() or traffic.wait(window.anchor.t + 3 * traffic.t_max)
    single = [traced.frame for traced in theirs if len(traced.channels) < 2]
    observed = f"{len(theirs) - len(single)} of {len(theirs)} came on both"
    if 2 * len(single) > len(theirs):
        observed += "; if the device does use both, look for a break in the network"
        return traffic.failed(observed, single, traffic.unless_lost(window.end))
    return traffic.passed(observed, [theirs[0].frame])


@judges(TimesOut)
def times_out(window: Window, check: TimesOut) -> Outcome:
    """Checks that the device disconnects after Tmax.

    Stacks count Tmax from the last arrival or from its CTS, and some take the round trip off twice.

    The bench makes that round trip short. If its PDUs go on with a frozen CTS, only the upper limit is judged.
    """
    traffic, wire = (
        Traffic(window, f"a disconnection after {window.profile.rasta.t_max_ms} ms (Tmax)", "t_max"),
        window.timeline.wire,
    )
    last = traffic.spoilt and traffic.last_before(traffic.spoilt[0], from_device=False)
    if not traffic.spoilt or not last or not last.stream:
        return traffic.broken() or traffic.wait(window.anchor.t + traffic.t_max, "the bench did not fall silent")
    frozen = traffic.spoilt[0].disturbed == "altered"
    limit = traffic.t_max + traffic.slack
    set_ups = (traced.frame.index for traced in traffic.to_device(*SET_UP) if traced.frame.index > last.frame.index)
    renewed_at = next(set_ups, inf)  # its PDUs on the next connection say nothing of this one
    after = [traced for traced in traffic.from_device() if last.frame.index < traced.frame.index < renewed_at]
    ending = next((traced for traced in after if traced.pdu.type == DISC_REQ), None)
    alive = [
        traced
        for traced in after
        if traced.pdu.type in (HB, DATA, RETR_DATA) and traffic.since(last.frame, traced)[0] > limit
    ]
    basis = Basis.TIME if window.profile.rasta.transport == "udp" else Basis.EXCHANGE
    if alive and check.refusable and alive[0].pdu.confirms(sn := traffic.spoilt[1]):  # so its timer had no cause
        refusal = Traffic(window, "the altered PDUs not to be accepted", *check.parameters)
        return refusal.failed(f"{alive[0].pdu.words} confirms SN {sn}", [alive[0].frame, traffic.spoilt[0]])
    if ending is None and alive:
        observed = f"it still sent {alive[0].pdu.words} after {(alive[0].frame.t - last.frame.t) * 1000:.0f} ms"
        grounds = window.grounds(basis, last.frame.latest + limit, alive[0].frame.t)
        return traffic.failed(observed, [alive[0].frame, last.frame], grounds)
    if ending is None:
        until = last.frame.latest + limit + traffic.t_h + traffic.slack
        return traffic.wait(until, "it fell silent without a DiscReq")
    if not ending.pdu.confirms(last.pdu.sn):  # our last PDU was lost, so an earlier one started the timer
        last = wire.find(last.stream, ending.pdu.cs) or last
    echoed = wire.find(ending.stream, last.pdu.cs) or last
    round_trip = last.frame.latest - echoed.frame.earliest + traffic.slack
    verdict, time = _within(*traffic.since(last.frame, ending), 0 if frozen else traffic.t_max - 2 * round_trip, limit)
    odd = ending.pdu.reason != Reason.TIMEOUT
    remarks = (
        f"The device ended a connection that timed out by {ending.pdu.words}; other stacks give reason 4.",
    ) * odd
    more: dict[str, Any] = {"measurement": time, "remarks": remarks}
    if basis is Basis.EXCHANGE or odd:
        more["grounds"] = traffic.unless_lost(ending.frame.t)
    return traffic.found(verdict, f"{ending.pdu.words} after {in_words(time)}", [ending.frame], ending.frame.t, **more)


@judges(AsksForRetransmission)
def asks(window: Window, _: AsksForRetransmission) -> Outcome:
    """Checks that the device asks for a PDU that was lost on all channels. Tseq runs from the arrival of the next."""
    traffic = Traffic(window, f"a RetrReq after {window.profile.rasta.t_seq_ms} ms (Tseq)", "t_seq")
    spoilt = traffic.spoilt
    following = spoilt and next(
        (traced for traced in traffic.to_device() if traced.frame.index > spoilt[0].index), None
    )
    if not spoilt or not following:
        return traffic.broken() or traffic.wait(window.anchor.t + 2 * traffic.t_h, "the bench lost no PDU")
    lost, sn = spoilt
    for traced in traffic.from_device():
        if traced.pdu.type == RETR_REQ and ahead(sn, traced.pdu.cs) == 1:
            least, most = traffic.since(following.frame, traced)
            verdict, time = _within(least, most, traffic.t_seq - traffic.cycle, traffic.t_seq + traffic.slack)
            more: dict[str, Any] = {"measurement": time, "grounds": traffic.unless_lost(traced.frame.t, time.bound)}
            return traffic.found(verdict, in_words(time), [traced.frame, lost], traced.frame.t, **more)
        if traced.pdu.type == RETR_REQ:
            return traffic.unknown("it asked for an earlier PDU, which the network lost", [traced.frame])
        if traced.pdu.confirms(sn) and not traffic.to_device(RETR_RESP):
            skipping = Traffic(window, traffic.expected)
            return skipping.failed(f"{traced.pdu.words}, although it never got SN {sn}", [traced.frame, lost])
    until = following.frame.latest + traffic.t_seq + traffic.t_h + traffic.slack
    if window.end < until:
        return traffic.broken() or traffic.wait(until)
    observed = f"none in {(until - following.frame.t) * 1000:.0f} ms"
    grounds = traffic.unless_lost(until)
    return Traffic(window, traffic.expected).failed(observed, [following.frame], grounds, on_path=traffic.shown)


@judges(ConfirmsAtOnce)
def confirms_at_once(window: Window, check: ConfirmsAtOnce) -> Outcome:
    """Checks that a burst is confirmed at once.

    The burst follows a PDU of the device, so its next heartbeat cannot pass for the confirmation.
    """
    mwa = window.profile.rasta.mwa
    traffic = Traffic(window, f"a confirmation as soon as {mwa} PDUs have come (MWA)", "mwa")
    burst = [traced for traced in traffic.to_device() if traced.pdu.confirms(check.after_sn)][:mwa]
    if len(burst) < mwa:
        return traffic.broken() or traffic.unknown("the bench could not send that many")
    answer = next((traced for traced in traffic.from_device() if traced.pdu.confirms(burst[0].pdu.sn)), None)
    if answer is None:
        return traffic.broken() or traffic.wait(burst[-1].frame.t + traffic.t_max)
    if any(request.frame.index <= answer.frame.index for request in traffic.from_device(RETR_REQ)):
        return traffic.unknown("a PDU of ours did not reach the device", [answer.frame])
    time = between(*traffic.since(burst[-1].frame, answer), traffic.slack)
    before = window.timeline.wire.find(answer.stream, (answer.pdu.sn - 1) & MASK)
    on_its_beat = before and ahead(answer.pdu.ts, before.pdu.ts) / 1000 >= traffic.t_h - traffic.cycle
    if decide(time) is Verdict.PASS and on_its_beat:
        observed = "the confirmation came in time, but a heartbeat was due then anyway"
        return traffic.unknown(observed, [answer.frame], too_close=True)
    more: dict[str, Any] = {"measurement": time, "grounds": traffic.unless_lost(answer.frame.t)}
    return traffic.found(decide(time), in_words(time), [answer.frame, burst[-1].frame], answer.frame.t, **more)


@judges(Reconnects)
def reconnects(window: Window, _: Reconnects) -> Outcome:
    """Checks the set-up of a new safe connection.

    A client dials within the span of Eu.SCI.44. A server is dialled once that span is over, and must answer. Only a
    ConnReq of the device within the span itself, with no tolerance, shows the requirement.
    """
    rasta = window.profile.rasta
    bench_dials = window.profile.bench_rasta.interlocking_is_client
    span = f"{rasta.t_max_ms} to {RECONNECTION_SPAN * rasta.t_max_ms:.0f} ms"
    traffic = Traffic(window, f"a new safe connection, sought {span} after the last")
    request = next(iter((traffic.to_device if bench_dials else traffic.from_device)(CONN_REQ)), None)
    earlier = [traced for traced in traffic.history if request is None or traced.frame.index < request.frame.index]
    # An attempt that came to nothing before the last connection has its own DiscReq, which ended no connection.
    set_up = max((traced.frame.index for traced in earlier if traced.pdu.type == CONN_RESP), default=-1)
    endings = [traced for traced in earlier if traced.pdu.type == DISC_REQ and traced.frame.index > set_up]
    if not endings:
        return traffic.unknown("no DiscReq shows when the last one ended", about=RECONNECTION, too_close=True)
    ending, limit = endings[0], RECONNECTION_SPAN * traffic.t_max + traffic.slack
    answers = [traced for traced in traffic.from_device() if request and traced.stream in _streams_of(request)]
    third = next((traced for traced in answers if traced.pdu.type == HB), None)
    if request is None or third is None or not any(link.up for link in window.all(Link)):
        until = (request.frame.latest if request else ending.frame.latest + limit) + traffic.t_max
        refusal = next(
            (traced for traced in traffic.from_device(DISC_REQ) if request and traced.frame.t > request.frame.t), None
        )
        if window.end < until and not refusal:
            return traffic.wait(until)
        observed = refusal.pdu.words if refusal else "the set-up was not completed" if request else "no ConnReq came"
        grounds = traffic.unless_lost(min(until, window.end), len(answers[:1]) + bool(refusal))
        return traffic.failed(observed, [(refusal or request or ending).frame], grounds, about=RECONNECTION)
    events = [request.frame, ending.frame]
    more: dict[str, Any] = {"about": RECONNECTION, "remarks": _on_first_sns(traffic)}
    if bench_dials:
        observed = f"it accepted a ConnReq {(request.frame.t - ending.frame.t) * 1000:.0f} ms after the disconnection"
        return _not_showing_the_span(traffic.passed(observed, events, third.frame.t, **more))
    least, most = traffic.since(ending.frame, request)
    verdict, time = _within(least, most, traffic.t_max - traffic.slack, limit)
    timing: dict[str, Any] = {"measurement": time, "grounds": traffic.unless_lost(request.frame.t, time.bound)}
    found = traffic.found(verdict, f"ConnReq after {in_words(time)}", events, third.frame.t, **more, **timing)
    within = traffic.t_max <= least and most <= RECONNECTION_SPAN * traffic.t_max
    return _not_showing_the_span(found) if verdict is Verdict.PASS and not within else found


def _not_showing_the_span(findings: list[Finding]) -> list[Finding]:
    """Keeps a pass from speaking for Eu.SCI.44."""
    main, *others = findings
    kept = tuple(requirement for requirement in main.requirements if requirement not in RECONNECTION)
    unshown = Finding(
        verdict=Verdict.NOT_APPLICABLE,
        requirements=RECONNECTION,
        expected="an attempt of the device within Tmax to Tmax + 20 %",
        observed="the traffic does not place one within that span",
    )
    return [main.model_copy(update={"requirements": kept}), *others, unshown]


def _streams_of(request: TracedPdu) -> tuple[object, ...]:
    return (request.stream, request.stream.partner) if request.stream else ()


@judges(Recovers)
def recovers(window: Window, _: Recovers) -> Outcome:
    """Checks that a safe connection follows a failed set-up.

    It allows for that set-up's Tmax, the pause of Eu.SCI.44, and one attempt that came too early.
    """
    traffic, connection = Traffic(window, "a new safe connection"), window.safe_connection
    sought = window.timeline.events[window.check.recorded - 1]
    if connection and window.holds(connection.up) and not (connection.down and window.holds(connection.down)):
        beats = [traced for traced in traffic.from_device(HB) if traced.stream is connection.theirs]
        if beats:
            return traffic.passed("it was set up, and carried a heartbeat", [connection.up], beats[0].frame.t)
    until = sought.latest + (1 + 2 * RECONNECTION_SPAN) * traffic.t_max + traffic.t_h + traffic.slack
    if window.end < until:
        return traffic.wait(until)
    return traffic.failed(f"none in {until - sought.t:.1f} s", [], traffic.unless_lost(until))


@judges(ChannelReturns)
def channel_returns(window: Window, check: ChannelReturns) -> Outcome:
    """Checks that a broken channel comes back.

    The bench broke one channel's TCP connection, which is a disconnection in the lower layers (Eu.SCI.44).
    """
    traffic = Traffic(window, "the broken channel to come back into use")
    heard = (frame for frame in window.all(Frame) if frame.from_device and frame.channel == check.channel)
    if back := next((frame for frame in heard if frame.earliest > window.anchor.t + traffic.slack), None):
        observed = f"it carried a frame after {(back.t - window.anchor.t) * 1000:.0f} ms"
        return traffic.broken() or _not_showing_the_span(traffic.passed(observed, [back], back.t))
    until = window.anchor.t + RECONNECTION_SPAN * traffic.t_max + window.profile.limits.answer_s + traffic.t_h
    if window.end < until:
        return traffic.broken() or traffic.wait(until)
    observed = f"it carried nothing in {until - window.anchor.t:.1f} s"
    return traffic.failed(observed, [], traffic.unless_lost(until), about=RECONNECTION)


def _on_first_sns(traffic: Traffic) -> tuple[str, ...]:
    first_sns = [traced.pdu.sn for traced in traffic.history if traced.frame.from_device and traced.pdu.type in SET_UP]
    if len(first_sns) > 1 and len(set(first_sns)) == 1:
        return (f"The device began every connection with SN {first_sns[0]}; other stacks draw it at random.",)
    return ()


def _within(least: float, most: float, lower: float, upper: float) -> tuple[Verdict, Measurement]:
    """Returns the verdict on both limits, and the measurement against the nearer one."""
    against_upper = between(least, most, round(upper, 6))
    against_lower = against_upper.model_copy(update={"limit": round(lower, 6), "bound": "lower"})
    both = (against_upper, against_lower) if lower > 0 else (against_upper,)
    return worst(map(decide, both)), min(both, key=lambda time: time.margin)
