"""RaSTA's PDUs (Eu.SCI.38): a frame is one redundancy PDU, which holds one safety PDU, which holds telegrams.

Decoding is strict. Encoding checks nothing, and can override lengths and codes, so that it builds invalid PDUs too.
The `byte` of an error counts from the start of the PDU that was being decoded.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from construct import StreamError

from eulynx_codecs.check_code import CHECK_CODE_SIZES, CheckCode, check_code
from eulynx_codecs.errors import DecodeError
from eulynx_codecs.md4 import DEFAULT_START_WORDS, StartWords, md4
from eulynx_codecs.rasta_layout import (
    CONNECTION,
    DISCONNECTION,
    MESSAGE,
    REDUNDANCY_FIELDS,
    SAFETY_FIELDS,
    SMALLEST_FRAME,
    Headers,
    PduType,
    Reason,
    describe_reason,
    distance,
    peek,
)

__all__ = [
    "PAYLOAD_SIZES",
    "SAFETY_CODE_SIZES",
    "TIMED_TYPES",
    "VERSION",
    "CheckCodeError",
    "Coding",
    "Disconnection",
    "Headers",
    "PduType",
    "RastaError",
    "Reason",
    "RedundancyPdu",
    "SafetyCode",
    "SafetyCodeError",
    "SafetyPdu",
    "SetUpPayload",
    "describe_reason",
    "distance",
    "pack_messages",
    "peek",
]

SafetyCode = Literal["none", "half", "full"]
SAFETY_CODE_SIZES: dict[SafetyCode, int] = {"none": 0, "half": 8, "full": 16}
VERSION = "0303"
TIMED_TYPES = frozenset({PduType.HB, PduType.DATA, PduType.RETR_DATA})
"""The types whose timestamps are supervised."""

_HEADER = SAFETY_FIELDS.size
_TYPES = {int(known): known for known in PduType}
PAYLOAD_SIZES = {
    PduType.CONN_REQ: CONNECTION.sizeof(),
    PduType.CONN_RESP: CONNECTION.sizeof(),
    PduType.RETR_REQ: 0,
    PduType.RETR_RESP: 0,
    PduType.DISC_REQ: DISCONNECTION.sizeof(),
    PduType.HB: 0,
}
# A PDU is hashed again for its second channel, and in a simulation by its receiver too.
_digest = lru_cache(maxsize=32)(md4)


class RastaError(DecodeError):
    """The bytes are no valid RaSTA PDU."""


class CheckCodeError(RastaError):
    """The redundancy PDU was damaged, or made with another check code."""


class SafetyCodeError(RastaError):
    """The safety PDU was damaged, or made with another key."""


def _error(
    byte: int, field: str, value: int | bytes, problem: str, kind: type[RastaError] = RastaError, cites: str = ""
) -> RastaError:
    return kind(problem, byte=byte, field=field, value=value, requirement=cites or "Eu.SCI.38")


@dataclass(frozen=True, slots=True)
class SetUpPayload:
    """The payload of ConnReq and ConnResp."""

    n_send_max: int
    version: str = VERSION
    reserved: bytes = bytes(8)

    def encode(self) -> bytes:
        version = self.version.encode("latin-1")
        return CONNECTION.build({"version": version, "n_send_max": self.n_send_max, "reserved": self.reserved})


@dataclass(frozen=True, slots=True)
class Disconnection:
    """The payload of DiscReq. `detail` is the application's to define."""

    reason: int
    detail: int = 0

    def encode(self) -> bytes:
        return DISCONNECTION.build({"detail": self.detail, "reason": self.reason})


def pack_messages(messages: Iterable[bytes]) -> bytes:
    """Returns the payload of Data and RetrData."""
    return b"".join(MESSAGE.build(message) for message in messages)


