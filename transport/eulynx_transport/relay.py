"""An imperfect network on real sockets: a UDP relay between a bench and a device, both on loopback.

Each end takes datagrams only from the address of its peer. So the relay takes the addresses at which the device expects
the bench, and the bench is given new ones. It has a process of its own, so that a busy bench does not hold it up.
"""

import asyncio
import ipaddress
import multiprocessing
import signal
import socket
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import AsyncExitStack, ExitStack, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Generic, NamedTuple, TypeVar

from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import Channel, Rasta
from eulynx_model.profile.values import split_address
from eulynx_transport.addresses import bound_socket, format_address, resolve
from eulynx_transport.agenda import Agenda
from eulynx_transport.carrier import Route, routes_of
from eulynx_transport.impairment import DIRECTIONS, Datagram, Decider, Direction, Impairment, NetworkConditions
from eulynx_transport.link import WireFrame
from eulynx_transport.system import leave_the_terminal_to_the_parent, new_event_loop
from eulynx_transport.udp import UdpCarrier

Settings = TypeVar("Settings", Rasta, Profile)

HOLD_UP_S = 0.005
"""A datagram that leaves later than this after its time was held up. The loop's timers are good to about 1 ms."""
_MAX_HOLD_UPS = 10_000
_MAX_IN_FLIGHT = 65_536
_ANSWER_S = 60


class HoldUp(NamedTuple):
    """Some datagram was overdue all this while. Times are on the clock of a real bench."""

    since: float
    until: float


@dataclass(frozen=True)
class RelayReport:
    """What a relay has really done since it started."""

    started_at: float
    """The time, on the clock of a real bench, from which outages count."""
    received: int
    lost: int
    forwarded: int
    """Each copy of a duplicated datagram counts."""
    greatest_delay_s: float
    """From a datagram's arrival in the relay's socket to its departure."""
    greatest_excess_s: float
    """The most by which a datagram's real delay exceeded its drawn one."""
    hold_ups: tuple[HoldUp, ...]

    def was_held_up(self, since: float, until: float) -> bool:
        return any(hold_up.since <= until and since <= hold_up.until for hold_up in self.hold_ups)


class Relay(Generic[Settings]):
    """A context manager that yields what the bench must use in place of `device`, the settings that the device has.

    `bench_channels` are the bench's new addresses, with the relay as `remote`; by default the system chooses them.
    `decide` runs in the relay's process, so what it notes stays there. Unless `method` is "fork", it must be picklable.
    Raises UsageError for anything but UDP on loopback, and BenchError if the relay gets no sockets or fails.
    """

    def __init__(
        self,
        device: Settings,
        conditions: NetworkConditions,
        decide: Decider | None = None,
        *,
        bench_channels: Sequence[Channel] | None = None,
        method: str | None = None,
    ) -> None:
        self._device: Settings = device
        self._rasta = device if isinstance(device, Rasta) else device.rasta
        _require_relayable(self._rasta, bench_channels)
        self._arguments = (self._rasta, bench_channels, conditions, decide)
        self._context: Any = multiprocessing.get_context(method)
        self._last_report: RelayReport | None = None

    def __enter__(self) -> Settings:
        self._last_report = None
        self._pipe, theirs = self._context.Pipe()
        self._process = self._context.Process(target=_serve, args=(theirs, self._pipe, *self._arguments), daemon=True)
        with theirs:
            self._process.start()
        try:
            rasta = self._rasta.model_copy(update={"channels": self._answer()})
        except BaseException:
            self._end()
            raise
        if isinstance(self._device, Rasta):
            return rasta
        return self._device.model_copy(update={"rasta": rasta})

    def report(self) -> RelayReport:
        """Returns what the relay has done up to now, or, once the relay has ended, up to its end."""
        if self._last_report:
            return self._last_report
        with suppress(OSError):  # if it has failed, its last answer says why
            self._pipe.send(None)
        report: RelayReport = self._answer()
        return report

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self._last_report = self.report()
        except BenchError:
            if kind is None:
                raise
        finally:
            self._end()

    def _answer(self) -> Any:
        try:
            answer = self._pipe.recv() if self._pipe.poll(_ANSWER_S) else f"it gave no answer in {_ANSWER_S} s"
        except (EOFError, OSError):
            answer = "its process has ended"
        if isinstance(answer, str):
            raise BenchError(f"the relay failed: {answer}")
        return answer

    def _end(self) -> None:
        self._pipe.close()
        self._process.kill()
        self._process.join()


def _require_relayable(rasta: Rasta, bench_channels: Sequence[Channel] | None) -> None:
    if rasta.transport != "udp":
        raise UsageError(f'the relay carries UDP, and the transport is "{rasta.transport}"')
    if bench_channels is not None and len(bench_channels) != len(rasta.channels):
        raise UsageError(f"the device has {len(rasta.channels)} channels, and the bench is given {len(bench_channels)}")
    for channel in (*rasta.channels, *(bench_channels or ())):
        for address in (channel.local, channel.remote):
            if not _is_loopback(split_address(address)[0]):
                raise UsageError(f"the relay works on loopback alone, such as 127.0.0.1 or [::1], and not on {address}")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


# The relay's own process


class _Passing(NamedTuple):
    arrived_at: float
    due: float
    datagram: Datagram


