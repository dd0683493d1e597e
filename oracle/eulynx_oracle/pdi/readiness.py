"""Checks on a signal that is not ready for a PDI connection, and on its becoming ready again.

A release for maintenance makes a signal unready for a known time with no reboot, so its safe connection can stay up.
"""

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Link
from eulynx_model.expectations.pdi import (
    AnswersNotAvailable,
    BecomesReadySilently,
    IsStillUnready,
    RefusesUnknownPeer,
    SaysAvailable,
)
from eulynx_model.profile import Profile
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import WIDEST_TOLERANCE_S, between, decide, in_words, unless_too_far_off
from eulynx_oracle.pdi.exchange import ESSENTIAL_STATES, Exchange, transition
from eulynx_oracle.pdi.waiting import dialling_s, ready_by
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Undecided, Window

TIMER_REQUIREMENTS = ("Eu.Gen.4261", "Eu.LS.732")
WAIT_READING = "maintenance-wait"
_TOO_SLOW = "the wait for maintenance may have been over before the bench got this far; configure a longer one"


def shortest_wait_s(profile: Profile) -> float:
    """Returns the least time for which a released signal stays unready, if no MDM speaks to it.

    A timer may run a little fast.
    """
    timers = profile.timers
    wait_s = min(timers.smi_connection_s, timers.response_mdm_s) if profile.mdm_used else timers.no_maintenance_s
    return wait_s - max(0.05, 0.01 * wait_s)


@judges(AnswersNotAvailable)
def is_not_available(window: Window, _: AnswersNotAvailable) -> Outcome:
    """Checks the answer to a version check in NOT_READY_FOR_PDI."""
    exchange = Exchange(window, "Msg_PDI_Not_Available", [transition(289)], [WAIT_READING])
    if not exchange.replies:
        return exchange.unanswered(exchange.answer_due)
    reply = exchange.replies[0]
    if isinstance(reply.telegram, sci.MsgPdiNotAvailable):
        return exchange.answered(reply)
    if (doubt := _why_ready(window, reply.latest)) and reply.earliest <= exchange.answer_due:
        observed = f"{exchange.words(reply)}, but {doubt}"
        return [exchange.finding(Verdict.INCONCLUSIVE, observed, reply.event, too_close=True)]
    exchange.cited += (ESSENTIAL_STATES,)
    return exchange.unexpected(reply)


@judges(IsStillUnready)
def is_still_unready(window: Window, _: IsStillUnready) -> Outcome:
    """Checks, as a precondition, that the safe connection last changed while the signal cannot yet have been ready."""
    exchange = Exchange(window, "the safe connection to change during the wait for maintenance", (), [WAIT_READING])
    link = next((link for link in reversed(window.timeline.all(Link)) if link.index < window.check.recorded), None)
    doubt = _why_ready(window, link.latest + window.timeline.wire.delay_s) if link else _TOO_SLOW
    if link is None or doubt:
        return [exchange.finding(Verdict.INCONCLUSIVE, doubt, too_close=True)]
    return [exchange.finding(Verdict.PASS, "it did", link)]


@judges(BecomesReadySilently)
def becomes_ready_silently(window: Window, _: BecomesReadySilently) -> Outcome:
    exchange = Exchange(window, "no PDI telegram, up to and beyond the end of the wait for maintenance")
    if exchange.replies:
        return exchange.unexpected(exchange.replies[0])
    heard = exchange.silent_until(ready_by(window))
    if not isinstance(heard, float):
        return heard
    return [exchange.finding(Verdict.PASS, "none, with the safe connection alive", until=heard)]


@judges(SaysAvailable)
def says_available(window: Window, check: SaysAvailable) -> Outcome:
    """Checks that Msg_PDI_Available comes unasked, which shows that the signal was SUSPENDED.

    `timed` measures the wait. With `if_linked`, a device may have given up the safe connection instead (the note to
    Eu.Gen-SCI.271).
    """
    exchange = Exchange(window, "Msg_PDI_Available once the device is ready again", [transition(280), ESSENTIAL_STATES])
    replies = exchange.replies
    if replies and isinstance(replies[0].telegram, sci.MsgPdiNotAvailable) and not _is_release(exchange):
        replies = replies[1:]  # another check's affair
    if replies and not isinstance(replies[0].telegram, sci.MsgPdiAvailable):
        return exchange.unexpected(replies[0])
    timed = check.timed
    if replies:
        return _timed(exchange, replies[0]) if timed else _in_time(exchange, replies[0])
    if check.if_linked and window.ended_connection and (down := window.ended_connection.down):
        exchange.cited = ()
        return [exchange.finding(Verdict.PASS, "none was due, since the safe connection ended", down)]
    exchange.cited += TIMER_REQUIREMENTS if timed else ()
    return exchange.unanswered(_available_by(exchange))


