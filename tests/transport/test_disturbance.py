"""Frames that are spoilt as scapy packets, against the codec's own bytes."""

from dataclasses import replace

import pytest

from eulynx_codecs.rasta import Coding, PduType, RedundancyPdu, SafetyPdu, pack_messages
from eulynx_transport.rasta.disturbance import Passage

HEARTBEAT = SafetyPdu(PduType.HB, 0x61, 0x60, 7, 3, 900, 0x01020304)
DATA = replace(HEARTBEAT, type=PduType.DATA, payload=pack_messages([b"no telegram"]))


@pytest.mark.parametrize("pdu", [HEARTBEAT, DATA])
@pytest.mark.parametrize("coding", [Coding(), Coding("full", (1, 2, 3, 4), "C"), Coding("none", check_code="E")])
def test_spoilt_frames(coding, pdu):
    passage, safety = Passage(0, coding.encode(2, pdu), coding), coding.encode_safety(pdu)

    def framed(safety_pdu):
        return coding.encode_redundancy(RedundancyPdu(2, safety_pdu))

    assert passage.altered().data == passage.data
    assert passage.altered(rsn=9, sender=1).data == coding.encode(9, replace(pdu, sender=1))
    assert passage.altered(payload=b"abc").data == coding.encode(2, replace(pdu, payload=b"abc"))
    assert passage.corrupted().data == framed(safety[:-1] + bytes([safety[-1] ^ 1]))
    assert passage.cut_short().data == passage.data[:35]
    stale = coding.encode_safety(replace(pdu, ts=901), code=safety[28 + len(pdu.payload) :])
    assert passage.altered(ts=901, code=passage.safety_code).data == framed(stale)
