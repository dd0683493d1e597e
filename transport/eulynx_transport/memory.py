"""A network in memory, for simulation."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from eulynx_model.errors import BenchError
from eulynx_transport.agenda import Agenda
from eulynx_transport.carrier import FrameReceiver, Route
from eulynx_transport.impairment import ChannelConditions, Datagram, Decider, Direction, Impairment, NetworkConditions
from eulynx_transport.link import Side, Stamp, WireFrame
from eulynx_transport.reassembly import Reassembler


class MemoryNetwork:
    """Carries datagrams between the ends that share it: in order and each after `delay_s`, or as `conditions` say.

    `decide` has the last word on each datagram. The network's time starts when its first end does.
    """

    def __init__(
        self, delay_s: float = 0.001, conditions: NetworkConditions | None = None, decide: Decider | None = None
    ) -> None:
        self.delay_s = delay_s
        self.conditions = conditions or NetworkConditions((ChannelConditions((delay_s, delay_s)),))
        self._impairment = Impairment(self.conditions, decide) if conditions or decide else None
        self._bound: dict[str, tuple[FrameReceiver, int]] = {}
        self._in_flight: Agenda[tuple[Route, bytes]] | None = None
        self._started_at = 0.0
        self._randoms: dict[str, Random] = {}

    def random_for(self, user: str) -> Random:
        """Returns the source of chance for one part of a simulation, so that the seed of the conditions decides all of
        it.
        """
        if user not in self._randoms:
            self._randoms[user] = Random(f"{self.conditions.seed} {user}")
        return self._randoms[user]

    def bind(self, addresses: Sequence[str], receiver: FrameReceiver) -> None:
        for address in addresses:
            if address in self._bound:
                raise BenchError(f"cannot listen on {address}: the address is in use in the simulated network")
        self._bound |= {address: (receiver, channel) for channel, address in enumerate(addresses)}
        loop = asyncio.get_running_loop()
        if self._in_flight is None or self._in_flight.loop is not loop:
            self._in_flight, self._started_at = Agenda(loop, self._deliver), loop.time()

    def release(self, addresses: Sequence[str]) -> None:
        for address in addresses:
            del self._bound[address]

    def carry(self, route: Route, data: bytes, channel: int, direction: Direction, *, in_stream: bool) -> None:
        assert self._in_flight is not None
        now = self._in_flight.loop.time()
        delays_s: Sequence[float] = (self.delay_s,)
        if self._impairment:
            fate = self._impairment.fate_in_stream if in_stream else self._impairment.fate
            delays_s = fate(Datagram(now - self._started_at, channel, direction, data))
        for delay_s in delays_s:
            self._in_flight.add(now + delay_s, (route, data))

    def hang_up(self, route: Route) -> None:
        if route.remote in self._bound:
            receiver, channel = self._bound[route.remote]
            receiver.channel_failed(channel, "the peer closed the connection")

    def _deliver(self, datagram: tuple[Route, bytes]) -> None:
        assert self._in_flight is not None
        (source, destination), data = datagram
        if destination in self._bound:
            receiver, channel = self._bound[destination]
            at = Stamp(self._in_flight.loop.time())
            receiver.frame_arrived(WireFrame(at, False, channel, data, source, destination))
        elif source in self._bound:
            sender, channel = self._bound[source]
            sender.channel_failed(channel, f"nothing listens on {destination}")


class _StreamReceiver:
    """Takes each datagram for a segment of a stream."""

    def __init__(self, receiver: FrameReceiver, reassembler: type[Reassembler]) -> None:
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
    """Carries frames through a `MemoryNetwork`.

    With a `reassembler` it stands for TCP, whose connections are made again in no time.
    """

    def __init__(
        self, routes: Sequence[Route], side: Side, network: MemoryNetwork, reassembler: type[Reassembler] | None = None
    ) -> None:
        self.routes = routes
        self._direction: Direction = "from-device" if side == "device" else "to-device"
        self._reassembler = reassembler
        self._network = network

    async def start(self, receiver: FrameReceiver) -> None:
        self._loop = asyncio.get_running_loop()
        if self._reassembler:
            receiver = _StreamReceiver(receiver, self._reassembler)
        self._network.bind([route.local for route in self.routes], receiver)

    def want(self, wanted: bool) -> None:
        """Does nothing: datagrams need no dialling."""

    def send(self, channel: int, data: bytes) -> WireFrame:
        route = self.routes[channel]
        self._network.carry(route, data, channel, self._direction, in_stream=self._reassembler is not None)
        return WireFrame(Stamp(self._loop.time()), True, channel, data, route.local, route.remote)

    def hang_up(self, channel: int) -> None:
        if self._reassembler:
            self._network.hang_up(self.routes[channel])

    def drop_silent(self, silent_s: float) -> None:
        """Does nothing: no connection in memory outlives its other end."""

    def fall_silent(self) -> None:
        """Does nothing: this network says nothing by itself."""

    async def stop(self) -> None:
        self._network.release([route.local for route in self.routes])
