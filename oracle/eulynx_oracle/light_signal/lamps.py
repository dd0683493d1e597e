"""Checks on what the signal comes to show, as the rig sees it. What it shows on the way is for `lamp_watch`."""

from math import inf
from typing import Any

from eulynx_model.checks import Finding
from eulynx_model.events import Seen
from eulynx_model.expectations.light_signal import ExpectsLamps, KeepsShowing, Shows
from eulynx_model.expectations.pdi import NotesStrayCommand
from eulynx_model.rig import Capability
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import between, decide, grounds_of, in_words
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.deadlines import lamps_in_time, overdue
from eulynx_oracle.light_signal.expected_lamps import expected_lamps
from eulynx_oracle.light_signal.expected_reports import with_hint_on_refusal
from eulynx_oracle.light_signal.suspects import suspect_of
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_oracle.timeline.lamps import LampInterval, lit
from eulynx_oracle.window import Outcome, Undecided, Window

UNWATCHED = "the rig did not watch for the whole time, or the safe connection ended"


@judges(Shows)
def shows(window: Window, check: Shows) -> Outcome:
    lamps = _LampCheck(window, check, "to show")
    return lamps.without_watching() or lamps.come_to_show()


@judges(KeepsShowing)
def keeps_showing(window: Window, check: KeepsShowing) -> Outcome:
    if any(cause.tries_lamps for cause in window.causes):
        lamps = _LampCheck(window, check, "to show")
        return lamps.without_watching() or lamps.come_to_show()
    lamps = _LampCheck(window, check, "to keep showing")
    return lamps.without_watching() or lamps.keep_showing()


@judges(NotesStrayCommand)
def notes_stray_command(window: Window, _: NotesStrayCommand) -> Outcome:
    """Notes whether a command outside an established connection is obeyed.

    The state machines would obey it, so that only gives a warning (L16).
    """
    expected, signal = "any reaction of the lamps", window.profile.signal
    if window.end < window.due:
        return Undecided(window.due, (), expected)
    lit_by_it = [
        interval.seen for interval in window.intervals() if not lit(interval.view) <= signal.most_restrictive.needs
    ][:1]
    observed = "no other aspect was seen"
    if lit_by_it:
        observed = f"it showed {view_in_words(signal, lit_by_it[0].view)} with no established PDI connection"
    return [window.finding(Verdict.PASS, (), expected, observed, lit_by_it, window.due, readings=("L16",))]


