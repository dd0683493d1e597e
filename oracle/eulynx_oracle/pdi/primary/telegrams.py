"""Checks on the generic telegrams of an interlocking. Eu.Doc.119 sets no time for them, so `answer_s` holds."""

from typing import Any

from eulynx_codecs import sci
from eulynx_model.checks import Finding, Measurement
from eulynx_model.events import Event, Link
from eulynx_model.expectations.interlocking import GivesUpEstablishing, PdiCommand, SendsInTurn
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import WIDEST_TOLERANCE_S, between, decide, grounds_of, in_words, unless_too_far_off
from eulynx_oracle.pdi.errors import tolerated
from eulynx_oracle.pdi.exchange import Exchange, transition
from eulynx_oracle.pdi.primary.endings import restarting_end
from eulynx_oracle.pdi.waiting import dialling_s
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Undecided, Window

_ERRORS = ("PROTOCOL_ERROR", "FORMAL_TELEGRAM_ERROR", "CONTENT_TELEGRAM_ERROR")
_VERSION_CHECK: PdiCommand = "Cd_PDI_Version_Check"
_ENDINGS = (*_ERRORS, "NORMAL_CLOSE", "Cd_Release_PDI_for_Maintenance")
_STOP_THE_TIMER = (sci.MsgInitialisationCompleted, sci.MsgPdiNotAvailable, sci.MsgResetPdi)
_TIMER = (transition(364), transition(438))


class Reaction(Exchange):
    """Reads a window as what an interlocking made of a telegram, an operator's act or a new safe connection."""

    def __init__(self, window: Window, expected: str) -> None:
        super().__init__(window, expected)
        acts = [(cause.earliest, cause.latest) for cause in window.causes if cause.action]
        ups = [(link.earliest, link.latest + window.timeline.wire.delay_s) for link in window.all(Link) if link.up]
        self.receipt = max([self.receipt, *acts, *ups], key=lambda bounds: bounds[1])

    @property
    def generic(self) -> list[TracedTelegram]:
        """Its telegrams but the commands, which its logic may send at any time in an established connection."""
        return [traced for traced in self.window.from_device if traced.telegram is None or traced.telegram.GENERIC]

    @property
    def is_connected(self) -> bool:
        """Whether a safe connection stands, or stood when the bench went on."""
        connection, end = self.window.safe_connection, self.window.closed_by
        down = connection.down if connection else None
        return connection is not None and (down is None or (end is not None and down.index > end.index))

    def finding(self, verdict: Verdict, observed: str, *events: Event, **more: Any) -> Finding:
        """The end of a safe connection takes an interlocking out of the state that the scenario counts on."""
        timeline, at = self.window.timeline, events[0].index if events else self.window.check.anchor
        if verdict is Verdict.FAIL and self.is_connected and (ending := restarting_end(self.window, at)):
            observed = "it ended the safe connection along with PDI, as it may, and so had to start this one over"
            return super().finding(Verdict.INCONCLUSIVE, observed, ending, readings=("pdi-link",))
        baseline = timeline.phase("baseline")
        for connection in timeline.safe_connections:
            if baseline and connection.lost and (down := connection.down) and baseline.index < down.index < at:
                more["grounds"] = Grounds(basis=Basis.STATE, since=baseline.t, until=down.latest)
        return super().finding(verdict, observed, *events, **more)


class _Renewal(Reaction):
    """After a timeout it may end the safe connection and set up a new one (Eu.Gen-SCI.438), so only the last counts."""

    def silent_until(self, due: float) -> float | Outcome:
        ended = self.window.ended_connection
        return super().silent_until(due) if ended and ended.lost else _silent_until(self, due)


