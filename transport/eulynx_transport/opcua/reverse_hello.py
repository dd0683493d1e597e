"""ReverseHello (OPC 10000-6, 7.1.2.6): what a server says first on a connection that it opened itself."""

import asyncio
import socket
import struct
from dataclasses import dataclass
from typing import Self

_TYPE = b"RHEF"
_HEADER = struct.Struct("<4sI")
_LENGTH = struct.Struct("<i")
MAX_TEXT_BYTES = 4095
MAX_MESSAGE_BYTES = _HEADER.size + 2 * (_LENGTH.size + MAX_TEXT_BYTES)


class ReverseHelloError(ValueError):
    """The bytes are not a ReverseHello."""


@dataclass(frozen=True)
class ReverseHello:
    server_uri: str
    endpoint_url: str

    def encode(self) -> bytes:
        body = _push_text("ServerUri", self.server_uri) + _push_text("EndpointUrl", self.endpoint_url)
        return _HEADER.pack(_TYPE, _HEADER.size + len(body)) + body

    @classmethod
    def decode(cls, message: bytes) -> Self:
        """Decodes a whole message. Raises ReverseHelloError, naming the cause."""
        size = message_size(message)
        if size != len(message):
            raise ReverseHelloError(f"the ReverseHello announces {size} bytes but has {len(message)}")
        server_uri, rest = _pull_text("ServerUri", message[_HEADER.size :])
        endpoint_url, rest = _pull_text("EndpointUrl", rest)
        if rest:
            raise ReverseHelloError(f"the ReverseHello has {len(rest)} bytes after its EndpointUrl")
        return cls(server_uri, endpoint_url)


def message_size(header: bytes) -> int:
    """Returns the size of the whole message, from its first eight bytes. Raises ReverseHelloError."""
    if len(header) < _HEADER.size:
        raise ReverseHelloError(f"a ReverseHello has a header of {_HEADER.size} bytes, not {len(header)}")
    kind, size = _HEADER.unpack_from(header)
    if kind != _TYPE:
        raise ReverseHelloError(f"a ReverseHello starts with {_TYPE!r}, not {kind!r}")
    if not _HEADER.size <= size <= MAX_MESSAGE_BYTES:
        raise ReverseHelloError(f"a ReverseHello has {_HEADER.size} to {MAX_MESSAGE_BYTES} bytes, not {size}")
    return int(size)


async def read_reverse_hello(connection: socket.socket) -> ReverseHello:
    """Takes exactly one ReverseHello from a non-blocking socket, which can then go to an OPC UA client.

    Raises ReverseHelloError, also if the peer closes first. The caller sets the time limit.
    """
    message = await _receive(connection, _HEADER.size)
    message += await _receive(connection, message_size(message) - _HEADER.size)
    return ReverseHello.decode(message)


async def _receive(connection: socket.socket, count: int) -> bytes:
    data = b""
    while len(data) < count:
        more = await asyncio.get_running_loop().sock_recv(connection, count - len(data))
        if not more:
            raise ReverseHelloError("the connection ended before the ReverseHello was complete")
        data += more
    return data


def _push_text(name: str, text: str) -> bytes:
    data = text.encode()
    if len(data) > MAX_TEXT_BYTES:
        raise ReverseHelloError(f"{name} has {len(data)} bytes; the limit is {MAX_TEXT_BYTES}")
    return _LENGTH.pack(len(data)) + data


def _pull_text(name: str, data: bytes) -> tuple[str, bytes]:
    if len(data) < _LENGTH.size:
        raise ReverseHelloError(f"the ReverseHello ends before its {name}")
    (length,) = _LENGTH.unpack_from(data)
    data = data[_LENGTH.size :]
    if length == -1:  # the null string
        return "", data
    if not 0 <= length <= min(len(data), MAX_TEXT_BYTES):
        raise ReverseHelloError(f"{name} announces {length} bytes; {len(data)} follow, the limit is {MAX_TEXT_BYTES}")
    try:
        return data[:length].decode(), data[length:]
    except UnicodeDecodeError:
        raise ReverseHelloError(f"{name} is not UTF-8") from None
