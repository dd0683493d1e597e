"""Takes the link layer and IP off a captured packet, down to its UDP datagram or TCP segment.

Checksums are not verified: a capturing host with offloading records its own packets before they are filled in.
"""

import ipaddress
import struct
from functools import lru_cache
from typing import Literal, NamedTuple

Transport = Literal["udp", "tcp"]
Skipped = Literal["other", "truncated", "fragment", "link type"]

# Link type: the offset of the EtherType, if there is one, and the length of the header.
_LINK_LAYERS: dict[int, tuple[int | None, int]] = {
    0: (None, 4),  # BSD loopback
    1: (12, 14),  # Ethernet
    12: (None, 0),  # raw IP, by its older numbers
    14: (None, 0),
    101: (None, 0),  # raw IP
    108: (None, 4),  # OpenBSD loopback
    113: (14, 16),  # Linux cooked
    228: (None, 0),  # IPv4
    229: (None, 0),  # IPv6
    276: (0, 20),  # Linux cooked, version 2
}
_IP_ETHERTYPES = frozenset({b"\x08\x00", b"\x86\xdd"})
_VLAN_ETHERTYPES = frozenset({b"\x81\x00", b"\x88\xa8", b"\x91\x00"})
_IPV6_EXTENSIONS = frozenset({0, 43, 60})
_IPV6_FRAGMENT = 44
_TCP, _UDP = 6, 17
_IPV4 = struct.Struct(">2xH2xHxB2x8s")
_IPV6 = struct.Struct(">4xHBx32s")
_UDP_HEADER = struct.Struct(">4sH2x")
_TCP_HEADER = struct.Struct(">4sIIBB6x")


class Flow(NamedTuple):
    """One direction between two "host:port" ends."""

    transport: Transport
    source: str
    destination: str

    @property
    def reverse(self) -> "Flow":
        return Flow(self.transport, self.destination, self.source)


class Segment(NamedTuple):
    """A datagram or segment. The last four are TCP's alone."""

    flow: Flow
    payload: bytes
    sequence: int = 0
    acknowledged: int = 0
    flags: int = 0
    options: bytes = b""


class Envelope(NamedTuple):
    """What the link layer and IP say of a packet."""

    size: int
    """Of the IP packet, in bytes."""
    dscp: int
    vlan: int | None
    """The innermost tag's. None if there is no tag, or one that gives only a priority."""


def unwrap(link_type: int, data: bytes) -> Segment | Skipped:
    """Returns the packet's segment, or why it has none."""
    if link_type not in _LINK_LAYERS:
        return "link type"
    if (start := _start_of_ip(link_type, data)) is None:
        return "other"
    try:
        return _from_ip(data, start)
    except (struct.error, IndexError):
        return "truncated"


def envelope_of(link_type: int, data: bytes) -> Envelope:
    """Reads the envelope of a packet in which `unwrap` has found a segment."""
    start = _start_of_ip(link_type, data)
    assert start is not None
    tagged = start > _LINK_LAYERS[link_type][1]
    vlan = int.from_bytes(data[start - 4 : start - 2]) & 0x0FFF if tagged else 0
    if data[start] >> 4 == 4:
        return Envelope(int.from_bytes(data[start + 2 : start + 4]), data[start + 1] >> 2, vlan or None)
    size = _IPV6.size + int.from_bytes(data[start + 4 : start + 6])
    return Envelope(size, int.from_bytes(data[start : start + 2]) >> 6 & 0x3F, vlan or None)


def _start_of_ip(link_type: int, data: bytes) -> int | None:
    type_at, start = _LINK_LAYERS[link_type]
    if type_at is not None:
        ethertype = data[type_at : type_at + 2]
        while ethertype in _VLAN_ETHERTYPES:
            ethertype, start = data[start + 2 : start + 4], start + 4
        if ethertype not in _IP_ETHERTYPES:
            return None
    return start


def _from_ip(data: bytes, start: int) -> Segment | Skipped:
    version = data[start] >> 4
    if version == 4:
        length, fragment, protocol, addresses = _IPV4.unpack_from(data, start)
        if fragment & 0x3FFF:
            return "fragment"
        end = start + length if length else len(data)  # segmentation offloading leaves the length at 0
        start += (data[start] & 0x0F) * 4
    elif version == 6:
        length, protocol, addresses = _IPV6.unpack_from(data, start)
        start += _IPV6.size
        end = start + length
        while protocol in _IPV6_EXTENSIONS:
            protocol, start = data[start], start + 8 + data[start + 1] * 8
        if protocol == _IPV6_FRAGMENT:
            return "fragment"
    else:
        return "other"
    if protocol != _UDP and protocol != _TCP:
        return "other"
    if end > len(data):
        return "truncated"
    if protocol == _UDP:
        ports, length = _UDP_HEADER.unpack_from(data, start)
        return Segment(_flow("udp", addresses, ports), data[start + _UDP_HEADER.size : min(end, start + length)])
    ports, sequence, acknowledged, words, flags = _TCP_HEADER.unpack_from(data, start)
    body = start + (words >> 4) * 4
    options = data[start + _TCP_HEADER.size : body]
    return Segment(_flow("tcp", addresses, ports), data[body:end], sequence, acknowledged, flags, options)


@lru_cache(maxsize=4096)
def _flow(transport: Transport, addresses: bytes, ports: bytes) -> Flow:
    half = len(addresses) // 2
    return Flow(transport, _endpoint(addresses[:half], ports[:2]), _endpoint(addresses[half:], ports[2:]))


def _endpoint(address: bytes, port: bytes) -> str:
    host = ipaddress.ip_address(address)
    return f"{host}:{int.from_bytes(port)}" if host.version == 4 else f"[{host}]:{int.from_bytes(port)}"
