"""The six bytes that name a signal aspect."""

from dataclasses import dataclass
from typing import Self

from eulynx_codecs.errors import DecodeError

VECTOR_LENGTH = 6
NOTHING_SHOWN = 0xFF


@dataclass(frozen=True, slots=True)
class SignalVector:
    """One code for each part of a signal. Which vectors a signal knows is configuration, so any byte is accepted."""

    basic_aspect: int
    extension: int = NOTHING_SHOWN
    speed: int = NOTHING_SHOWN
    speed_announcement: int = NOTHING_SHOWN
    direction: int = NOTHING_SHOWN
    direction_announcement: int = NOTHING_SHOWN

    def __post_init__(self) -> None:
        for name in self.__slots__:
            code = getattr(self, name)
            if not isinstance(code, int) or not 0 <= code <= 0xFF:
                raise ValueError(f"{name} of a signal vector must be one byte (0 to 255), not {code!r}")

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if len(data) != VECTOR_LENGTH:
            raise DecodeError(f"a signal vector has {VECTOR_LENGTH} bytes, not {len(data)}", value=bytes(data))
        return cls(*data)

    def __bytes__(self) -> bytes:
        return bytes(getattr(self, name) for name in self.__slots__)

    def __str__(self) -> str:
        return bytes(self).hex(" ").upper()
