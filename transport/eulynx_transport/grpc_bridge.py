"""The gRPC bridge of the open simulators: a laboratory convention, not EULYNX.

One stream of `/sci.Rasta/Stream` stands for the safe connection, and each of its packets holds one telegram. There is
no RaSTA, so there are no frames. The end that would be the RaSTA client dials; only the first channel is used.
"""

import asyncio
import contextlib
from typing import Any

from construct import (
    Bytes,
    ConstructError,
    Error,
    GreedyBytes,
    GreedyRange,
    Prefixed,
    Struct,
    Switch,
    Terminated,
    VarInt,
    this,
)

from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import Rasta
from eulynx_transport.carrier import routes_of
from eulynx_transport.link import LinkListener, LinkLoss, Side, Stamp
from eulynx_transport.rasta.outbox import MAX_QUEUED_MESSAGES, SendQueueFullError
from eulynx_transport.stamps import LoopWatch, between

MAX_PACKET_BYTES = 1 << 16
_SERVICE, _METHOD = "sci.Rasta", "Stream"
_OPTIONS = (
    ("grpc.max_receive_message_length", MAX_PACKET_BYTES),
    ("grpc.so_reuseport", 0),
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 500),
)
_TURNS_TO_READER = 8
"""A packet passes through gRPC's thread and several futures."""
_SHUTDOWN_S = 1.0

# Protocol Buffers: the low three bits of a key give the form of its value.
_MESSAGE_KEY = 1 << 3 | 2
_FORMS: dict[int, Any] = {0: VarInt, 1: Bytes(8), 2: Prefixed(VarInt, GreedyBytes), 5: Bytes(4)}
_FIELD = Struct("key" / VarInt, "value" / Switch(this.key & 7, _FORMS, default=Error))
_PACKET = Struct("fields" / GreedyRange(_FIELD), Terminated)


def encode_packet(message: bytes) -> bytes:
    return _FIELD.build({"key": _MESSAGE_KEY, "value": message})


def decode_packet(packet: bytes) -> bytes:
    """Returns the telegram in a `SciPacket`. Raises ValueError."""
    try:
        fields = _PACKET.parse(packet).fields
    except (ConstructError, OverflowError):
        raise ValueError(f"the peer sent something that is no SciPacket: {packet[:32].hex()}") from None
    return next((bytes(field.value) for field in reversed(fields) if field.key == _MESSAGE_KEY), b"")


