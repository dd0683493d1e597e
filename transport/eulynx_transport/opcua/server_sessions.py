"""The sessions and limits of an OPC UA server, as its `Habits` have them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from asyncua import ua
from asyncua.common.connection import TransportLimits
from asyncua.common.utils import ServiceError
from asyncua.server.internal_server import InternalServer
from asyncua.server.internal_session import InternalSession

from eulynx_transport.opcua.habits import Habits

MAX_BYTE_STRING = 4 << 20
MAX_MESSAGE_BYTES = MAX_BYTE_STRING + (1 << 20)
_SEND_BUFFER_BYTES = 65535


@dataclass
class Limits(TransportLimits):
    """asyncua's own would take each buffer for the other (OPC 10000-6, 7.1.2.4)."""

    @classmethod
    def of(cls, habits: Habits) -> "Limits":
        chunks = habits.most_request_chunks or math.ceil(MAX_MESSAGE_BYTES / habits.receive_buffer_bytes)
        return cls(habits.receive_buffer_bytes, _SEND_BUFFER_BYTES, chunks, MAX_MESSAGE_BYTES)

    def create_acknowledge_and_set_limits(self, msg: ua.Hello) -> ua.Acknowledge:
        self.max_recv_buffer = min(self.max_recv_buffer, msg.SendBufferSize)
        self.max_send_buffer = min(self.max_send_buffer, msg.ReceiveBufferSize)
        answer: Any = ua.Acknowledge()
        answer.ReceiveBufferSize, answer.SendBufferSize = self.max_recv_buffer, self.max_send_buffer
        answer.MaxMessageSize, answer.MaxChunkCount = self.max_message_size, self.max_chunk_count
        return answer  # type: ignore[no-any-return]


class ServerSession(InternalSession):
    habits = Habits()
    activations = 0
    on_closed: Callable[[], None] | None = None

    async def create_session(self, params: ua.CreateSessionParameters, *rest: Any, **named: Any) -> Any:
        result = await super().create_session(params, *rest, **named)
        result.MaxRequestMessageSize = ua.UInt32(MAX_MESSAGE_BYTES)
        return result

    def activate_session(self, params: ua.ActivateSessionParameters, peer_certificate: bytes | None) -> Any:
        result = super().activate_session(params, peer_certificate)
        self.activations += 1
        return result

    async def close_session(self, delete_subs: bool = True) -> None:
        on_closed, self.on_closed = self.on_closed, None
        if on_closed:
            on_closed()
        await super().close_session(delete_subs)

    async def create_subscription(self, params: ua.CreateSubscriptionParameters, *rest: Any, **named: Any) -> Any:
        shortest_ms = max(self.habits.sampling_s, self.habits.publishing_s) * 1000
        params.RequestedPublishingInterval = max(params.RequestedPublishingInterval, shortest_ms)
        return await super().create_subscription(params, *rest, **named)


class Sessions(InternalServer):
    def __init__(self, habits: Habits) -> None:
        self.habits = habits
        super().__init__()
        self.max_session_timeout_ms = round(habits.longest_session_timeout_s * 1000)
        if habits.sampling_s:
            self.max_monitored_item_queue_size = 1

    @property
    def sessions(self) -> list[ServerSession]:
        return [session for session in self._external_sessions.values() if isinstance(session, ServerSession)]

    def create_session(self, name: str, user: Any = None, external: bool = False) -> InternalSession:
        if external and len(self.sessions) >= self.habits.most_sessions:
            raise ServiceError(ua.StatusCodes.BadTooManySessions)
        session = ServerSession(self, self.aspace, self.subscription_service, name, external=external)
        session.habits = self.habits
        return session

    def lookup_external_session(self, auth_token: ua.NodeId) -> InternalSession | None:
        session = super().lookup_external_session(auth_token)
        if session and not self.habits.moves_sessions:
            raise ServiceError(ua.StatusCodes.BadSecureChannelIdInvalid)
        return session
