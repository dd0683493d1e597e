"""One OPC UA session on one connection, whichever side opened it.

It sends only what it is asked to, since any read may restart a timer of the device, and it never reconnects. That is
why it leaves out asyncua's watchdog, which also drops a connection when either side is busy for a second. Only a
session that would otherwise expire reads the server's state by itself.
"""

import asyncio
import logging
import socket
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self, TypeVar
from urllib.parse import urlsplit

from asyncua import ua
from asyncua.client.ua_client import UaClientState

from eulynx_transport.opcua.client_channel import SESSION_GONE, ChannelClient, Orphan
from eulynx_transport.opcua.client_security import ClientSecurity

T = TypeVar("T")
R = TypeVar("R")
NodeId = ua.NodeId
Typed = tuple[str, Any]
"""The name of a built-in type, such as `UInt32`, and a value of it."""

GOOD = "Good"
OBJECTS = NodeId(ua.Int32(ua.ObjectIds.ObjectsFolder))
PUBLISHING_MS = 50
QUEUE_SIZE = 100
SESSION_TIMEOUT_MS = 60_000
"""Short, so that a session which we cannot close does not use up one of the device's few for long."""
_HANDSHAKE_S, _CLOSING_S = 10, 2
_MOST_PER_REQUEST = 200
_MOST_CHILDREN = 10_000
_REQUEST_OVERHEAD_BYTES = 1024
_LIMITS = (
    ua.ObjectIds.Server_ServerCapabilities_MaxByteStringLength,
    ua.ObjectIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead,
    ua.ObjectIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerBrowse,
    ua.ObjectIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall,
)
_TOO_MUCH = ("BadRequestTooLarge", "BadResponseTooLarge", "BadTooManyOperations", "BadEncodingLimitsExceeded")
_RENEW_AT, _KEEP_ALIVE_AT = 0.75, 0.5
"""Of the lifetime of a channel's token (OPC 10000-4, 5.5.2), and of the session's timeout."""
_SHORTEST_PAUSE_S = 0.05

logging.getLogger("asyncua").addHandler(logging.NullHandler())  # what matters of its complaints is raised here


class UnreachableError(Exception):
    """Nothing answers there, as while a device boots."""


class RejectedError(Exception):
    """A server answers, but one of us does not accept the other."""

    def __init__(self, problem: str, status: str = "") -> None:
        super().__init__(problem)
        self.status = status


class LostError(Exception):
    """The connection has ended."""