@judges(SendsInTurn)
def sends_in_turn(window: Window, check: SendsInTurn) -> Outcome:
    wanted = [_in_words(name) for name in check.telegrams] or ["no telegram" if check.no_command else "no PDI telegram"]
    reaction = Reaction(window, ", then ".join(wanted) + ", or no reaction" * check.or_nothing)
    sent = window.from_device if check.no_command else reaction.generic
    for position, traced in enumerate(sent[: len(check.telegrams) or 1]):
        if position < len(check.telegrams) and _fits(window, traced, check.telegrams[position]):
            continue
        if _name_of(traced) == "TIMEOUT" and (time := _since_version_check(window, traced)) and decide(time) != "fail":
            observed = "Con_tmax_PDI_Connection ran out meanwhile"
            return [reaction.finding(Verdict.INCONCLUSIVE, observed, traced.event, too_close=True)]
        return reaction.unexpected(traced)
    if check.telegrams and len(sent) >= len(check.telegrams):
        return _in_time(reaction, check, sent)
    if not reaction.is_connected:
        return _without_a_connection(reaction, check)
    due = reaction.answer_due if check.within_s is None else reaction.receipt[1] + check.within_s
    due = max([due, *(traced.latest + reaction.limits.answer_s for traced in sent)])
    if check.telegrams and (sent or not check.or_nothing):
        return reaction.unanswered(due)
    if not isinstance(heard := _silent_until(reaction, due), float):
        return heard
    if check.telegrams:
        return tolerated(reaction, "it dropped the telegram in silence", heard)
    observed = f"none in {heard - window.anchor.t:.2f} s, with the safe connection alive"
    return [reaction.finding(Verdict.PASS, observed, until=heard)]


@judges(GivesUpEstablishing)
def gives_up(window: Window, _: GivesUpEstablishing) -> Outcome:
    timer_s, limits = window.profile.timers.pdi_connection_s, window.profile.limits
    reaction = Reaction(window, f"{_in_words('TIMEOUT')}, {timer_s:g} s after Cd_PDI_Version_Check")
    reaction.cited = _TIMER
    asked = _last_version_check(window, window.check.anchor)
    if asked is None:
        return [reaction.finding(Verdict.INCONCLUSIVE, "no version check had started the timer")]
    due = asked.latest + timer_s + limits.timer_tolerance_s
    if not reaction.generic:
        return reaction.unanswered(due)
    close = reaction.generic[0]
    if _name_of(close) != "TIMEOUT":
        return reaction.unexpected(close)
    late = between(close.earliest - asked.latest, close.latest - asked.earliest, timer_s + limits.timer_tolerance_s)
    time = min(late, _since_version_check(window, close) or late, key=lambda time: time.margin)
    verdict = unless_too_far_off(decide(time), time, timer_s, WIDEST_TOLERANCE_S)
    more = {"measurement": time, "readings": ("declared-limits",), "broken": _TIMER[::-1]}
    grounds = grounds_of(time, asked.earliest, close.earliest) if verdict is Verdict.FAIL else None
    timed = reaction.finding(verdict, in_words(time), close.event, until=close.event.t, grounds=grounds, **more)
    return [timed] if verdict is Verdict.FAIL else _started_again(window, close, timed)


def _started_again(window: Window, close: TracedTelegram, timed: Finding) -> Outcome:
    reaction = _Renewal(window, f"{_VERSION_CHECK} after that close")
    reaction.cited, reaction.receipt = _TIMER[:1], max(reaction.receipt, (close.earliest, close.latest))
    if following := reaction.generic[1:]:
        fits = _fits(window, following[0], _VERSION_CHECK)
        outcome = reaction.answered(following[0]) if fits else reaction.unexpected(following[0])
    elif reaction.is_connected:
        outcome = reaction.unanswered(reaction.answer_due)
    else:
        outcome = _without_a_connection(reaction, SendsInTurn(telegrams=("TIMEOUT", _VERSION_CHECK)))
    if isinstance(outcome, Undecided):
        return outcome
    return sorted([timed, *outcome], key=lambda finding: finding.verdict.rank)


def _name_of(traced: TracedTelegram) -> str | None:
    telegram = traced.telegram
    if telegram is None:
        return None
    return telegram.reason.name if isinstance(telegram, sci.CdClosePdi) else telegram.NAME


def _in_words(name: str) -> str:
    if name in _ERRORS:
        return "Cd_Close_PDI for an error"
    return name if name.startswith("Cd_") else f"Cd_Close_PDI({name.lower().replace('_', ' ')})"


