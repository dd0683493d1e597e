"""scapy layers for RaSTA: `RaSTA() / RaSTA_Safety(...) / RaSTA_Data(messages=[RaSTA_Message() / SCI() / ...])`.

Lengths and codes that are left at None are computed. `RaSTA.coding` holds the options and the key for that, which no
frame states. Dissecting needs neither: the sizes of both codes follow from the lengths. Like any scapy layer these
accept invalid values; `Coding.decode(bytes(packet))` is the strict check.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from scapy.fields import Field, PacketListField, StrFixedLenField
from scapy.packet import Packet, bind_layers

from eulynx_codecs.check_code import CHECK_CODE_SIZES, check_code
from eulynx_codecs.layers.fields import Style, field_of, fields_of
from eulynx_codecs.layers.sci import SCI
from eulynx_codecs.rasta import PAYLOAD_SIZES, SAFETY_CODE_SIZES, VERSION, Coding, PduType, Reason
from eulynx_codecs.rasta_layout import (
    CONNECTION,
    DISCONNECTION,
    MESSAGE_LENGTH,
    REDUNDANCY_FIELDS,
    REDUNDANCY_HEADER,
    SAFETY_FIELDS,
    SAFETY_HEADER,
)

_COMPUTED = Style(None)
_building_with: ContextVar[Coding] = ContextVar("coding")


def build(packet: Packet, coding: Coding) -> bytes:
    """Builds a packet with the codes of one connection, whatever `RaSTA.coding` holds."""
    token = _building_with.set(coding)
    try:
        return bytes(packet)
    finally:
        _building_with.reset(token)


def _coding() -> Coding:
    return _building_with.get(RaSTA.coding)


def _short(data: bytes, at: int = 0) -> int:
    return int.from_bytes(data[at : at + 2], "little")


class _CodeField(Field[bytes | None, bytes]):
    """A safety or check code. It is shown with the header, although it follows the payload."""

    def __init__(self, name: str) -> None:
        super().__init__(name, None, "0s")

    def addfield(self, pkt: Packet, s: bytes, val: bytes | None) -> bytes:
        return s

    def getfield(self, pkt: Packet, s: bytes) -> tuple[bytes, bytes]:
        return s, b""

    def i2repr(self, pkt: Packet | None, x: bytes | None) -> str:
        return "None" if x is None else x.hex()


class _Sealed(Packet):
    """A layer that begins with its own length and ends in a code."""

    def _seal(self, body: bytes, size: int, compute: Callable[[bytes], bytes]) -> bytes:
        if self.len is None:
            body = (len(body) + (size if self.code is None else len(self.code))).to_bytes(2, "little") + body[2:]
        return body + (compute(body) if self.code is None else bytes(self.code))

    def _code_size(self, pdu: bytes) -> int:
        raise NotImplementedError

    def do_dissect(self, s: bytes) -> bytes:
        rest: bytes = super().do_dissect(s)
        self.raw_packet_cache = None  # or scapy would not call post_build, which adds the code
        end = max(len(rest) - self._code_size(s), 0)
        self.fields["code"] = rest[end:]
        return rest[:end]


class RaSTA(_Sealed):
    """The redundancy layer."""

    name = "RaSTA"
    coding = Coding()
    fields_desc = [*fields_of(REDUNDANCY_HEADER, length=_COMPUTED), _CodeField("code")]

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        option = _coding().check_code
        return self._seal(pkt + pay, CHECK_CODE_SIZES[option], lambda body: check_code(option, body))

    def _code_size(self, pdu: bytes) -> int:
        size = len(pdu) - REDUNDANCY_FIELDS.size - _short(pdu, REDUNDANCY_FIELDS.size)
        return size if size in CHECK_CODE_SIZES.values() else CHECK_CODE_SIZES[RaSTA.coding.check_code]


class RaSTA_Safety(_Sealed):
    """The safety and retransmission layer. A payload sets the type to ConnReq, DiscReq or Data, unless it is given."""

    name = "RaSTA safety"
    fields_desc = [
        *fields_of(
            SAFETY_HEADER,
            length=_COMPUTED,
            type=Style(int(PduType.HB), {int(known): known.label for known in PduType}),
            receiver=Style(hexadecimal=True),
            sender=Style(hexadecimal=True),
        ),
        _CodeField("code"),
    ]

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        return self._seal(pkt + pay, SAFETY_CODE_SIZES[_coding().safety_code], _coding().safety_code_of)

    def _code_size(self, pdu: bytes) -> int:
        configured = SAFETY_CODE_SIZES[RaSTA.coding.safety_code]
        if self.type in PAYLOAD_SIZES:
            ends = [SAFETY_FIELDS.size + PAYLOAD_SIZES[self.type]]
        else:
            ends = [SAFETY_FIELDS.size + 2 + _short(pdu, SAFETY_FIELDS.size)]
            while ends[-1] < len(pdu):
                ends.append(ends[-1] + 2 + _short(pdu, ends[-1]))
        return next((size for size in (configured, *SAFETY_CODE_SIZES.values()) if len(pdu) - size in ends), configured)


class RaSTA_Connection(Packet):
    name = "RaSTA connection"
    fields_desc = fields_of(
        CONNECTION,
        version=Style(VERSION.encode(), string=StrFixedLenField),
        n_send_max=Style(20),  # Eu.SCI.59
    )


class RaSTA_Disconnection(Packet):
    name = "RaSTA disconnection"
    fields_desc = fields_of(DISCONNECTION, reason=Style(0, {int(reason): reason.name.lower() for reason in Reason}))


class RaSTA_Message(Packet):
    """The length before each telegram."""

    name = "RaSTA message"
    fields_desc = [field_of("length", MESSAGE_LENGTH, _COMPUTED)]

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        return (MESSAGE_LENGTH.build(len(pay)) if self.len is None else pkt) + pay

    def extract_padding(self, s: bytes) -> tuple[bytes, bytes]:
        return s[: self.len], s[self.len :]


class RaSTA_Data(Packet):
    name = "RaSTA data"
    fields_desc = [PacketListField("messages", [], RaSTA_Message)]


def bind_rasta(transport: Any, *ports: int) -> None:
    """Dissects the datagrams of some ports as RaSTA, which has no fixed one: `bind_rasta(UDP, 8888, 8889)`."""
    for port in ports:
        bind_layers(transport, RaSTA, sport=port)
        bind_layers(transport, RaSTA, dport=port)


bind_layers(RaSTA, RaSTA_Safety)
bind_layers(RaSTA_Message, SCI)
# The last binding of a layer is the one that building uses.
bind_layers(RaSTA_Safety, RaSTA_Connection, type=int(PduType.CONN_RESP))
bind_layers(RaSTA_Safety, RaSTA_Connection, type=int(PduType.CONN_REQ))
bind_layers(RaSTA_Safety, RaSTA_Disconnection, type=int(PduType.DISC_REQ))
bind_layers(RaSTA_Safety, RaSTA_Data, type=int(PduType.RETR_DATA))
bind_layers(RaSTA_Safety, RaSTA_Data, type=int(PduType.DATA))
