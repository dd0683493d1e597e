"""Puts one direction of a TCP connection back in order, and reads the options of its handshake."""

from collections.abc import Iterator
from typing import NamedTuple

from eulynx_codecs.captures.files import CapturedPacket

SYN, ACK = 0x02, 0x10
SACK_PERMITTED, TIMESTAMPS = 4, 8
_END_OF_OPTIONS, _PADDING = 0, 1
MAX_WAITING_BYTES = 2**16
MAX_WAITING_SEGMENTS = 64


def option_kinds(options: bytes) -> frozenset[int] | None:
    """Returns the kinds of a segment's options; None if they are malformed."""
    kinds, at = set(), 0
    while at < len(options) and options[at] != _END_OF_OPTIONS:
        if options[at] == _PADDING:
            at += 1
            continue
        if at + 1 == len(options) or not 2 <= options[at + 1] <= len(options) - at:
            return None
        kinds.add(options[at])
        at += options[at + 1]
    return frozenset(kinds)


class Chunk(NamedTuple):
    """The next bytes of the stream, and the packet with which they became readable."""

    data: bytes
    packet: CapturedPacket
    after_hole: bool


class TcpStream:
    """Drops what was sent twice, and holds back what came early.

    A hole is given up as lost by the capture once the receiver acknowledges it, or once too much waits behind it.
    """

    def __init__(self, sequence: int) -> None:
        self.first = sequence
        self._next = sequence  # these positions do not wrap
        self._waiting: dict[int, tuple[bytes, CapturedPacket]] = {}

    def add(self, sequence: int, data: bytes, packet: CapturedPacket) -> Iterator[Chunk]:
        position = self._position(sequence)
        if position not in self._waiting or len(data) > len(self._waiting[position][0]):
            self._waiting[position] = (data, packet)
        yield from self._release(packet)
        while (
            len(self._waiting) > MAX_WAITING_SEGMENTS
            or sum(len(held) for held, _ in self._waiting.values()) > MAX_WAITING_BYTES
        ):
            yield from self._skip_hole()

    def acknowledge(self, sequence: int) -> Iterator[Chunk]:
        while self._waiting and self._position(sequence) >= min(self._waiting):
            yield from self._skip_hole()

    def finish(self) -> Iterator[Chunk]:
        while self._waiting:
            yield from self._skip_hole()

    def _position(self, sequence: int) -> int:
        return self._next + (sequence - self._next + 2**31) % 2**32 - 2**31

    def _skip_hole(self) -> Iterator[Chunk]:
        self._next = min(self._waiting)
        return self._release(None)

    def _release(self, filler: CapturedPacket | None) -> Iterator[Chunk]:
        after_hole = filler is None
        while self._waiting and (position := min(self._waiting)) <= self._next:
            data, packet = self._waiting.pop(position)
            if fresh := data[self._next - position :]:
                self._next += len(fresh)
                yield Chunk(fresh, filler or packet, after_hole)
                after_hole = False
