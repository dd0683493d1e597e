"""Finds the RaSTA redundancy PDUs among all the traffic of a capture. RaSTA has no fixed port, so it goes by shape."""

import re
import struct
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from eulynx_codecs.captures import tcp
from eulynx_codecs.captures.files import CapturedPacket, CaptureError
from eulynx_codecs.captures.fragments import Reassembler
from eulynx_codecs.captures.network import Flow, Fragment, Segment, is_tunnelled, unwrap
from eulynx_codecs.captures.wrappers import OTHER, WRAPPED

MAX_TCP_STREAMS = 1024
"""Followed at once. Beyond it, the one that has been idle longest is forgotten."""
MAX_RASTA_FLOWS = 16_384
_MOST_CAUSES = 20
_MOST_FRAGMENTINGS = 4
"""Of a packet, and of the tunnels around it."""
_HEARTBEAT_TYPE = (6220).to_bytes(2, "little")

_LENGTHS = struct.Struct("<H6xH")
_SHAPE_BYTES = 12
_SHORTEST_SAFETY_PDU = 28
_OVERHEADS = (8, 10, 12)  # the redundancy header, and a check code of 0, 2 or 4 bytes
# Bytes 10 and 11 hold one of the eight PDU types, from 6200 (0x1838) to 6241 (0x1861).
_SHAPE = re.compile(rb".{10}[\x38\x39\x44\x45\x48\x4c\x60\x61]\x18", re.DOTALL)
_TLS_RECORD = re.compile(rb"[\x16\x17]\x03[\x01-\x04]")


class CapturedFrame(NamedTuple):
    """One redundancy PDU. Over TCP or in fragments, `packet` is the one that completed it."""

    flow: Flow
    data: bytes
    packet: CapturedPacket


SegmentListener = Callable[[Segment, CapturedPacket], None]


def looks_like_rasta(data: bytes, start: int = 0) -> bool:
    """Tells whether a known PDU type stands at its place, and the two layers' lengths agree."""
    if not _SHAPE.match(data, start):
        return False
    outer, inner = _LENGTHS.unpack_from(data, start)
    return bool(inner >= _SHORTEST_SAFETY_PDU and outer - inner in _OVERHEADS)


class _PduSplitter:
    """Cuts a byte stream into PDUs, and finds the next one after a hole or a start in the middle."""

    def __init__(self, sequence: int) -> None:
        self.stream = tcp.TcpStream(sequence)
        self._rest = b""

    def cut(self, chunk: tcp.Chunk) -> Iterator[bytes]:
        data = chunk.data if chunk.after_hole else self._rest + chunk.data
        start = 0
        while match := _SHAPE.search(data, start):
            start = match.start()
            if not looks_like_rasta(data, start):
                start += 1
                continue
            end = start + int.from_bytes(data[start : start + 2], "little")
            if end > len(data):
                self._rest = data[start:]
                return
            yield data[start:end]
            start = end
        self._rest = data[max(start, len(data) - _SHAPE_BYTES) :]


