"""An OPC UA server that can go away and come back, call its client, and tell its connections apart.

asyncua offers none of the three, so this module accepts the connections itself and hands them to asyncua's protocol
class. That needs some of asyncua's private names, which is why its version is pinned.
"""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, Self

from asyncua import Server, ua
from asyncua.server.binary_server_asyncio import OPCUAProtocol

from eulynx_model.errors import UsageError
from eulynx_transport.opcua import standard_nodes
from eulynx_transport.opcua.framing import oversize
from eulynx_transport.opcua.habits import Habits
from eulynx_transport.opcua.reverse_hello import ReverseHello
from eulynx_transport.opcua.server_requests import Processor
from eulynx_transport.opcua.server_security import ServerSecurity, secure
from eulynx_transport.opcua.server_sessions import MAX_BYTE_STRING, Limits, ServerSession, Sessions
from eulynx_transport.system import allow_rebinding

MAX_CONNECTIONS = 50
REDIAL_S = 0.1

caller: ContextVar["ClientChannel"] = ContextVar("caller")
"""The connection whose request is being served."""


class ClientChannel(OPCUAProtocol):
    """One TCP connection, whichever side opened it. It stands for its session, for as long as the server keeps that."""

    def __init__(self, endpoint: "ServerEndpoint") -> None:
        server = endpoint.server
        self._endpoint = endpoint
        self._closing: list[asyncio.Task[Any]] = []
        self.ended = asyncio.Event()
        self.had_session = False
        self.is_over = False
        """Whether its session has ended, or else the connection without one."""
        self._kept: ServerSession | None = None
        super().__init__(server.iserver, server._policies, endpoint._connections, self._closing, server.limits)

    @property
    def has_session(self) -> bool:
        return bool(self.processor and self.processor.session and self.processor.session.is_activated())

    def drop(self) -> None:
        """Ends connection and session, once the request that is being served has had its answer."""
        if self._kept:
            self._endpoint._keep(self._kept.close_session())
        if self.transport:
            asyncio.get_running_loop().call_soon(self.transport.close)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        if self.processor:
            self.processor = Processor(self._endpoint.sessions, transport, self.limits)
            self.processor.set_policies(self.policies)  # type: ignore[no-untyped-call]
        if not self._endpoint.available:
            self.drop()

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self.transport and oversize(self._buffer, self.limits.max_recv_buffer):
            self._buffer = b""
            self.transport.abort()

    def connection_lost(self, ex: BaseException | None) -> None:
        if self.processor and self.processor.session is self._kept:
            self.processor.session = None
        super().connection_lost(ex)
        self.ended.set()
        self._endpoint._keep(self._end_session())
        if self._kept is None:
            self._over()

    def _over(self) -> None:
        self.is_over = True
        for listener in self._endpoint.on_closed:
            listener(self)

    async def _end_session(self) -> None:
        # asyncua would keep a session with subscriptions for ten minutes, though nobody can resume it here.
        await asyncio.gather(*self._closing)
        if self.processor and self.processor.session:
            await self.processor.session.close_session()

    async def _process_one_msg(self, header: Any, buf: Any) -> bool:
        caller.set(self)
        activations = {session: session.activations for session in self._endpoint.sessions.sessions}
        before = self.processor and self.processor.session
        stays_open = await super()._process_one_msg(header, buf)
        session = self.processor and self.processor.session
        if not (self.processor and isinstance(session, ServerSession)):
            return stays_open
        if session is not before and activations.get(session) == session.activations:
            self.processor.session = None  # asyncua attaches another connection's session before it checks the client
        elif session.activations > 1 and not session.is_activated():
            self.processor.session = None  # it was taken over to be closed, and another may follow
        elif session.activations == 1 and not self.had_session:
            self.had_session = True
            if self._endpoint.habits.keeps_sessions:
                self._kept, session.on_closed = session, self._over
            for listener in self._endpoint.on_session:
                listener(self)
        return stays_open


