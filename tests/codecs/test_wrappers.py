"""Captures from mirror ports, rings and carriers. scapy builds the wrappers that it knows, apart from our reading."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.contrib.erspan import ERSPAN_II, ERSPAN_III, ERSPAN_PlatformSpecific
from scapy.contrib.geneve import GENEVE
from scapy.contrib.mpls import MPLS
from scapy.layers.inet import IP, UDP, fragment
from scapy.layers.inet6 import IPv6, IPv6ExtHdrFragment, fragment6
from scapy.layers.l2 import GRE, LLC, SNAP, Dot1Q, Dot3, Ether
from scapy.layers.ppp import PPP, PPPoE
from scapy.layers.vxlan import VXLAN

from eulynx_codecs.captures import CapturedPacket, FrameReader, fragments
from eulynx_codecs.captures.network import envelope_of
from support.telegrams import seeded

MACS = {"src": "02:00:00:00:00:01", "dst": "02:00:00:00:00:02"}


def pdu(filler=0, size=44):
    return struct.pack("<HHIHH", size, 0, 0, size - 8, 6220) + bytes([filler]) * (size - 12)


def datagram(payload=None, **ip):
    return IP(src="10.0.0.1", dst="10.0.0.2", tos=46 << 2, **ip) / UDP(sport=1, dport=2) / (payload or pdu())


def ether(kind=None, **macs):
    return Ether(**MACS | macs, **({"type": kind} if kind else {}))


SENT = bytes(ether() / Dot1Q(vlan=7) / datagram())
OUTER = IP(src="10.9.9.1", dst="10.9.9.2")
CARRIER = ether() / Dot1Q(vlan=99) / OUTER
WITH_THE_FRAME = {
    "erspan-1": CARRIER / GRE(proto=0x88BE) / SENT,
    "erspan-2": CARRIER / GRE(proto=0x88BE, seqnum_present=1) / ERSPAN_II() / SENT,
    "erspan-3": CARRIER / GRE(proto=0x22EB, seqnum_present=1) / ERSPAN_III() / SENT,
    "erspan-3-subheader": CARRIER / GRE(proto=0x22EB) / ERSPAN_III(o=1) / ERSPAN_PlatformSpecific() / SENT,
    "gre-bridging": CARRIER / GRE(proto=0x6558, key_present=1, chksum_present=1) / SENT,
    "gre-over-ipv6": ether() / IPv6(src="fd00::1", dst="fd00::2", nh=47) / GRE(proto=0x6558) / SENT,
    "vxlan": CARRIER / UDP(dport=4789) / VXLAN(flags=8) / SENT,
    "geneve": CARRIER / UDP(dport=6081) / GENEVE(proto=0x6558) / SENT,
    "tzsp": CARRIER / UDP(dport=37008) / (b"\1\0\0\1\0\x0a\1\5\1" + SENT),
    "pseudowire": ether(0x8847) / MPLS(s=0) / MPLS(s=1) / (bytes(4) + SENT),
    "pseudowire-bare": ether(0x8847) / MPLS(s=1) / SENT,
    "pseudowire-like-ip": ether(0x8847) / MPLS(s=1) / (b"\x45\x00\x00\x15" + SENT[4:]),
    "hsr": SENT[:16] + b"\x89\x2f\0\0\0\1" + SENT[16:],
    "prp": SENT + b"\0\1\xa0\x52\x88\xfb",
    "macsec": SENT[:12] + b"\x88\xe5\x20" + bytes(13) + SENT[12:] + bytes(16),
}
WITH_THE_PACKET = {
    "gre": CARRIER / GRE() / datagram(),
    "ip-in-ip": CARRIER / datagram(),
    "mpls": ether() / Dot1Q(vlan=99, type=0x8847) / MPLS(s=1) / datagram(),
    "erspan-3-of-ip": CARRIER / GRE(proto=0x22EB) / ERSPAN_III(ft=2) / bytes(datagram()),
    "pppoe": ether() / PPPoE() / PPP(b"\x00\x21") / bytes(datagram()),
    "snap": Dot3(**MACS) / LLC() / SNAP() / datagram(),
    "on-a-tunnel's-port": ether() / IP(src="10.0.0.1", dst="10.0.0.2", tos=184) / UDP(sport=1, dport=4789) / pdu(),
}
WRAPPED = {name: bytes(packet) for name, packet in (WITH_THE_FRAME | WITH_THE_PACKET).items()}


def read(packets, step_ns=1):
    reader = FrameReader(CapturedPacket(n, n * step_ns, 1, bytes(data)) for n, data in enumerate(packets, 1))
    return list(reader), reader.skipped


@pytest.mark.parametrize("name", WRAPPED)
def test_a_wrapper_is_taken_off_and_lends_the_sender_nothing_of_its_own(name):
    [frame], skipped = read([WRAPPED[name]])
    assert (frame.data, frame.flow.source, skipped) == (pdu(), "10.0.0.1:1", {})
    assert envelope_of(1, frame.packet.data) == (72, 46, 7 if name in WITH_THE_FRAME else None)


@pytest.mark.parametrize(
    ("packet", "named"),
    [
        (ether(0x1234) / SENT, "EtherType 0x1234"),
        (ether() / IP(src="10.9.9.1", dst="10.9.9.2", proto=50) / SENT, "IPsec ESP"),
        (CARRIER / GRE(proto=0x8200) / SENT, "GRE of type 0x8200"),
        (CARRIER / UDP(dport=5555) / SENT, "a tunnel to UDP port 5555"),
        (ether(0x88E5) / (b"\x2c" + SENT), "encrypted MACsec"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unknown_wrapper_is_named(packet, named):
    assert read([packet]) == ([], {f"wrapped in {named}": 1})


def test_the_names_of_wrappers_are_bounded():
    _, skipped = read(bytes(12) + kind.to_bytes(2) + SENT for kind in range(0x1000, 0x1100))
    assert (len(skipped), skipped.total()) == (21, 256)


def pieces(packet, size=600):
    return [bytes(ether() / piece) for piece in fragment(packet, size)]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (0, 0, 1, 1, 2, 2), (0, 1, 2, 0, 1, 2)])
def test_fragments_are_put_together_and_the_largest_gives_the_size(order):
    parts = pieces(datagram(pdu(1, 1400)))
    [frame], skipped = read(parts[number] for number in order)
    assert (frame.data, skipped) == (pdu(1, 1400), {})
    assert envelope_of(frame.packet.link_type, frame.packet.data) == (620, 46, None)


def test_fragments_of_ipv6():
    whole = IPv6(src="fd00::1", dst="fd00::2") / IPv6ExtHdrFragment() / UDP(sport=1, dport=2) / pdu(1, 1400)
    [frame], _ = read(ether() / piece for piece in reversed(fragment6(whole, 1280)))
    assert (frame.data, frame.flow.source) == (pdu(1, 1400), "[fd00::1]:1")


def test_a_fragmented_tunnel_hides_neither_the_size_nor_the_fragments_of_what_it_holds():
    def mirrored(frames):
        tunnels = (IP(src="10.9.9.1", dst="10.9.9.2", id=n) / GRE(proto=0x6558) / it for n, it in enumerate(frames))
        [frame], _ = read(piece for tunnel in tunnels for piece in pieces(tunnel, 400))
        return frame.data, envelope_of(frame.packet.link_type, frame.packet.data).size

    assert mirrored([bytes(ether() / datagram(pdu(1, 1400)))]) == (pdu(1, 1400), 1428)
    assert mirrored(pieces(datagram(pdu(1, 1400)))) == (pdu(1, 1400), 620)


def test_two_datagrams_with_one_number_are_not_mixed():
    first, second = (pieces(datagram(pdu(filler, 1400))) for filler in (1, 2))
    frames, skipped = read([*first[:2], *second])
    assert ([frame.data for frame in frames], skipped) == ([pdu(2, 1400)], {"fragment": 2})
    assert read([*first[:2], second[2]], step_ns=20 * 10**9) == ([], {"fragment": 3})


def test_fragments_wait_in_bounded_memory(monkeypatch):
    monkeypatch.setattr(fragments, "MAX_DATAGRAMS", 2)
    parts = [pieces(datagram(pdu(number, 1000), id=number)) for number in range(3)]
    frames, skipped = read([*(part[0] for part in parts), *(part[1] for part in reversed(parts))])
    assert ([frame.data[-1] for frame in frames], skipped) == ([2, 1], {"fragment": 2})


@seeded
@given(
    st.sampled_from([*WRAPPED.values(), *pieces(datagram(), 24)]),
    st.integers(0, 110),
    st.binary(max_size=3),
    st.booleans(),
)
def test_a_damaged_wrapper_is_only_left_out(packet, at, damage, cut):
    frames, skipped = read([packet[:at] + damage + (b"" if cut else packet[at + len(damage) :])])
    assert len(frames) + skipped.total() <= 1
    assert all(envelope_of(1, frame.packet.data).size >= 28 for frame in frames)