@judges(RefusesUnknownPeer)
def serves_no_unknown_peer(window: Window, _: RefusesUnknownPeer) -> Outcome:
    """Checks that no PDI connection comes about under a RaSTA identity that is not the configured one."""
    exchange = Exchange(window, "no PDI connection on another safe connection")
    if accepted := window.first(sci.MsgPdiVersionCheck):
        return exchange.unexpected(accepted)
    until = window.anchor.latest + dialling_s(window.profile) + exchange.limits.answer_s
    if window.end < until:
        return Undecided(until, (), exchange.expected)
    connected = any(link.up for link in window.all(Link))
    observed = "a safe connection, but no answer to the version check" if connected else "no safe connection"
    return [exchange.finding(Verdict.PASS, f"{observed} in {until - window.anchor.t:.1f} s", until=until)]


def _release(window: Window) -> TracedTelegram | None:
    sent = (
        traced
        for traced in reversed(window.timeline.to_device(window.signal))
        if traced.event.index < window.check.recorded
    )
    return next((traced for traced in sent if isinstance(traced.telegram, sci.CdReleasePdiForMaintenance)), None)


def _is_release(exchange: Exchange) -> bool:
    return (release := _release(exchange.window)) is not None and exchange.question is release.event


def _why_ready(window: Window, t: float) -> str:
    """Says why a sound signal may be ready at that time; nothing if it cannot be."""
    release = _release(window)
    if release is None or t >= release.earliest + shortest_wait_s(window.profile):
        return _TOO_SLOW
    if not release.confirmed and release.safe_connection and release.safe_connection.down:
        return "the safe connection ended before the device had confirmed the release for maintenance"
    return ""


def _available_by(exchange: Exchange) -> float:
    return max(ready_by(exchange.window), exchange.answer_due)


def _in_time(exchange: Exchange, available: TracedTelegram) -> list[Finding]:
    event = available.event
    due, observed = _available_by(exchange), f"it came after {event.t - exchange.question.t:.2f} s"
    if available.earliest <= due:
        return [exchange.finding(Verdict.PASS, observed, event, until=event.t, readings=("declared-limits",))]
    grounds = exchange.window.grounds(Basis.TIME, due, available.earliest)
    return [exchange.finding(Verdict.FAIL, observed, event, readings=("declared-limits",), grounds=grounds)]


def _timed(exchange: Exchange, available: TracedTelegram) -> Outcome:
    """Judges Con_tmax_No_Maintenance.

    The timer starts when the release arrives, and the message leaves when it expires.
    """
    window, event, (earliest, latest) = exchange.window, available.event, exchange.receipt
    timer_s, both_ways_s = window.profile.timers.no_maintenance_s, 2 * window.timeline.wire.delay_s
    least, most = available.earliest - latest, available.latest - earliest
    late = between(least, most, timer_s + exchange.limits.timer_tolerance_s)
    # The lower limit gives way by the transport times, or an exact timer could never be seen to keep it.
    early = late.model_copy(update={"limit": round(shortest_wait_s(window.profile) - both_ways_s, 6), "bound": "lower"})
    timings = [
        window.finding(
            unless_too_far_off(decide(time), time, timer_s, WIDEST_TOLERANCE_S),
            TIMER_REQUIREMENTS,
            f"Msg_PDI_Available no {side} than Con_tmax_No_Maintenance, configured as {timer_s:g} s",
            in_words(time),
            [event],
            broken=TIMER_REQUIREMENTS,
            measurement=time,
            readings=(WAIT_READING,),
        )
        for side, time in (("sooner", early), ("later", late))
    ]
    return [*_in_time(exchange, available), *timings]
