"""What a capture shows of IP and TCP."""

import json
import struct
import sys

import pytest

from eulynx_codecs.captures import CapturedPacket
from eulynx_codecs.captures.network import envelope_of
from eulynx_codecs.captures.tcp import option_kinds
from eulynx_model.profile.claims import Claims
from eulynx_model.profile.loading import dump_profile
from eulynx_model.profile.rasta import Channel
from eulynx_oracle.captures import examine
from eulynx_reference.profiles import reference_profile
from eulynx_runner.cli import main
from support.captures import ETHERNET, ipv4, pcap, tcp, udp
from support.playing import DEFAULT, changed
from support.traffic import LS, PROFILE, START_NS, Wire, fails, findings_in, passed, remarks

SACK, STAMPS = b"\x01\x01\x04\x02", b"\x01\x01\x08\x0a" + bytes(8)
BOTH, RECORD = SACK + STAMPS, b"\x17\x03\x03\x00\x01x"
CHANNELS = (Channel(local="10.0.0.1:1000", remote="10.0.0.2:2000"),)
TLS = changed(reference_profile(f"{DEFAULT}-tls"), rasta={"channels": CHANNELS})


def syn(options=BOTH):
    return tcp(0, flags=0x02, options=options)


def answer(options=BOTH):
    return tcp(0, acknowledged=1, flags=0x12, reverse=True, options=options)


def found(*packets, profile=TLS, step_ms=1):
    timed = (CapturedPacket(n, START_NS + n * step_ms * 10**6, 1, data) for n, data in enumerate(packets, 1))
    return findings_in(examine(timed, profile, None))


def broken(findings):
    return {name for finding in fails(findings) for name in finding.requirements}


@pytest.mark.parametrize(
    ("handshake", "shown", "failed"),
    [
        ([syn(), answer()], {202, 218}, set()),
        ([syn(), answer(STAMPS)], {218}, {202}),
        ([syn(), answer(SACK)], {202}, {218}),
        ([answer(b"")], set(), set()),
        ([syn(), answer(b"\x04\x00\x00\x00")], set(), set()),
    ],
)
def test_the_options_of_a_handshake_under_tls(handshake, shown, failed):
    findings = found(*handshake, tcp(1, RECORD))
    assert [passed(findings), broken(findings)] == [{f"Eu.SCI.{n}" for n in numbers} for numbers in (shown, failed)]


def test_an_option_that_the_interlocking_did_not_offer_is_not_the_devices_fault():
    (fail,) = fails(found(syn(STAMPS), answer(STAMPS), tcp(1, RECORD)))
    assert fail.observed.startswith("the interlocking")


@pytest.mark.parametrize(("step_ms", "shown"), [(204, True), (1000, False)])
def test_the_first_timeout_shows_in_a_repeated_handshake(step_ms, shown):
    findings = found(syn(), answer(), answer(), tcp(1, RECORD), step_ms=step_ms)
    assert ("Eu.SCI.239" in passed(findings), "after 1000 ms" in remarks(findings)) == (shown, not shown)


def test_an_answer_to_a_repeated_syn_shows_no_timer():
    assert "Eu.SCI.239" not in passed(found(syn(), answer(), syn(), answer(), tcp(1, RECORD), step_ms=100))


def test_tls_of_other_addresses_is_left_alone():
    assert not found(syn(b""), answer(b""), tcp(1, RECORD), profile=reference_profile(f"{DEFAULT}-tls"))


@pytest.mark.parametrize(("transport", "failed"), [("tcp", {"Eu.SCI.202"}), ("tls", set())])
def test_plain_tcp_binds_only_a_device_that_speaks_it(transport, failed):
    request = tcp(1, Wire().connect().sent[0].data)
    findings = found(syn(), answer(STAMPS), request, profile=changed(PROFILE, rasta={"transport": transport}))
    assert broken(findings) == failed and "Eu.SCI.218" not in passed(findings)


@pytest.mark.parametrize(
    ("handshake", "status", "verdict"),
    [([syn(), answer()], 0, "pass"), ([syn(), answer(STAMPS)], 1, "fail"), ([], 3, "not-run")],
)
def test_check_judges_a_tls_capture_and_its_bundle_verifies(tmp_path, handshake, status, verdict):
    capture, profile, out = tmp_path / "tls.pcap", tmp_path / "profile.toml", tmp_path / "out"
    capture.write_bytes(pcap([*handshake, tcp(1, RECORD)]))
    profile.write_text(dump_profile(TLS))
    assert main(["check", str(capture), "--profile", str(profile), "--out", str(out)]) == status
    rows = {row["id"]: row["verdict"] for row in json.loads((out / "verdicts.json").read_text())["requirements"]}
    assert (rows["Eu.SCI.202"], rows["Eu.SCI.148"]) == (verdict, "not-run")
    assert rows["Eu.LS.641"] == ("fail" if verdict == "fail" else "not-run")
    assert main(["verify", str(out)]) == 0


def marked(data, dscp, vlan):
    tag = b"" if vlan is None else struct.pack(">HH", 0x8100, 0xA000 | vlan)
    return data[:12] + tag + data[12:15] + bytes([dscp << 2]) + data[16:]


@pytest.mark.parametrize(
    ("claims", "dscp", "vlan", "shown", "failed"),
    [
        ({}, 10, 7, set(), set()),
        ({"dscp": 46, "vlans": (7, 8)}, 46, 7, {1164, 1033}, set()),
        ({"dscp": 46, "vlans": (7, 8)}, 0, 9, set(), {1164, 1033}),
        ({"vlans": (7,)}, 0, None, set(), set()),
    ],
)
def test_marking_is_judged_where_it_is_claimed_and_on_the_device_alone(claims, dscp, vlan, shown, failed):
    wire = Wire().connect().idle(2)
    packets = [
        marked(packet.data, dscp, vlan) if sent.end == LS else packet.data
        for sent, packet in zip(wire.sent, wire.packets(), strict=True)
    ]
    findings = found(*packets, profile=changed(PROFILE, claims=Claims(**claims)))
    findings = [finding for finding in findings if finding.invariant == "IP packets"]
    assert [passed(findings), broken(findings)] == [{f"Eu.PoS.{n}" for n in numbers} for numbers in (shown, failed)]


@pytest.mark.parametrize(("size", "fails_it"), [(1280, False), (1281, True)])
def test_a_packet_beyond_the_mtu_fails(size, fails_it):
    large = ETHERNET + ipv4(17, udp(bytes(size - 28), (2000, 1000)), reverse=True)
    findings = found(*(packet.data for packet in Wire().connect().packets()), large, profile=None)
    assert ("Eu.PoS.1158" in broken(findings)) == fails_it


def test_the_envelope_of_ipv6():
    assert envelope_of(101, struct.pack(">IHBB32x", 6 << 28 | 46 << 22, 8, 17, 64) + udp(b"")) == (48, 46, None)


@pytest.mark.parametrize("options", [b"\x04", b"\x04\x01", b"\x08\x0a\x00"])
def test_malformed_options_are_not_read(options):
    assert option_kinds(options) is None


def test_memory_does_not_grow_with_the_handshakes():
    blocks = []

    def packets():
        for number in range(9000):
            for data in (syn(), tcp(1, RECORD)):
                yield CapturedPacket(number, START_NS, 1, data[:34] + struct.pack(">H", 3000 + number) + data[36:])
            blocks.append(sys.getallocatedblocks() - len(blocks))

    examine(packets(), TLS, None)
    assert max(blocks[8000:]) - max(blocks[5000:6000]) < 1000
