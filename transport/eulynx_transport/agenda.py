"""Things that fall due on the event loop, in a firm order."""

import asyncio
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf
from typing import Generic, TypeVar

T = TypeVar("T")


class Agenda(Generic[T]):
    """Hands each item to `handle` at its time. Items due together keep their order, unlike the loop's timers."""

    def __init__(self, loop: asyncio.AbstractEventLoop, handle: Callable[[T], None]) -> None:
        self.loop = loop
        self._handle = handle
        self._items: list[tuple[float, int, T]] = []
        self._added = 0
        self._timer: asyncio.TimerHandle | None = None
        self._running = False

    def __len__(self) -> int:
        return len(self._items)

    @property
    def next_due(self) -> float:
        return self._items[0][0] if self._items else inf

    def add(self, due: float, item: T) -> None:
        self._added += 1
        heappush(self._items, (due, self._added, item))
        if not self._running and self._items[0][1] == self._added:
            self._arm()

    def run_until(self, time: float) -> None:
        """Handles all that is due by then, without waiting for the timer. What that adds waits for the next turn."""
        items, last = self._items, self._added
        self._running = True
        try:
            while items and items[0][0] <= time and items[0][1] <= last:
                self._handle(heappop(items)[2])
        finally:
            self._running = False
            self._arm()

    def clear(self) -> None:
        self._items.clear()
        self._arm()

    def _arm(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self.loop.call_at(self._items[0][0], self._wake) if self._items else None

    def _wake(self) -> None:
        self._timer = None
        self.run_until(self._items[0][0])
