"""Finds the innermost IP packet, inside the link layer and the tags and tunnels of mirror ports, rings and carriers.

Each wrapper is a function from the start of its header to the kind and the start of what it holds.
"""

from collections.abc import Callable
from typing import NamedTuple

OTHER = "other"
"""Traffic that cannot hold RaSTA."""
WRAPPED = "wrapped in "
"""Starts the name of a wrapper that we cannot take off."""

IPV4, IPV6 = 0x0800, 0x86DD
IPV6_FRAGMENT = 44
TCP, UDP = 6, 17
_ETHERNET, _MPLS = 0x6558, 0x8847
_VLANS = frozenset({0x8100, 0x88A8, 0x9100, 0x9200})
_ERSPAN_II, _ERSPAN_III = 0x88BE, 0x22EB
_LONGEST_PAYLOAD = 1500
"""Up to this, Ethernet's type field holds a length."""
_DEEPEST = 32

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
RAW_IP = 101
_IPV6_EXTENSIONS = frozenset({0, 43, 60})
_AUTHENTICATION_HEADER = 51
# ARP, RARP, flow control, LACP, EAPOL, PROFINET, GOOSE, sampled values, LLDP, MRP, PTP, HSR supervision, CFM, loop test
_OTHER_ETHERTYPES = frozenset(
    {0x0806, 0x8035, 0x8808, 0x8809, 0x888E, 0x8892, 0x88B8, 0x88BA, 0x88CC, 0x88E3, 0x88F7, 0x88FB, 0x8902, 0x9000}
)
_OTHER_PROTOCOLS = frozenset({1, 2, 58, 59, 88, 89, 103, 112})  # ICMP, IGMP, ICMPv6, none, EIGRP, OSPF, PIM, VRRP
_PROTOCOL_NAMES = {50: "IPsec ESP", 115: "L2TP"}

Held = tuple[int, int] | str
"""The EtherType of what a wrapper holds and where that starts, or why it cannot be read."""


class IpPacket(NamedTuple):
    """An IP packet that holds UDP, TCP or a fragment. Positions count in `data`."""

    data: bytes
    start: int
    body: int
    end: int
    protocol: int
    """IPV6_FRAGMENT for a fragment of either version."""
    vlan: int | None
    """Of the innermost tag of its own Ethernet frame. A tunnel's tags are not the sender's."""
    tunnelled: bool


def innermost_ip(link_type: int, data: bytes) -> IpPacket | str:
    """Returns the packet, or why there is none. Raises IndexError if a header is cut short."""
    if link_type not in _LINK_LAYERS:
        return f"{WRAPPED}link type {link_type}"
    type_at, at = _LINK_LAYERS[link_type]
    kind = IPV4 if type_at is None else _word(data, type_at)
    vlan, tunnelled = None, False
    for _ in range(_DEEPEST):
        held: Held | None
        if kind in (IPV4, IPV6):
            if data[at] >> 4 not in (4, 6):
                return OTHER
            protocol, body, end = _ip_header(data, at)
            if (held := _tunnel(protocol, data, body)) is None:
                return IpPacket(data, at, body, end, protocol, vlan, tunnelled)
            data, vlan, tunnelled = data[:end], None, True
        elif kind in _VLANS:
            vlan, held = _word(data, at) & 0x0FFF or None, (_word(data, at + 2), at + 4)
        elif kind in _WRAPPERS:
            held = _WRAPPERS[kind](data, at)
            vlan = None if kind in (_ETHERNET, _MPLS) else vlan
        elif kind <= _LONGEST_PAYLOAD:
            held = (_word(data, at + 6), at + 8) if data.startswith(b"\xaa\xaa\x03\0\0\0", at) else OTHER  # SNAP
        else:
            held = OTHER if kind in _OTHER_ETHERTYPES else f"{WRAPPED}EtherType {kind:#06x}"
        if isinstance(held, str):
            return held
        kind, at = held
    return f"{WRAPPED}more than {_DEEPEST} layers"


def _word(data: bytes, at: int) -> int:
    return data[at] << 8 | data[at + 1]


def _ip_header(data: bytes, at: int) -> tuple[int, int, int]:
    """Returns the protocol, and the start and the end of the payload."""
    if data[at] >> 4 == 4:
        length = data[at + 2] << 8 | data[at + 3]  # segmentation offloading leaves it at 0
        protocol = IPV6_FRAGMENT if data[at + 6] & 0x3F or data[at + 7] else data[at + 9]
        body, end = at + (data[at] & 0x0F) * 4, at + length if length else len(data)
    else:
        protocol, body, end = data[at + 6], at + 40, at + 40 + _word(data, at + 4)
        while protocol in _IPV6_EXTENSIONS:
            protocol, body = data[body], body + 8 + data[body + 1] * 8
    if protocol == _AUTHENTICATION_HEADER:
        protocol, body = data[body], body + 8 + data[body + 1] * 4
    return protocol, body, end