class _Forwarder:
    def __init__(self, impairment: Impairment, exits: dict[Direction, UdpCarrier]) -> None:
        self._loop = asyncio.get_running_loop()
        self._impairment, self._exits = impairment, exits
        self._in_flight = Agenda(self._loop, self._forward)
        self._started_at = self._loop.time()
        self._received = self._lost = self._forwarded = 0
        self._greatest_delay_s = self._greatest_excess_s = 0.0
        self._hold_ups: deque[HoldUp] = deque(maxlen=_MAX_HOLD_UPS)

    def take(self, frame: WireFrame, direction: Direction) -> None:
        """Queues a datagram.

        Delays count from the kernel's stamp, so the time spent waiting in the socket is part of them.
        """
        datagram = Datagram(frame.at.t - self._started_at, frame.channel, direction, frame.data)
        delays_s = self._impairment.fate(datagram) if len(self._in_flight) < _MAX_IN_FLIGHT else ()
        self._received += 1
        self._lost += not delays_s
        for delay_s in delays_s:
            due = frame.at.t + delay_s
            self._in_flight.add(due, _Passing(frame.at.t, due, datagram))

    def report(self) -> RelayReport:
        self._in_flight.run_until(self._loop.time())  # what is overdue at this moment counts too
        counts = (self._received, self._lost, self._forwarded)
        delays_s = (self._greatest_delay_s, self._greatest_excess_s)
        return RelayReport(self._started_at, *counts, *delays_s, tuple(self._hold_ups))

    def _forward(self, passing: _Passing) -> None:
        datagram = passing.datagram
        if self._exits[datagram.direction].send(datagram.channel, datagram.data):
            self._forwarded += 1
        now = self._loop.time()
        self._greatest_delay_s = max(self._greatest_delay_s, now - passing.arrived_at)
        self._greatest_excess_s = max(self._greatest_excess_s, now - passing.due)
        if now - passing.due > HOLD_UP_S:
            since = passing.due
            while self._hold_ups and self._hold_ups[-1].until >= since:
                since = min(since, self._hold_ups.pop().since)
            self._hold_ups.append(HoldUp(since, now))


class _Entrance:
    """The `FrameReceiver` of all that goes in one direction."""

    def __init__(self, forwarder: _Forwarder, direction: Direction) -> None:
        self._forwarder, self._direction = forwarder, direction

    def frame_arrived(self, frame: WireFrame) -> None:
        self._forwarder.take(frame, self._direction)

    def channel_failed(self, channel: int, problem: str) -> None:
        """Does nothing: an end that is not listening just misses the datagram."""

    def reachability_changed(self, reachable: bool) -> None:
        """Does nothing: datagrams need no dialling."""


def _serve(
    pipe: Connection,
    parents_end: Connection,
    rasta: Rasta,
    bench_channels: Sequence[Channel] | None,
    conditions: NetworkConditions,
    decide: Decider | None,
) -> None:
    parents_end.close()  # or the parent's death would not end the pipe
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    leave_the_terminal_to_the_parent()
    try:
        with asyncio.Runner(loop_factory=new_event_loop) as runner:
            runner.run(_relay(pipe, rasta, bench_channels, Impairment(conditions, decide)))
    except Exception as error:
        with suppress(OSError):
            pipe.send(str(error) if isinstance(error, BenchError) else f"{type(error).__name__}: {error}")


async def _relay(
    pipe: Connection, rasta: Rasta, bench_channels: Sequence[Channel] | None, impairment: Impairment
) -> None:
    loop = asyncio.get_running_loop()
    ended: asyncio.Future[None] = loop.create_future()

    def fail(_: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        if not ended.done():
            ended.set_exception(context.get("exception") or RuntimeError(context["message"]))

    def take_questions() -> None:
        """Has a thread of its own, since on Windows a loop cannot watch a pipe."""
        with suppress(EOFError, OSError):  # the parent is gone
            while True:
                pipe.recv()
                loop.call_soon_threadsafe(loop.call_soon, answer)  # once the datagrams that wait have been read too
        loop.call_soon_threadsafe(ended.set_result, None)

    def answer() -> None:
        pipe.send(forwarder.report())

    loop.set_exception_handler(fail)
    async with AsyncExitStack() as carriers:
        with ExitStack() as reserved:
            to_device = routes_of(rasta, "interlocking")
            if bench_channels is None:
                to_bench = [await _reserve_route(route, reserved) for route in to_device]
            else:
                to_bench = [Route(channel.remote, channel.local) for channel in bench_channels]
            device_side = UdpCarrier(to_device, any_source_port=rasta.any_source_port)
            bench_side = UdpCarrier(to_bench)
            forwarder = _Forwarder(impairment, {"to-device": device_side, "from-device": bench_side})
            for carrier, direction in zip((device_side, bench_side), reversed(DIRECTIONS), strict=True):
                await carrier.start(_Entrance(forwarder, direction))
                carriers.push_async_callback(carrier.stop)
        pipe.send(tuple(Channel(local=route.remote, remote=route.local) for route in bench_side.routes))
        threading.Thread(target=take_questions, daemon=True).start()
        await ended


async def _reserve_route(like: Route, reserved: ExitStack) -> Route:
    """Reserves a route from any port of ours to a free one for the bench, which is held until we have taken all of our
    own.
    """
    any_port = format_address((split_address(like.local)[0], 0))
    held = reserved.enter_context(bound_socket(await resolve(Route(any_port, any_port)), socket.SOCK_DGRAM))
    return Route(any_port, format_address(held.getsockname()))