class FrameReader:
    """Finds the RaSTA frames among packets as it is iterated over.

    Once a UDP flow has carried RaSTA, all its datagrams are frames, so that malformed ones can be judged. `skipped`
    counts the packets that gave none, by cause: "other", "tls", "truncated", "fragment", or "wrapped in" and
    a name. `on_opening` gets each segment with SYN, and `on_tls` each that starts a TLS record.
    """

    def __init__(
        self,
        packets: Iterable[CapturedPacket],
        on_opening: SegmentListener | None = None,
        on_tls: SegmentListener | None = None,
    ) -> None:
        self._packets, self._on_opening, self._on_tls = packets, on_opening, on_tls
        self._rasta_flows: set[Flow] = set()
        self._cutters: dict[Flow, _PduSplitter] = {}  # the one used last stands last
        self._fragments = Reassembler()
        self.skipped: Counter[str] = Counter()

    def __iter__(self) -> Iterator[CapturedFrame]:
        for packet in self._packets:
            segment = unwrap(packet.link_type, packet.data)
            if isinstance(segment, Fragment):
                if (joined := self._join(segment, packet)) is None:
                    continue
                segment, packet = joined
            if isinstance(segment, str):
                self._skip(segment)
            elif segment.flow in self._rasta_flows:
                yield CapturedFrame(segment.flow, segment.payload, packet)
            elif segment.flow.transport == "tcp":
                yield from self._from_tcp(segment, packet)
            elif looks_like_rasta(segment.payload):
                if len(self._rasta_flows) == MAX_RASTA_FLOWS:
                    raise CaptureError(f"the capture has more than {MAX_RASTA_FLOWS} RaSTA flows; filter it by address")
                self._rasta_flows.add(segment.flow)
                yield CapturedFrame(segment.flow, segment.payload, packet)
            else:
                self._skip(_why_not_rasta(segment))
        for flow in list(self._cutters):
            yield from self._forget(flow)
        if self._fragments.left_over:
            self.skipped["fragment"] += self._fragments.left_over

    def _skip(self, cause: str) -> None:
        if cause.startswith(WRAPPED) and cause not in self.skipped and len(self.skipped) >= _MOST_CAUSES:
            cause = f"{WRAPPED}yet other protocols"
        self.skipped[cause] += 1

    def _join(self, fragment: Fragment, packet: CapturedPacket) -> tuple[Segment | str, CapturedPacket] | None:
        """Returns what a fragment completes, with the packet that shows its size, DSCP and VLAN as it was sent."""
        for _ in range(_MOST_FRAGMENTINGS):
            if (joined := self._fragments.add(fragment, packet)) is None:
                return None
            packet, largest = joined
            contents = unwrap(packet.link_type, packet.data)
            if isinstance(contents, str):
                return contents, packet
            if isinstance(contents, Segment):
                return contents, packet if is_tunnelled(packet.link_type, packet.data) else largest
            fragment = contents
        return "fragment", packet

    def _from_tcp(self, segment: Segment, packet: CapturedPacket) -> Iterator[CapturedFrame]:
        flow, payload, sequence, acknowledged, flags, _ = segment
        if flags & tcp.ACK and (opposite := self._cutters.get(flow.reverse)):
            yield from _frames(flow.reverse, opposite, opposite.stream.acknowledge(acknowledged))
        if flags & tcp.SYN:
            if self._on_opening:
                self._on_opening(segment, packet)
            sequence += 1
            if flow in self._cutters and self._cutters[flow].stream.first != sequence:
                yield from self._forget(flow)
        cutter = self._cutters.pop(flow) if flow in self._cutters else _PduSplitter(sequence)
        self._cutters[flow] = cutter
        if _TLS_RECORD.match(payload):
            self.skipped["tls"] += 1
            if self._on_tls:
                self._on_tls(segment, packet)
        if payload:
            yield from _frames(flow, cutter, cutter.stream.add(sequence, payload, packet))
        if len(self._cutters) > MAX_TCP_STREAMS:
            yield from self._forget(next(iter(self._cutters)))

    def _forget(self, flow: Flow) -> Iterator[CapturedFrame]:
        cutter = self._cutters.pop(flow)
        return _frames(flow, cutter, cutter.stream.finish())


def _why_not_rasta(segment: Segment) -> str:
    """Tells other traffic from a tunnel that we do not know, which a heartbeat further inside gives away."""
    start = segment.payload.find(_HEARTBEAT_TYPE) - 10
    if start > 0 and looks_like_rasta(segment.payload, start):
        return f"{WRAPPED}a tunnel to UDP port {segment.flow.destination.rpartition(':')[2]}"
    return OTHER


def _frames(flow: Flow, cutter: _PduSplitter, chunks: Iterable[tcp.Chunk]) -> Iterator[CapturedFrame]:
    for chunk in chunks:
        for data in cutter.cut(chunk):
            yield CapturedFrame(flow, data, chunk.packet)
