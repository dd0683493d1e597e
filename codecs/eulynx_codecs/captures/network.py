"""Reads the UDP datagram, TCP segment or IP fragment in a captured packet.

Checksums are not verified: a capturing host with offloading records its own packets before they are filled in.
"""

import ipaddress
import struct
from functools import lru_cache
from typing import Literal, NamedTuple

from eulynx_codecs.captures.wrappers import IPV6_FRAGMENT, UDP, IpPacket, innermost_ip

Transport = Literal["udp", "tcp"]
TRUNCATED = "truncated"

_IPV4_FRAGMENT = struct.Struct(">4x2sHxB")
_IPV6_FRAGMENT = struct.Struct(">BxH4s")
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


class Fragment(NamedTuple):
    datagram: bytes
    """The same in all fragments of one datagram."""
    addresses: bytes
    protocol: int
    offset: int
    is_last: bool
    payload: bytes


class Envelope(NamedTuple):
    """What the link layer and IP say of a packet."""

    size: int
    """Of the IP packet, in bytes."""
    dscp: int
    vlan: int | None
    """The innermost tag's. None if there is no tag, or one that gives only a priority."""


def unwrap(link_type: int, data: bytes) -> Segment | Fragment | str:
    """Returns what the packet holds, or why that cannot be read."""
    try:
        ip = innermost_ip(link_type, data)
        return ip if isinstance(ip, str) else _contents(ip)
    except (struct.error, IndexError):
        return TRUNCATED


def is_tunnelled(link_type: int, data: bytes) -> bool:
    """Tells it of a packet in which `unwrap` has found a segment or a fragment."""
    ip = innermost_ip(link_type, data)
    return isinstance(ip, IpPacket) and ip.tunnelled


def envelope_of(link_type: int, data: bytes) -> Envelope:
    """Reads the envelope of a packet in which `unwrap` has found a segment or a fragment."""
    ip = innermost_ip(link_type, data)
    assert isinstance(ip, IpPacket)
    first = int.from_bytes(data[ip.start : ip.start + 2])
    return Envelope(ip.end - ip.start, (first >> 2 if first >> 12 == 4 else first >> 6) & 0x3F, ip.vlan)


def _contents(ip: IpPacket) -> Segment | Fragment | str:
    data, header, start, end, protocol, _, _ = ip
    if end > len(data):
        return TRUNCATED
    addresses = data[header + 12 : header + 20] if data[header] >> 4 == 4 else data[header + 8 : header + 40]
    if len(addresses) not in (8, 32) or start < header + 20:
        return TRUNCATED
    if protocol == UDP:
        ports, length = _UDP_HEADER.unpack_from(data, start)
        return Segment(_flow("udp", addresses, ports), data[start + _UDP_HEADER.size : min(end, start + length)])
    if protocol == IPV6_FRAGMENT:
        return _fragment(ip, addresses)
    ports, sequence, acknowledged, words, flags = _TCP_HEADER.unpack_from(data, start)
    body = start + (words >> 4) * 4
    options = data[start + _TCP_HEADER.size : body]
    return Segment(_flow("tcp", addresses, ports), data[body:end], sequence, acknowledged, flags, options)


def _fragment(ip: IpPacket, addresses: bytes) -> Fragment:
    if len(addresses) == 8:
        number, place, protocol = _IPV4_FRAGMENT.unpack_from(ip.data, ip.start)
        datagram, payload = addresses + number + bytes([protocol]), ip.data[ip.body : ip.end]
        return Fragment(datagram, addresses, protocol, (place & 0x1FFF) * 8, not place & 0x2000, payload)
    protocol, place, number = _IPV6_FRAGMENT.unpack_from(ip.data, ip.body)
    payload = ip.data[ip.body + _IPV6_FRAGMENT.size : ip.end]
    return Fragment(addresses + number, addresses, protocol, place & 0xFFF8, not place & 1, payload)


@lru_cache(maxsize=4096)
def _flow(transport: Transport, addresses: bytes, ports: bytes) -> Flow:
    half = len(addresses) // 2
    return Flow(transport, _endpoint(addresses[:half], ports[:2]), _endpoint(addresses[half:], ports[2:]))


def _endpoint(address: bytes, port: bytes) -> str:
    host = ipaddress.ip_address(address)
    return f"{host}:{int.from_bytes(port)}" if host.version == 4 else f"[{host}]:{int.from_bytes(port)}"
