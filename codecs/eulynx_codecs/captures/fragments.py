"""Puts IP fragments together, in bounded memory."""

import struct
from dataclasses import dataclass, field
from itertools import accumulate

from eulynx_codecs.captures.files import CapturedPacket
from eulynx_codecs.captures.network import Fragment
from eulynx_codecs.captures.wrappers import RAW_IP

MAX_DATAGRAMS = 256
"""In the making at one time. Beyond it, the oldest is given up."""
MAX_FRAGMENTS = 128
_LONGEST_PAYLOAD = 65_515
_PATIENCE_NS = 30 * 10**9


@dataclass
class _Datagram:
    began_ns: int
    largest: CapturedPacket
    pieces: dict[int, bytes] = field(default_factory=dict)
    length: int | None = None
    protocol: int = 0
    done: bool = False

    def contradicts(self, fragment: Fragment) -> bool:
        start, end = fragment.offset, fragment.offset + len(fragment.payload)
        overlaps = any(at < end and start < at + len(piece) for at, piece in self.pieces.items())
        return overlaps or (self.length is not None and (fragment.is_last or end > self.length))


class Reassembler:
    """Joins only fragments that fit exactly: a datagram made of two would be blamed on its sender.

    A ring or a mirror port shows a fragment twice, so a finished datagram is remembered, and its copies are dropped.
    """

    def __init__(self) -> None:
        self._datagrams: dict[bytes, _Datagram] = {}
        self._given_up = 0

    @property
    def left_over(self) -> int:
        """Counts the fragments that have become part of no datagram."""
        return self._given_up + sum(len(held.pieces) for held in self._datagrams.values() if not held.done)

    def add(self, fragment: Fragment, packet: CapturedPacket) -> tuple[CapturedPacket, CapturedPacket] | None:
        """Returns the datagram that this completes, and its largest fragment, both numbered and timed as `packet`."""
        if fragment.offset + len(fragment.payload) > _LONGEST_PAYLOAD:
            self._given_up += 1
            return None
        if datagram := self._datagrams.get(fragment.datagram):
            is_recent = abs(packet.time_ns - datagram.began_ns) < _PATIENCE_NS
            if is_recent and datagram.pieces.get(fragment.offset) == fragment.payload:
                return None
            if not is_recent or datagram.contradicts(fragment) or len(datagram.pieces) == MAX_FRAGMENTS:
                self._forget(fragment.datagram)
        datagram = self._datagrams.setdefault(fragment.datagram, _Datagram(packet.time_ns, packet))
        if len(self._datagrams) > MAX_DATAGRAMS:
            self._forget(next(iter(self._datagrams)))
        if len(fragment.payload) > max(map(len, datagram.pieces.values()), default=0):
            datagram.largest = packet._replace(data=packet.data[: 2**17], comment=None)
        datagram.pieces[fragment.offset] = fragment.payload
        if fragment.offset == 0:
            datagram.protocol = fragment.protocol
        if fragment.is_last:
            datagram.length = fragment.offset + len(fragment.payload)
        starts = sorted(datagram.pieces)
        if list(accumulate(len(datagram.pieces[at]) for at in starts)) != [*starts[1:], datagram.length] or starts[0]:
            return None
        datagram.done = True
        payload = b"".join(datagram.pieces[at] for at in starts)
        whole = packet._replace(link_type=RAW_IP, data=_ip_packet(fragment.addresses, datagram.protocol, payload))
        return whole, datagram.largest._replace(number=packet.number, time_ns=packet.time_ns)

    def _forget(self, key: bytes) -> None:
        datagram = self._datagrams.pop(key)
        self._given_up += 0 if datagram.done else len(datagram.pieces)


def _ip_packet(addresses: bytes, protocol: int, payload: bytes) -> bytes:
    if len(addresses) == 8:
        return struct.pack(">BxH5xB2x", 0x45, 20 + len(payload), protocol) + addresses + payload
    return struct.pack(">B3xHBx", 0x60, len(payload), protocol) + addresses + payload