@dataclass(frozen=True, slots=True)
class SafetyPdu:
    """A PDU of the safety layer.

    `sn` numbers this PDU and `ts` is the sender's clock in ms; `cs` and `cts` echo those of the last PDU accepted.

    `type` is a PduType in every decoded PDU. The properties read the payload, and raise RastaError if it is invalid.
    """

    type: int
    receiver: int
    sender: int
    sn: int
    cs: int
    ts: int
    cts: int
    payload: bytes = b""

    @property
    def connection(self) -> SetUpPayload:
        self._require_payload(CONNECTION.sizeof())
        fields = CONNECTION.parse(self.payload)
        if not fields.version.isdigit():
            raise _error(_HEADER, "version", fields.version, "a RaSTA version is four ASCII digits")
        return SetUpPayload(fields.n_send_max, fields.version.decode(), fields.reserved)

    @property
    def disconnection(self) -> Disconnection:
        self._require_payload(DISCONNECTION.sizeof())
        fields = DISCONNECTION.parse(self.payload)
        return Disconnection(fields.reason, fields.detail)

    @property
    def messages(self) -> tuple[bytes, ...]:
        """Returns the telegrams of a Data or RetrData PDU, and nothing for any other type."""
        return _unpack_messages(self.payload) if self.type in (PduType.DATA, PduType.RETR_DATA) else ()

    def _require_payload(self, size: int) -> None:
        if len(self.payload) != size:
            problem = f"a PDU of type {self.type} has {size} bytes of payload, not {len(self.payload)}"
            raise _error(_HEADER, "payload", self.payload, problem)


@lru_cache(maxsize=8)  # decoding validates the messages, and its caller then asks for them
def _unpack_messages(payload: bytes) -> tuple[bytes, ...]:
    messages: list[bytes] = []
    offset = 0
    while offset < len(payload) or not messages:
        try:
            message = MESSAGE.parse(payload[offset:])
        except StreamError:
            length = int.from_bytes(payload[offset : offset + 2], "little")
            raise _error(_HEADER + offset, "message length", length, "the PDU ends before the message does") from None
        if not message:
            raise _error(_HEADER + offset, "message length", 0, "a message has at least one byte")
        messages.append(message)
        offset += 2 + len(message)
    return tuple(messages)


@dataclass(frozen=True, slots=True)
class RedundancyPdu:
    """A PDU of the redundancy layer. `payload` is one encoded safety PDU."""

    rsn: int
    payload: bytes
    reserved: int = 0