class GrpcLink:
    """Carries telegrams over a gRPC stream, as a `Link`."""

    def __init__(self, settings: Rasta, side: Side, listener: LinkListener) -> None:
        self._route = routes_of(settings, side)[0]
        self._dials = settings.interlocking_is_client == (side == "interlocking")
        self._device_id = str(settings.device_id)
        self._t_max_s = settings.t_max_ms / 1000
        self._listener = listener
        self._wanted = asyncio.Event()
        self._reopened = asyncio.Event()
        self._idle = asyncio.Event()
        self._idle.set()
        self._outbox: asyncio.Queue[bytes | None] | None = None
        """That of the stream, for as long as the safe connection is up. None in it ends the stream."""
        self._problem = ""
        self._cleanup: contextlib.AsyncExitStack | None = None

    @property
    def is_up(self) -> bool:
        return self._outbox is not None

    @property
    def trouble(self) -> str:
        if self.is_up:
            return ""
        if not self._wanted.is_set():
            return "the safe connection is closed at this end"
        if self._dials:
            return self._problem or f"no gRPC server answers on {self._route.remote}"
        return self._problem or f"nothing was received: no gRPC client has called {self._route.local}"

    async def start(self) -> None:
        try:
            import grpc
        except ImportError:
            raise BenchError("transport \"grpc\" needs an extra: pip install 'eulynx-conformance[grpc]'") from None
        self._grpc, self._loop = grpc, asyncio.get_running_loop()
        cleanup = contextlib.AsyncExitStack()
        if self._dials:
            channel = await cleanup.enter_async_context(grpc.aio.insecure_channel(self._route.remote, _OPTIONS))
            cleanup.push_async_callback(_cancel, self._loop.create_task(self._keep_dialling(channel)))
        else:
            server = grpc.aio.server(options=_OPTIONS, maximum_concurrent_rpcs=8)
            methods = {_METHOD: grpc.stream_stream_rpc_method_handler(self._serve)}
            server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(_SERVICE, methods)])
            try:
                server.add_insecure_port(self._route.local)
            except RuntimeError:
                raise BenchError(
                    f"cannot listen on {self._route.local}: it is in use, or not of this machine"
                ) from None
            await server.start()
            cleanup.push_async_callback(server.stop, 0.1)
        self._watch = LoopWatch(self._loop, _TURNS_TO_READER)
        cleanup.callback(self._watch.stop)
        self._cleanup = cleanup

    def open(self) -> None:
        if not self._wanted.is_set():
            self._problem = ""
            self._wanted.set()
            self._reopened.set()

    def send(self, message: bytes) -> None:
        if self._outbox is None:
            raise ConnectionError(f"the gRPC stream is not open: {self.trouble}")
        if self._outbox.qsize() >= MAX_QUEUED_MESSAGES:
            raise SendQueueFullError(f"{MAX_QUEUED_MESSAGES} messages already wait for the peer to read")
        self._outbox.put_nowait(message)

    def close(self) -> None:
        self._wanted.clear()
        if self._outbox:
            self._outbox.put_nowait(None)
            self._outbox = None

    def abandon(self) -> None:
        """Ends the stream at once: the bridge has no heartbeat by which a peer could notice silence."""
        while self._outbox and not self._outbox.empty():
            self._outbox.get_nowait()
        self.close()

    async def stop(self) -> None:
        self.close()
        if self._cleanup:
            await _wait(self._idle, _SHUTDOWN_S)
            await self._cleanup.aclose()
            self._cleanup = None

    async def _keep_dialling(self, channel: Any) -> None:
        while await self._wanted.wait():
            await channel.channel_ready()
            if not self._wanted.is_set():
                continue
            self._reopened.clear()
            call = channel.stream_stream(f"/{_SERVICE}/{_METHOD}")(metadata=(("rasta-id", self._device_id),))
            try:
                await call.wait_for_connection()
                await self._converse(call)
            except self._grpc.RpcError as error:
                self._problem = f"gRPC: {error.details()}"
            finally:
                call.cancel()
            await _wait(self._reopened, 1.1 * self._t_max_s)  # Eu.SCI.44

    async def _finish(self, call: Any) -> None:
        """Ends a call in good order. Cancelling at once could discard the last packets."""
        with contextlib.suppress(TimeoutError, self._grpc.RpcError):
            async with asyncio.timeout(_SHUTDOWN_S):
                await call.done_writing()
                await call.code()

    async def _serve(self, _: object, context: Any) -> None:
        caller = dict(context.invocation_metadata()).get("rasta-id", self._device_id)
        if caller != self._device_id:
            self._problem = f"wrong RaSTA IDs: the caller gives rasta-id {caller[:20]}, expected {self._device_id}"
            await context.abort(self._grpc.StatusCode.NOT_FOUND, self._problem)
        await _wait(self._idle, _SHUTDOWN_S)  # the stream before may still be ending
        if not (self._wanted.is_set() and self._idle.is_set()):
            await context.abort(self._grpc.StatusCode.UNAVAILABLE, "the safe connection is closed or taken")
        await self._converse(context)

    async def _converse(self, stream: Any) -> None:
        self._idle.clear()
        outbox = self._outbox = asyncio.Queue()
        if not self._wanted.is_set():
            self.close()
        tasks = [self._loop.create_task(self._write(stream, outbox)), self._loop.create_task(self._read(stream))]
        loss = LinkLoss("peer", detail="the gRPC stream was cancelled")
        try:
            self._listener.link_up(self._watch.arrival())
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            loss = next((task.result() for task in tasks if task.done() and not task.cancelled()), loss)
            if self._dials and loss.by == "local":
                await self._finish(stream)
        finally:
            for task in tasks:
                task.cancel()
            self._outbox = None
            self._problem = "" if loss.by == "local" else loss.detail
            self._idle.set()
            self._listener.link_down(Stamp(self._loop.time()) if loss.by == "local" else self._watch.arrival(), loss)

    async def _write(self, stream: Any, outbox: asyncio.Queue[bytes | None]) -> LinkLoss:
        while (message := await outbox.get()) is not None:
            # Announced first, since the answer may be read before `write` returns.
            now = self._loop.time()
            self._listener.message_sent(message, between(now, now + self._watch.arrival().u), None)
            try:
                await stream.write(encode_packet(message))
            except (self._grpc.RpcError, self._grpc.aio.BaseError, asyncio.InvalidStateError):
                return LinkLoss("transport", detail="the gRPC stream broke")
        return LinkLoss("local", detail="we ended the gRPC stream")

    async def _read(self, stream: Any) -> LinkLoss:
        while True:
            try:
                packet = await stream.read()
                if packet is self._grpc.aio.EOF:
                    return LinkLoss("peer", detail="the peer ended the gRPC stream")
                message = decode_packet(packet)
            except self._grpc.aio.AioRpcError as error:
                return LinkLoss("transport", detail=f"gRPC: {error.details()}")
            except (ValueError, self._grpc.aio.BaseError) as error:
                return LinkLoss("transport", detail=str(error))
            self._listener.message_received(message, self._watch.arrival(), None)


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()


async def _cancel(task: asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)
