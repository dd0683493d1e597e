"""Tells whether Tseq and Tmax have their right values, from several expiries at different phases.

One expiry is late by the way there and back, and by wherever our frame fell in the device's cycle. The profile
declares bounds for both, and they decide what fails. They must not decide what passes, or a generous declaration would
pass a wrong timer. So a pass rests on what was measured: the quickest round trip is taken off the earliest expiry, and
what remains may exceed the timer by 60 ms, or by as much as the expiries show a longer cycle to exist.
"""

from collections.abc import Iterator
from typing import NamedTuple

from eulynx_model.events import Frame
from eulynx_model.expectations.rasta import TimerIsRight
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import between
from eulynx_oracle.rasta.traffic import Traffic
from eulynx_oracle.timeline.pdus import DISC_REQ, RETR_REQ, RETR_RESP, ahead
from eulynx_oracle.timeline.safe_connections import TracedPdu
from eulynx_oracle.window import Outcome, Window

LONGEST_CYCLE_S = 0.1
"""No declared cycle counts for more than this toward a pass."""
_CYCLES = 1.25
"""A timer is rounded up to whole cycles, and the best of our phases may still be a quarter of one off."""
_PER_SPREAD = 1.75
"""Our phases show at least 70 % of a cycle as the spread of the expiries."""
_UNSEEN_CYCLE_S = 0.045
"""A stack that counts ticks from the arrival is late by a whole one at every phase."""
_RESOLUTION_S = 0.015
_LONGEST_DELAY_S = 0.05
"""On a wired network (Eu.Doc.100)."""
_FEWEST = 3


class _Expiry(NamedTuple):
    start: TracedPdu
    end: TracedPdu
    age_s: float = 0.0
    """How old the timestamp was that our PDU confirmed."""


@judges(TimerIsRight)
def timer_is_right(window: Window, check: TimerIsRight) -> Outcome:
    rasta, is_t_seq = window.profile.rasta, check.timer == "t_seq"
    name, timer_ms = ("Tseq", rasta.t_seq_ms) if is_t_seq else ("Tmax", rasta.t_max_ms)
    traffic = Traffic(window, f"the earliest of several expiries to come after {timer_ms} ms ({name})", check.timer)
    expiries = list(_of_t_seq(traffic) if is_t_seq else _of_t_max(traffic))
    if len(expiries) < _FEWEST:
        return traffic.unknown(f"only {len(expiries)} could be measured", too_close=True)
    # Stacks count Tmax from the arrival, from the confirmed timestamp, or take its age off twice. One of these fits.
    readings = (
        [expiry.end.frame.t - expiry.start.frame.t + times * expiry.age_s for expiry in expiries] for times in range(3)
    )
    durations = min(readings, key=_spread)
    least_s, timer_s = min(durations), timer_ms / 1000
    best, round_trip_s = expiries[durations.index(least_s)], _quickest_round_trip_s(traffic)
    cycle_s = _CYCLES * min(traffic.cycle, LONGEST_CYCLE_S)
    if is_t_seq:  # Tmax may start at a timestamp of the device, and then has one phase only
        cycle_s = min(cycle_s, max(_UNSEEN_CYCLE_S, _PER_SPREAD * _spread(durations)))
    tolerance_s, vague_s = cycle_s + _RESOLUTION_S, best.start.frame.u + best.end.frame.u
    time = between(least_s - round_trip_s - vague_s, least_s + vague_s, round(timer_s + tolerance_s + round_trip_s, 6))
    observed = f"they came after {', '.join(f'{seconds * 1000:.0f}' for seconds in durations)} ms"
    observed += f", with a round trip of {round_trip_s * 1000:.0f} ms"
    events, round_trips_off = [best.end.frame, best.start.frame], 0 if is_t_seq else 2
    if timer_s - tolerance_s - round_trips_off * round_trip_s <= least_s <= time.limit - vague_s:
        return traffic.passed(observed, events, expiries[-1].end.frame.t, measurement=time)
    late = least_s > timer_s + traffic.slack + traffic.cycle * (not is_t_seq)
    if late or max(durations) < timer_s - (1 + round_trips_off) * traffic.slack:
        return traffic.failed(observed, events, traffic.unless_lost(best.end.frame.t))
    return traffic.unknown(f"{observed}; only the declared tolerances would let that pass", events, too_close=True)


def _spread(durations: list[float]) -> float:
    return max(durations) - min(durations)


def _of_t_seq(traffic: Traffic) -> Iterator[_Expiry]:
    """Yields each RetrReq that asks for a PDU which we withheld, with the PDU that revealed the gap."""
    withheld = {
        traced.pdu.sn
        for traced in traffic.window.timeline.wire.pdus
        if not (traced.frame.from_device or traced.channels)
    }
    ours, asked = traffic.to_device(), set[int]()
    for request in traffic.from_device(RETR_REQ):
        following = next((traced for traced in ours if ahead(traced.pdu.sn, request.pdu.cs) == 2), None)
        if following and (following.pdu.sn - 1) % 2**32 in withheld - asked and following.pdu.type != RETR_RESP:
            asked.add((following.pdu.sn - 1) % 2**32)
            yield _Expiry(following, request)


def _of_t_max(traffic: Traffic) -> Iterator[_Expiry]:
    """Yields each DiscReq that followed our silence, with the last PDU of ours that it confirms."""
    window, wire = traffic.window, traffic.window.timeline.wire
    silences = [frame for frame in window.all(Frame) if frame.disturbed == "withheld"]
    for ending in traffic.from_device(DISC_REQ):
        last = wire.find(ending.stream.partner, ending.pdu.cs) if ending.stream else None
        if last and any(last.frame.index < frame.index < ending.frame.index for frame in silences):
            echoed = wire.find(ending.stream, last.pdu.cs) or last
            yield _Expiry(last, ending, last.frame.t - echoed.frame.t)


def _quickest_round_trip_s(traffic: Traffic) -> float:
    """Returns the least time from a PDU of ours to one that confirms it, but no more than the profile allows."""
    wire = traffic.window.timeline.wire
    answers = (traced for traced in traffic.history if traced.frame.from_device and traced.stream)
    asked = ((wire.find(answer.stream and answer.stream.partner, answer.pdu.cs), answer) for answer in answers)
    times = [answer.frame.t - question.frame.t for question, answer in asked if question]
    return max(0.0, min([*times, traffic.slack, _CYCLES * LONGEST_CYCLE_S + 2 * _LONGEST_DELAY_S]))