@dataclass(frozen=True, slots=True)
class Coding:
    """The codes that both ends are configured with. The defaults are those of Eu.SCI.56 and Eu.SCI.75.

    With `strict=False`, decoding lets reserved bytes have any value, as a receiver may.
    """

    safety_code: SafetyCode = "half"
    start_words: StartWords = DEFAULT_START_WORDS
    check_code: CheckCode = "A"

    def safety_code_of(self, header_and_payload: bytes) -> bytes:
        size = SAFETY_CODE_SIZES[self.safety_code]
        return _digest(header_and_payload, self.start_words)[:size] if size else b""

    def is_sealed(self, safety_pdu: bytes) -> bool:
        """Tells whether an encoded safety PDU ends in the right safety code."""
        end = len(safety_pdu) - SAFETY_CODE_SIZES[self.safety_code]
        return end >= _HEADER and safety_pdu[end:] == self.safety_code_of(safety_pdu[:end])

    def seals(self, frame: bytes) -> bool:
        """Tells whether a whole frame holds the right safety code."""
        return self.is_sealed(frame[REDUNDANCY_FIELDS.size : len(frame) - CHECK_CODE_SIZES[self.check_code]])

    def encode_safety(self, pdu: SafetyPdu, *, length: int | None = None, code: bytes | None = None) -> bytes:
        if length is None:
            length = _HEADER + len(pdu.payload) + SAFETY_CODE_SIZES[self.safety_code]
        header = SAFETY_FIELDS.pack(length, pdu.type, pdu.receiver, pdu.sender, pdu.sn, pdu.cs, pdu.ts, pdu.cts)
        body = header + pdu.payload
        return body + (self.safety_code_of(body) if code is None else code)

    def decode_safety(self, data: bytes, *, verify: bool = True, strict: bool = True) -> SafetyPdu:
        """Decodes a safety PDU.

        Raises RastaError. `verify=False` leaves the safety code unchecked, for those who lack the key.
        """
        end = len(data) - SAFETY_CODE_SIZES[self.safety_code]
        if end < _HEADER:
            raise _error(0, "length", len(data), f"too short for a safety PDU with safety code {self.safety_code}")
        length, number, receiver, sender, sn, cs, ts, cts = SAFETY_FIELDS.unpack_from(data)
        if length != len(data):
            raise _error(0, "length", length, f"the safety PDU has {len(data)} bytes")
        if verify and not self.is_sealed(data):
            cites = "Eu.SCI.56" if self.safety_code == "half" else ""
            problem = f"wrong safety code, expected {self.safety_code_of(data[:end]).hex()}"
            raise _error(end, "safety code", data[end:], problem, SafetyCodeError, cites)
        if number not in _TYPES:
            raise _error(2, "type", number, "RaSTA has no such type of PDU")
        pdu = SafetyPdu(_TYPES[number], receiver, sender, sn, cs, ts, cts, data[_HEADER:end])
        if number in PAYLOAD_SIZES:
            pdu._require_payload(PAYLOAD_SIZES[number])
        else:
            _unpack_messages(pdu.payload)
        if number in (PduType.CONN_REQ, PduType.CONN_RESP) and any(reserved := pdu.connection.reserved) and strict:
            raise _error(end - len(reserved), "reserved", reserved, "reserved bytes are zero")
        return pdu

    def encode_redundancy(self, pdu: RedundancyPdu, *, length: int | None = None, code: bytes | None = None) -> bytes:
        if length is None:
            length = REDUNDANCY_FIELDS.size + len(pdu.payload) + CHECK_CODE_SIZES[self.check_code]
        body = REDUNDANCY_FIELDS.pack(length, pdu.reserved, pdu.rsn) + pdu.payload
        return body + (check_code(self.check_code, body) if code is None else code)

    def decode_redundancy(self, frame: bytes, *, verify: bool = True, strict: bool = True) -> RedundancyPdu:
        """Decodes a redundancy PDU. Raises RastaError. `verify=False` leaves the check code unchecked."""
        end = len(frame) - CHECK_CODE_SIZES[self.check_code]
        if end < SMALLEST_FRAME:
            raise _error(0, "length", len(frame), f"too short for a redundancy PDU with check code {self.check_code}")
        length, reserved, rsn = REDUNDANCY_FIELDS.unpack_from(frame)
        if length != len(frame):
            raise _error(0, "length", length, f"the redundancy PDU has {len(frame)} bytes")
        if verify and frame[end:] != (expected := check_code(self.check_code, frame[:end])):
            raise _error(end, "check code", frame[end:], f"wrong check code, expected {expected.hex()}", CheckCodeError)
        if reserved and strict:
            raise _error(2, "reserved", reserved, "reserved bytes are zero")
        return RedundancyPdu(rsn, frame[REDUNDANCY_FIELDS.size : end], reserved)

    def encode(self, rsn: int, pdu: SafetyPdu) -> bytes:
        """Encodes a whole frame."""
        return self.encode_redundancy(RedundancyPdu(rsn, self.encode_safety(pdu)))

    def decode(self, frame: bytes, *, verify: bool = True, strict: bool = True) -> tuple[int, SafetyPdu]:
        """Decodes the RSN and the safety PDU of a whole frame. `verify` concerns the safety code alone."""
        outer = self.decode_redundancy(frame, strict=strict)
        return outer.rsn, self.decode_safety(outer.payload, verify=verify, strict=strict)
