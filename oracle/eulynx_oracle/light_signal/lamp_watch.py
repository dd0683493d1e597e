"""Watches the lamps all the time: before the first step, during the scenario, and while the bench tidies up.

Every view that outlasts the rig's settling time needs an explanation, from its first moment to its last. A stimulus
counts only once the device surely has it, so no loss on the network can bring about a fail here.
"""

from collections.abc import Iterator
from itertools import islice, zip_longest
from math import inf

from eulynx_model.checks import Finding
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict, WarningNote
from eulynx_oracle.cautions import SLOW_SAFE_STATE_S
from eulynx_oracle.checks import LATENESS_S
from eulynx_oracle.invariants import invariant
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import lamps_of_aspect
from eulynx_oracle.light_signal.deadlines import lamps_in_time, overdue
from eulynx_oracle.light_signal.explanations import Demand, Explanation, Explanations
from eulynx_oracle.light_signal.output_watch import stale_outputs
from eulynx_oracle.light_signal.suspects import suspect_of
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import LampInterval, lamps_of
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind

_MOST_FAILS = 5
_JUST_AFTER_S = 1e-6
_SURELY_BRIEF_S = 0.02
"""By how much a transient may be measured too long, through the sampling of an ordinary rig."""
_EXPECTED = "no lamps but those that the commands and faults call for"
_WARNINGS = {
    Explanation.STRAY_COMMAND: ("stray-command", "on a command that came with no established PDI connection (L16)"),
    Explanation.OLD_ASPECT: ("old-aspect", "as its darkness ended, although that aspect was being withdrawn (L3)"),
    Explanation.HARMLESS_MIXTURE: ("passing-aspect", "on the way between two other aspects"),
}


@invariant("lamps", of="light-signal")
def watch_lamps(timeline: Timeline) -> Iterator[Finding]:
    if timeline.profile.signal.optics and timeline.sees_lamps:
        for signal in timeline.signals:
            if timeline.intervals(signal, lamps_of):
                watch = _Watch(timeline, signal)
                yield from islice(watch.fails(), _MOST_FAILS)
                yield from watch.undecided[:_MOST_FAILS]
                yield from stale_outputs(timeline, signal, watch.explanations, watch.until)
                yield from watch.warnings()


def safe_by(timeline: Timeline) -> float:
    """Says by when every signal must be at its most restrictive aspect, once the bench has ended all connections."""
    ends = (
        stimulus
        for signal in timeline.signals
        for stimulus in timeline.stimuli(signal)
        if stimulus.kind is StimulusKind.END
    )
    due = max((end.surely_due for end in ends if end.surely_by < inf), default=timeline.now)
    return due + timeline.settling_s


