"""Leads the hypotheses along one signal's timeline, and says where that ends."""

from collections import Counter
from dataclasses import replace
from math import inf

from eulynx_codecs import sci
from eulynx_model.events import Event, Switched, Telegram
from eulynx_model.rig import Action, Capability, View
from eulynx_oracle import rows
from eulynx_oracle.machines import CONTROL_LUMINOSITY, MACHINE_OF
from eulynx_oracle.machines.hypotheses import (
    ANYTHING,
    BOOT,
    WIRE,
    Credit,
    Hypotheses,
    Hypothesis,
    Move,
    TooManyHypothesesError,
)
from eulynx_oracle.machines.interpreter import Signal, State, Value
from eulynx_oracle.machines.light_signal import ASPECT_REPORT, FALLBACK, LUMINOSITY_REPORT, TABLES, UNPOWERED, Shown
from eulynx_oracle.machines.readings import Candidate
from eulynx_oracle.machines.roles import Roles, configuration_of
from eulynx_oracle.machines.stimuli import COMMANDS, Stimulus
from eulynx_oracle.narration import in_words
from eulynx_oracle.sights import lit
from eulynx_oracle.trace import Trace, decode_or_none
from eulynx_oracle.tracking.departure import (
    TO_THE_LAMPS,
    DepartureError,
    expected_report,
    expected_sight,
    from_the_lamps,
    likeliest,
    luminosity_played_no_part,
    to_the_report,
)
from eulynx_oracle.tracking.timeline import (
    Completed,
    Ended,
    Gap,
    Item,
    Moved,
    Reported,
    Started,
    Unpowered,
    timeline,
    unexplained_end,
    was_in_touch,
)
from eulynx_oracle.tracking.views import Steady, steady_views


