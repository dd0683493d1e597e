"""RaSTA over TLS (Eu.SCI.148) or plain TCP: one connection a channel, dialled by the RaSTA client.

A connection outlives the RaSTA connections on it. If the peer closes it, or it is dropped for its silence, the
client dials again.
"""

import asyncio
import contextlib
import socket
import ssl
from collections.abc import Coroutine, Iterator, Sequence
from typing import Any, cast

from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import Tls
from eulynx_transport.addresses import SocketRoute, bound_socket, format_address, resolve
from eulynx_transport.carrier import FrameReceiver, Route
from eulynx_transport.link import WireFrame
from eulynx_transport.reassembly import Reassembler
from eulynx_transport.stamps import LoopWatch, between
from eulynx_transport.system import deafen, reset_on_close, socket_error_words
from eulynx_transport.tls import explain, make_context, objection

MAX_UNSENT_BYTES = 1 << 18
MAX_HANDSHAKES = 8
_REDIAL_S = 0.2
_CONNECT_TIMEOUT_S = 2.0
_HANDSHAKE_TIMEOUT_S = 10.0
_OTHER_CHANNEL_S = 0.1
"""How long a ConnReq waits for the second channel once the first is connected."""
_SHUTDOWN_S = 0.5
_SLOW_HANDSHAKE_S = 1.0
_FIRST_RETRANSMISSION_S = 0.2
UNANSWERED_HANDSHAKE = "TCP connects, but the peer does not take part in the TLS handshake"
_DROPPED = "we gave the connection up for its silence"
_DISTRUST = " (if at once, it may not trust our certificate)"


class _TcpProtocol(asyncio.Protocol):
    def __init__(self, carrier: "StreamCarrier", channel: int) -> None:
        self._carrier, self.channel = carrier, channel
        self._reassembler = carrier._reassembler()
        self.closed = asyncio.Event()
        self.problem = ""
        self.heard_at = carrier._loop.time()
        self.forgotten = False
        """This end has lost power since it was made."""
        self._unanswered_since: float | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.route = Route(*(format_address(transport.get_extra_info(end)) for end in ("sockname", "peername")))
        self._socket = transport.get_extra_info("socket")
        self._set_option(socket.TCP_NODELAY)  # Eu.SCI.196
        self._carrier._connected(self)

    def data_received(self, data: bytes) -> None:
        if self.problem:
            return
        self.heard_at = self._carrier._loop.time()
        if self.forgotten:
            if self._unanswered_since is None:
                self._unanswered_since = self.heard_at
                self._answer_as_rebooted(_FIRST_RETRANSMISSION_S)
            return
        at = self._carrier._watch.arrival()
        if hasattr(socket, "TCP_QUICKACK"):
            self._set_option(socket.TCP_QUICKACK)  # Eu.SCI.199; Linux forgets it again and again
        frames: list[bytes] = []
        try:
            frames.extend(self._reassembler.feed(data))
        except ValueError as error:
            self.abort(str(error))
        for frame in frames:
            arrived = WireFrame(at, False, self.channel, frame, self.route.remote, self.route.local)
            self._carrier._receiver.frame_arrived(arrived)

    def connection_lost(self, exc: Exception | None) -> None:
        self.closed.set()
        if not self.problem:
            self.problem = _describe(exc) if exc else "the peer closed the connection"
            if self._carrier._tls and not isinstance(exc, ssl.SSLError):
                self.problem += _DISTRUST
        self._carrier._lost(self)

    def abort(self, problem: str) -> None:
        self.problem = problem
        reset_on_close(self._socket)
        self.transport.abort()

    def _answer_as_rebooted(self, back_off_s: float) -> None:
        """Resets the connection when hardware would: at the peer's first retransmission that finds it running."""
        if not self._carrier._silent:
            self.abort("this end has restarted")
        elif not self.closed.is_set():
            self._carrier._loop.call_later(back_off_s, self._answer_as_rebooted, 2 * back_off_s)

    def _set_option(self, option: int) -> None:
        with contextlib.suppress(OSError):  # the peer may have gone already
            self._socket.setsockopt(socket.IPPROTO_TCP, option, 1)


