"""When data arrived, on the loop's clock, with an uncertainty that holds however busy we are."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from eulynx_transport.link import Stamp

_TICK_S = 0.004
_ROUNDING_S = 2e-6


def between(earliest: float, latest: float) -> Stamp:
    return Stamp((earliest + latest) / 2, (latest - earliest) / 2)


class LoopWatch:
    """Bounds how long data has waited for the loop, where the kernel does not say.

    The loop polls its sockets between any two ticks. So data that is read now came after the last tick but one, or it
    would have been read already. Data that needs more turns of the loop to reach its reader needs more `ticks`.
    """

    def __init__(self, loop: asyncio.AbstractEventLoop, ticks: int = 2) -> None:
        self._loop = loop
        self._ticks: deque[float] = deque(maxlen=ticks)
        self._tick()

    def arrival(self) -> Stamp:
        return between(self._ticks[0], self._loop.time())

    def stop(self) -> None:
        self._timer.cancel()

    def _tick(self) -> None:
        self._ticks.append(self._loop.time())
        self._timer = self._loop.call_later(_TICK_S, self._tick)


class ClockPair(NamedTuple):
    """The wall clock and the loop's, read together."""

    wall_ns: int
    at: Stamp

    @classmethod
    def read(cls, clock: Callable[[], float]) -> "ClockPair":
        """Reads both clocks, and keeps the best of three, since any one reading may be interrupted."""
        readings = [(clock(), time.time_ns(), clock()) for _ in range(3)]
        before, wall_ns, after = min(readings, key=lambda reading: reading[2] - reading[0])
        return cls(wall_ns, between(before, after))


def from_wall_clock(wall_ns: int, before: ClockPair, after: ClockPair) -> Stamp:
    """Converts a kernel stamp that was taken between two readings of both clocks.

    The clocks keep their distance unless the wall clock is stepped. After a step the two readings give different
    answers: one that is impossible is discarded, and the result covers whatever remains.
    """
    earliest, latest = before.at.t - before.at.u, after.at.t + after.at.u
    bounds = []
    for pair in (before, after):
        t, u = pair.at.t + (wall_ns - pair.wall_ns) / 1e9, pair.at.u + _ROUNDING_S
        if t + u >= earliest and t - u <= latest:
            bounds += [max(t - u, earliest), min(t + u, latest)]
    return between(min(bounds), max(bounds)) if bounds else between(earliest, latest)