def _tunnel(protocol: int, data: bytes, at: int) -> Held | None:
    """Opens what an IP packet holds. None if that is no tunnel, but UDP, TCP or a fragment."""
    if protocol == UDP:
        opener = _UDP_TUNNELS.get(data[at + 2 : at + 4])
        return opener(data, at + 8) if opener else None
    if protocol in (TCP, IPV6_FRAGMENT):
        return None
    if protocol in _IP_TUNNELS:
        return _IP_TUNNELS[protocol](data, at)
    if protocol in _OTHER_PROTOCOLS:
        return OTHER
    return WRAPPED + _PROTOCOL_NAMES.get(protocol, f"IP protocol {protocol}")


def _tag(length: int) -> Callable[[bytes, int], Held]:
    """Makes the opener of a header of this length, which an EtherType follows."""
    return lambda data, at: (_word(data, at + length), at + length + 2)


def _before(kind: int, length: int) -> Callable[[bytes, int], Held]:
    """Makes the opener of a header of this length, which always holds the same kind."""
    return lambda _, at: (kind, at + length)


def _gre(data: bytes, at: int) -> Held:
    flags, kind = data[at], _word(data, at + 2)
    if flags & 0x40 or data[at + 1] & 0x07:
        return f"{WRAPPED}GRE with routing, or of PPTP"
    has_sequence = flags & 0x10
    at += 4 + 4 * (flags & 0xB0).bit_count()  # a checksum, a key and a sequence number may follow
    if kind == _ERSPAN_II and not has_sequence:  # type I has no header of its own
        return _ETHERNET, at
    return (kind, at) if _is_known(kind) else f"{WRAPPED}GRE of type {kind:#06x}"


def _erspan_iii(data: bytes, at: int) -> Held:
    frame_type, has_subheader = data[at + 10] >> 2 & 0x1F, data[at + 11] & 1
    if frame_type not in (0, 2):
        return f"{WRAPPED}ERSPAN III of frame type {frame_type}"
    return IPV4 if frame_type else _ETHERNET, at + 12 + 8 * has_subheader


def _mpls(data: bytes, at: int) -> Held:
    """Labels do not say what they carry: IP, or Ethernet with or without a control word. So it goes by shape."""
    while not data[at + 2] & 1:
        at += 4
    at += 4
    version, left = data[at] >> 4, len(data) - at
    size = {4: _word(data, at + 2), 6: 40 + _word(data, at + 4)}.get(version, 0)
    if 20 <= size <= left and (version == 6 or data[at] & 0x0F >= 5) and left - size <= 32:  # padding and trailers
        return IPV4, at
    may_have_control_word = version == 0 and _word(data, at + 12) not in _VLANS
    for start in (at + 4, at) if may_have_control_word else (at,):
        if _is_known(_word(data, start + 12)):
            return _ETHERNET, start
    return (IPV4, at) if size > left else f"{WRAPPED}MPLS with neither IP nor Ethernet in it"


def _macsec(data: bytes, at: int) -> Held:
    if data[at] & 0x0C:
        return f"{WRAPPED}encrypted MACsec"
    return _tag(14 if data[at] & 0x20 else 6)(data, at)


def _pppoe(data: bytes, at: int) -> Held:
    return (IPV4, at + 8) if _word(data, at + 6) in (0x21, 0x57) else OTHER


# RaSTA may use any port. No redundancy PDU starts as one of these three headers does.


def _vxlan(data: bytes, at: int) -> Held | None:
    return (_ETHERNET, at + 8) if data.startswith(b"\x08\0\0\0", at) else None


def _geneve(data: bytes, at: int) -> Held | None:
    return (_ETHERNET, at + 8 + 4 * (data[at] & 0x3F)) if data.startswith(b"\x65\x58", at + 2) else None


def _tzsp(data: bytes, at: int) -> Held | None:
    if data[at : at + 4] not in (b"\1\0\0\1", b"\1\1\0\1"):
        return None
    at += 4
    while data[at] != 1:  # the tag that ends the list
        at += 2 + data[at + 1] if data[at] else 1
    return _ETHERNET, at + 1


def _is_known(kind: int) -> bool:
    return kind in (IPV4, IPV6) or kind in _VLANS or kind in _WRAPPERS or kind in _OTHER_ETHERTYPES


_WRAPPERS: dict[int, Callable[[bytes, int], Held]] = {
    _ETHERNET: _tag(12),
    0x892F: _tag(4),  # HSR. PRP has a trailer instead, which lies beyond the end of the IP packet
    0xF1C1: _tag(4),  # the redundancy tag of IEEE 802.1CB
    0x8926: _tag(4),  # VN-Tag
    0x893F: _tag(6),  # the E-Tag of IEEE 802.1BR
    0x88E7: _before(_ETHERNET, 4),  # provider backbone bridging
    0x88E5: _macsec,
    0x8864: _pppoe,
    _MPLS: _mpls,
    0x8848: _mpls,
    _ERSPAN_II: _before(_ETHERNET, 8),
    _ERSPAN_III: _erspan_iii,
}
_IP_TUNNELS: dict[int, Callable[[bytes, int], Held]] = {
    4: _before(IPV4, 0),
    41: _before(IPV6, 0),
    47: _gre,
    97: _before(_ETHERNET, 2),  # EtherIP
    137: _before(_MPLS, 0),
}
_UDP_TUNNELS: dict[bytes, Callable[[bytes, int], Held | None]] = {
    port.to_bytes(2): opener for port, opener in ((4789, _vxlan), (8472, _vxlan), (6081, _geneve), (37008, _tzsp))
}