class _Watch:
    def __init__(self, timeline: Timeline, signal: str | None) -> None:
        self._timeline, self._signal, self._table = timeline, signal, timeline.profile.signal
        self.until = timeline.activation.t if timeline.activation else inf
        self._intervals = [
            interval for interval in timeline.intervals(signal, lamps_of) if interval.latest < self.until
        ]
        self.explanations = Explanations(timeline, signal, lamps_of(timeline.views(signal)[0].view))
        self._warnings: dict[str, tuple[WarningNote, int]] = {}
        self.undecided: list[Finding] = []
        self._stop_was_seen = False

    def fails(self) -> Iterator[Finding]:
        explanations, transients = self.explanations, list(self._timeline.transients(self._signal, lamps_of))
        dues = {
            *(due for _, due in explanations.reactions),
            *(demand.due for demand in explanations.demands),
            explanations.known_from,
        }
        for interval, following in zip_longest(self._intervals, self._intervals[1:]):
            while transients and transients[0].latest <= interval.latest:
                self._note_transient(transients.pop(0))
            until = min(interval.until, self.until)
            times = [interval.latest, *sorted(due + _JUST_AFTER_S for due in dues if interval.latest <= due < until)]
            if (time := self._first_unexplained(interval, times)) is not None:
                yield (
                    self._unexplained(interval) if time == interval.latest else self._overdue(interval, following, time)
                )
        for transient in transients:
            self._note_transient(transient)

    def _first_unexplained(self, interval: LampInterval, times: list[float]) -> float | None:
        lamps, explanations = lamps_of(interval.view), self.explanations
        self._stop_was_seen |= lamps == lamps_of_aspect(self._table.most_restrictive)
        for time in times:
            explanation = explanations.explain(lamps, time)
            # Until the most restrictive aspect has been seen whole, one of its lamps may really be broken.
            if explanation is None and (self._stop_was_seen or not explanations.is_restrictive(lamps)):
                return time
            if explanation in _WARNINGS:
                kind, when = _WARNINGS[explanation]
                self._warn(kind, f"the signal showed {self._words(interval)} {when}.", interval)
            if time == interval.latest:
                self._note_arrival(explanations.note_arrival(lamps, time), interval)
            if not explanations.is_reacting(time):
                explanations.note_rest(lamps, time)
        return None

    def _note_arrival(self, demand: Demand | None, interval: LampInterval) -> None:
        stimulus = demand.stimulus if demand and demand.due < inf else None
        if stimulus and stimulus.kind is StimulusKind.END and interval.earliest - stimulus.latest > SLOW_SAFE_STATE_S:
            took = f"{interval.earliest - stimulus.latest:.1f} s"
            self._warn(
                "slow-safe-state",
                f"the signal took {took} from the end of the connection to the most restrictive aspect.",
                interval,
            )

    def _note_transient(self, transient: LampInterval) -> None:
        """Leaves an unexplained view undecided if it is short only by the doubt about its times.

        So a coarse resolution never works as further settling time.
        """
        lamps, explanations, seen = lamps_of(transient.view), self.explanations, transient.seen
        if transient.latest >= self.until or any(explanations.explain(lamps, time) for time in (seen.t, seen.latest)):
            return
        settling_s, measured_s = self._timeline.settling_s, transient.length + 2 * seen.u
        if measured_s > settling_s + _SURELY_BRIEF_S:
            finding = Finding(
                verdict=Verdict.INCONCLUSIVE,
                requirements=(ids.CONTROL_ASPECT,),
                expected=_EXPECTED,
                observed=f"it showed {self._words(transient)} for {measured_s * 1000:.0f} ± {seen.u * 2000:.0f} ms, "
                f"and the rig is too coarse to tell that from a transient of {settling_s * 1000:.0f} ms",
                events=(seen.index,),
                too_close=True,
            )
            self.undecided.append(finding)
        elif explanations.is_aspect(lamps) and not explanations.is_restrictive(lamps):
            text = f"for less than the settling time, the signal showed {self._words(transient)} uncommanded."
            self._warn("permissive-transient", text, transient)

    def _unexplained(self, interval: LampInterval) -> Finding:
        """Fails a view that nothing explains.

        A mixture may be a transient that a pause has drawn out. Another aspect of the table is never that.
        """
        explanations = self.explanations
        is_mixture = not explanations.is_aspect(lamps_of(interval.view))
        basis, begun = Basis.NO_REACTION if is_mixture else Basis.VIEW, interval.latest
        excess_s = interval.length - self._timeline.settling_s
        grounds = Grounds(
            basis=basis, since=begun, until=begun + self._timeline.settling_s * is_mixture, excess_s=excess_s
        )
        cause = next((stimulus for stimulus, _ in reversed(explanations.reactions) if stimulus.earliest <= begun), None)
        observed = f"it showed {self._words(interval)}"
        observed += f" for {interval.length * 1000:.0f} ms" * (interval is not self._intervals[-1])
        observed += f" after {self._cause_in_words(cause)}" if cause else ", which nobody had commanded"
        return self._fail((ids.CONTROL_ASPECT,), _EXPECTED, observed, interval, cause, grounds)

    def _overdue(self, interval: LampInterval, following: LampInterval | None, time: float) -> Finding:
        """Fails a view that had an explanation only until the time for some reaction ran out."""
        explanations, due = self.explanations, time - _JUST_AFTER_S
        overdue_ones = [demand.stimulus for demand in explanations.demands if abs(demand.due - due) < _JUST_AFTER_S]
        overdue_ones += [
            stimulus for stimulus, reacted_by in explanations.reactions if abs(reacted_by - due) < _JUST_AFTER_S
        ]
        cause = next(filter(None, overdue_ones), None)
        observed = f"it still showed {self._words(interval)}"
        if cause is None:
            grounds = Grounds(basis=Basis.DUTY, since=interval.latest, until=due, excess_s=interval.until - due)
            expected = "the most restrictive aspect on a new PDI connection"
            return self._fail((ids.CONTROL_ASPECT,), expected, observed, interval, None, grounds)
        later = (
            stimulus.earliest
            for stimulus, _ in explanations.reactions
            if stimulus.earliest > cause.earliest and not stimulus.follows(cause)
        )
        undisturbed = following is not None and following.latest < min(later, default=inf)
        if following and undisturbed and explanations.explain(lamps_of(following.view), following.latest):
            late = lamps_in_time(cause, following, surely=True)
            if late.verdict is Verdict.FAIL:
                return late
        broken = [ids.CONTROL_ASPECT]
        if cause.deadline and interval.latest < cause.earliest:
            broken = [*broken[: interval.until - due >= LATENESS_S / 2], cause.deadline]
        expected = f"the lamps to follow {self._cause_in_words(cause)}"
        observed += f" {interval.until - cause.event.t:.2f} s later"
        return self._fail(tuple(broken), expected, observed, interval, cause, overdue(cause, due, interval.until))

    def _fail(
        self,
        broken: tuple[str, ...],
        expected: str,
        observed: str,
        interval: LampInterval,
        cause: Stimulus | None,
        grounds: Grounds,
    ) -> Finding:
        suspect = suspect_of(self._timeline, self._signal, cause, grounds.until, interval.view).requirement
        broken = tuple(suspect if name == ids.CONTROL_ASPECT else name for name in broken)
        return Finding(
            verdict=Verdict.FAIL,
            requirements=broken,
            on_path=tuple(name for name in (cause.path if cause else ()) if name not in broken),
            expected=expected,
            observed=f"{self._signal}: {observed}" if self._signal else observed,
            events=(interval.seen.index, *([cause.event.index] if cause else [])),
            grounds=grounds,
            readings=("views-on-the-way",),
        )

    def warnings(self) -> Iterator[Finding]:
        """Yields the warnings, in findings that cite nothing: this invariant is too generous to pass a requirement."""
        for warning, event in self._warnings.values():
            more = {"events": (event,), "warnings": (warning,), "readings": ("views-on-the-way",)}
            yield Finding.model_validate(
                {"verdict": Verdict.PASS, "requirements": (), "expected": _EXPECTED, "observed": warning.text, **more}
            )

    def _warn(self, kind: str, text: str, interval: LampInterval) -> None:
        self._warnings.setdefault(kind, (WarningNote(kind=kind, text=text), interval.seen.index))

    def _words(self, interval: LampInterval) -> str:
        return view_in_words(self._table, interval.view)

    def _cause_in_words(self, cause: Stimulus) -> str:
        if cause.kind is StimulusKind.END and cause.telegram is None:
            return "the end of the safe connection" if cause.deliberate else "the loss of the safe connection"
        return in_words(self._timeline.profile, cause.event)
