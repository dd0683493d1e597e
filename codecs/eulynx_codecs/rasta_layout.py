"""Where the fields of RaSTA's PDUs lie. Every integer is unsigned and little-endian.

The two headers are read for every frame, so `struct` formats are derived from their construct layouts.
"""

import struct
from enum import IntEnum
from typing import Any, NamedTuple

from construct import Bytes, GreedyBytes, Int16ul, Int32ul, Prefixed, Struct


class PduType(IntEnum):
    CONN_REQ = 6200
    CONN_RESP = 6201
    RETR_REQ = 6212
    RETR_RESP = 6213
    DISC_REQ = 6216
    HB = 6220
    DATA = 6240
    RETR_DATA = 6241

    @property
    def label(self) -> str:
        """Returns the standard's spelling, such as `ConnReq`."""
        return "HB" if self is PduType.HB else self.name.title().replace("_", "")


class Reason(IntEnum):
    """Why a DiscReq was sent."""

    USER_REQUEST = 0
    UNEXPECTED_TYPE = 2
    SEQUENCE_ERROR = 3
    TIMEOUT = 4
    SERVICE_NOT_ALLOWED = 5
    VERSION_REFUSED = 6
    RETRANSMISSION_FAILED = 7
    PROTOCOL_ORDER = 8


def describe_reason(reason: int) -> str:
    """Puts a reason into words, such as `reason 4 (timeout)`."""
    meaning = next((known.name.lower().replace("_", " ") for known in Reason if known == reason), "undefined")
    return f"reason {reason} ({meaning})"


REDUNDANCY_HEADER = Struct("length" / Int16ul, "reserved" / Int16ul, "rsn" / Int32ul)
SAFETY_HEADER = Struct(
    "length" / Int16ul,
    "type" / Int16ul,
    "receiver" / Int32ul,
    "sender" / Int32ul,
    "sn" / Int32ul,
    "cs" / Int32ul,
    "ts" / Int32ul,
    "cts" / Int32ul,
)
CONNECTION = Struct("version" / Bytes(4), "n_send_max" / Int16ul, "reserved" / Bytes(8))
DISCONNECTION = Struct("detail" / Int16ul, "reason" / Int16ul)
MESSAGE_LENGTH = Int16ul
MESSAGE = Prefixed(MESSAGE_LENGTH, GreedyBytes)


def _as_struct(*layouts: Any) -> struct.Struct:
    return struct.Struct("<" + "".join(field.subcon.fmtstr[1:] for layout in layouts for field in layout.subcons))


REDUNDANCY_FIELDS = _as_struct(REDUNDANCY_HEADER)
SAFETY_FIELDS = _as_struct(SAFETY_HEADER)
_BOTH = _as_struct(REDUNDANCY_HEADER, SAFETY_HEADER)
SMALLEST_FRAME = _BOTH.size


class Headers(NamedTuple):
    """Both headers of a frame, unchecked."""

    frame_length: int
    reserved: int
    rsn: int
    length: int
    type: int
    receiver: int
    sender: int
    sn: int
    cs: int
    ts: int
    cts: int


def peek(frame: bytes) -> Headers | None:
    """Reads the headers of a redundancy PDU quickly. None if it is too short; nothing else is checked."""
    return tuple.__new__(Headers, _BOTH.unpack_from(frame)) if len(frame) >= SMALLEST_FRAME else None


def distance(later: int, earlier: int) -> int:
    """Returns how far a sequence number or timestamp lies after another. Both wrap at 2^32."""
    return (later - earlier) & 0xFFFFFFFF