class StreamCarrier:
    def __init__(
        self, routes: Sequence[Route], is_client: bool, tls: Tls | None, reassembler: type[Reassembler] = Reassembler
    ) -> None:
        self.routes = routes
        self._reassembler = reassembler
        self._is_client, self._tls = is_client, tls
        self._connections: dict[int, _TcpProtocol] = {}
        self._listeners: list[socket.socket] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._wanted = asyncio.Event()
        self._reachable = False
        self._silent = False
        self._forgotten: set[_TcpProtocol] = set()
        self._grace: asyncio.TimerHandle | None = None

    async def start(self, receiver: FrameReceiver) -> None:
        self._loop, self._receiver = asyncio.get_running_loop(), receiver
        self._context = make_context(self._tls, self._is_client) if self._tls else None
        resolved = [await resolve(route) for route in self.routes]
        with contextlib.ExitStack() as held:
            sockets = [held.enter_context(bound_socket(route, socket.SOCK_STREAM)) for route in resolved]
            if not self._is_client:
                try:
                    for sock in sockets:
                        sock.listen()
                except OSError as error:
                    raise BenchError(f"cannot listen on {format_address(sock.getsockname())}: {error}") from None
                self._listeners = sockets
                held.pop_all()
        self._watch = LoopWatch(self._loop)
        receiver.reachability_changed(False)
        for channel, route in enumerate(resolved):
            self._spawn(self._keep_dialling(channel, route) if self._is_client else self._listen(channel, route))

    def want(self, wanted: bool) -> None:
        if wanted:
            self._set_silent(False)
            for connection in list(self._forgotten) if self._is_client else ():  # their ports are needed again
                connection.abort("this end has restarted")
            self._wanted.set()
        else:
            self._wanted.clear()

    def send(self, channel: int, data: bytes) -> WireFrame | None:
        connection = self._connections.get(channel)
        if connection is None or connection.transport.is_closing():
            return None
        if connection.transport.get_write_buffer_size() > MAX_UNSENT_BYTES:
            connection.abort("the peer has stopped reading")
            return None
        before = self._loop.time()
        connection.transport.write(data)
        return WireFrame(between(before, self._loop.time()), True, channel, data, *connection.route)

    def hang_up(self, channel: int) -> None:
        if connection := self._connections.get(channel):
            connection.abort("we broke the connection on purpose")

    def drop_silent(self, silent_s: float) -> None:
        for connection in list(self._connections.values()):
            if self._loop.time() - connection.heard_at >= silent_s:
                connection.abort(_DROPPED)

    def fall_silent(self) -> None:
        self._set_silent(True)
        for channel in list(self._connections):
            self._forget(self._connections.pop(channel))
        self._set_reachable(False)

    def _forget(self, connection: _TcpProtocol) -> None:
        connection.forgotten = True
        self._forgotten.add(connection)

    def _set_silent(self, silent: bool) -> None:
        if silent != self._silent:
            self._silent = silent
            for listener in self._listeners:
                deafen(listener, deaf=silent)

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        while self._listeners:
            self._listeners.pop().close()
        connections = [*self._connections.values(), *self._forgotten]
        for connection in connections:
            connection.problem = "stopped"
            connection.transport.close()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_SHUTDOWN_S):
                for connection in connections:
                    await connection.closed.wait()
        for connection in connections:
            if not connection.closed.is_set():
                connection.transport.abort()
                await connection.closed.wait()
        self._watch.stop()

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = self._loop.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _keep_dialling(self, channel: int, route: SocketRoute) -> None:
        while await self._wanted.wait():
            try:
                await (await self._dial(channel, route)).closed.wait()
            except (OSError, BenchError) as error:
                problem = f"cannot connect to {format_address(route.remote)}: {self._describe_set_up(error)}"
                self._receiver.channel_failed(channel, problem)
            await asyncio.sleep(_REDIAL_S)

    async def _dial(self, channel: int, route: SocketRoute) -> _TcpProtocol:
        sock = bound_socket(route, socket.SOCK_STREAM)
        try:
            async with asyncio.timeout(_CONNECT_TIMEOUT_S):
                await self._loop.sock_connect(sock, route.remote)
        except BaseException:
            sock.close()
            raise
        name = (self._tls.peer_name or route.remote[0]) if self._tls else None
        with self._watching_handshake(channel):
            _, connection = await self._loop.create_connection(
                lambda: _TcpProtocol(self, channel), sock=sock, server_hostname=name, **self._tls_options()
            )
        return connection

    async def _listen(self, channel: int, route: SocketRoute) -> None:
        while True:
            try:
                sock, source = await self._loop.sock_accept(self._listeners[channel])
            except OSError as error:
                self._receiver.channel_failed(channel, f"cannot accept a connection: {_describe(error)}")
                await asyncio.sleep(_REDIAL_S)
                continue
            if source[0] != route.remote[0]:
                self._receiver.channel_failed(channel, f"refused {source[0]}, since the peer is {route.remote[0]}")
                sock.close()
            elif self._silent or len(self._tasks) >= len(self.routes) + MAX_HANDSHAKES:
                sock.close()
            else:
                self._spawn(self._admit(channel, sock))
            await asyncio.sleep(0)  # accepting does not yield while callers are queueing

    async def _admit(self, channel: int, sock: socket.socket) -> None:
        try:
            with self._watching_handshake(channel):
                await self._loop.connect_accepted_socket(
                    lambda: _TcpProtocol(self, channel), sock, **self._tls_options()
                )
        except OSError as error:
            self._receiver.channel_failed(channel, f"the peer's connection failed: {self._describe_set_up(error)}")

    def _describe_set_up(self, error: Exception) -> str:
        hung_up = isinstance(error, ConnectionResetError) and self._tls
        return (
            "the peer broke the TLS handshake off, and may not trust our certificate" if hung_up else _describe(error)
        )

    @contextlib.contextmanager
    def _watching_handshake(self, channel: int) -> Iterator[None]:
        """Reports a handshake that hangs long before it is given up, or RaSTA would be blamed for the silence."""
        timer = self._loop.call_later(_SLOW_HANDSHAKE_S, self._receiver.channel_failed, channel, UNANSWERED_HANDSHAKE)
        try:
            yield
        finally:
            timer.cancel()
        if self._loop.time() >= timer.when() and channel in self._connections:
            self._receiver.channel_failed(channel, "")

    def _tls_options(self) -> dict[str, Any]:
        return {"ssl": self._context, "ssl_handshake_timeout": _HANDSHAKE_TIMEOUT_S} if self._context else {}

    def _connected(self, connection: _TcpProtocol) -> None:
        if problem := self._tls and objection(self._tls, connection.transport.get_extra_info("ssl_object")):
            connection.abort(problem)
            return
        if self._silent:
            self._forget(connection)
            return
        if older := self._connections.get(connection.channel):
            older.abort("replaced")  # a peer that lost power never closed it
        self._connections[connection.channel] = connection
        if len(self._connections) == len(self.routes):
            self._set_reachable(True)
        elif not self._reachable and self._grace is None:
            self._grace = self._loop.call_later(_OTHER_CHANNEL_S, self._set_reachable, True)

    def _lost(self, connection: _TcpProtocol) -> None:
        if connection.forgotten:
            self._forgotten.discard(connection)
        elif self._connections.get(connection.channel, connection) is connection:
            self._connections.pop(connection.channel, None)
            if connection.problem != _DROPPED:  # which is the effect of a trouble, and would hide its cause
                self._receiver.channel_failed(connection.channel, connection.problem)
            if not self._connections:
                self._set_reachable(False)

    def _set_reachable(self, reachable: bool) -> None:
        if self._grace:
            self._grace.cancel()
            self._grace = None
        if reachable != self._reachable:
            self._reachable = reachable
            self._receiver.reachability_changed(reachable)


def _describe(error: Exception) -> str:
    if isinstance(error, ssl.SSLError):
        return explain(error)
    if isinstance(error, ConnectionAbortedError) and "handshake" in str(error):
        return UNANSWERED_HANDSHAKE
    if isinstance(error, OSError) and error.errno:
        return socket_error_words(error.errno)
    return str(error) or ("no answer" if isinstance(error, TimeoutError) else "the peer closed the connection")
