"""RaSTA frames, under the codes that the first byte chooses: what decodes encodes to the same bytes."""

from itertools import product

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, PduType, RastaError, peek

_CODINGS = [Coding(safety, check_code=check) for safety, check in product(SAFETY_CODE_SIZES, CHECK_CODE_SIZES)]


def seeds() -> list[bytes]:
    from fuzz.samples import frames

    pdus = {pdu.type: pdu for _, pdu in (Coding().decode(frame.data) for frame in frames())}.values()
    return [bytes([number]) + coding.encode(7, pdu) for number, coding in enumerate(_CODINGS) for pdu in pdus]


def check(data: bytes) -> bool:
    coding, frame = _CODINGS[sum(data[:1]) % len(_CODINGS)], data[1:]
    headers = peek(frame)
    try:
        rsn, pdu = coding.decode(frame)
    except RastaError:
        return False
    assert coding.encode(rsn, pdu) == frame
    assert headers and (headers.type, headers.cs) == (pdu.type, pdu.cs)
    assert all(pdu.messages)
    if pdu.type == PduType.DISC_REQ:
        assert pdu.disconnection.encode() == pdu.payload
    return True