class ServiceError(Exception):
    """The server refused a whole request."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


@dataclass(frozen=True)
class Child:
    node: NodeId
    name: str
    namespace: str
    kind: str
    """Its node class, such as `Object`, `Variable` or `Method`."""

    @property
    def is_object(self) -> bool:
        return self.kind == "Object"


@dataclass(frozen=True)
class Reading:
    value: Any
    status: str
    source_time: datetime | None

    @classmethod
    def of(cls, data: ua.DataValue) -> Self:
        status = _name_of(data.StatusCode)
        return cls(data.Value.Value if data.Value and status == GOOD else None, status, data.SourceTimestamp)


@dataclass(frozen=True)
class Monitored:
    """What the server made of our wishes for one variable."""

    status: str
    publishing_ms: float
    sampling_ms: float
    queue_size: int


class Session:
    """Talks to one OPC UA server.

    Requests raise LostError or ServiceError. One that gets no answer within `patience_s` ends the connection.
    """

    def __init__(self, url: str, security: ClientSecurity | None, patience_s: float) -> None:
        """Prepares a session. A user name and password may stand in the URL. They are not sent as a part of it."""
        self.on_end: Callable[[str], None] = lambda by: None
        """Called once, with `device`, `silence` or `mdm`."""
        self.on_orphan: Callable[[Orphan, str], None] = lambda orphan, by: None
        """Called if the connection ends, as for `on_end`, and the server has not closed the session."""
        self.is_open = False
        self.namespaces: list[str] = []
        self.most_bytes: int | None = None
        """The longest ByteString that fits a request, if the server sets a limit."""
        self.patience_s = patience_s
        self._client = client = ChannelClient(url, timeout=2 * patience_s)
        client.name = client.description = "eulynx-conformance"
        client.product_uri = client.application_uri = "urn:eulynx-conformance"
        client.session_timeout = SESSION_TIMEOUT_MS
        if security:
            security.apply(client)
        self._services = client.uaclient.session
        self._per_read = self._per_browse = self._per_subscription = 1
        self._activated = False
        self._upkeep: list[asyncio.Task[None]] = []

    async def open(
        self,
        within_s: float,
        accepted: socket.socket | None = None,
        url: str | None = None,
        first: Callable[[ChannelClient], Awaitable[None]] | None = None,
    ) -> None:
        """Opens the secure channel and the session.

        `accepted` is a socket on which the server has named `url` in its ReverseHello. `within_s` limits the dialling.
        `first` may use the channel before the session is created. Raises UnreachableError or RejectedError.
        """
        client = self._client
        with suppress(ValueError):  # a caller that names no URL, or no proper one, gets a Hello with ours
            if url:
                client._server_url = client._server_url._replace(**urlsplit(url)._asdict())
        client.accepted = accepted
        try:
            await self._shake_hands(within_s, first)
            assert client.channel
            self.is_open = self._activated = True
            client.channel.on_session_gone = self._gone
            self._upkeep = [asyncio.create_task(work) for work in (self._renew_channel(), self._keep_session())]
            client.uaclient._add_state_listener(self._state_changed)
            await self._learn_limits()
        except LostError as error:
            raise UnreachableError(str(error)) from None
        except ServiceError as error:
            await self.close()
            raise RejectedError(f"the server refuses to be read: {error.status}", error.status) from None
        except BaseException:
            self.drop()
            raise

    async def close(self) -> None:
        """Ends the session in good order."""
        if self._end("mdm"):
            try:
                await self._take_leave()
            finally:
                self.drop()

    def drop(self, by: str = "mdm") -> None:
        """Ends the connection without a word."""
        if self._activated:
            self._activated = False
            self.on_orphan(self._client.orphan(), by)
        self._end(by)
        if self._services._publish_task:
            self._services._publish_task.cancel()
        protocol = self._client.uaclient.protocol
        if protocol and protocol.transport:
            protocol.transport.abort()

    async def browse(self, nodes: Sequence[NodeId]) -> list[list[Child]]:
        """Returns the children of each node. A node that cannot be browsed has none."""

        async def browse(batch: Sequence[NodeId]) -> list[list[Child]]:
            parameters, found = ua.BrowseParameters(), []
            parameters.View.Timestamp = ua.get_win_epoch()
            parameters.NodesToBrowse = [_browsing(node) for node in batch]
            for node, result in zip(batch, await self._ask(self._services.browse(parameters)), strict=False):
                if _name_of(result.StatusCode) == "BadNoContinuationPoints" and len(batch) > 1:
                    found += await browse([node])
                else:
                    found.append([self._child(description) for description in await self._references(result)])
            return found

        return await _in_batches(nodes, self._per_browse, browse)

    async def read(self, nodes: Sequence[NodeId], attribute: str = "Value") -> list[Reading]:
        async def read(batch: Sequence[NodeId]) -> list[Reading]:
            parameters = ua.ReadParameters()
            parameters.NodesToRead = [_value_id(node, attribute) for node in batch]
            return [Reading.of(data) for data in await self._ask(self._services.read(parameters))]

        readings = await _in_batches(nodes, self._per_read, read)
        if len(readings) != len(nodes):
            raise ServiceError("BadUnknownResponse")
        return readings

    async def write(self, node: NodeId, value: Typed) -> str:
        """Writes a value, and returns the status.

        The value goes without a time or a status code, which a server may refuse (OPC 10000-4, 5.10.4).
        """
        data = ua.DataValue(_variant(value), StatusCode=None)
        request = ua.WriteValue(NodeId=node, AttributeId=ua.UInt32(ua.AttributeIds.Value), Value=data)
        return _name_of(_only(await self._ask(self._services.write(ua.WriteParameters([request])))))

    async def call(self, holder: NodeId, method: NodeId, arguments: Sequence[Typed] = ()) -> tuple[str, list[Any]]:
        """Calls a method, and returns the status and the outputs."""
        request = ua.CallMethodRequest(holder, method, [_variant(argument) for argument in arguments])
        result = _only(await self._ask(self._services.call([request])))
        mistyped = any(_name_of(code) == "BadTypeMismatch" for code in result.InputArgumentResults or ())
        status = "BadTypeMismatch" if mistyped else _name_of(result.StatusCode)
        return status, [output.Value for output in result.OutputArguments or ()]

    async def subscribe(self, nodes: Sequence[NodeId], notify: Callable[[int, Reading], None]) -> list[Monitored]:
        """Subscribes to nodes. `notify` gets the position of a node and each value that the server sends for it."""

        def published(result: ua.PublishResult) -> None:
            for data in result.NotificationMessage.NotificationData or ():
                for change in getattr(data, "MonitoredItems", None) or ():
                    if self.is_open and 0 < change.ClientHandle <= len(nodes):
                        notify(change.ClientHandle - 1, Reading.of(change.Value))

        wish: Any = ua.CreateSubscriptionParameters()
        wish.RequestedPublishingInterval, wish.PublishingEnabled = PUBLISHING_MS, True
        wish.RequestedMaxKeepAliveCount, wish.RequestedLifetimeCount = 20, SESSION_TIMEOUT_MS // PUBLISHING_MS
        subscription = await self._ask(self._services.create_subscription(wish, published))

        async def monitor(batch: Sequence[tuple[int, NodeId]]) -> list[ua.MonitoredItemCreateResult]:
            items = [_monitoring(node, handle) for handle, node in batch]
            request = ua.CreateMonitoredItemsParameters(subscription.SubscriptionId, ua.TimestampsToReturn.Both, items)
            return await self._ask(self._services.create_monitored_items(request))

        results = await _in_batches(list(enumerate(nodes, 1)), self._per_subscription, monitor)
        interval = subscription.RevisedPublishingInterval
        return [
            Monitored(_name_of(result.StatusCode), interval, result.RevisedSamplingInterval, result.RevisedQueueSize)
            for result in results
        ]

    async def _shake_hands(self, within_s: float, first: Callable[[ChannelClient], Awaitable[None]] | None) -> None:
        client = self._client
        try:
            async with asyncio.timeout(within_s):
                await client.connect_socket()
                await client.send_hello()
        except (OSError, ua.UaError) as error:
            cause = self._violation or getattr(error, "strerror", None) or str(error)
            raise UnreachableError(cause or "no answer") from None
        stage = "secure channel"
        try:
            async with asyncio.timeout(min(self.patience_s, _HANDSHAKE_S)):
                await client.open_secure_channel()
                stage = "session"
                if first:
                    await first(client)
                created = await client.create_session()
                assert client.channel
                client.channel.limit_requests(created.MaxRequestMessageSize)
                await client.log_in()
        except TimeoutError:  # a server that cannot decrypt the request may just ignore it
            raise RejectedError(f"no {stage} came about (the server did not answer)") from None
        except Exception as error:  # asyncua tells of a refusal in many ways, down to a bare AssertionError
            status = ua.StatusCode(error.code).name if isinstance(error, ua.UaStatusCodeError) else ""
            cause = self._violation or status or str(error) or "the server closed the connection"
            if status.startswith(("BadIdentityToken", "BadUserAccess")) and client.logins:
                cause += f", and its kinds of login are {', '.join(client.logins)}"
            await self._take_leave()  # a session that was created counts against the server's limit
            raise RejectedError(f"no {stage} came about ({cause})", status) from None

    async def _take_leave(self) -> None:
        with suppress(OSError, ua.UaError):
            async with asyncio.timeout(_CLOSING_S):
                was_connected = self._client.channel is not None and not self._client.channel.is_closed
                await self._client.close_session()
                self._activated &= not was_connected
                await self._client.close_secure_channel()
        self._client.disconnect_socket()

    async def _renew_channel(self) -> None:
        client = self._client
        with suppress(LostError):
            while True:
                await asyncio.sleep(max(_SHORTEST_PAUSE_S, _RENEW_AT * client.secure_channel_timeout / 1000))
                try:
                    await self._ask(client.open_secure_channel(renew=True))
                except ServiceError:
                    self.drop("device")
                    return
                client.uaclient.revolve_security_token()

    async def _keep_session(self) -> None:
        """Keeps an idle session from expiring. One with a subscription is rarely idle, since it asks for news."""
        channel, loop = self._client.channel, asyncio.get_running_loop()
        idle_s = max(_SHORTEST_PAUSE_S, _KEEP_ALIVE_AT * (self._client.session_timeout or SESSION_TIMEOUT_MS) / 1000)
        with suppress(LostError):
            while channel:
                await asyncio.sleep(max(_SHORTEST_PAUSE_S, channel.last_request + idle_s - loop.time()))
                if loop.time() >= channel.last_request + idle_s:
                    with suppress(ServiceError):
                        await self.read([NodeId(ua.Int32(ua.ObjectIds.Server_ServerStatus_State))])

    @property
    def _violation(self) -> str | None:
        return self._client.channel.violation if self._client.channel else None

    async def _learn_limits(self) -> None:
        [names] = await self.read([NodeId(ua.Int32(ua.ObjectIds.Server_NamespaceArray))])
        self.namespaces = list(names.value or ())
        self._per_read = len(_LIMITS)
        try:
            limits = [reading.value for reading in await self.read([NodeId(ua.Int32(limit)) for limit in _LIMITS])]
        except ServiceError:
            limits = [None, 1, 1, 1]
        most_bytes, *counts = (limit if isinstance(limit, int) and limit > 0 else None for limit in limits)
        self._per_read, self._per_browse, self._per_subscription = (count or _MOST_PER_REQUEST for count in counts)
        if (channel := self._client.channel) is None:
            raise LostError("the connection has ended")
        fitting = channel.most_request_bytes and max(1, channel.most_request_bytes - _REQUEST_OVERHEAD_BYTES)
        self.most_bytes = min(filter(None, (most_bytes, fitting)), default=None)

    async def _ask(self, request: Awaitable[T]) -> T:
        try:
            async with asyncio.timeout(self.patience_s):
                return await request
        except TimeoutError:
            self.drop("silence")
            raise LostError(f"the server gave no answer in {self.patience_s:g} s") from None
        except ua.UaStatusCodeError as error:
            status = ua.StatusCode(error.code).name
            if self.is_open and status not in SESSION_GONE:
                raise ServiceError(status) from None
            self.drop("device")
            raise LostError(f"the session has ended ({status})") from None
        except (OSError, ua.UaError) as error:
            self.drop("device")
            raise LostError(f"the connection has ended ({self._violation or error})") from None

    async def _references(self, result: ua.BrowseResult) -> list[ua.ReferenceDescription]:
        references = list(result.References or ())
        while result.ContinuationPoint and result.References and len(references) < _MOST_CHILDREN:
            more: Any = ua.BrowseNextParameters()
            more.ReleaseContinuationPoints, more.ContinuationPoints = False, [result.ContinuationPoint]
            result = _only(await self._ask(self._services.browse_next(more)))
            references += result.References or ()
        return references

    def _child(self, reference: ua.ReferenceDescription) -> Child:
        name, index = reference.BrowseName.Name, reference.BrowseName.NamespaceIndex
        namespace = self.namespaces[index] if index < len(self.namespaces) else str(index)
        return Child(_local(reference.NodeId), name or "", namespace, ua.NodeClass(reference.NodeClass).name)

    def _state_changed(self, state: UaClientState) -> None:
        if state is UaClientState.DISCONNECTED:
            self._gone()

    def _gone(self) -> None:
        if self.is_open:
            self.drop("device")

    def _end(self, by: str) -> bool:
        was_open, self.is_open = self.is_open, False
        for task in self._upkeep:
            task.cancel()
        if was_open:
            self.on_end(by)
        return was_open


def _name_of(status: ua.StatusCode | None) -> str:
    return GOOD if status is None or status.is_good() else str(status.name)


def _variant(value: Typed) -> ua.Variant:
    return ua.Variant(value[1], ua.VariantType[value[0]])


def _local(node: NodeId) -> NodeId:
    return NodeId(node.Identifier, node.NamespaceIndex)


def _only(results: Sequence[T]) -> T:
    if len(results or ()) != 1:
        raise ServiceError("BadUnknownResponse")
    return results[0]


async def _in_batches(items: Sequence[T], size: int, ask: Callable[[Sequence[T]], Awaitable[list[R]]]) -> list[R]:
    """Asks for `size` items at a time, and for fewer once a request or its response proves too large."""
    results: list[R] = []
    size = min(size, _MOST_PER_REQUEST)
    while batch := items[:size]:
        try:
            results += await ask(batch)
            items = items[len(batch) :]
        except ServiceError as error:
            if error.status not in _TOO_MUCH or len(batch) == 1:
                raise
            size = len(batch) // 2
    return results


def _value_id(node: NodeId, attribute: str = "Value") -> ua.ReadValueId:
    return ua.ReadValueId(node, ua.UInt32(ua.AttributeIds[attribute]))


def _browsing(node: NodeId) -> ua.BrowseDescription:
    wish: Any = ua.BrowseDescription()
    wish.NodeId, wish.IncludeSubtypes, wish.ResultMask = node, True, ua.BrowseResultMask.All
    wish.BrowseDirection = ua.BrowseDirection.Forward
    wish.ReferenceTypeId = NodeId(ua.Int32(ua.ObjectIds.HierarchicalReferences))
    return wish  # type: ignore[no-any-return]


def _monitoring(node: NodeId, handle: int) -> ua.MonitoredItemCreateRequest:
    """Asks for the fastest sampling, with a queue: by the standard, the default keeps only the last value."""
    wish: Any = ua.MonitoringParameters()
    wish.ClientHandle, wish.SamplingInterval, wish.QueueSize, wish.DiscardOldest = handle, 0, QUEUE_SIZE, True
    return ua.MonitoredItemCreateRequest(_value_id(node), ua.MonitoringMode.Reporting, wish)
