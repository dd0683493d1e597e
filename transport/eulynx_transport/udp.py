"""RaSTA over UDP (Eu.SCI.147): one socket a channel, one frame a datagram."""

import asyncio
import contextlib
import socket
import struct
from collections.abc import Iterator, Sequence

from eulynx_model.errors import BenchError
from eulynx_transport.addresses import SocketRoute, bound_socket, format_address, resolve
from eulynx_transport.carrier import FrameReceiver, Route
from eulynx_transport.link import Stamp, WireFrame
from eulynx_transport.stamps import ClockPair, LoopWatch, between, from_wall_clock
from eulynx_transport.system import HAS_KERNEL_STAMPS

# Linux's numbers, which the socket module lacks.
_SO_TIMESTAMPNS = 35
_RECVERR = {socket.AF_INET: (socket.IPPROTO_IP, 11), socket.AF_INET6: (socket.IPPROTO_IPV6, 25)}
_TIMESPEC = struct.Struct("@ll")
_MAX_DATAGRAM = 65535
_BATCH = 64
"""Datagrams read from a socket in one turn of the loop, so that a flood cannot starve the timers."""


class _Channel:
    def __init__(self, route: SocketRoute, clocks: ClockPair) -> None:
        self.socket = bound_socket(route, socket.SOCK_DGRAM)
        self.remote = route.remote
        self.route = Route(format_address(self.socket.getsockname()), format_address(route.remote))
        self.empty_since = clocks
        """All that waits in the socket came after this."""
        if HAS_KERNEL_STAMPS:
            self.socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
            self.socket.setsockopt(*_RECVERR[route.family], 1)  # or an unconnected socket hears no ICMP

    def receive(self) -> tuple[bytes, list[tuple[int, int, bytes]], tuple[str, int]]:
        """Returns a datagram, what the kernel says about it, and its source."""
        if HAS_KERNEL_STAMPS:
            data, ancillary, _, source = self.socket.recvmsg(_MAX_DATAGRAM, socket.CMSG_SPACE(_TIMESPEC.size))
            return data, ancillary, source
        data, source = self.socket.recvfrom(_MAX_DATAGRAM)
        return data, [], source


class UdpCarrier:
    """Carries frames over UDP.

    The sockets are not connected, because some stacks answer on one channel from the other's port.
    """

    def __init__(
        self, routes: Sequence[Route], *, any_source_port: bool = False, kernel_stamps: bool = HAS_KERNEL_STAMPS
    ) -> None:
        self.routes = routes
        self._any_source_port = any_source_port
        self._kernel_stamps = kernel_stamps
        self._kernel_is_stamping = False
        self._channels: list[_Channel] = []
        self._watch: LoopWatch | None = None

    async def start(self, receiver: FrameReceiver) -> None:
        self._loop, self._receiver = asyncio.get_running_loop(), receiver
        resolved = [await resolve(route) for route in self.routes]
        try:
            for route in resolved:
                self._channels.append(_Channel(route, ClockPair.read(self._loop.time)))
                self._loop.add_reader(self._channels[-1].socket, self._read)
        except BenchError:
            await self.stop()
            raise
        self.routes = [channel.route for channel in self._channels]
        if not self._kernel_stamps:
            self._watch = LoopWatch(self._loop)

    def want(self, wanted: bool) -> None:
        """Does nothing: datagrams need no dialling."""

    def send(self, channel: int, data: bytes) -> WireFrame | None:
        own = self._channels[channel]
        for _ in range(2):  # the first call may only report an ICMP error for an earlier datagram
            before = self._loop.time()
            try:
                own.socket.sendto(data, own.remote)
            except OSError as error:
                self._report(channel, error)
            else:
                return WireFrame(between(before, self._loop.time()), True, channel, data, *own.route)
        return None

    def hang_up(self, channel: int) -> None:
        """Does nothing: datagrams have no connection."""

    def drop_silent(self, silent_s: float) -> None:
        """Does nothing: datagrams have no connection."""

    def fall_silent(self) -> None:
        """Does nothing: a socket for datagrams says nothing by itself."""

    async def stop(self) -> None:
        if self._watch:
            self._watch.stop()
        while self._channels:
            channel = self._channels.pop()
            self._loop.remove_reader(channel.socket)
            channel.socket.close()

    def _read(self) -> None:
        """Reads all channels together, so that the copy that counts is the one that came first."""
        frames = [frame for channel in range(len(self._channels)) for frame in self._drain(channel)]
        for frame in sorted(frames, key=lambda frame: frame.at.t) if self._kernel_stamps else frames:
            self._receiver.frame_arrived(frame)

    def _drain(self, index: int) -> Iterator[WireFrame]:
        channel = self._channels[index]
        clocks = ClockPair.read(self._loop.time)
        for _ in range(_BATCH):
            try:
                data, ancillary, source = channel.receive()
            except BlockingIOError:
                channel.empty_since = clocks
                return
            except OSError as error:
                self._report(index, error)
                continue
            before_read, clocks = clocks, ClockPair.read(self._loop.time)
            if self._is_peer(source):
                at = self._stamp(ancillary, channel.empty_since, before_read, clocks)
                yield WireFrame(at, False, index, data, format_address(source), channel.route.local)
            else:
                problem = f"datagrams from {format_address(source)} are ignored, since no channel has that address"
                self._receiver.channel_failed(index, f"{problem} (see any_source_port)")

    def _is_peer(self, source: tuple[str, int]) -> bool:
        parts = 1 if self._any_source_port else 2
        return any(source[:parts] == channel.remote[:parts] for channel in self._channels)

    def _stamp(
        self, ancillary: list[tuple[int, int, bytes]], empty: ClockPair, before_read: ClockPair, after_read: ClockPair
    ) -> Stamp:
        if self._watch:
            return self._watch.arrival()
        for level, kind, value in ancillary:
            if (level, kind) == (socket.SOL_SOCKET, _SO_TIMESTAMPNS):
                seconds, nanoseconds = _TIMESPEC.unpack(value)
                wall_ns = seconds * 10**9 + nanoseconds
                # Linux starts stamping a moment after it is asked to. Until then it gives the time of reading.
                self._kernel_is_stamping |= wall_ns < before_read.wall_ns
                if self._kernel_is_stamping:
                    return from_wall_clock(wall_ns, empty, after_read)
        return between(empty.at.t - empty.at.u, self._loop.time())

    def _report(self, index: int, error: OSError) -> None:
        channel = self._channels[index]
        if isinstance(error, ConnectionRefusedError | ConnectionResetError):  # the second is Windows' word for it
            problem = f"nothing listens on {channel.route.remote} (ICMP port unreachable)"
        else:
            problem = f"cannot reach {channel.route.remote}: {error.strerror}"
        self._receiver.channel_failed(index, problem)
        if HAS_KERNEL_STAMPS:
            with contextlib.suppress(OSError):  # the socket stays readable until its error queue is empty
                while True:
                    channel.socket.recvmsg(0, 0, socket.MSG_ERRQUEUE)
