"""The packets of a pcap or pcapng file, compressed or not.

scapy's readers are not used: importing them takes longer than checking a small capture, and they have no size limits.
"""

import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from eulynx_codecs import pcapng
from eulynx_codecs.captures.compression import unpacked, what_else
from eulynx_codecs.errors import DecodeError

MAX_FILE_BYTES = 16 * 2**30
"""After decompression."""
MAX_RECORD_BYTES = 16 * 2**20
MAX_INTERFACES = 4096

_NS = 1_000_000_000
_PCAP_MAGICS = {  # byte order, and nanoseconds in one unit of a time's fraction
    b"\xd4\xc3\xb2\xa1": ("<", 1000),
    b"\xa1\xb2\xc3\xd4": (">", 1000),
    b"\x4d\x3c\xb2\xa1": ("<", 1),
    b"\xa1\xb2\x3c\x4d": (">", 1),
}
_SECTION_MAGIC = pcapng.SECTION_HEADER.to_bytes(4)
_BYTE_ORDERS = {pcapng.BYTE_ORDER_MAGIC.to_bytes(4, "little"): "<", pcapng.BYTE_ORDER_MAGIC.to_bytes(4, "big"): ">"}
_PACKET_HEADERS = {
    kind: {order: struct.Struct(order + fields) for order in "<>"}
    for kind, fields in ((pcapng.ENHANCED_PACKET, "5I"), (2, "H2x4I"))  # 2 is the obsolete Packet Block
}
_SIMPLE_PACKET = 3
_OPTION_TIME_OFFSET = 14


class CaptureError(DecodeError):
    """The file is no capture, is damaged, or is beyond a limit."""


class CapturedPacket(NamedTuple):
    number: int  # from 1, as Wireshark counts
    time_ns: int  # since 1970
    link_type: int
    data: bytes
    comment: str | None = None


class _Interface(NamedTuple):
    link_type: int
    ticks_per_second: int
    offset_ns: int


class _CutOffError(Exception):
    pass


