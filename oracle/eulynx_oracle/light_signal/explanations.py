"""Says which views of a signal the commands and faults so far explain, for any aspect table.

A *demand* is something that the signal is required to show: a command, or the most restrictive aspect after
a restart or the end of a connection. It is live from the earliest moment that it can have reached the device, until a
later demand has been seen to take effect or is overdue.

At rest, the signal shows what a live demand leads to under the faults that there have been. While it reacts to a
stimulus, it may also show what the live demands degrade to, the most restrictive aspect, darkness, and mixtures of
these that are no aspect of the table. This is generous on purpose: which one aspect is right is for the checks and the
state tables.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from math import inf

from eulynx_codecs import sci
from eulynx_model.events import Frame, Switched
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import SUPPLY_LOSSES, Action
from eulynx_oracle.light_signal.aspects import degradations, lamps_of_aspect
from eulynx_oracle.light_signal.expected_reports import is_dark
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import Lamps
from eulynx_oracle.timeline.safe_connections import TAMPERED
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind

DARK: Lamps = (frozenset(), frozenset())
_DIRECTION_BYTES = 4
"""The signal vector ends with the direction and its announcement."""
_ENDINGS = (StimulusKind.END, StimulusKind.START, StimulusKind.STOP)
_UNDOING: dict[Action | None, tuple[Action, ...]] = {
    **dict.fromkeys(SUPPLY_LOSSES, (Action.POWER_ON,)),
    Action.FORCE_FALLBACK: (Action.REMOVE_FALLBACK_CAUSE, Action.CLEAR),
}


class Explanation(Enum):
    DEMANDED = auto()
    ON_THE_WAY = auto()
    STRAY_COMMAND = auto()  # a command outside an established connection (L16)
    OLD_ASPECT = auto()  # the one that was held dark (L3)
    HARMLESS_MIXTURE = auto()  # another aspect of the table, but no more permissive


@dataclass(eq=False)
class Demand:
    aspects: list[Aspect]
    """What was demanded, or what it has been seen to come to. Several aspects may have the same lamps."""
    since: float
    due: float
    """By then no earlier demand holds."""
    stimulus: Stimulus | None = None
    dark: bool = False
    stray: bool = False
    faults_since: float = -inf
    reached: bool = False
    over: float = inf
    """When a later demand was seen to take effect."""


class Explanations:
    """Explains the views of one signal. Ask about them in the order of time, and note each that lasted."""

    def __init__(self, timeline: Timeline, signal: str | None, opening: Lamps) -> None:
        self._table, self._faults = timeline.profile.signal, FaultHistory(timeline, signal)
        self._stop = self._table.most_restrictive
        self._by_lamps: dict[Lamps, list[Aspect]] = defaultdict(list)
        for aspect in self._table.aspects:
            self._by_lamps[lamps_of_aspect(aspect)].append(aspect)
        self._opening, self._last_view = opening, opening
        stimuli, limits = timeline.stimuli(signal), timeline.profile.limits
        # A device that answers a version check has booted, and has left any connection before.
        self._answers = [connection.accepted.latest for connection in timeline.pdi(signal).connections]
        self._catching_up_s = max(limits.connection_loss_s, limits.fault_detection_s)
        self.known_from = min(self._answers, default=inf) + self._catching_up_s
        self.reactions = [(stimulus, self._reacted_by(stimulus)) for stimulus in stimuli]
        """Each stimulus, with the time by which the signal has come to rest."""
        self.demands = [
            Demand(self._by_lamps[opening] or [self._stop], -inf, -inf),
            Demand([self._stop], -inf, self.known_from),
            *self._demands(timeline, stimuli),
        ]
        self._as_made = [(demand, demand.aspects) for demand in self.demands]
        switched = timeline.all(Switched)  # the fallback of one signal may take the whole controller with it
        halting = [
            switching.earliest
            for switching in switched
            if switching.action in (Action.FORCE_FALLBACK, Action.SPOIL_BASIC_DATA, Action.BREAK_LUMINOSITY)
        ]
        halting += [frame.t for frame in timeline.all(Frame) if frame.disturbed in TAMPERED]
        cuts = (switching.earliest for switching in switched if switching.action in SUPPLY_LOSSES)
        self._national = (
            (self._table.fallback_lamps, min(halting, default=inf)),
            (self._table.unpowered_lamps, min(cuts, default=inf)),
        )

    def _reacted_by(self, stimulus: Stimulus) -> float:
        due = stimulus.surely_due if stimulus.surely_by < inf or stimulus.ends or stimulus.deadline else stimulus.due
        if stimulus.is_start or due == inf:
            answers = (time for time in self._answers if time > stimulus.latest)
            return min(due, next(answers, inf) + self._catching_up_s)
        return due

    def _demands(self, timeline: Timeline, stimuli: list[Stimulus]) -> Iterator[Demand]:
        by_vector = {aspect.vector: aspect for aspect in self._table.aspects}
        detection_s, remembers = timeline.profile.limits.fault_detection_s, self._table.lamp_break_noticed != "always"
        last: Demand | None = None
        for position, stimulus in enumerate(stimuli):
            demand = Demand([self._stop], stimulus.earliest, stimulus.surely_due, stimulus)
            if isinstance(command := stimulus.telegram, sci.CdIndicateSignalAspect) and stimulus.is_command:
                if bytes(command.vector) not in by_vector:
                    continue
                traced = timeline.telegram_of(stimulus.event)
                demand.aspects, demand.dark = (
                    [by_vector[bytes(command.vector)]],
                    is_dark(command) and self._table.switchable_dark,
                )
                demand.stray = not (traced and traced.connection and traced.connection.stood_at(stimulus.event.index))
                # A command that is not carried out yet ends with its connection (Eu.LS.7291).
                endings = (later for later in stimuli[position:] if later.kind in _ENDINGS)
                if demand.aspects != [self._stop] and any(ending.earliest < demand.due for ending in endings):
                    demand.due = inf
            elif stimulus.kind is StimulusKind.END:
                demand.due = demand.due if stimulus.ends and stimulus.ends.completed else inf
            elif stimulus.kind in (StimulusKind.START, StimulusKind.STOP):
                # Booting may take long, but a permissive aspect must go at once. A brief cut may go unnoticed.
                undone = (later for later in stimuli[position:] if later.action in _UNDOING.get(stimulus.action, ()))
                missable = stimulus.action is Action.POWER_ON or any(
                    undoing.earliest < stimulus.due for undoing in undone
                )
                demand.due = inf if missable else stimulus.surely_by + detection_s
            else:
                continue
            repeated = last is not None and last.aspects == demand.aspects  # it may be ignored (L7)
            demand.faults_since = -inf if remembers else last.faults_since if last and repeated else demand.since
            yield (last := demand)

    # Questions

    def is_aspect(self, lamps: Lamps) -> bool:
        return bool(self._by_lamps.get(lamps))

    def is_restrictive(self, lamps: Lamps) -> bool:
        """Says whether it has no lamp but those of the most restrictive aspect and of the national ones."""
        national = {lamp for declared, _ in self._national for lamp in declared or ()}
        return lamps[0] | lamps[1] <= self._stop.needs | national

    def live(self, time: float) -> list[Demand]:
        begun = [demand for demand in self.demands if demand.since <= time] or self.demands[:1]
        first = max(position for position, demand in enumerate(begun) if demand.due < time or not position)
        return begun[first:]

    def spans(self) -> Iterator[tuple[float, float, list[Aspect]]]:
        """Yields each demand as it was made: from when and until when it was live, and its aspects."""
        for position, (demand, aspects) in enumerate(self._as_made):
            yield demand.since, min([demand.over, *(later.due for later, _ in self._as_made[position + 1 :])]), aspects

    def is_reacting(self, time: float) -> bool:
        over = [demand.stimulus for demand in self.demands if demand.reached]
        reacting = (stimulus for stimulus, due in self.reactions if stimulus.earliest <= time <= due)
        return time <= self.known_from or any(
            all(stimulus is not finished for finished in over) for stimulus in reacting
        )

    def explain(self, lamps: Lamps, time: float) -> Explanation | None:
        live = self.live(time)
        if any(lamps in self._views_at_rest(demand, time) for demand in live if not demand.stray):
            return Explanation.DEMANDED
        if self._is_national(lamps, live, time):
            return Explanation.DEMANDED
        if self.is_reacting(time) and (explanation := self._on_the_way(lamps, live, time)):
            return explanation
        return Explanation.STRAY_COMMAND if any(lamps in self._views_at_rest(demand, time) for demand in live) else None

    def _views_at_rest(self, demand: Demand, time: float) -> set[Lamps]:
        broken = self._faults.lamps(since=demand.faults_since, until=time)
        reachable = degradations(self._table, demand.aspects, broken)
        dimmed = self._faults.luminosities(since=demand.faults_since, until=time)
        if dimmed:
            reachable.append(self._stop)
        views = {DARK} if demand.dark or dimmed else set()
        if self._stop in reachable and self._stop.needs & broken:
            views |= {DARK, _without(lamps_of_aspect(self._stop), self._faults.lamps(since=time, until=time))}
        if not demand.dark:
            return views | set(map(lamps_of_aspect, reachable))
        return views | (
            {lamps_of_aspect(self._stop)} if self._stop in reachable and (broken or dimmed) else set()
        )  # L4

    def _is_national(self, lamps: Lamps, live: list[Demand], time: float) -> bool:
        """Says whether the lamps are a national aspect, or what is left of one (L17).

        One that the profile does not declare may be anything.
        """
        if all(demand.stimulus and demand.stimulus.is_command and not demand.stray for demand in live):
            return False
        for declared, since in self._national:
            if declared is None and (time >= since or (time <= self.known_from and lamps == self._opening)):
                return True
            if (
                declared is not None
                and (time >= since or time <= self.known_from)
                and lamps[0] | lamps[1] <= {*declared}
            ):
                return True
        return False

    def _on_the_way(self, lamps: Lamps, live: list[Demand], time: float) -> Explanation | None:
        if lamps == DARK:
            return Explanation.ON_THE_WAY
        if all(demand.dark for demand in live):  # a command that leaves the signal dark lights nothing (L3)
            return None
        lit = [aspect for demand in live if not (demand.dark or demand.stray) for aspect in demand.aspects]
        last_lit = max(position for position, demand in enumerate(live) if not demand.dark)
        held_dark = [aspect for demand in live[:last_lit] if demand.dark for aspect in demand.aspects]
        strays = [aspect for demand in live if demand.stray for aspect in demand.aspects]
        aspects = [self._stop]
        for explanation, more in (
            (Explanation.ON_THE_WAY, lit),
            (Explanation.OLD_ASPECT, held_dark),
            (Explanation.STRAY_COMMAND, strays),
        ):
            aspects += degradations(self._table, more)
            if self._is_made_of(lamps, aspects, time):
                return explanation
        harmless = (
            _is_no_more_permissive(mixture, aspect) or mixture in degradations(self._table, [aspect], stepwise=True)
            for mixture in self._by_lamps.get(lamps, ())
            for aspect in lit
        )
        return Explanation.HARMLESS_MIXTURE if _is_mixture(lamps, aspects) and any(harmless) else None

    def _is_made_of(self, lamps: Lamps, aspects: list[Aspect], time: float) -> bool:
        """Says whether the lamps are one of these aspects, a remnant of one, or a mixture that is no other aspect."""
        broken = self._faults.lamps(since=time, until=time)
        for steady, flashing in map(lamps_of_aspect, aspects):
            if steady - broken <= lamps[0] <= steady and flashing - broken <= lamps[1] <= flashing:
                return True
        national = {lamp for declared, since in self._national if time >= since for lamp in declared or ()}
        return not self.is_aspect(lamps) and _is_mixture(_without(lamps, national), aspects)

    # What has been seen

    def note_arrival(self, lamps: Lamps, time: float) -> Demand | None:
        """Ends the earlier demands once a later one has been seen to take effect, and returns the later one."""
        live, before, self._last_view = self.live(time), self._last_view, lamps
        first = live[0]
        own = {DARK} if first.dark else set(map(lamps_of_aspect, first.aspects))
        later = [demand for demand in live[1:] if lamps in self._views_at_rest(demand, time)]
        if not later or lamps in own or (lamps == DARK and lamps in self._views_at_rest(first, time)):
            return None
        on_the_way = lamps == DARK or any(
            lamps_of_aspect(aspect) == lamps for aspect in degradations(self._table, [*first.aspects, self._stop])
        )
        arrived = live[1] if on_the_way else later[0]
        for demand in self.demands[: self.demands.index(arrived)]:
            demand.over = time
            self.demands.remove(demand)
        # A view with fewer lamps may have been a mixture, with the real change still to come.
        is_final = not lamps[0] | lamps[1] < before[0] | before[1] and lamps == lamps_of_aspect(arrived.aspects[0])
        arrived.reached = is_final and not arrived.dark and arrived.stimulus is not None and arrived.stimulus.is_command
        return arrived if arrived in later else None

    def note_rest(self, lamps: Lamps, time: float) -> None:
        """Narrows the live demands to the view at rest.

        A signal that has come to rest degraded does not return without a command (L9).
        """
        for demand in self.live(time):
            if not (demand.dark or demand.stray) and lamps in self._views_at_rest(demand, time):
                demand.aspects = self._by_lamps.get(lamps) or [self._stop]


def _without(lamps: Lamps, gone: Iterable[str]) -> Lamps:
    return lamps[0].difference(gone), lamps[1].difference(gone)


def _is_mixture(lamps: Lamps, aspects: Iterable[Aspect]) -> bool:
    return lamps[0] | lamps[1] <= frozenset().union(*(aspect.needs for aspect in aspects))


def _is_no_more_permissive(mixture: Aspect, aspect: Aspect) -> bool:
    same_but_direction = mixture.vector[:_DIRECTION_BYTES] == aspect.vector[:_DIRECTION_BYTES]
    return same_but_direction or aspect.name in mixture.no_more_permissive_than