def _fits(window: Window, traced: TracedTelegram, name: PdiCommand) -> bool:
    """No document of ours says which error is of which class, so any will do.

    A version check offers a declared version, and after a close for another version not the same again.
    """
    if name in _ERRORS:
        return _name_of(traced) in _ERRORS
    if not isinstance(telegram := traced.telegram, sci.CdPdiVersionCheck):
        return _name_of(traced) == name
    profile, before = window.profile, _last_version_check(window, traced.event.index)
    renewing = any(_name_of(earlier) == "OTHER_VERSION_REQUIRED" for earlier in window.from_device)
    declared = telegram.pdi_version in (profile.sci.pdi_version, *profile.interlocking_settings.other_versions)
    return name == _VERSION_CHECK and declared and not (renewing and before and before.telegram == telegram)


def _last_version_check(window: Window, before: int) -> TracedTelegram | None:
    earlier = (traced for traced in reversed(window.timeline.from_device(window.signal)) if traced.event.index < before)
    return next((traced for traced in earlier if _name_of(traced) == _VERSION_CHECK), None)


def _since_version_check(window: Window, close: TracedTelegram) -> Measurement | None:
    """Holds a close against the soonest that the timer may expire; None if it was not running by then."""
    asked, timers = _last_version_check(window, close.event.index), window.profile.timers
    if asked is None:
        return None
    stops = (
        traced.latest + window.profile.limits.answer_s
        for traced in window.timeline.to_device(window.signal)
        if isinstance(traced.telegram, _STOP_THE_TIMER) and traced.event.index > asked.event.index
    )
    own = (
        traced
        for traced in window.timeline.from_device(window.signal)
        if asked.event.index < traced.event.index < close.event.index
    )
    if next(stops, close.latest) < close.earliest or any(_name_of(traced) in _ENDINGS for traced in own):
        return None
    soonest_s = timers.pdi_connection_s - window.profile.limits.timer_tolerance_s
    time = between(close.earliest - asked.latest, close.latest - asked.earliest, soonest_s)
    return time.model_copy(update={"bound": "lower"})


def _in_time(reaction: Reaction, check: SendsInTurn, sent: list[TracedTelegram]) -> Outcome:
    """Times each telegram from the one before, unless a new safe connection came between."""
    findings: list[Finding] = []
    since = None
    for traced, name in zip(sent, check.telegrams, strict=False):
        given = str(_name_of(traced)).lower().replace("_", " ")
        remark = f"it gave the reason '{given}', where this suite expects '{name.lower().replace('_', ' ')}'"
        reaction.readings = ("error-classes",) * (name in _ERRORS)
        remarks = [remark] * (_name_of(traced) != name)
        findings += reaction.answered(traced, since and max(since, reaction.receipt), remarks=remarks)
        since = traced.earliest, traced.latest
    verdict = worst(finding.verdict for finding in findings)
    return [next(finding for finding in reversed(findings) if finding.verdict is verdict)]


def _silent_until(reaction: Reaction, due: float) -> float | Outcome:
    """An interlocking may end the safe connection along with PDI (Eu.DK.539), so only the last one counts."""
    window = reaction.window
    heard = window.heard_after(due)
    return window.until_heard(due, reaction.cited, reaction.expected) if heard is None else heard


def _without_a_connection(reaction: Reaction, check: SendsInTurn) -> Outcome:
    """Only an interlocking that wants a PDI connection must set up a safe connection (Eu.Gen-SCI.348)."""
    window = reaction.window
    downs = [link.latest for link in window.all(Link) if not link.up]
    due = max([reaction.receipt[1], *downs]) + dialling_s(window.profile)
    if window.end < due:
        return Undecided(due, (), reaction.expected, "there was no safe connection", unheard=True)
    if not check.telegrams:
        return [reaction.finding(Verdict.PASS, "it set up no safe connection, so none could come", until=due)]
    if check.telegrams[-1] != _VERSION_CHECK or len(reaction.generic) < len(check.telegrams) - 1:
        return [reaction.finding(Verdict.INCONCLUSIVE, "the safe connection ended first", too_close=True)]
    grounds = window.grounds(Basis.EXCHANGE, due)
    return [reaction.finding(Verdict.FAIL, "it set up no safe connection", broken=[transition(348)], grounds=grounds)]
