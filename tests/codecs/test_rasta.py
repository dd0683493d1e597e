import contextlib
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.layers.tls.crypto.md4 import MD4

from eulynx_codecs import layers
from eulynx_codecs.captures import CaptureFile, FrameReader
from eulynx_codecs.check_code import check_code
from eulynx_codecs.md4 import DEFAULT_START_WORDS, in_other_notation, md4, parse_key
from eulynx_codecs.rasta import (
    CheckCodeError,
    Coding,
    Disconnection,
    PduType,
    RastaError,
    SafetyCodeError,
    SafetyPdu,
    SetUpPayload,
    distance,
    pack_messages,
    peek,
)
from support.shared import shared_file
from support.telegrams import seeded

K0 = DEFAULT_START_WORDS
K1 = (0x01020304, 0xA1B2C3D4, 0x0BADCAFE, 0x7E57AB1E)
K2 = (0xAFB16782, 0x304C59DE, 0x98BADCFE, 0x10325476)
HB = SafetyPdu(PduType.HB, 0x0096B43F, 0x0023CACE, 0x22334456, 0x33445566, 0x157, 0xCB)

words = st.integers(0, 2**32 - 1)
keys = st.tuples(words, words, words, words)
codings = st.builds(Coding, st.sampled_from(["none", "half", "full"]), keys, st.sampled_from("ABCDE"))
contents = st.one_of(
    st.tuples(st.sampled_from([6212, 6213, 6220]), st.just(b"")),
    st.tuples(st.sampled_from([6200, 6201]), st.builds(SetUpPayload, st.integers(0, 65535)).map(SetUpPayload.encode)),
    st.tuples(st.just(6216), st.binary(min_size=4, max_size=4)),
    st.tuples(st.sampled_from([6240, 6241]), st.lists(st.binary(min_size=1), min_size=1).map(pack_messages)),
)
pdus = st.builds(lambda content, six: SafetyPdu(content[0], *six, content[1]), contents, st.tuples(*[words] * 6))


@pytest.mark.parametrize(
    ("text", "digest"),
    [
        (b"", "31d6cfe0d16ae931b73c59d7e0c089c0"),
        (b"abc", "a448017aaf21d8525fc10ae87aa6729d"),
        (b"1234567890" * 8, "e33b4ddc9c38f2199c3e7b164fcc0536"),
    ],
)
def test_md4_gives_the_digests_of_rfc_1320(text, digest):
    assert md4(text).hex() == digest


@seeded
@given(st.integers(0, 200).flatmap(lambda size: st.binary(min_size=size, max_size=size)), keys)
def test_md4_agrees_with_scapy_for_any_start_words(data, key):
    other = MD4()
    other.h = list(key)
    other.update(data)
    assert md4(data, key) == other.digest()


@pytest.mark.parametrize(
    ("kind", "key", "length", "code"),
    [
        ("none", K0, "1c00", ""),
        ("half", K0, "2400", "83f0d052406bf492"),
        ("full", K0, "2c00", "92305fd7d0611261be7b28a80760c61f"),
        ("half", K2, "2400", "939f1c8659cff503"),
        ("full", K2, "2c00", "465ccaa24e54c01a6be743295ccee085"),
    ],
)
def test_a_heartbeat_has_the_published_bytes(kind, key, length, code):
    expected = bytes.fromhex(f"{length} 4c18 3fb49600 ceca2300 56443322 66554433 57010000 cb000000 {code}")
    assert Coding(kind, key).encode_safety(HB) == expected
    assert Coding(kind, key).decode_safety(expected) == HB


@pytest.mark.parametrize(
    ("option", "code"), [("A", ""), ("B", "0a657c0e"), ("C", "839206e3"), ("D", "8921"), ("E", "3dbb")]
)
def test_check_codes_have_their_check_values_in_little_endian(option, code):
    assert check_code(option, b"123456789").hex() == code


def test_payloads_have_their_bytes():
    assert SetUpPayload(20).encode() == b"0303\x14\x00" + bytes(8)
    assert Disconnection(reason=4, detail=1).encode().hex() == "01000400"
    assert pack_messages([b"ab", b"c"]) == b"\x02\x00ab\x01\x00c"


