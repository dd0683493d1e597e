"""Run-to-completion steps, and delays on the running loop's clock."""

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import ParamSpec, Protocol

P = ParamSpec("P")
Step = Callable[[], object]


class Timer(Protocol):
    def cancel(self) -> None: ...


class Sequencer:
    """Runs one step at a time, so that no machine is entered again while it is half-way through a transition."""

    period_s = 0.0
    """The cycle; none for a device that reacts to each event."""

    def __init__(self) -> None:
        self._steps: deque[Step] = deque()
        self._last_steps: deque[Step] = deque()
        self._running = False

    def post(self, step: Callable[P, object], *arguments: P.args, **keywords: P.kwargs) -> None:
        self.take(partial(step, *arguments, **keywords))

    def take(self, step: Step) -> None:
        """Runs the step now, or, if called during a step, after those that already wait."""
        self._steps.append(step)
        self._run()

    def interrupt(self, step: Step) -> None:
        """Runs a step as `take` does, but without waiting for a cycle: it is a change of the supply."""
        Sequencer.take(self, step)

    def after(self, delay_s: float, step: Step) -> Timer:
        return self.exactly_after(delay_s, step)

    def exactly_after(self, delay_s: float, step: Step) -> Timer:
        """Runs a step after an exact delay, as hardware does, which keeps to no cycle."""
        return asyncio.get_running_loop().call_later(delay_s, Sequencer.take, self, step)

    def stop(self) -> None:
        """Gives up what waits for a cycle."""

    def when_settled(self, step: Step) -> None:
        """Runs the step once, when all that the present stimulus causes has happened.

        Asking again moves it to the end.
        """
        if step in self._last_steps:
            self._last_steps.remove(step)
        self._last_steps.append(step)
        self._run()

    def when_written(self, step: Step) -> None:
        """Runs a step as `when_settled` does, for whoever looks at the outputs."""
        self.when_settled(step)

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
    """Delays steps and keeps their order: one that falls due takes all earlier ones along.

    The delays of `hardware` are exact even in a device that runs in cycles.
    """

    def __init__(self, sequencer: Sequencer, *, hardware: bool = False) -> None:
        self._after = sequencer.exactly_after if hardware else sequencer.after
        self._waiting: deque[tuple[Timer, Step]] = deque()
        self._added = 0

    def add(self, delay_s: float, step: Callable[P, object], *arguments: P.args, **keywords: P.kwargs) -> None:
        """Delays a step. Call it during another; with no delay, it runs as part of that one."""
        if delay_s <= 0:
            self.flush()
            step(*arguments, **keywords)
            return
        self._added += 1
        timer = self._after(delay_s, partial(self._run_up_to, self._added))
        self._waiting.append((timer, partial(step, *arguments, **keywords)))

    def follow(self, step: Step) -> None:
        """Runs the step straight after the steps that wait, without hurrying them."""
        if not self._waiting:
            step()
            return
        timer, last = self._waiting.pop()
        self._waiting.append((timer, lambda: (last(), step())))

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
