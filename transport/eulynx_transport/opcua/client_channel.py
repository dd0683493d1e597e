"""The secure channel under a session, and the handshake that opens both.

It mends what asyncua's client assumes of a server: equal buffers in both directions, a clock that agrees with ours, and
honest headers. That needs some of asyncua's private names, which is why its version is pinned.
"""

import asyncio
import socket
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from asyncua import Client, ua
from asyncua.client.ua_client import UaClient, UaClientState, UASocketProtocol
from asyncua.common.connection import MessageChunk, TransportLimits
from asyncua.common.utils import Buffer, wait_for
from asyncua.ua.ua_binary import struct_to_binary, uatcp_to_binary

from eulynx_transport.opcua.framing import oversize

BUFFER_BYTES = 65535
LEAST_BUFFER_BYTES = 1024
"""OPC 10000-6, 7.1.2.4 asks for 8192, and for this much with elliptic curves."""
MOST_RESPONSE_BYTES = 16 << 20
SESSION_GONE = (
    "BadSessionIdInvalid",
    "BadSessionClosed",
    "BadSessionNotActivated",
    "BadSecureChannelClosed",
    "BadSecureChannelIdInvalid",
)
_HELLO: Any = ua.MessageType.Hello
_MESSAGE: Any = ua.MessageType.SecureMessage
_MOST_RESPONSE_CHUNKS = MOST_RESPONSE_BYTES // LEAST_BUFFER_BYTES


@dataclass(frozen=True)
class Orphan:
    """A session whose connection has ended. The server may keep it until it expires (OPC 10000-4, 5.6.2)."""

    token: ua.NodeId
    nonce: bytes | None
    logins: list[ua.UserTokenPolicy]
    expires: float
    """On `loop.time()`."""


class Channel(UASocketProtocol):
    """One TCP connection. The limits that the server acknowledges bind our requests, and ours bind its responses."""

    def __init__(self, timeout: float, security_policy: Any) -> None:
        limits = TransportLimits(BUFFER_BYTES, BUFFER_BYTES, _MOST_RESPONSE_CHUNKS, MOST_RESPONSE_BYTES)
        super().__init__(timeout, security_policy, limits)
        self.most_request_bytes: int | None = None
        self.last_request = asyncio.get_running_loop().time()
        self.on_session_gone: Callable[[], None] = lambda: None
        self.violation: str | None = None
        """Why we ended the connection, if the server broke the protocol."""
        self._acknowledged = ua.Acknowledge()

    async def send_hello(self, url: str, max_messagesize: int = 0, max_chunkcount: int = 0) -> ua.Acknowledge:
        if self.transport is None:
            raise ConnectionError("the server closed the connection")
        hello: Any = ua.Hello()
        hello.ReceiveBufferSize = hello.SendBufferSize = BUFFER_BYTES
        hello.MaxMessageSize, hello.MaxChunkCount, hello.EndpointUrl = MOST_RESPONSE_BYTES, _MOST_RESPONSE_CHUNKS, url
        answer = self._callbackmap[0] = asyncio.get_running_loop().create_future()
        self.transport.write(uatcp_to_binary(_HELLO, hello))
        theirs: ua.Acknowledge = await wait_for(answer, self.timeout)
        self._acknowledged = theirs
        if theirs.ReceiveBufferSize < LEAST_BUFFER_BYTES:
            raise ConnectionError(f"the server's receive buffer holds only {theirs.ReceiveBufferSize} bytes")
        chunk_bytes = min(theirs.ReceiveBufferSize, BUFFER_BYTES)
        self._connection._limits = TransportLimits(
            BUFFER_BYTES, chunk_bytes, _MOST_RESPONSE_CHUNKS, MOST_RESPONSE_BYTES
        )
        return theirs

    async def open_secure_channel(self, params: ua.OpenSecureChannelParameters) -> ua.OpenSecureChannelResult:
        result = await super().open_secure_channel(params)
        result.SecurityToken.CreatedAt = ua.DateTime.now(UTC)  # asyncua counts the lifetime from it, on our clock
        chunk_bytes = self._connection._limits.max_send_buffer
        body_bytes = MessageChunk.max_body_size(self._connection.security_policy.symmetric_cryptography, chunk_bytes)
        self.limit_requests(self._acknowledged.MaxMessageSize)
        self.limit_requests(self._acknowledged.MaxChunkCount * body_bytes)
        return result

    def limit_requests(self, most_bytes: int) -> None:
        """Takes one more of the server's limits. Zero is none."""
        if most_bytes:
            self.most_request_bytes = min(most_bytes, self.most_request_bytes or most_bytes)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self.transport and (problem := oversize(self.receive_buffer or b"", BUFFER_BYTES)):
            self.violation, self.receive_buffer = problem, None
            self.transport.abort()

    def check_answer(self, data: Buffer, context: str) -> bool:
        try:
            return super().check_answer(data, context)
        except ua.UaStatusCodeError as error:
            if ua.StatusCode(error.code).name in SESSION_GONE:  # asyncua would go on asking for notifications
                self.on_session_gone()
            raise

    def _send_request(
        self, request: Any, timeout: float = 1, message_type: ua.MessageType = _MESSAGE
    ) -> asyncio.Future[Any]:
        if message_type == _MESSAGE:
            request.RequestHeader.AuthenticationToken = self.authentication_token
            if self.most_request_bytes and len(struct_to_binary(request)) > self.most_request_bytes:
                ua.StatusCode(ua.UInt32(ua.StatusCodes.BadRequestTooLarge)).check()  # or the server would hang up
            self.last_request = asyncio.get_running_loop().time()
        return super()._send_request(request, timeout, message_type)