@pytest.mark.parametrize(
    "text",
    [
        "67452301 efcdab89 98badcfe 10325476",
        "0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476",
        "0123456789abcdeffedcba9876543210",
        "01:23:45:67:89:ab:cd:ef:fe:dc:ba:98:76:54:32:10",
    ],
)
def test_a_key_is_read_in_each_notation(text):
    assert parse_key(text) == K0
    assert in_other_notation(parse_key(text))[0] == 0x01234567


@pytest.mark.parametrize("text", ["", "67452301 efcdab89 98badcfe", "6745230g efcdab89 98badcfe 10325476"])
def test_a_bad_key_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="four words"):
        parse_key(text)


def test_distance_wraps():
    assert (distance(2, 2**32 - 1), distance(0, 1)) == (3, 2**32 - 1)


@seeded
@given(codings, words, pdus)
def test_a_frame_survives_encoding(coding, rsn, pdu):
    frame = coding.encode(rsn, pdu)
    assert coding.decode(frame) == (rsn, pdu)
    assert (peek(frame).rsn, peek(frame).cts) == (rsn, pdu.cts)


@seeded
@given(codings.filter(lambda coding: coding.check_code != "A"), pdus, st.integers(0))
def test_any_inverted_bit_is_refused(coding, pdu, bit):
    frame = bytearray(coding.encode(0, pdu))
    frame[bit // 8 % len(frame)] ^= 1 << bit % 8
    with pytest.raises(RastaError):
        coding.decode(bytes(frame))


@seeded
@given(pdus, st.integers(0, 70), st.binary(max_size=6))
def test_damage_gives_the_same_bytes_back_or_a_rasta_error(pdu, at, junk):
    coding = Coding("none")
    frame = coding.encode(0, pdu)
    frame = frame[:at] + junk + frame[at + len(junk) :]
    with contextlib.suppress(RastaError):
        assert coding.encode(*coding.decode(frame)) == frame


@pytest.mark.parametrize(
    ("changes", "byte", "field"),
    [
        ({"type": 6221}, 2, "type"),
        ({"payload": b"x"}, 28, "payload"),
        ({"type": 6240}, 28, "message length"),
        ({"type": 6240, "payload": b"\x01\x00a\x00\x00"}, 31, "message length"),
        ({"type": 6240, "payload": b"\x05\x00a"}, 28, "message length"),
        ({"type": 6200, "payload": SetUpPayload(20, "03x3").encode()}, 28, "version"),
        ({"type": 6200, "payload": SetUpPayload(20, reserved=b"12345678").encode()}, 34, "reserved"),
    ],
)
def test_an_error_names_byte_field_and_requirement(changes, byte, field):
    with pytest.raises(RastaError) as caught:
        Coding().decode_safety(Coding().encode_safety(replace(HB, **changes)))
    assert (caught.value.byte, caught.value.field, caught.value.requirement) == (byte, field, "Eu.SCI.38")


def test_wrong_codes_have_their_own_errors():
    frame = Coding(start_words=K1, check_code="B").encode(0, HB)
    with pytest.raises(CheckCodeError):
        Coding(start_words=K1, check_code="C").decode(frame)
    with pytest.raises(SafetyCodeError):
        Coding(check_code="B").decode(frame)
    assert Coding(check_code="B").decode(frame, verify=False) == (0, HB)


# On the wire, distinct, each type in the order of PduType, messages.
CAPTURES = {
    "sbb-udp-half-a.pcap": (Coding(), [50, 25, 1, 1, 0, 0, 1, 9, 13, 0, 13]),
    "sbb-udp-full-b-retransmission.pcap": (Coding("full", K1, "B"), [60, 30, 1, 1, 1, 1, 1, 10, 12, 3, 15]),
    "sbb-udp-half-c-wraparound.pcap": (Coding("half", K2, "C"), [43, 25, 1, 1, 0, 0, 1, 9, 13, 0, 13]),
    "sbb-udp-none-d-timeout.pcap": (Coding("none", K0, "D"), [30, 15, 1, 1, 0, 0, 1, 12, 0, 0, 0]),
    "librasta-udp-half-e-packed.pcap": (Coding("half", K1, "E"), [45, 23, 1, 1, 0, 0, 1, 9, 11, 0, 13]),
    "librasta-tcp-half-a.pcap": (Coding(), [50, 25, 1, 1, 0, 0, 1, 9, 13, 0, 13]),
    "mixed-udp-full-a.pcap": (Coding("full", K1), [49, 25, 1, 1, 0, 0, 1, 9, 13, 0, 13]),
    "ccs-udp-half-b.pcap": (Coding(check_code="B"), [16, 8, 1, 1, 0, 0, 1, 1, 4, 0, 4]),
    "fault-no-retrreq.pcap": (Coding(), [41, 21, 1, 1, 0, 0, 1, 11, 7, 0, 7]),
    "fault-empty-retransmission.pcap": (Coding(), [43, 22, 1, 1, 1, 1, 0, 13, 5, 0, 7]),
    "fault-setup-refused.pcap": (Coding(), [8, 4, 1, 1, 0, 0, 1, 1, 0, 0, 0]),
    "fault-idle-timeout.pcap": (Coding(), [12, 6, 1, 1, 0, 0, 1, 3, 0, 0, 0]),
    "rasta_c_ESTW_C.pcapng": (Coding(), [416, 208, 1, 1, 0, 0, 1, 198, 7, 0, 7]),
}


def frames_of(name):
    return [frame.data for frame in FrameReader(CaptureFile(shared_file(f"wire/captures/{name}")))]


@pytest.mark.parametrize("name", CAPTURES)
def test_other_stacks_traffic_decodes_with_the_known_counts(name):
    coding, counts = CAPTURES[name]
    frames = frames_of(name)
    decoded = [coding.decode(frame) for frame in frames]
    distinct = {(pdu.sender, rsn): pdu for rsn, pdu in decoded}.values()
    types = Counter(pdu.type for pdu in distinct)
    messages = sum(len(pdu.messages) for pdu in distinct)
    assert [len(frames), len(distinct), *(types[each] for each in PduType), messages] == counts
    assert [coding.encode(*each) for each in decoded] == frames
    assert [bytes(layers.RaSTA(frame)) for frame in frames] == frames


def test_the_six_example_heartbeats_decode():
    six = [Coding(kind, key) for key in (K0, K2) for kind in ("none", "half", "full")]
    frames = frames_of("rasta_from_standard.pcapng")
    assert [coding.decode(frame) for coding, frame in zip(six, frames, strict=True)] == [(1, HB)] * 6


@pytest.mark.parametrize("coding", [Coding(), Coding("full", K1, "B"), Coding("none", K0, "D")])
def test_layers_build_what_the_codec_builds_and_dissect_without_the_coding(coding, monkeypatch):
    telegram = layers.SCI(sender="EIL", receiver="LS") / layers.Cd_Set_Luminosity(luminosity="night")
    data = layers.RaSTA_Data(messages=[layers.RaSTA_Message() / telegram] * 2)
    with monkeypatch.context() as patch:
        patch.setattr(layers.RaSTA, "coding", coding)
        frame = bytes(layers.RaSTA(rsn=7) / layers.RaSTA_Safety(receiver=1, sender=2, sn=3, cs=4, ts=5, cts=6) / data)
    assert frame == coding.encode(7, SafetyPdu(PduType.DATA, 1, 2, 3, 4, 5, 6, pack_messages([bytes(telegram)] * 2)))
    packet = layers.RaSTA(frame)
    assert [layers.from_layer(message) for message in packet.messages] == [layers.from_layer(telegram)] * 2
    assert bytes(packet) == frame


def test_a_changed_layer_keeps_its_code_until_that_is_deleted():
    packet = layers.RaSTA(Coding().encode(0, HB))
    packet.sn = 1
    with pytest.raises(SafetyCodeError):
        Coding().decode(bytes(packet))
    del packet[layers.RaSTA_Safety].code
    assert Coding().decode(bytes(packet)) == (0, replace(HB, sn=1))
