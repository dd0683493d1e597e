"""A network in memory, for simulation."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from eulynx_model.errors import BenchError
from eulynx_transport.carrier import Receiver, Route
from eulynx_transport.link import Stamp, WireFrame
from eulynx_transport.reassembly import Reassembler


class MemoryNetwork:
    """Carries datagrams between the links that share it, in order, each after `delay_s`."""

    def __init__(self, delay_s: float = 0.001) -> None:
        self.delay_s = delay_s
        self._bound: dict[str, tuple[Receiver, int]] = {}
        self._in_flight: deque[tuple[float, Route, bytes]] = deque()
        self._busy = False

    def bind(self, addresses: Sequence[str], receiver: Receiver) -> None:
        for address in addresses:
            if address in self._bound:
                raise BenchError(f"cannot listen on {address}: the address is in use in the simulated network")
        self._bound |= {address: (receiver, channel) for channel, address in enumerate(addresses)}

    def release(self, addresses: Sequence[str]) -> None:
        for address in addresses:
            del self._bound[address]

    def carry(self, route: Route, data: bytes, loop: asyncio.AbstractEventLoop) -> None:
        # One timer serves the whole queue: the loop does not keep the order of timers that are due together.
        self._in_flight.append((loop.time() + self.delay_s, route, data))
        if not self._busy:
            self._busy = True
            loop.call_at(self._in_flight[0][0], self._deliver, loop)

    def hang_up(self, route: Route) -> None:
        if route.remote in self._bound:
            receiver, channel = self._bound[route.remote]
            receiver.channel_failed(channel, "the peer closed the connection")

    def _deliver(self, loop: asyncio.AbstractEventLoop) -> None:
        due, at = self._in_flight[0][0], Stamp(loop.time())
        try:
            for _ in range(len(self._in_flight)):
                if self._in_flight[0][0] > due:
                    break
                _, (source, destination), data = self._in_flight.popleft()
                if destination in self._bound:
                    receiver, channel = self._bound[destination]
                    receiver.frame_arrived(WireFrame(at, False, channel, data, source, destination))
                elif source in self._bound:
                    sender, channel = self._bound[source]
                    sender.channel_failed(channel, f"nothing listens on {destination}")
        finally:
            self._busy = bool(self._in_flight)
            if self._busy:
                loop.call_at(self._in_flight[0][0], self._deliver, loop)


class _StreamReceiver:
    """Takes each datagram for a segment of a stream."""

    def __init__(self, receiver: Receiver, reassembler: type[Reassembler]) -> None:
        self._receiver = receiver
        self._reassemblers: defaultdict[int, Reassembler] = defaultdict(reassembler)

    def frame_arrived(self, frame: WireFrame) -> None:
        frames: list[bytes] = []
        try:
            frames.extend(self._reassemblers[frame.channel].feed(frame.data))
        except ValueError as error:
            self.channel_failed(frame.channel, str(error))
        for data in frames:
            self._receiver.frame_arrived(replace(frame, data=data))

    def channel_failed(self, channel: int, problem: str) -> None:
        self._reassemblers.pop(channel, None)
        self._receiver.channel_failed(channel, problem)

    def reachability_changed(self, reachable: bool) -> None:
        self._receiver.reachability_changed(reachable)


class MemoryCarrier:
    """With a `reassembler` it stands for TCP, whose connections are made again in no time."""

    def __init__(
        self, routes: Sequence[Route], network: MemoryNetwork, reassembler: type[Reassembler] | None = None
    ) -> None:
        self.routes = routes
        self._reassembler = reassembler
        self._network = network

    async def start(self, receiver: Receiver) -> None:
        self._loop = asyncio.get_running_loop()
        if self._reassembler:
            receiver = _StreamReceiver(receiver, self._reassembler)
        self._network.bind([route.local for route in self.routes], receiver)

    def want(self, wanted: bool) -> None:
        """Datagrams need no dialling."""

    def send(self, channel: int, data: bytes) -> WireFrame:
        route = self.routes[channel]
        self._network.carry(route, data, self._loop)
        return WireFrame(Stamp(self._loop.time()), True, channel, data, route.local, route.remote)

    def hang_up(self, channel: int) -> None:
        if self._reassembler:
            self._network.hang_up(self.routes[channel])

    async def stop(self) -> None:
        self._network.release([route.local for route in self.routes])
