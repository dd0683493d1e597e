"""Run-to-completion steps, and delays on the running loop's clock."""

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import ParamSpec

P = ParamSpec("P")


class Sequencer:
    """Runs one step at a time, so that no machine is entered again while it is half-way through a transition."""

    def __init__(self) -> None:
        self._steps: deque[Callable[[], object]] = deque()
        self._last_steps: deque[Callable[[], object]] = deque()
        self._running = False

    def post(self, step: Callable[P, object], *arguments: P.args, **keywords: P.kwargs) -> None:
        """Run it now, or, if called during a step, after those that already wait."""
        self._steps.append(partial(step, *arguments, **keywords))
        self._run()

    def when_settled(self, step: Callable[[], object]) -> None:
        """Run it once, when all that the present stimulus causes has happened. Asking again moves it to the end."""
        if step in self._last_steps:
            self._last_steps.remove(step)
        self._last_steps.append(step)
        self._run()

    def _run(self) -> None:
        if self._running:
            return
        self._running = True
        try:
            while waiting := self._steps or self._last_steps:
                waiting.popleft()()
        finally:
            self._running = False


class DelayLine:
    """Delays steps and keeps their order: one that falls due takes all earlier ones along."""

    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._waiting: deque[tuple[asyncio.TimerHandle, Callable[[], object]]] = deque()
        self._added = 0

    def add(self, delay_s: float, step: Callable[P, object], *arguments: P.args, **keywords: P.kwargs) -> None:
        """To be called during a step. With no delay, it runs as part of that step."""
        if delay_s <= 0:
            self.flush()
            step(*arguments, **keywords)
            return
        self._added += 1
        timer = asyncio.get_running_loop().call_later(delay_s, self._sequencer.post, self._run_up_to, self._added)
        self._waiting.append((timer, partial(step, *arguments, **keywords)))

    def flush(self) -> None:
        self._run_up_to(self._added)

    def clear(self) -> None:
        while self._waiting:
            self._waiting.pop()[0].cancel()

    def _run_up_to(self, number: int) -> None:
        while len(self._waiting) > self._added - number:
            timer, step = self._waiting.popleft()
            timer.cancel()
            step()
