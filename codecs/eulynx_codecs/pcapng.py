"""Writes payloads as a pcapng file that Wireshark opens, with nanosecond times and a comment on each packet.

scapy's writer rounds times to microseconds, and takes about a millisecond to build each packet.
"""

import ipaddress
import struct
import zlib
from functools import lru_cache
from typing import BinaryIO

SECTION_HEADER = 0x0A0D0D0A
INTERFACE_DESCRIPTION = 1
ENHANCED_PACKET = 6
BYTE_ORDER_MAGIC = 0x1A2B3C4D
OPTION_COMMENT = 1
OPTION_TIME_RESOLUTION = 9

MAX_PAYLOAD = 65_507
_MAX_OPTION = 0xFFFF
_BLOCK = struct.Struct("<II")
_PACKET = struct.Struct("<5I")
_ETHERNET = 1
_UDP = 17
_HOP_LIMIT = 64
_DONT_FRAGMENT = 0x4000


class PcapngWriter:
    """Appends to a binary file, which the caller opens and closes."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.frames = 0
        self._block(SECTION_HEADER, struct.pack("<IHHq", BYTE_ORDER_MAGIC, 1, 0, -1))
        self._interfaces: dict[int, int] = {}
        self._describe_interface(_ETHERNET)

    def write(self, time_ns: int, source: str, destination: str, payload: bytes, comment: str | None = None) -> int:
        """Writes `payload` as a UDP datagram between two "host:port" ends, and returns its frame number (from 1).

        `time_ns` counts from 1970. A host that is no IP address gets a stand-in from 198.18.0.0/15, and is never looked
        up. A payload that no datagram can hold is cut short, and its comment says so.
        """
        if len(payload) > MAX_PAYLOAD:
            comment = f"Only the first {MAX_PAYLOAD} of {len(payload)} bytes. {comment or ''}"
        return self.copy(time_ns, _ETHERNET, _ethernet_frame(source, destination, payload[:MAX_PAYLOAD]), comment)

    def copy(self, time_ns: int, link_type: int, packet: bytes, comment: str | None = None) -> int:
        """Writes a packet as it was captured, and returns its frame number."""
        if not 0 <= time_ns < 2**64:
            raise ValueError(f"pcapng cannot hold the time {time_ns} ns")
        if link_type not in self._interfaces:
            self._describe_interface(link_type)
        size = len(packet)
        body = _PACKET.pack(self._interfaces[link_type], time_ns >> 32, time_ns & 0xFFFFFFFF, size, size)
        body += _padded(packet)
        if comment:
            text = comment.encode(errors="replace")[:_MAX_OPTION].decode(errors="ignore")
            body += _option(OPTION_COMMENT, text.encode())
        self._block(ENHANCED_PACKET, body)
        self.frames += 1
        return self.frames

    def _describe_interface(self, link_type: int) -> None:
        self._interfaces[link_type] = len(self._interfaces)
        description = struct.pack("<HHI", link_type, 0, 0) + _option(OPTION_TIME_RESOLUTION, b"\x09")
        self._block(INTERFACE_DESCRIPTION, description)

    def _block(self, kind: int, body: bytes) -> None:
        head = _BLOCK.pack(kind, len(body) + 12)
        self._file.write(head + body + head[4:])


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _option(code: int, value: bytes) -> bytes:
    """Returns a list of options that holds this one alone."""
    return struct.pack("<HH", code, len(value)) + _padded(value) + bytes(4)


@lru_cache(maxsize=256)
def _endpoint(text: str) -> tuple[bytes, int]:
    host, _, port = text.rpartition(":")
    if not (port.isascii() and port.isdigit() and int(port) <= 0xFFFF):
        host, port = text, "0"
    try:
        address = ipaddress.ip_address(host.strip("[]")).packed
    except ValueError:
        address = bytes([198, 18]) + zlib.crc32(host.encode(errors="replace")).to_bytes(4)[:2]
    return address, int(port)


def _checksum(data: bytes) -> bytes:
    """Computes the Internet checksum.

    RFC 1071. Adding 16-bit words with end-around carry is taking the whole number modulo 0xFFFF.
    """
    return (0xFFFF - int.from_bytes(data + bytes(len(data) % 2)) % 0xFFFF).to_bytes(2)


def _ethernet_frame(source: str, destination: str, payload: bytes) -> bytes:
    (sender, source_port), (receiver, destination_port) = _endpoint(source), _endpoint(destination)
    if len(sender) != len(receiver):
        sender, receiver = ((bytes(10) + b"\xff\xff" + address)[-16:] for address in (sender, receiver))
    addresses = sender + receiver
    length = 8 + len(payload)
    udp = struct.pack(">3H", source_port, destination_port, length)
    udp += _checksum(addresses + struct.pack(">HH", _UDP, length) + udp + payload) + payload
    if len(sender) == 4:
        ip = struct.pack(">BBHHHBB", 0x45, 0, 20 + length, 0, _DONT_FRAGMENT, _HOP_LIMIT, _UDP)
        ip = b"\x08\x00" + ip + _checksum(ip + addresses)
    else:
        ip = b"\x86\xdd" + struct.pack(">IHBB", 6 << 28, length, _UDP, _HOP_LIMIT)
    return b"\x02\x00" + receiver[-4:] + b"\x02\x00" + sender[-4:] + ip + addresses + udp
