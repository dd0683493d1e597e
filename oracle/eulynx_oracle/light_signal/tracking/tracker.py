"""Follows one signal through the state tables, and records where it leaves them.

It judges the states in which the signal comes to rest, and the reports of them. What the lamps show on the way is for
`lamp_watch`, and whether a right reaction came in time for `deadlines`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event
from eulynx_model.rig import Capability, View
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import LATENESS_S
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.deadlines import lamps_in_time
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.light_signal.machines import CONTROL_ASPECT, CONTROL_LUMINOSITY, MACHINE_OF
from eulynx_oracle.light_signal.machines.interpreter import Signal, State, Value, read
from eulynx_oracle.light_signal.machines.light_signal import (
    ASPECT_REPORT,
    FALLBACK,
    LUMINOSITY_REPORT,
    NOTHING,
    TABLES,
    UNPOWERED,
    Shown,
)
from eulynx_oracle.light_signal.machines.readings import Candidate
from eulynx_oracle.light_signal.machines.roles import RoleBinding, configuration_of
from eulynx_oracle.light_signal.machines.stimuli import COMMANDS, ModelInput
from eulynx_oracle.light_signal.suspects import suspect_of
from eulynx_oracle.light_signal.tracking.hypotheses import (
    BOOT,
    WIRE,
    Credit,
    Hypotheses,
    Hypothesis,
    Move,
    TooManyHypothesesError,
    status_of,
)
from eulynx_oracle.light_signal.tracking.inputs import (
    Accepted,
    Completed,
    Ended,
    Moved,
    Reported,
    TrackerInput,
    Unknown,
    Unpowered,
    inputs_of,
)
from eulynx_oracle.light_signal.tracking.violations import ViolationError, expected_lamps, expected_report, likeliest
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import LampInterval, lit
from eulynx_oracle.timeline.stimuli import Stimulus

_TO_THE_LAMPS = (ids.CONTROL_ASPECT, ids.CONTROL_LUMINOSITY, ids.RECEIVE)


class Tracker:
    """Follows the signal as it is made: to the end of the trace, or to the event `before`."""

    def __init__(self, timeline: Timeline, signal: str | None = None, before: Event | None = None) -> None:
        self.violation: Finding | None = None
        self.lost_at: TrackerInput | None = None
        """Where we last lost track, if we have not found it again."""
        self.credits: set[Credit] = set()
        self.readings: set[str] = set()
        self.moves: list[Move] = []
        self.hypotheses: Hypotheses | None = None
        self._timeline, self._signal, self._roles = timeline, signal, RoleBinding(timeline.profile)
        self._end = before.earliest if before else timeline.now
        end = before.index if before else len(timeline.events)
        self._inputs = timeline.derived(("inputs", signal, end), lambda: inputs_of(timeline, signal, self._roles, end))
        intervals = timeline.intervals(signal) if self._inputs and timeline.sees_lamps else []
        self._intervals = [
            replace(interval, until=min(interval.until, self._end))
            for interval in intervals
            if interval.latest < self._end
        ]
        self._first_light = next((interval.latest for interval in self._intervals if lit(interval.view)), inf)
        self._faults = FaultHistory(timeline, signal)
        self._reported: dict[Value, Reported] = {}
        self._starting = False
        self._moves_before_sound_start: int | None = None
        self._view: View | None = None
        try:
            self._follow()
        except ViolationError as error:
            self.violation, self.hypotheses, self.credits = error.finding, None, set()
        self._take_credit()

    @property
    def unsettled_until(self) -> float | None:
        """When to look again for the device's reactions; None once it has been seen to react to everything."""
        timeline, alive = self._timeline, self.hypotheses.alive if self.hypotheses else []
        last = [seen for seen in timeline.views(self._signal) if seen.latest < self._end][-1:]
        steady = next(
            (interval for interval in self._intervals[-1:] if last and last[0].earliest <= interval.until), None
        )

        def is_settled(hypothesis: Hypothesis) -> bool:
            lamps = not timeline.sees_lamps or (steady and self._is_shown(hypothesis, steady.view, steady.until))
            reported = self._is_reported(hypothesis) and not hypothesis.may_still_choose(self._end)
            return hypothesis.has_reacted and reported and bool(lamps)

        unsettled = [hypothesis for hypothesis in alive if not is_settled(hypothesis)]
        if not unsettled:
            return None
        times = [
            time
            for hypothesis in unsettled
            for time in (hypothesis.lamps_by, hypothesis.reports_by, *map(hypothesis.deadline, hypothesis.pending))
        ]
        times += [seen.latest + timeline.settling_s for seen in last]
        rasta, last_due = (
            timeline.profile.rasta,
            max((stimulus.due for stimulus in timeline.stimuli(self._signal)), default=0.0),
        )
        if inf in times:  # the device's next PDU may tell more, but it may also never complete its connection
            patience = last_due + timeline.profile.maintenance_s + 2 * rasta.t_max_ms / 1000
            times.append(min(self._end + rasta.t_h_ms / 1000, patience))
        times = [time for time in times if time < inf]
        return min((time for time in times if time >= self._end), default=max(times)) + 1e-4

    def _follow(self) -> None:
        # Sorting is stable, so what was shown up to an input's time is judged before the input.
        moments: list[float | TrackerInput] = [
            *(interval.until for interval in self._intervals),
            *self._inputs,
            self._end,
        ]
        intervals = iter(self._intervals)
        interval = next(intervals, None)
        for moment in sorted(moments, key=lambda moment: moment.t if isinstance(moment, TrackerInput) else moment):
            t = moment.t if isinstance(moment, TrackerInput) else moment
            while interval and interval.until < t:
                interval = next(intervals, None)
            if self.hypotheses:
                self._observe(self.hypotheses, t, interval if interval and interval.latest <= t else None)
            if isinstance(moment, TrackerInput):
                try:
                    self._take(moment)
                except TooManyHypothesesError:
                    self._lose(Unknown(t, moment.event, "the stimuli came too fast to follow"))

    # What the timeline brings

    def _take(self, item: TrackerInput) -> None:
        known = self.hypotheses and all(hypothesis.candidate for hypothesis in self.hypotheses.alive)
        if not known and isinstance(item, Accepted) and item.sound:
            self._take_credit()
            self.hypotheses, self.lost_at = self._sound_signal(item), None
            self._moves_before_sound_start = len(self.moves)
        elif not known and isinstance(item, Unpowered):
            self._take_credit()
            state = TABLES.unpowered(configuration_of(self._timeline.profile), item.faults).state
            self.hypotheses, self.lost_at = self._in_one_of([state]), None
        if (hypotheses := self.hypotheses) is None:
            return
        before = hypotheses.alive
        match item:
            case Unknown():
                self._lose(item)
            case _ if isinstance(item, Moved | Accepted) and any(hypothesis.candidate is None for hypothesis in before):
                self._lose(Unknown(item.t, item.event, "the standard leaves open how the signal goes on from there"))
            case Moved(move=move) if move.stimulus in COMMANDS and not all(
                hypothesis.established for hypothesis in before
            ):
                self._lose(
                    Unknown(item.t, item.event, "a command was sent while the PDI connection may have been ending")
                )
            case Moved(move=move):
                self.moves += [move] * (move.stimulus is not ModelInput.INITIALISE)
                hypotheses.add(move)
            case Accepted():
                self._reported, self._starting = {}, True
                hypotheses.accept()
                if not hypotheses.alive:
                    broken = ids.ESSENTIAL_STATES
                    if any(
                        read(hypothesis.candidate.state, "luminosity") == "UNDEFINED"
                        for hypothesis in before
                        if hypothesis.candidate
                    ):
                        broken = ids.CONTROL_LUMINOSITY
                    path = (ids.ESSENTIAL_STATES, *_TO_THE_LAMPS)
                    self._violate("no PDI connection in the device's present state", item.event, broken, path)
            case Completed():
                self._starting = False
                hypotheses.complete(item.t)
            case Reported():
                self._take_report(hypotheses, item)
            case Ended():
                hypotheses.keep(lambda hypothesis: None if hypothesis.connected else hypothesis)
                traced = self._timeline.telegram_of(item.event)
                if not hypotheses.alive or (traced and isinstance(traced.telegram, sci.MsgResetPdi)):
                    hypotheses.alive = before
                    self._lose(item)

    def _take_report(self, hypotheses: Hypotheses, item: Reported) -> None:
        report, before = item.report, hypotheses.alive
        hypotheses.keep(lambda hypothesis: hypothesis.after_report(report))
        default = (LUMINOSITY_REPORT, self._timeline.profile.signal.default_luminosity.upper())
        if report == default and self._moves_before_sound_start == len(self.moves):  # so none was left over
            hypotheses.keep(
                lambda hypothesis: (
                    hypothesis if hypothesis.candidate and status_of(hypothesis.candidate.state)[1] == default else None
                )
            )
        if not hypotheses.alive:
            broken = self._control_of(report[0]) if self._is_true(item) and self._is_change(item) else ids.REPORT
            self._violate(expected_report(self._roles, before, report[0]), item.event, broken, _path_to(report[0]))
        self._reported[report[0]] = item

    def _sound_signal(self, accepted: Accepted) -> Hypotheses:
        """Returns the hypotheses for a signal with no faults, about to connect.

        Its luminosity may be a leftover of a past fault (L9, L13).
        """
        profile = self._timeline.profile
        configuration = configuration_of(profile)
        states = [TABLES.after(TABLES.unpowered(configuration).state, (ModelInput.POWER_ON, ModelInput.BOOTED))]
        if not configuration.fixed:
            day = configuration.default_day
            detour = (
                (ModelInput.BREAK_DAY, ModelInput.MEND_DAY) if day else (ModelInput.BREAK_NIGHT, ModelInput.MEND_NIGHT)
            )
            states.append(TABLES.after(states[0], detour))
        hypotheses = self._in_one_of(states)
        # The last connection may have ended a moment ago, so the status may yet be overtaken (L1).
        by = accepted.t + max(profile.limits.connection_loss_s, profile.limits.fault_detection_s)
        by += self._timeline.settling_s
        hypotheses.keep(lambda hypothesis: replace(hypothesis, lamps_by=by, unknown_past=True))
        return hypotheses

    def _in_one_of(self, states: list[State]) -> Hypotheses:
        unnoticed = None if self._timeline.profile.signal.lamp_break_noticed == "always" else frozenset[ModelInput]()
        return Hypotheses((Candidate(state, unnoticed) for state in states), self._reported_by)

    def _reported_by(self, changed_by: float) -> float:
        """Says when the report of a change has surely been delivered, even a late one."""
        due = changed_by + self._timeline.element.report_s + LATENESS_S
        stood = (
            safe_connection
            for safe_connection in reversed(self._timeline.safe_connections)
            if safe_connection.up.t <= due
        )
        heard = connection.heard_after(due) if (connection := next(stood, None)) else None
        return inf if heard is None else heard

    def _lose(self, item: TrackerInput) -> None:
        self._take_credit()
        self.hypotheses, self.lost_at = None, item

    def _take_credit(self) -> None:
        if self.hypotheses and self.hypotheses.alive:
            measured = self._timeline.can(Capability.SEE_LUMINOSITY)
            earned = self.hypotheses.credits
            self.credits.update(
                credit for credit in earned if measured or MACHINE_OF[credit.transition] is not CONTROL_LUMINOSITY
            )
            self.readings.update(frozenset.intersection(*(hypothesis.readings for hypothesis in self.hypotheses.alive)))

    # What is seen at a time

    def _observe(self, hypotheses: Hypotheses, t: float, interval: LampInterval | None) -> None:
        hypotheses.keep(
            lambda hypothesis: None if any(hypothesis.deadline(move) < t for move in hypothesis.pending) else hypothesis
        )
        before = hypotheses.alive
        if not before:  # only a hypothesis that has not reacted yet was left, and its time is up
            self._lose(Unknown(t, self._inputs[0].event, "the observations contradict each other"))
            return
        # Darkness counts only before sensors that have seen light.
        self._view = view = interval.view if interval and t >= self._first_light else None
        if interval and view:
            hypotheses.keep(lambda hypothesis: hypothesis if self._may_show(hypothesis, view, t) else None)
            if not hypotheses.alive:
                self._violate_by_lamps(before, interval)
        before = hypotheses.alive
        hypotheses.keep(lambda hypothesis: self._reporting(hypothesis, t))
        if not hypotheses.alive:
            self._violate_by_silence(before)
        if view:
            # After A, B and A again, a view of A does not say how far the signal has come.
            telling = not any(other.pending and self._is_shown(other, view, t) for other in hypotheses.alive)
            hypotheses.keep(
                lambda hypothesis: (
                    self._confirmed(hypothesis, t, telling) if self._is_confirmed(hypothesis, view, t) else hypothesis
                )
            )

    def _may_show(self, hypothesis: Hypothesis, view: View, t: float) -> bool:
        if t <= hypothesis.lamps_by or self._is_shown(hypothesis, view, t):
            return True
        # Lamps go out when they or their supply fail, and light when they are mended, before the device notices.
        physical = any(move.path not in (WIRE, BOOT) for move in hypothesis.pending)
        luminosity = hypothesis.shown.luminosity.lower()
        physical &= not (lit(view) and luminosity) or view.luminosity in (None, luminosity)
        return physical and lit(view) <= self._roles.lamps([hypothesis.shown.aspect, "MR"])

    def _is_shown(self, hypothesis: Hypothesis, view: View, t: float) -> bool:
        """Says whether the view fits the hypothesis.

        A national aspect may lack a lamp that has failed (L17), and a signal may go on feeding a failed stop (L18).
        """
        shown, roles = hypothesis.shown, self._roles
        if shown in (FALLBACK, UNPOWERED):
            wanted, broken = roles.lamps([shown.aspect]), self._faults.lamps(until=t)
            spoilt = wanted & broken or self._faults.no_luminosity_left(t)
            return (
                not roles.is_declared(shown.aspect)
                or wanted - broken <= lit(view) <= wanted
                or bool(spoilt and not lit(view))
            )
        candidate = hypothesis.candidate
        feeds_stop = (
            shown == NOTHING and candidate and candidate.unnoticed is not None and read(candidate.state, "fault_mr")
        )
        return roles.is_shown(shown, view) or bool(feeds_stop and lit(view) < roles.lamps(["MR"]))

    def _reporting(self, hypothesis: Hypothesis, t: float) -> Hypothesis | None:
        if t <= hypothesis.reports_by or (self._starting and hypothesis.connected):
            return hypothesis
        if not self._is_reported(hypothesis):
            return None
        if hypothesis.reports or hypothesis.overtaken or hypothesis.unknown_past:
            return replace(hypothesis, reports=Counter(), overtaken=frozenset(), unknown_past=False)
        return hypothesis

    def _is_reported(self, hypothesis: Hypothesis) -> bool:
        return all(map(self._was_last, hypothesis.status)) and not (self._starting and hypothesis.connected)

    def _was_last(self, report: Signal) -> bool:
        return report[0] in self._reported and self._reported[report[0]].report == report

    def _is_confirmed(self, hypothesis: Hypothesis, view: View, t: float) -> bool:
        seen = self._roles.is_declared(hypothesis.shown.aspect) and self._is_shown(hypothesis, view, t)
        return bool(hypothesis.unconfirmed) and seen and self._is_reported(hypothesis)

    def _confirmed(self, hypothesis: Hypothesis, t: float, telling: bool) -> Hypothesis:
        """Credits the transitions of a hypothesis.

        A change that a `telling` view and a report have shown is over, unless a fault may still make the signal try
        lamps.
        """
        sound = not (self._faults.lamps(since=-inf, until=t) or self._faults.luminosities(since=-inf, until=t))
        visible = any(
            credit.visible for credit in hypothesis.unconfirmed if MACHINE_OF[credit.transition] is CONTROL_ASPECT
        )
        if telling and sound and visible and hypothesis.established and not hypothesis.pending:
            hypothesis = replace(hypothesis, lamps_by=min(hypothesis.lamps_by, t))
        return hypothesis.confirmed()

    # Violations

    def _is_true(self, item: Reported) -> bool:
        """Says whether the lamps around its time show what a report says."""
        kind, value = item.report[:2]
        near = [
            interval.view
            for interval in self._timeline.intervals(self._signal)
            if interval.earliest <= item.t <= interval.until + LATENESS_S
        ]
        if kind != ASPECT_REPORT:
            return any(view.luminosity == str(value).lower() for view in near[-1:])
        shown = NOTHING if value == "NONE" or item.report[2] else Shown(str(value))
        return any(self._roles.lamps([shown.aspect]) == lit(view) for view in near[-1:])

    def _is_change(self, item: Reported) -> bool:
        last = self._reported.get(item.report[0])
        return last is not None and not self._is_true(replace(last, t=item.t))

    def _control_of(self, kind: Value) -> str:
        return ids.CONTROL_ASPECT if kind == ASPECT_REPORT else ids.CONTROL_LUMINOSITY

    def _violate_by_lamps(self, refuted: Sequence[Hypothesis], interval: LampInterval) -> None:
        due = min(max(interval.latest, *(hypothesis.lamps_by for hypothesis in refuted)), interval.until)
        if late := self._late_reaction(refuted, interval, due):
            raise ViolationError(late)
        same_lamps = any(
            lit(interval.view) == self._roles.lamps([hypothesis.shown.aspect]) for hypothesis in likeliest(refuted)
        )
        since = self._timeline.events[self.moves[-1].event].earliest if self.moves else interval.latest
        stayed = interval.latest <= since
        until = due if stayed else interval.latest
        basis = Basis.NO_REACTION if stayed or not lit(interval.view) else Basis.VIEW
        grounds = Grounds(basis=basis, since=min(since, until), until=until, excess_s=interval.until - max(until, due))
        control = ids.CONTROL_LUMINOSITY if same_lamps and lit(interval.view) else ids.CONTROL_ASPECT
        broken = suspect_of(
            self._timeline, self._signal, self._cause, until, interval.view, control=control
        ).requirement
        path = (*_TO_THE_LAMPS, *self._timeline.element.reporting[::-1] * bool(self._misreported(refuted)))
        self._violate(expected_lamps(self._roles, refuted), interval.seen, broken, path, grounds=grounds)

    @property
    def _cause(self) -> Stimulus | None:
        """The stimulus of the last move."""
        stimuli = self._timeline.stimuli(self._signal)
        return next(
            (stimulus for stimulus in stimuli if self.moves and stimulus.event.index == self.moves[-1].event), None
        )

    def _misreported(self, refuted: Sequence[Hypothesis]) -> bool:
        """Says whether a report since the last move may have refuted the hypothesis that was right about the lamps."""
        return bool(self.moves) and any(
            reported.event.index > self.moves[-1].event for reported in self._reported.values()
        )

    def _late_reaction(self, refuted: Sequence[Hypothesis], interval: LampInterval, due: float) -> Finding | None:
        """Fails the deadline instead, if the right view follows with no further stimulus before it."""
        stimuli = self._timeline.stimuli(self._signal)
        cause = self._cause
        following = next(
            (later for later in self._timeline.intervals(self._signal) if later.latest > interval.latest), None
        )
        if (
            cause is None
            or following is None
            or any(due < stimulus.earliest < following.latest for stimulus in stimuli)
        ):
            return None
        if not any(self._is_shown(hypothesis, following.view, following.latest) for hypothesis in likeliest(refuted)):
            return None
        finding = lamps_in_time(cause, following, surely=True)
        return finding if finding.verdict is Verdict.FAIL else None

    def _violate_by_silence(self, refuted: Sequence[Hypothesis]) -> None:
        """Fails a report that never came. Lamps that are lit as they should be clear the machines before them."""
        kind = next(report[0] for report in likeliest(refuted)[0].status if not self._was_last(report))
        last, view = self._reported.get(kind), self._view
        observed = f"its last report was {in_words(self._timeline.profile, last.event)}" if last else "none came"
        due = max(hypothesis.reports_by for hypothesis in refuted)
        right = view and any(self._is_shown(hypothesis, view, due) for hypothesis in likeliest(refuted))
        cleared = _TO_THE_LAMPS if right and view and lit(view) else ()
        since = self._timeline.events[self.moves[-1].event].earliest if self.moves else self._inputs[0].t
        grounds = Grounds(basis=Basis.TIME, since=since, until=due - LATENESS_S, excess_s=LATENESS_S)
        self._violate(
            expected_report(self._roles, refuted, kind),
            (last or self._inputs[0]).event,
            ids.REPORT if right else self._control_of(kind),
            [name for name in _path_to(kind) if name not in cleared],
            observed,
            grounds,
        )

    def _violate(
        self,
        expected: str,
        event: Event,
        broken: str,
        path: Sequence[str],
        observed: str = "",
        grounds: Grounds | None = None,
    ) -> None:
        profile, causes = self._timeline.profile, [move.event for move in self.moves[-1:]]
        after = "".join(f" after {in_words(profile, self._timeline.events[index])}" for index in causes)
        observed = observed or in_words(profile, event)
        finding = Finding(
            verdict=Verdict.FAIL,
            requirements=(broken,),
            on_path=tuple(name for name in path if name != broken),
            expected=f"by the state tables, {expected}{after}",
            observed=f"{self._signal}: {observed}" if self._signal and event.type != "seen" else observed,
            events=(event.index, *causes),
            grounds=grounds,
            readings=("declared-limits",),
        )
        raise ViolationError(finding)


def _path_to(kind: Value) -> tuple[str, ...]:
    if kind == ASPECT_REPORT:
        return ids.REPORT, ids.OBSERVE_ASPECT, *_TO_THE_LAMPS
    return ids.REPORT, ids.OBSERVE_LUMINOSITY, ids.CONTROL_LUMINOSITY, ids.RECEIVE
