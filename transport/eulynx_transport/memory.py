"""A network in memory, for simulation."""

import asyncio
from collections import deque
from collections.abc import Sequence

from eulynx_model.errors import BenchError
from eulynx_transport.carrier import Receiver, Route
from eulynx_transport.link import Stamp, WireFrame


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


class MemoryCarrier:
    def __init__(self, routes: Sequence[Route], network: MemoryNetwork) -> None:
        self.routes = routes
        self._network = network

    async def start(self, receiver: Receiver) -> None:
        self._loop = asyncio.get_running_loop()
        self._network.bind([route.local for route in self.routes], receiver)

    def want(self, wanted: bool) -> None:
        """Datagrams need no dialling."""

    def send(self, channel: int, data: bytes) -> WireFrame:
        route = self.routes[channel]
        self._network.carry(route, data, self._loop)
        return WireFrame(Stamp(self._loop.time()), True, channel, data, route.local, route.remote)

    async def stop(self) -> None:
        self._network.release([route.local for route in self.routes])
