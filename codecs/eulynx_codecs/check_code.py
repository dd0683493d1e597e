"""The check codes of RaSTA's redundancy layer. EULYNX uses option A, which is none (Eu.SCI.75)."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

CheckCode = Literal["A", "B", "C", "D", "E"]


class _Crc(NamedTuple):
    width: int
    poly: int
    init: int
    refin: bool
    refout: bool
    xorout: int


_CRCS: dict[CheckCode, _Crc] = {
    "B": _Crc(32, 0xEE5B42FD, 0, False, False, 0),
    "C": _Crc(32, 0x1EDC6F41, 0xFFFFFFFF, True, True, 0xFFFFFFFF),
    "D": _Crc(16, 0x1021, 0, True, True, 0),
    "E": _Crc(16, 0x8005, 0, True, True, 0),
}
CHECK_CODE_SIZES: dict[CheckCode, int] = {"A": 0, **{option: crc.width // 8 for option, crc in _CRCS.items()}}


def check_code(option: CheckCode, data: bytes) -> bytes:
    """Returns the bytes that follow `data` on the wire."""
    if option == "A":
        return b""
    return _calculator(option)(data).to_bytes(CHECK_CODE_SIZES[option], "little")


@cache
def _calculator(option: CheckCode) -> Callable[[bytes], int]:
    import anycrc

    calculate: Callable[[bytes], int] = anycrc.CRC(*_CRCS[option]).calc
    return calculate