class ServerEndpoint:
    """Holds its port from creation on, and answers only while it is `available`."""

    def __init__(self, listening: socket.socket, habits: Habits) -> None:
        self.habits, self.sessions = habits, Sessions(habits)
        self.server = Server(self.sessions)
        self.on_session: list[Callable[[ClientChannel], None]] = []
        self.on_closed: list[Callable[[ClientChannel], None]] = []
        self._socket = listening
        self._connections: list[OPCUAProtocol] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._available = False
        self._switched = asyncio.Event()
        self._listener: asyncio.Task[None] | None = None

    @classmethod
    async def create(
        cls, host: str, port: int, name: str, security: ServerSecurity | None, habits: Habits | None = None
    ) -> Self:
        """Takes a second or two, in which the event loop runs only by fits. Raises UsageError."""
        endpoint = cls(_bind(host, port), habits or Habits())
        try:
            await endpoint._prepare(host, name, security)
        except BaseException:
            endpoint._socket.close()
            raise
        return endpoint

    @property
    def url(self) -> str:
        return self.server.endpoint.geturl()

    @property
    def available(self) -> bool:
        return self._available

    @available.setter
    def available(self, available: bool) -> None:
        self._available = available
        self._switched.set()
        if not available:
            for connection in self._connections:
                assert isinstance(connection, ClientChannel)
                connection.drop()
            self._keep(self._end_sessions())

    async def dial(self, host: str, port: int) -> None:
        """Keeps one reverse connection to a client open, calling again whenever there is none, until cancelled.

        Cancelling ends the connection unless the client has a session on it.
        """
        loop = asyncio.get_running_loop()
        hello = ReverseHello(self.server.get_application_uri(), self.url).encode()
        while True:
            with suppress(OSError):
                transport, connection = await loop.create_connection(lambda: ClientChannel(self), host, port)
                try:
                    # Calling a free local port can connect a socket to itself, which would keep the client from it.
                    if transport.get_extra_info("sockname") != transport.get_extra_info("peername"):
                        transport.write(hello)
                        await connection.ended.wait()
                finally:
                    if not connection.has_session:
                        transport.abort()
            await asyncio.sleep(REDIAL_S)

    async def close(self) -> None:
        ending = [connection.ended.wait() for connection in self._connections if isinstance(connection, ClientChannel)]
        self._available = False
        for transport in self.server.iserver.asyncio_transports:
            transport.abort()
        if self._listener:
            self._listener.cancel()
            await asyncio.wait([self._listener])
        self._socket.close()
        await asyncio.gather(*ending)
        await asyncio.gather(*self._tasks)
        await self._end_sessions()
        if self.server.iserver.time_task:  # asyncua would wait up to a second for it
            self.server.iserver.time_task.cancel()
            self.server.iserver.time_task = None
        await self.server.iserver.stop()

    async def _prepare(self, host: str, name: str, security: ServerSecurity | None) -> None:
        server = self.server
        await standard_nodes.load_into(server)
        server.set_server_name(name)
        server.application_type = ua.ApplicationType.Server
        server.set_endpoint(endpoint_url(host, self._socket.getsockname()[1]))
        server.limits = Limits.of(self.habits)
        server.iserver.max_connections = MAX_CONNECTIONS
        limit = server.get_node(ua.ObjectIds.Server_ServerCapabilities_MaxByteStringLength)
        await limit.write_value(ua.Variant(MAX_BYTE_STRING, ua.VariantType.UInt32))
        await secure(server, security)
        await server._setup_server_nodes()
        await server.iserver.start()
        self._listener = asyncio.create_task(self._listen())

    async def _end_sessions(self) -> None:
        for session in self.sessions.sessions:
            await session.close_session()

    async def _listen(self) -> None:
        address = self._socket.getsockname()[:2]
        while True:
            await self._until(available=True)
            listener = await asyncio.get_running_loop().create_server(lambda: ClientChannel(self), sock=self._socket)
            try:
                await self._until(available=False)
            finally:
                listener.close()
            # Bound but not listening: callers are refused, and the port is given to no other program.
            self._socket = _bind(*address)

    async def _until(self, available: bool) -> None:
        while self._available != available:
            self._switched.clear()
            await self._switched.wait()

    def _keep(self, work: Any) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)


def _bind(host: str, port: int) -> socket.socket:
    bound = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        allow_rebinding(bound)
        bound.bind((host, port))
    except OSError as error:
        bound.close()
        raise UsageError(f"cannot serve OPC UA on {host} port {port}: {error.strerror}") from None
    return bound


def endpoint_url(host: str, port: int) -> str:
    return f"opc.tcp://[{host}]:{port}" if ":" in host else f"opc.tcp://{host}:{port}"
