"""Simulated time: an event loop that never waits."""

import asyncio
import selectors
from typing import Any


class NothingScheduledError(RuntimeError):
    """The simulation waits for something that nothing is going to bring about."""


class _JumpingSelector(selectors.SelectSelector):
    """Where a selector would sleep until the next timer, this one moves the clock there."""

    def __init__(self, now: float) -> None:
        super().__init__()
        self.now = now

    def register(self, fileobj: Any, events: int, data: Any = None) -> selectors.SelectorKey:
        if self.get_map():  # the first is the loop's own wake-up socket
            raise RuntimeError("real sockets do not work in simulated time; use a MemoryNetwork")
        return super().register(fileobj, events, data)

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout is None:
            raise NothingScheduledError(f"the simulation is stuck at {self.now:.3f} s: it waits, but no timer is set")
        self.now += timeout
        return []


class VirtualTimeLoop(asyncio.SelectorEventLoop):
    """Runs asyncio in simulated time.

    `time()` stands still while anything is ready to run, and then jumps to the next timer.

    Drive it with `run_until_complete`. It waits for neither sockets nor threads.
    """

    def __init__(self, start: float = 0.0) -> None:
        self._clock = _JumpingSelector(start)
        super().__init__(self._clock)

    def time(self) -> float:
        return self._clock.now
