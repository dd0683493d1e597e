"""The cyclic task of safety firmware: it samples its inputs, steps once and writes its outputs, at a fixed period.

Cycle `n` starts at `n` periods on the loop's clock and takes no time. A cycle for which nothing waits is skipped, so
an idle device costs no more than one without a cycle.
"""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import ceil, floor, isinf

from eulynx_reference.scheduling import Sequencer, Step, Timer
from eulynx_reference.timing import Timed
from eulynx_transport.carrier import Carrier, FrameReceiver, Route
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.endpoint import Endpoint

_ROUNDING = 1e-6
_JITTER_S = 0.005
"""A cycle that starts no later than this counts its delays from when it should have started."""


@dataclass
class _CycleTimer:
    step: Step | None

    def cancel(self) -> None:
        self.step = None


@dataclass
class _Cycle:
    wake_up: asyncio.TimerHandle
    inputs: list[Step] = field(default_factory=list)
    timers: list[_CycleTimer] = field(default_factory=list)


class CyclicSequencer(Sequencer):
    """Runs steps in cycles.

    What is posted from outside waits for the next cycle, and a delay ends with the first cycle after it.

    A cycle takes its inputs in the order of their arrival, and then its timers. What waits for all to be settled, such
    as reports and the view of the lamps, runs once at its end.
    """

    def __init__(self, period_s: float) -> None:
        super().__init__()
        self.period_s = period_s
        self._cycles: dict[int, _Cycle] = {}
        self._output_readers: dict[Step, None] = {}
        self._last = -1
        self._late_s = 0.0

    def start_of_cycle(self, time: float) -> float:
        """Returns when the first cycle at or after `time` starts."""
        return time if isinf(time) else max(time, self._number_at(time) * self.period_s)

    def take(self, step: Step) -> None:
        if self._running:
            super().take(step)
        else:
            self._cycle_at(asyncio.get_running_loop().time()).inputs.append(step)

    def interrupt(self, step: Step) -> None:
        overtakes = any(cycle.inputs for cycle in self._cycles.values())
        super().interrupt(step)
        if overtakes:  # or an input from before it, such as a power-on, would have the last word
            self.take(step)

    def after(self, delay_s: float, step: Step) -> Timer:
        timer = _CycleTimer(step)
        self._cycle_at(asyncio.get_running_loop().time() - self._late_s + delay_s).timers.append(timer)
        return timer

    def when_written(self, step: Step) -> None:
        """Runs a step at the end of the cycle.

        Whatever is still to be settled may change the outputs again, and a cycle writes them only once.
        """
        self._output_readers[step] = None
        self.when_settled(self._show)

    def run_due(self, now: float) -> None:
        """Runs the cycle that has started by `now`, unless it has run."""
        self._run_up_to(floor(now / self.period_s + _ROUNDING))

    def stop(self) -> None:
        while self._cycles:
            self._cycles.popitem()[1].wake_up.cancel()

    def _show(self) -> None:
        if self._last_steps:
            self.when_settled(self._show)
            return
        output_readers, self._output_readers = self._output_readers, {}
        for step in output_readers:
            step()

    def _number_at(self, time: float) -> int:
        return ceil(time / self.period_s - _ROUNDING)

    def _cycle_at(self, time: float) -> _Cycle:
        number = max(self._number_at(time), self._last + 1)
        if number not in self._cycles:
            wake_up = asyncio.get_running_loop().call_at(number * self.period_s, self._run_up_to, number)
            self._cycles[number] = _Cycle(wake_up)
        return self._cycles[number]

    def _run_up_to(self, last: int) -> None:
        while self._cycles and (number := min(self._cycles)) <= last:
            cycle, self._last = self._cycles.pop(number), number
            cycle.wake_up.cancel()
            self._late_s = min(asyncio.get_running_loop().time() - number * self.period_s, _JITTER_S)
            try:
                super().take(partial(self._step, cycle))
            finally:
                self._late_s = 0.0
        self._last = max(self._last, last)

    def _step(self, cycle: _Cycle) -> None:
        for step in cycle.inputs:
            self._complete(step)
        for timer in cycle.timers:
            if timer.step:
                self._complete(timer.step)

    def _complete(self, step: Step) -> None:
        step()
        while self._steps:
            self._steps.popleft()()


class CyclicEndpoint(Timed, Endpoint):
    """Notices its timers only in a cycle, after the frames that have come by then."""

    sequencer: CyclicSequencer

    @property
    def deadline(self) -> float:
        return self.sequencer.start_of_cycle(super().deadline)

    def handle_timer(self, now: float) -> None:
        self.sequencer.run_due(now)
        super().handle_timer(now)

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> None:
        """Takes a frame. Tseq runs from a frame's arrival. From its reading, it could end two cycles late."""
        super().receive(frame, min(now, cause.at.t) if cause else now, cause)

    def redial_delay_ms(self) -> float:
        return min(super().redial_delay_ms(), self.timing.latest_redial_ms)


class _Inbox:
    def __init__(self, receiver: FrameReceiver, take: Callable[[Step], None]) -> None:
        self._receiver, self._take = receiver, take

    def frame_arrived(self, frame: WireFrame) -> None:
        self._take(partial(self._receiver.frame_arrived, frame))

    def channel_failed(self, channel: int, problem: str) -> None:
        self._take(partial(self._receiver.channel_failed, channel, problem))

    def reachability_changed(self, reachable: bool) -> None:
        if not reachable:  # or a client would spend its one ConnReq on a channel that is not there
            self._receiver.reachability_changed(False)
        self._take(partial(self._receiver.reachability_changed, reachable))


class PolledCarrier:
    """A `Carrier` whose frames and failures are read only in a cycle."""

    def __init__(self, carrier: Carrier, sequencer: CyclicSequencer) -> None:
        self._carrier, self._sequencer = carrier, sequencer

    @property
    def routes(self) -> Sequence[Route]:
        return self._carrier.routes

    async def start(self, receiver: FrameReceiver) -> None:
        await self._carrier.start(_Inbox(receiver, self._sequencer.take))

    def want(self, wanted: bool) -> None:
        self._carrier.want(wanted)

    def send(self, channel: int, data: bytes) -> WireFrame | None:
        return self._carrier.send(channel, data)

    def hang_up(self, channel: int) -> None:
        self._carrier.hang_up(channel)

    def drop_silent(self, silent_s: float) -> None:
        self._carrier.drop_silent(silent_s)

    def fall_silent(self) -> None:
        self._carrier.fall_silent()

    async def stop(self) -> None:
        await self._carrier.stop()