class Tracking:
    """Made from a trace, it holds the result."""

    def __init__(self, trace: Trace, signal: str | None = None) -> None:
        self.departure: DepartureError | None = None
        self.doubt: DepartureError | None = None
        """A departure, unless the safe connection was lost: the device has not been heard from since."""
        self.gap: Item | None = None
        """Where we last lost track, if we have not found it again."""
        self.credits: set[Credit] = set()
        self.readings: set[str] = set()
        self.moves: list[Move] = []
        self.hypotheses: Hypotheses | None = None

        self._trace, self._signal, self._roles = trace, signal, Roles(trace.profile)
        self._items = timeline(trace, signal, self._roles)
        self._views = steady_views(trace, signal) if self._items else []
        self._first_light = next((span.since for span in self._views if lit(span.seen.view)), inf)
        self._ever_broken = {each.target for each in trace.all(Switched) if each.action is Action.BREAK_LAMP}
        self._reported: dict[Value, Reported] = {}
        self._starting = False
        self._view: View | None = None
        self._misreported: set[tuple[Shown, Value]] = set()
        """What could be shown since the last move, but for a report of that kind."""
        try:
            self._follow()
        except DepartureError as departure:
            self._weigh(departure.with_traceback(None))
        self._take_credit()

    @property
    def unsettled_until(self) -> float | None:
        """None once the device has been seen to react to all it was given. Else the next time that could show it."""
        trace, alive = self._trace, self.hypotheses.alive if self.hypotheses else []
        last = trace.views(self._signal)[-1:]
        steady = next((span for span in self._views[-1:] if last[0].earliest <= span.until), None)

        def is_settled(each: Hypothesis) -> bool:
            lamps = not trace.sees_lamps or (steady is not None and self._is_shown(each, steady.seen.view))
            return each.has_reacted and self._is_reported(each) and lamps and not each.may_still_choose(trace.now)

        unsettled = [each for each in alive if not is_settled(each)]
        if not unsettled:
            return None
        times = [t for each in unsettled for t in (each.lamps_by, each.reports_by, *map(each.deadline, each.pending))]
        times = [t for t in (*times, *(seen.latest + trace.settling_s for seen in last)) if t < inf]
        return min((t for t in times if t >= trace.now), default=max(times)) + 1e-4

    def _follow(self) -> None:
        ends = [span.until for span in self._views]
        # Sorting is stable, so what was shown up to an item's time is judged before the item.
        moments: list[float | Item] = [*ends, *self._items, self._trace.now]
        views = iter(self._views)
        span = next(views, None)
        for moment in sorted(moments, key=lambda each: each.t if isinstance(each, Item) else each):
            t = moment.t if isinstance(moment, Item) else moment
            while span and span.until < t:
                span = next(views, None)
            if self.hypotheses:
                self._observe(self.hypotheses, t, span if span and span.since <= t else None)
            if isinstance(moment, Item):
                try:
                    self._take(moment)
                except TooManyHypothesesError:
                    self._lose(Gap(t, moment.event, "the stimuli came too fast to follow"))

    # What the timeline brings

    def _take(self, item: Item) -> None:
        if self.hypotheses is None and isinstance(item, Started) and item.afresh:
            self.hypotheses, self.gap = self._afresh(item), None
        elif isinstance(item, Unpowered) and not (
            self.hypotheses and all(each.candidate for each in self.hypotheses.alive)
        ):
            self._take_credit()
            state = TABLES.unpowered(configuration_of(self._trace.profile), item.faults).state
            self.hypotheses, self.gap = self._in_one_of([state]), None
        hypotheses = self.hypotheses
        if hypotheses is None:
            return
        before = hypotheses.alive
        match item:
            case Gap():
                self._lose(item)
            case _ if isinstance(item, Moved | Started) and any(each.candidate is None for each in before):
                self._lose(Gap(item.t, item.event, "a reading has led beyond the tables"))
            case Moved(move=move) if move.stimulus in COMMANDS and not all(each.established for each in before):
                self._lose(Gap(item.t, item.event, "a command crossed the end of the connection"))
            case Moved(move=move):
                self.moves.append(move)
                self._misreported.clear()
                hypotheses.add(move)
            case Started():
                self._reported, self._starting = {}, True
                hypotheses.connect()
                if not hypotheses.alive:
                    cited = (rows.ESSENTIAL_STATES, rows.CONTROL_LUMINOSITY)
                    self._depart(item.event.earliest, "no PDI connection in this essential state", item.event, cited)
            case Completed():
                self._complete(hypotheses, item)
            case Reported():
                self._hear(hypotheses, item)
            case Ended():
                hypotheses.keep(lambda each: None if each.established else each)
                if not hypotheses.alive or _is_reset(item.event):
                    hypotheses.alive = before
                    self._lose(item)

    def _complete(self, hypotheses: Hypotheses, completed: Completed) -> None:
        self._starting = False
        for kind in (ASPECT_REPORT, LUMINOSITY_REPORT):
            if kind not in self._reported and all(each.established for each in hypotheses.alive):
                expected, observed = f"a {kind} in the initial status", "the initialisation was completed without one"
                cited = self._culprits(hypotheses.alive, kind)
                self._depart(completed.event.earliest, expected, completed.event, cited, observed)
        report_s = hypotheses.report_s
        hypotheses.keep(lambda each: replace(each, reports_by=max(completed.t, each.lamps_by) + report_s))

    def _hear(self, hypotheses: Hypotheses, item: Reported) -> None:
        report, before = item.report, hypotheses.alive
        self._misreported.update((each.shown, report[0]) for each in before if not each.reports[report])
        hypotheses.keep(
            lambda each: replace(each, reports=each.reports - Counter([report])) if each.reports[report] else None
        )
        if not hypotheses.alive:
            expected = expected_report(self._roles, before, report[0])
            self._depart(item.event.earliest, expected, item.event, to_the_report(report[0]))
        self._reported[report[0]] = item

    def _afresh(self, start: Started) -> Hypotheses:
        """A signal with no faults, about to connect. Its luminosity may be a leftover of a past fault (L9, L13)."""
        profile = self._trace.profile
        configuration = configuration_of(profile)
        states = [TABLES.after(TABLES.unpowered(configuration).state, (Stimulus.POWER_ON, Stimulus.BOOTED))]
        if not configuration.fixed:
            day = configuration.default_day
            detour = (Stimulus.BREAK_DAY, Stimulus.MEND_DAY) if day else (Stimulus.BREAK_NIGHT, Stimulus.MEND_NIGHT)
            states.append(TABLES.after(states[0], detour))
        hypotheses = self._in_one_of(states)
        # The last connection may have ended a moment ago.
        by = start.t + max(profile.limits.connection_loss_s, profile.limits.fault_detection_s) + self._trace.settling_s
        hypotheses.keep(lambda each: replace(each, lamps_by=by, passing=frozenset({ANYTHING})))
        return hypotheses

    def _in_one_of(self, states: list[State]) -> Hypotheses:
        profile = self._trace.profile
        unnoticed = None if profile.signal.lamp_break_noticed == "always" else frozenset[Stimulus]()
        vagueness_s = 2 * max((each.event.u for each in self._trace.telegrams), default=0)
        report_s = rows.limit_s(rows.REPORT_DEADLINE) + profile.limits.transport_s + vagueness_s
        return Hypotheses((Candidate(state, unnoticed) for state in states), report_s)

    def _lose(self, item: Item) -> None:
        self._take_credit()
        self.hypotheses, self.gap = None, item

    def _take_credit(self) -> None:
        if self.hypotheses and self.hypotheses.alive:
            measured = self._trace.can(Capability.SEE_LUMINOSITY)
            earned = self.hypotheses.credits
            self.credits.update(each for each in earned if measured or MACHINE_OF[each.row] is not CONTROL_LUMINOSITY)
            self.readings.update(frozenset.intersection(*(each.readings for each in self.hypotheses.alive)))

    # What is seen at a time

    def _observe(self, hypotheses: Hypotheses, t: float, span: Steady | None) -> None:
        hypotheses.keep(lambda each: None if any(each.deadline(move) < t for move in each.pending) else each)
        before = hypotheses.alive
        if not before:  # only a hypothesis that has not reacted yet was left, and its time is up
            self._lose(Gap(t, self._trace.events[self.moves[-1].event], "the observations contradict each other"))
            return
        # Darkness counts only before sensors that have seen light.
        self._view = view = span.seen.view if span and t >= self._first_light else None
        if span and view:
            hypotheses.keep(lambda each: self._showing(each, view, t))
            if not hypotheses.alive:
                since = max(span.since, *(min(each.lamps_by, t) for each in before))
                # Where other reports would have made this view legal, they may be what is wrong.
                kinds = sorted({str(kind) for shown, kind in self._misreported if self._roles.is_shown(shown, view)})
                cited = (*TO_THE_LAMPS, *dict.fromkeys(row for kind in kinds for row in from_the_lamps(kind)))
                self._depart(since, expected_sight(self._roles, before), span.seen, cited)
        before = hypotheses.alive
        hypotheses.keep(lambda each: self._reporting(each, t))
        if not hypotheses.alive:
            self._depart_for_silence(before)
        if view:
            hypotheses.keep(lambda each: each.confirmed() if self._is_confirmed(each, view) else each)

    def _showing(self, each: Hypothesis, view: View, t: float) -> Hypothesis | None:
        if t > each.lamps_by and each.passing:
            each = replace(each, passing=frozenset())
        aspects = {each.shown.aspect, *each.passing}
        if self._is_shown(each, view) or ANYTHING in aspects or not all(map(self._roles.is_declared, aspects)):
            return each
        # Lamps go out when they or their supply fail, whether or not the device has noticed.
        in_flux = t <= each.lamps_by or any(move.path not in (WIRE, BOOT) for move in each.pending)
        return each if in_flux and lit(view) <= self._roles.lamps(aspects) else None

    def _is_shown(self, each: Hypothesis, view: View) -> bool:
        if each.shown not in (FALLBACK, UNPOWERED):
            return self._roles.is_shown(each.shown, view)
        wanted = self._roles.lamps([each.shown.aspect])
        return not self._roles.is_declared(each.shown.aspect) or wanted - self._ever_broken <= lit(view) <= wanted

    def _reporting(self, each: Hypothesis, t: float) -> Hypothesis | None:
        if t <= each.reports_by:
            return each
        if not self._is_reported(each):
            return None
        return replace(each, reports=Counter()) if each.reports else each

    def _is_reported(self, each: Hypothesis) -> bool:
        return all(map(self._was_last, each.status)) and not (self._starting and each.established)

    def _was_last(self, report: Signal) -> bool:
        return report[0] in self._reported and self._reported[report[0]].report == report

    def _is_confirmed(self, each: Hypothesis, view: View) -> bool:
        seen = self._roles.is_declared(each.shown.aspect) and self._is_shown(each, view)
        return bool(each.unconfirmed) and seen and self._is_reported(each)

    # Departures

    def _culprits(self, hypotheses: list[Hypothesis], kind: Value) -> tuple[str, ...]:
        """For a missing report. Lamps that are lit as they should be clear the machines before them."""
        view = self._view
        right = view and lit(view) and any(self._is_shown(each, view) for each in likeliest(hypotheses))
        return from_the_lamps(kind) if right else to_the_report(kind)

    def _depart_for_silence(self, refuted: list[Hypothesis]) -> None:
        kind = next(report[0] for report in likeliest(refuted)[0].status if not self._was_last(report))
        last = self._reported.get(kind)
        observed = f"its last report was {in_words(self._trace.profile, last.event)}" if last else "none came"
        since, expected = max(each.reports_by for each in refuted), expected_report(self._roles, refuted, kind)
        self._depart(since, expected, (last or self._items[0]).event, self._culprits(refuted, kind), observed)

    def _depart(self, t: float, expected: str, event: Event, cited: tuple[str, ...], observed: str = "") -> None:
        profile, causes = self._trace.profile, [move.event for move in self.moves[-1:]]
        after = "".join(f" after {in_words(profile, self._trace.events[index])}" for index in causes)
        observed = observed or in_words(profile, event)
        if rows.CONTROL_ASPECT in cited and luminosity_played_no_part(self._trace):
            cited = tuple(row for row in cited if row != rows.CONTROL_LUMINOSITY)
        raise DepartureError(t, f"by the state tables, {expected}{after}", observed, cited, (event.index, *causes))

    def _weigh(self, departure: DepartureError) -> None:
        """A device that has lost the link, or is about to end the connection, leaves the tables with good reason."""
        self.hypotheses, self.credits = None, set()
        if ended := unexplained_end(self._trace, self._items, departure.t):
            self.gap = ended
        elif was_in_touch(self._trace, self._items, departure.t):
            self.departure = departure
        else:
            self.doubt = departure


def _is_reset(event: Event) -> bool:
    return isinstance(event, Telegram) and isinstance(decode_or_none(event.data), sci.MsgResetPdi)
