"""What the rigs saw of one signal, as intervals without switching transients and without unwatched time.

A view that lasts no longer than the rig's settling time is a transient: a contact that bounces, lamps that do not
switch together, a test pulse. It neither interrupts the view around it nor dates a change. A change lies somewhere
between the last moment of the old view and the first of the new one.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from math import inf

from eulynx_model.events import Seen, Watched
from eulynx_model.rig import View

Lamps = tuple[frozenset[str], frozenset[str]]
"""Those that are steadily lit, and those that flash."""
ViewPart = Callable[[View], Hashable]
"""Picks out the part of a view whose changes count."""
_MOST_TRANSIENTS_IN_A_ROW = 32


def lit(view: View) -> frozenset[str]:
    return frozenset(view.lamps + view.flashing)


def lamps_of(view: View) -> Lamps:
    return frozenset(view.lamps), frozenset(view.flashing)


def appearance(view: View) -> Hashable:
    """Returns lamps and luminosity, without the outputs."""
    return lamps_of(view), view.luminosity


@dataclass(frozen=True, slots=True)
class LampInterval:
    """A view that came about between `earliest` and `latest`, and was still shown at `until`."""

    seen: Seen
    earliest: float
    latest: float
    until: float

    @property
    def view(self) -> View:
        return self.seen.view

    @property
    def length(self) -> float:
        return self.until - self.latest


@dataclass(frozen=True, slots=True)
class _ViewRun:
    key: Hashable
    seen: Seen
    until: float

    @property
    def length(self) -> float:
        return self.until - self.seen.latest


class LampHistory:
    """Turns the observations of rigs that watch all the time into intervals. It reads each observation once."""

    def __init__(self, part: ViewPart, settling_s: float) -> None:
        self._part, self._settling_s = part, settling_s
        self._runs: list[_ViewRun] = []
        self._present: Seen | None = None
        self._read = 0
        self.transients: list[LampInterval] = []

    def intervals(self, views: Sequence[Seen], watches: Sequence[Watched]) -> list[LampInterval]:
        """Returns the lasting views so far. Those that the rigs have not confirmed yet are left for a later call."""
        vouched = max((watch.t for watch in watches), default=-inf)
        while self._read < len(views) and views[self._read].earliest <= vouched:
            seen, present = views[self._read], self._present
            self._read += 1
            if present is None or self._part(seen.view) != self._part(present.view):
                if present:
                    run = self._run_of(present, seen.earliest, watches)
                    if run.length <= self._settling_s:
                        self.transients.append(LampInterval(present, present.earliest, present.latest, run.until))
                    self._push(self._runs, run)
                self._present = seen
        runs = list(self._runs)
        if self._present:
            self._push(runs, self._run_of(self._present, vouched, watches))
        return self._lasting(runs)

    def _run_of(self, seen: Seen, end: float, watches: Sequence[Watched]) -> _ViewRun:
        """Returns how long a view was seen.

        If the view changed during a gap in the watching, it was last seen before the gap.
        """
        watched = (min(watch.t, end) for watch in watches if watch.since < end)
        return _ViewRun(self._part(seen.view), seen, max(watched, default=seen.earliest))

    def _push(self, runs: list[_ViewRun], run: _ViewRun) -> None:
        """Joins short runs to the longer ones of one view around them, so that pulses cannot hide that view."""
        for back in range(2, min(len(runs), _MOST_TRANSIENTS_IN_A_ROW) + 1):
            if runs[-back + 1].length > self._settling_s:
                break
            earlier = runs[-back]
            if earlier.key == run.key:
                if run.seen.t - runs[-back + 1].seen.t <= min(earlier.length, run.length) + 2 * run.seen.u:
                    del runs[-back:]
                    run = replace(earlier, until=run.until)
                break
        runs.append(run)

    def _lasting(self, runs: Sequence[_ViewRun]) -> list[LampInterval]:
        intervals: list[LampInterval] = []
        last: _ViewRun | None = None
        for run in runs:
            if last and last.key == run.key:
                intervals[-1] = replace(intervals[-1], until=run.until)
            elif run.length > self._settling_s:
                earliest = min(intervals[-1].until, run.seen.earliest) if intervals else run.seen.earliest
                intervals.append(LampInterval(run.seen, earliest, run.seen.latest, run.until))
                last = run
        return intervals