class CaptureFile:
    """Reads the packets of a capture file as it is iterated over.

    Afterwards `packets` counts them, and `cut_off` says if the file ended in one. Iterating raises CaptureError, or
    OSError if the file cannot be read.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.cut_off = False
        self.packets = 0
        self._position = 0

    def __iter__(self) -> Iterator[CapturedPacket]:
        self.cut_off, self.packets, self._position = False, 0, 0
        if self.path.stat().st_size > MAX_FILE_BYTES:
            raise _too_large()
        with self.path.open("rb") as raw:
            file, method, errors = unpacked(raw)
            try:
                yield from self._packets(file.read)
            except (_CutOffError, EOFError):
                self.cut_off = True
            except errors as error:
                raise self._damaged(f"{method} says: {error}") from None
            except struct.error:
                raise self._damaged("a block is too short for its type") from None

    def _packets(self, read: Callable[[int], bytes]) -> Iterator[CapturedPacket]:
        magic = read(4)
        if magic in _PCAP_MAGICS:
            return self._pcap(read, *_PCAP_MAGICS[magic])
        if magic == _SECTION_MAGIC:
            return self._pcapng(read)
        raise CaptureError(f"not a pcap or pcapng file: {what_else(magic)}", byte=0, value=magic)

    def _pcap(self, read: Callable[[int], bytes], order: str, unit_ns: int) -> Iterator[CapturedPacket]:
        (link_type,) = struct.unpack(order + "16xI", self._take(read, 20, 4))
        link_type &= 0xFFFF  # the upper bits tell of a frame check sequence
        header = struct.Struct(order + "3I4x")
        while head := read(header.size):
            if len(head) < header.size:
                raise _CutOffError
            seconds, fraction, length = header.unpack(head)
            data = self._take(read, length, header.size)
            self.packets += 1
            yield CapturedPacket(self.packets, seconds * _NS + fraction * unit_ns, link_type, data)

    def _pcapng(self, read: Callable[[int], bytes]) -> Iterator[CapturedPacket]:
        interfaces: list[_Interface] = []
        for order, kind, body in self._blocks(read):
            if kind in _PACKET_HEADERS:
                index, high, low, length, _ = _PACKET_HEADERS[kind][order].unpack_from(body)
                if index >= len(interfaces) or 20 + length > len(body):
                    raise self._damaged("a packet names an unknown interface or is longer than its block")
                link_type, ticks_per_second, offset_ns = interfaces[index]
                options = body[20 + length + -length % 4 :]
                note = _options(order, options).get(pcapng.OPTION_COMMENT) if options else None
                self.packets += 1
                time_ns = (high << 32 | low) * _NS // ticks_per_second + offset_ns
                if not 0 <= time_ns < 2**63:
                    raise self._damaged("a packet's time is before 1970 or after 2262")
                comment = note.decode(errors="replace") if note else None
                yield CapturedPacket(self.packets, time_ns, link_type, body[20 : 20 + length], comment)
            elif kind == pcapng.SECTION_HEADER:
                interfaces.clear()
            elif kind == pcapng.INTERFACE_DESCRIPTION:
                if len(interfaces) == MAX_INTERFACES:
                    raise CaptureError(f"the capture has more than {MAX_INTERFACES} interfaces", byte=self._position)
                interfaces.append(_interface(order, body))
            elif kind == _SIMPLE_PACKET:
                raise CaptureError("the capture holds simple packet blocks, which have no times", byte=self._position)

    def _blocks(self, read: Callable[[int], bytes]) -> Iterator[tuple[str, int, bytes]]:
        order = "<"
        head = _SECTION_MAGIC + read(8)
        while head:
            if len(head) < 12:
                raise _CutOffError
            if head.startswith(_SECTION_MAGIC):
                if head[8:] not in _BYTE_ORDERS:
                    raise self._damaged("a section header states no byte order")
                order = _BYTE_ORDERS[head[8:]]
            kind, length = struct.unpack_from(order + "II", head)
            if length < 12 or length % 4:
                raise self._damaged(f"a block claims a length of {length} bytes")
            body = head[8:] + self._take(read, length - 12, 12)
            if body[-4:] != head[4:8]:
                raise self._damaged("a block's two lengths differ")
            yield order, kind, body[:-4]
            head = read(12)

    def _take(self, read: Callable[[int], bytes], length: int, already_read: int) -> bytes:
        if length > MAX_RECORD_BYTES:
            raise self._damaged(f"a record claims {length} bytes, and the limit is {MAX_RECORD_BYTES}")
        self._position += already_read + length
        if self._position > MAX_FILE_BYTES:
            raise _too_large()
        data = read(length)
        if len(data) < length:
            raise _CutOffError
        return data

    def _damaged(self, how: str) -> CaptureError:
        return CaptureError(f"the capture is damaged near byte {self._position}: {how}", byte=self._position)


def _too_large() -> CaptureError:
    return CaptureError(f"the capture is larger than {MAX_FILE_BYTES >> 30} GiB; split it with editcap")


def _options(order: str, data: bytes) -> dict[int, bytes]:
    """Returns the first value of each option."""
    options: dict[int, bytes] = {}
    start = 0
    while start + 4 <= len(data):
        code, length = struct.unpack_from(order + "HH", data, start)
        options.setdefault(code, data[start + 4 : start + 4 + length])
        start += 4 + length + -length % 4
    return options


def _interface(order: str, body: bytes) -> _Interface:
    (link_type,) = struct.unpack_from(order + "H6x", body)
    options = _options(order, body[8:])
    (resolution,) = struct.unpack("B", options.get(pcapng.OPTION_TIME_RESOLUTION, b"\x06"))
    (offset_s,) = struct.unpack(order + "q", options.get(_OPTION_TIME_OFFSET, bytes(8)))
    return _Interface(link_type, (2 if resolution & 0x80 else 10) ** (resolution & 0x7F), offset_s * _NS)