class _Services(UaClient):
    def _make_protocol(self) -> Channel:
        self.protocol = channel = Channel(self._timeout, self.security_policy)
        channel.on_connection_lost, channel.is_session_closing = self._on_transport_lost, self._is_session_closing
        return channel


class ChannelClient(Client):
    """asyncua's client on a `Channel`, dialled or accepted."""

    _server_nonce: Any

    def __init__(self, url: str, timeout: float) -> None:
        super().__init__(url, timeout=timeout)
        self.uaclient = _Services(timeout)
        self.accepted: socket.socket | None = None
        self.identity: tuple[Any, Any, list[Any]] | None = None
        """Our certificate, key and issuers, for a server that admits no anonymous user."""

    @property
    def channel(self) -> Channel | None:
        return self.uaclient.protocol if isinstance(self.uaclient.protocol, Channel) else None

    @property
    def logins(self) -> list[str]:
        """The kinds of user that the server admits, once it has created a session."""
        return list(dict.fromkeys(ua.UserTokenType(policy.TokenType).name for policy in self._policy_ids or ()))

    async def connect_socket(self) -> None:
        if self.accepted is None:
            await super().connect_socket()
            return
        self.uaclient._set_state(UaClientState.CONNECTING)
        await asyncio.get_running_loop().create_connection(self.uaclient._make_protocol, sock=self.accepted)
        self.uaclient._set_state(UaClientState.SOCKET_OPEN)

    async def log_in(self) -> None:
        """Activates the session: as the user of the URL, else anonymously, else by our certificate."""
        if self.identity and not self._username and "Anonymous" not in self.logins and "Certificate" in self.logins:
            self.user_certificate, self.user_private_key, self.user_certificate_chain = self.identity
        await self._activate_with_credentials()

    def orphan(self) -> Orphan:
        """Returns what another connection needs to close this one's session."""
        expires = asyncio.get_running_loop().time() + self.session_timeout / 1000
        return Orphan(self.uaclient.session.authentication_token, self._server_nonce, self._policy_ids, expires)

    async def close_orphan(self, orphan: Orphan) -> str:
        """Moves a session to this channel, since only its own channel may close it, and closes it.

        Returns the server's answer.
        """
        self.uaclient.session.restore_authentication_token(orphan.token)
        self._server_nonce, self._policy_ids = orphan.nonce, orphan.logins
        try:
            await self.log_in()
            await self.uaclient._send_request(ua.CloseSessionRequest(DeleteSubscriptions=True))
        except ua.UaStatusCodeError as error:
            return str(ua.StatusCode(error.code).name)
        finally:
            self.uaclient.session.restore_authentication_token(ua.NodeId())
        return "Good"
