"""Every type of RaSTA PDU, every reason and every code as literal bytes (Eu.SCI.38).

No expected byte comes from the codec. The layouts are those of the public implementations. The safety codes were
computed with scapy's MD4, and the check codes bit by bit from their polynomials.
"""

import pytest

from eulynx_codecs import layers
from eulynx_codecs.rasta import Coding, Disconnection, PduType, Reason, SafetyPdu, SetUpPayload, pack_messages, peek

NUMBERS = {"receiver": 0x61, "sender": 0x60, "sn": 0x01020304, "cs": 0x05060708, "ts": 0x090A0B0C, "cts": 0x0D0E0F10}
FIELDS = "61000000 60000000 04030201 08070605 0c0b0a09 100f0e0d"
RSN = 0x11121314
PROJECT_KEY = (0x01020304, 0xA1B2C3D4, 0x0BADCAFE, 0x7E57AB1E)
HEARTBEAT = SafetyPdu(PduType.HB, **NUMBERS)

# With the lower half of MD4 (Eu.SCI.56) and no check code (Eu.SCI.75): what the payload means, and the whole frame.
FRAMES = {
    "ConnReq": (
        PduType.CONN_REQ,
        SetUpPayload(n_send_max=20),  # Eu.SCI.59
        f"3a00 0000 14131211  3200 3818 {FIELDS}  30333033 1400 0000000000000000  d8f650202bcdc9fb",
    ),
    "ConnResp": (
        PduType.CONN_RESP,
        SetUpPayload(n_send_max=258, version="0303"),
        f"3a00 0000 14131211  3200 3918 {FIELDS}  30333033 0201 0000000000000000  111e6109123fde56",
    ),
    "RetrReq": (PduType.RETR_REQ, (), f"2c00 0000 14131211  2400 4418 {FIELDS}  72429daca469bcf8"),
    "RetrResp": (PduType.RETR_RESP, (), f"2c00 0000 14131211  2400 4518 {FIELDS}  2132800640bf92c0"),
    "DiscReq": (
        PduType.DISC_REQ,
        Disconnection(reason=Reason.TIMEOUT, detail=0x1234),
        f"3000 0000 14131211  2800 4818 {FIELDS}  3412 0400  ca3cf1f5ac2f0583",
    ),
    "HB": (PduType.HB, (), f"2c00 0000 14131211  2400 4c18 {FIELDS}  8eb503abe3efc1d6"),
    "Data": (
        PduType.DATA,
        (b"\xaa\xbb\xcc",),
        f"3100 0000 14131211  2900 6018 {FIELDS}  0300 aabbcc  10eb9c42d4ddc484",
    ),
    "RetrData": (
        PduType.RETR_DATA,
        (b"\xaa", b"\xbb\xcc"),
        f"3300 0000 14131211  2b00 6118 {FIELDS}  0100 aa 0200 bbcc  e379637ef0fb003c",
    ),
}
REASONS = {
    "0000 0000": Reason.USER_REQUEST,
    "0000 0200": Reason.UNEXPECTED_TYPE,
    "0000 0300": Reason.SEQUENCE_ERROR,
    "0000 0400": Reason.TIMEOUT,
    "0000 0500": Reason.SERVICE_NOT_ALLOWED,
    "0000 0600": Reason.VERSION_REFUSED,
    "0000 0700": Reason.RETRANSMISSION_FAILED,
    "0000 0800": Reason.PROTOCOL_ORDER,
}
CODED_HEARTBEATS = {
    "no code": (Coding("none", check_code="A"), f"2400 0000 14131211  1c00 4c18 {FIELDS}"),
    "full": (Coding("full"), f"3400 0000 14131211  2c00 4c18 {FIELDS}  9fef131732b115e721a553e7035f1289"),
    "half, a project's key": (Coding("half", PROJECT_KEY), f"2c00 0000 14131211  2400 4c18 {FIELDS}  ad55a4157ed90886"),
    "full, a project's key": (
        Coding("full", PROJECT_KEY),
        f"3400 0000 14131211  2c00 4c18 {FIELDS}  c9bbf01a14c1ff628df56704d1bcd83f",
    ),
    "B": (Coding("none", check_code="B"), f"2800 0000 14131211  1c00 4c18 {FIELDS}  88ad5fa2"),
    "C": (Coding("none", check_code="C"), f"2800 0000 14131211  1c00 4c18 {FIELDS}  6191b5fc"),
    "D": (Coding("none", check_code="D"), f"2600 0000 14131211  1c00 4c18 {FIELDS}  07dc"),
    "E": (Coding("none", check_code="E"), f"2600 0000 14131211  1c00 4c18 {FIELDS}  da2c"),
}
each_frame = pytest.mark.parametrize(("kind", "content", "written"), FRAMES.values(), ids=FRAMES)


@each_frame
def test_a_pdu_encodes_to_its_bytes(kind, content, written):
    payload = pack_messages(content) if isinstance(content, tuple) else content.encode()
    assert Coding().encode(RSN, SafetyPdu(kind, **NUMBERS, payload=payload)) == bytes.fromhex(written)


@each_frame
def test_the_bytes_decode_to_their_pdu(kind, content, written):
    rsn, pdu = Coding().decode(bytes.fromhex(written))
    assert (rsn, pdu.type, {name: getattr(pdu, name) for name in NUMBERS}) == (RSN, kind, NUMBERS)
    assert (
        getattr(
            pdu,
            "messages"
            if isinstance(content, tuple)
            else type(content).__name__.lower().replace("setuppayload", "connection"),
        )
        == content
    )


@each_frame
def test_the_quick_reader_and_the_scapy_layers_agree(kind, content, written):
    frame = bytes.fromhex(written)
    packet = layers.RaSTA(frame)
    for outer, inner in ((peek(frame), peek(frame)), (packet, packet[layers.RaSTA_Safety])):
        assert (outer.rsn, inner.type, {name: getattr(inner, name) for name in NUMBERS}) == (RSN, kind, NUMBERS)


@pytest.mark.parametrize(("written", "reason"), REASONS.items())
def test_a_reason_has_its_bytes(written, reason):
    assert Disconnection(reason).encode() == bytes.fromhex(written)
    assert SafetyPdu(PduType.DISC_REQ, **NUMBERS, payload=bytes.fromhex(written)).disconnection.reason == reason


@pytest.mark.parametrize(("coding", "written"), CODED_HEARTBEATS.values(), ids=CODED_HEARTBEATS)
def test_each_code_has_its_bytes(coding, written):
    assert coding.encode(RSN, HEARTBEAT) == bytes.fromhex(written)
    assert coding.decode(bytes.fromhex(written)) == (RSN, HEARTBEAT)


def test_no_type_and_no_reason_is_left_out():
    assert {name: kind for name, (kind, _, _) in FRAMES.items()} == {kind.label: kind for kind in PduType}
    assert set(REASONS.values()) == set(Reason)
