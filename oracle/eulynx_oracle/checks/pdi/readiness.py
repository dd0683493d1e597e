"""Checks on a signal that is not ready for a PDI connection, and on its becoming ready again.

A release for maintenance makes any signal unready for a known time with no reboot, so that its link can stay up.
"""

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Link, Telegram
from eulynx_model.profile import Profile
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.pdi.exchange import Exchange, row
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.readiness import dialling_s, ready_by
from eulynx_oracle.trace import Decoded
from eulynx_oracle.window import Undecided, Window

TIMER_ROWS = ("Eu.Gen.4261", "Eu.LS.732")
WAIT_READING = "maintenance-wait"
_TOO_SLOW = "the wait for maintenance may have been over before the bench got this far; configure a longer one"


def shortest_wait_s(profile: Profile) -> float:
    """For which a released signal stays unready, if no MDM speaks to it. A timer may run a little fast."""
    timers = profile.timers
    wait_s = min(timers.smi_connection_s, timers.response_mdm_s) if profile.mdm_used else timers.no_maintenance_s
    return wait_s - max(0.05, 0.01 * wait_s)


@judges("pdi-not-available")
def is_not_available(window: Window) -> Outcome:
    """The answer to a version check in NOT_READY_FOR_PDI."""
    exchange = Exchange(window, "Msg_PDI_Not_Available", [row(289)], [WAIT_READING])
    if not exchange.replies:
        return exchange.unanswered(exchange.answer_due)
    reply = exchange.replies[0]
    if isinstance(reply.telegram, sci.MsgPdiNotAvailable):
        return exchange.answered(reply)
    if _may_be_ready(window, reply.event.latest) and reply.event.earliest <= exchange.answer_due:
        return [exchange.finding(Verdict.INCONCLUSIVE, f"{exchange.words(reply)}, but {_TOO_SLOW}", reply.event)]
    exchange.cited += (rows.ESSENTIAL_STATES,)
    return exchange.unexpected(reply)


@judges("pdi-still-unready")
def is_still_unready(window: Window) -> Outcome:
    """A precondition: the link last changed while the signal cannot yet have been ready."""
    exchange = Exchange(window, "the safe connection to change during the wait for maintenance", (), [WAIT_READING])
    link = next((each for each in reversed(window.trace.all(Link)) if each.index < window.check.recorded), None)
    if link is None or _may_be_ready(window, link.latest + exchange.limits.transport_s):
        return [exchange.finding(Verdict.INCONCLUSIVE, _TOO_SLOW)]
    return [exchange.finding(Verdict.PASS, "it did", link)]


@judges("pdi-silently-ready")
def becomes_ready_silently(window: Window) -> Outcome:
    exchange = Exchange(window, "no PDI telegram, up to and beyond the end of the wait for maintenance")
    if exchange.replies:
        return exchange.unexpected(exchange.replies[0])
    heard = exchange.silent_until(ready_by(window) + exchange.limits.transport_s)
    if not isinstance(heard, float):
        return heard
    return [exchange.finding(Verdict.PASS, "none, with the link alive", until=heard)]


@judges("pdi-available")
def says_available(window: Window) -> Outcome:
    """Msg_PDI_Available comes unasked, which shows that the signal was SUSPENDED. `timed` measures the wait.

    With `if_linked`, a device may have given up the safe connection instead (the note to Eu.Gen-SCI.271).
    """
    exchange = Exchange(window, "Msg_PDI_Available once the signal is ready again", [row(280), rows.ESSENTIAL_STATES])
    replies = exchange.replies
    if replies and isinstance(replies[0].telegram, sci.MsgPdiNotAvailable) and not _is_release(exchange):
        replies = replies[1:]  # another check's affair
    if replies and not isinstance(replies[0].telegram, sci.MsgPdiAvailable):
        return exchange.unexpected(replies[0])
    timed = bool(window.arguments.get("timed"))
    if replies:
        return _timed(exchange, replies[0]) if timed else _in_time(exchange, replies[0])
    if exchange.link_lost and window.arguments.get("if_linked"):
        exchange.cited = ()
        return [exchange.finding(Verdict.PASS, "none was owed, since the link was lost", exchange.link_lost)]
    exchange.cited += TIMER_ROWS if timed else ()
    return exchange.unanswered(_available_by(exchange))


@judges("pdi-stranger")
def serves_no_stranger(window: Window) -> Outcome:
    """The bench asks for a PDI connection under a RaSTA identity that is not the configured one."""
    exchange = Exchange(window, "no PDI connection on another safe connection")
    if accepted := next((e for e in window.received if isinstance(e.telegram, sci.MsgPdiVersionCheck)), None):
        return exchange.unexpected(accepted)
    until = window.anchor.latest + dialling_s(window.profile) + exchange.limits.answer_s
    if window.end < until:
        return Undecided(until, (), exchange.expected)
    linked = any(link.up for link in window.all(Link))
    observed = "a safe connection, but no answer to the version check" if linked else "no safe connection"
    return [exchange.finding(Verdict.PASS, f"{observed} in {until - window.anchor.t:.1f} s", until=until)]


def _release(window: Window) -> Telegram | None:
    sent = (each for each in reversed(window.trace.sent(window.signal)) if each.event.index < window.check.recorded)
    return next((each.event for each in sent if isinstance(each.telegram, sci.CdReleasePdiForMaintenance)), None)


def _is_release(exchange: Exchange) -> bool:
    return exchange.question is _release(exchange.window)


def _may_be_ready(window: Window, t: float) -> bool:
    release = _release(window)
    return release is None or t >= release.earliest + shortest_wait_s(window.profile)


def _available_by(exchange: Exchange) -> float:
    return max(ready_by(exchange.window) + exchange.limits.transport_s, exchange.answer_due)


def _in_time(exchange: Exchange, available: Decoded) -> list[Finding]:
    event = available.event
    verdict = Verdict.FAIL if event.earliest > _available_by(exchange) else Verdict.PASS
    observed = f"it came after {event.t - exchange.question.t:.2f} s"
    return [exchange.finding(verdict, observed, event, until=event.t, readings=("declared-limits",))]


def _timed(exchange: Exchange, available: Decoded) -> Outcome:
    """The timer starts when the release arrives, and the message leaves when it expires."""
    window, event, release = exchange.window, available.event, exchange.question
    timer_s, both_ways_s = window.profile.timers.no_maintenance_s, 2 * exchange.limits.transport_s
    least, most = event.earliest - release.latest - both_ways_s, event.latest - release.earliest
    late = between(least, most, timer_s + exchange.limits.timer_tolerance_s)
    # The lower limit gives way by the transport times, or an exact timer could never be seen to keep it.
    early = late.model_copy(update={"limit": round(shortest_wait_s(window.profile) - both_ways_s, 6), "bound": "lower"})
    timings = [
        window.finding(
            decide(time),
            TIMER_ROWS,
            f"Msg_PDI_Available no {side} than Con_tmax_No_Maintenance, configured as {timer_s:g} s",
            in_words(time),
            [event],
            measurement=time,
            readings=(WAIT_READING,),
        )
        for side, time in (("sooner", early), ("later", late))
    ]
    return [*_in_time(exchange, available), *timings]