class _LampCheck:
    def __init__(self, window: Window, check: ExpectsLamps, verb: str) -> None:
        self.window, self.check, self.timeline = window, check, window.timeline
        self.wanted = expected_lamps(window, check)
        self.cited = window.path or (ids.CONTROL_ASPECT,)
        self.expected = f"the signal {verb} {self.wanted.words}"
        causes = window.causes
        timed = len(causes) == 1 and causes[0].deadline and check.within_s is None and isinstance(check, Shows)
        self.command = causes[0] if timed else None
        """The command whose deadline the check measures. Several stimuli at once leave that open."""
        self.deadline = (self.command.deadline,) if self.command and self.command.deadline else ()

    def without_watching(self) -> Outcome | None:
        """Returns the outcome on a bench that has no rig watching all the time; None on one that has."""
        window, check = self.window, self.check
        undeclared = check.national and check.lamps is None
        if undeclared or not self.timeline.sees_lamps:
            if window.end < window.due and not any(cause.deadline for cause in window.causes):
                return Undecided(window.due, self.cited, self.expected)  # the next step counts on the reaction
            key = "fallback_lamps" if check.national == "fallback" else "unpowered_lamps"
            lack = f"needs {key} in [signal]" if undeclared else "needs a rig that sees every lamp"
            return [window.finding(Verdict.NOT_RUN, [*self.cited, *self.deadline], self.expected, lack)]
        if self.timeline.continuous:
            return None
        until = window.due + self.timeline.settling_s
        look = next((interval for interval in window.intervals() if interval.earliest >= until), None)
        if look is None:
            return Undecided(until, self.cited, self.expected, "nobody looked at the signal", look=True)
        if not self.wanted.matches(look.view):
            return [self._mismatch(look.seen, window.grounds(Basis.NO_REACTION, window.due, look.until))]
        reason = "needs a rig that watches all the time; a single look proves no deadline"
        untimed = [window.finding(Verdict.NOT_RUN, self.deadline, f"{self.expected} in time", reason)]
        return [self._confirmed(look.seen, until), *untimed[: len(self.deadline)], *self._unseen_luminosity()]

    def come_to_show(self) -> Outcome:
        window, intervals = self.window, self.window.intervals()
        if not intervals:
            return self._unwatched(window.due)
        last = intervals[-1]
        if not self.wanted.matches(last.view):
            return self._not_shown(intervals)
        while len(intervals) > 1 and self.wanted.matches(intervals[-2].view):
            intervals.pop()
        arrival, changed = intervals[-1], len(intervals) > 1
        # A view that was there before, or that a boot or a failure may show in passing, must outlast the time allowed.
        must_last = not changed or self.check.national == "fallback" or bool(self.wanted.remains)
        must_last |= isinstance(self.check, Shows) and self.check.at_rest
        must_last |= not self.wanted.lit and any(cause.deadline is None for cause in window.causes)
        until = max(arrival.latest + self.timeline.settling_s, window.due if must_last else arrival.latest)
        if not window.is_watched(until):
            return self._unwatched(until)
        main = self._confirmed(last.seen, until)
        timed = self._timed(main, arrival) if changed and not window.check.precondition else [main]
        return timed + self._unseen_luminosity()

    def keep_showing(self) -> Outcome:
        window, intervals = self.window, self.window.intervals()
        for interval in intervals:
            if not self.wanted.matches(interval.view) and interval.until > window.anchor.latest:
                return [self._mismatch(interval.seen, _wrong_view(interval, window.start))]
        until = max(window.due, self.timeline.events[window.check.recorded - 1].t)
        if not intervals or not window.is_watched(until) or not self._had_its_causes():
            return self._unwatched(until)
        if intervals[-1].until < until - self.timeline.settling_s or not self.wanted.matches(intervals[-1].view):
            return self._unwatched(window.watched_until + self.timeline.settling_s)
        return [self._confirmed(intervals[-1].seen, until), *self._unseen_luminosity()]

    def _had_its_causes(self) -> bool:
        """Says whether the device confirmed the commands.

        That a command changed nothing says something only if it arrived.
        """
        telegrams = (self.timeline.telegram_of(cause.event) for cause in self.window.causes)
        return all(telegram.confirmed for telegram in telegrams if telegram)

    def _unwatched(self, until: float) -> Undecided:
        return Undecided(until, self.cited, self.expected, UNWATCHED)

    def _not_shown(self, intervals: list[LampInterval]) -> Outcome:
        window, last = self.window, intervals[-1]
        known_until = min(last.until, window.watched_until)
        if known_until <= window.due:
            return self._unwatched(
                max(window.due, min(window.watched_until, window.due + 1)) + self.timeline.settling_s
            )
        arrived = any(self.wanted.matches(interval.view) for interval in intervals[1:])
        # After several stimuli, the view may be right for the first, and the one that followed be lost.
        may_lack_one = any(cause.surely_by > cause.latest for cause in window.causes[1:])
        if len(intervals) > 1 and (arrived or not (may_lack_one or lit(last.view) <= lit(intervals[0].view))):
            return [self._mismatch(last.seen, _wrong_view(last, window.start))]
        grounds = window.grounds(Basis.NO_REACTION, window.due, known_until)
        # An end of the connection that was lost on the way has its effect through the timeout.
        end = next(
            (stimulus for stimulus in window.causes if stimulus.ends and window.due < stimulus.surely_due < inf), None
        )
        if end and known_until > end.surely_due:
            grounds = overdue(end, end.surely_due, known_until)
        elif end and window.closed_by is None:
            return self._unwatched(end.surely_due + 2 * self.timeline.settling_s + 0.01)
        return [self._mismatch(last.seen, grounds, self.deadline if len(intervals) == 1 else ())]

    def _mismatch(self, seen: Seen, grounds: Grounds, missed: tuple[str, ...] = ()) -> Finding:
        control = ids.CONTROL_LUMINOSITY if self.wanted.has_lamps_of(seen.view) else ids.CONTROL_ASPECT
        observed = with_hint_on_refusal(
            self.window, f"it showed {view_in_words(self.window.profile.signal, seen.view)}"
        )
        window, causes = self.window, self.window.causes
        about: dict[str, Any] = {"control": control, "national": bool(self.check.national)}
        time = max(grounds.until, window.anchor.latest)
        suspect = suspect_of(self.timeline, window.signal, causes[-1] if causes else None, time, seen.view, **about)
        more = {"broken": (suspect.requirement, *missed) * suspect.certain, "grounds": grounds}
        path = (suspect.requirement, control, *self.cited, *self.deadline)
        return window.finding(Verdict.FAIL, path, self.expected, observed, [seen], window.due, **more)

    def _confirmed(self, seen: Seen, until: float) -> Finding:
        """Gives a pass, unless it is darkness before sensors that have not been seen to work."""
        window, signal = self.window, self.window.profile.signal
        verdict, observed = Verdict.PASS, f"it showed {view_in_words(signal, seen.view)}"
        if not lit(seen.view) and not window.check.precondition:
            hidden = signal.aspect(self.check.aspect) if self.check.aspect else signal.most_restrictive
            earlier = (lit(other.view) for other in self.timeline.views(window.signal) if other.index <= seen.index)
            if unproven := hidden.needs.difference(*earlier):
                observed += f", but the sensors of {', '.join(sorted(unproven))} saw no light in this scenario"
                verdict = Verdict.INCONCLUSIVE
        remarks = ("what was shown is a person's observation",) if seen.by_human else ()
        readings = ("L17",) if self.check.national and lit(seen.view) != self.wanted.lit else ()
        return window.finding(
            verdict, self.cited, self.expected, observed, [seen], until, remarks=remarks, readings=readings
        )

    def _timed(self, main: Finding, arrival: LampInterval) -> list[Finding]:
        if self.command:
            return [main, lamps_in_time(self.command, arrival)]
        # The standard sets no limit here, so the declared one belongs to the state machines.
        window = self.window
        start = window.causes[-1] if window.causes else window.anchor
        time = between(
            arrival.earliest - start.latest, arrival.latest - start.earliest, round(window.due - start.latest, 6)
        )
        verdict = decide(time) if main.verdict is Verdict.PASS else main.verdict
        more = {
            "broken": (ids.CONTROL_ASPECT,),
            "grounds": grounds_of(time, window.start, arrival.earliest, window.awaited)
            if verdict is Verdict.FAIL
            else None,
            "measurement": time if main.verdict is Verdict.PASS else None,
            "remarks": main.remarks,
            "readings": (*main.readings, "declared-limits"),
        }
        observed, until = f"{main.observed} after {in_words(time)}", max((end for _, end in main.waited), default=None)
        return [window.finding(verdict, self.cited, self.expected, observed, [arrival.seen], until, **more)]

    def _unseen_luminosity(self) -> list[Finding]:
        window = self.window
        concerned = ids.CONTROL_LUMINOSITY in window.path and self.wanted.lit and not self.check.national
        if not concerned or self.timeline.can(Capability.SEE_LUMINOSITY):
            return []
        cited = [ids.CONTROL_LUMINOSITY, *(cause.deadline for cause in window.causes if cause.deadline)]
        return [window.finding(Verdict.NOT_RUN, cited, "the right luminosity", "needs a rig that measures luminosity")]


def _wrong_view(interval: LampInterval, since: float) -> Grounds:
    begun = max(since, interval.latest)
    return Grounds(basis=Basis.VIEW, since=begun, until=begun, excess_s=max(0.0, interval.until - begun))
