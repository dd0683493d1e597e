"""All that can be wrong with a telegram's bytes. Decoding, encoding and explaining share these rules."""

from collections.abc import Iterator
from typing import Literal

from eulynx_codecs.errors import DecodeError
from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.layouts import DEFINED_TELEGRAMS_ONLY, HEADER_LENGTH, IDENTIFIER_LENGTH, Field, Layout
from eulynx_codecs.sci.protocols import LIGHT_SIGNAL, NAMES, Protocol
from eulynx_codecs.sci.telegrams import AspectTelegram, MsgPdiVersionCheck, VersionResult

Category = Literal["formal", "content"]

DIALECTS = {
    "legacy-be": "the older dialect with a big-endian message type",
    "short-le": "the dialect whose aspect telegrams lack the nine national bytes",
    "padded-128": "the NeuPro dialect, which fills telegrams with zeros to 128 bytes",
}
_STATUS_REPORT_COMPLETED = 0x0026
_ADJACENT_SYSTEMS_ONLY = "Eu.SCI-XX.PDI.140"
_CHECKSUM_LENGTH = "Eu.SCI-XX.PDI.91"
_SHORT_ASPECT_LENGTH = 52
_PADDED_LENGTH = 128
_RESULT_BYTE = 43
_CHECKSUM_LENGTH_BYTE = 45


class TelegramError(DecodeError):
    """A telegram that Baseline 4 Release 3 does not permit.

    `category` is "formal" for a wrong protocol type, message type or length, and "content" for a wrong value.
    `dialect` is a key of DIALECTS if the bytes look like a known older dialect. `further` is another requirement that
    the same bytes break.
    """

    def __init__(
        self,
        message: str,
        *,
        byte: int | None = None,
        field: str | None = None,
        value: int | bytes | None = None,
        requirement: str | None = None,
        category: Category = "formal",
        dialect: str | None = None,
        further: str | None = None,
    ) -> None:
        super().__init__(message, byte=byte, field=field, value=value, requirement=requirement)
        self.category = category
        self.dialect = dialect
        self.further = further


def _problem(
    category: Category,
    byte: int,
    field: str,
    value: int,
    requirement: str,
    what: str,
    dialect: str | None = None,
    further: str | None = None,
) -> TelegramError:
    hint = f"; this looks like {DIALECTS[dialect]} ({dialect}), not Baseline 4 Release 3" if dialect else ""
    return TelegramError(
        f"byte {byte} ({field}): {what} ({requirement}){hint}",
        byte=byte,
        field=field,
        value=value,
        requirement=requirement,
        category=category,
        dialect=dialect,
        further=further,
    )


def problems(data: bytes, protocol: Protocol = LIGHT_SIGNAL) -> Iterator[TelegramError]:
    """Yields every breach in `data`, the formal ones first."""
    if data and data[0] != protocol.type:
        other = f"is that of {NAMES[data[0]]}" if data[0] in NAMES else "is not defined"
        whose = "a light signal's" if protocol is LIGHT_SIGNAL else f"that of {protocol.name}"
        what = f"protocol type 0x{data[0]:02X} {other}, and {whose} is 0x{protocol.type:02X}"
        yield _problem("formal", 0, "protocol_type", data[0], layouts.PROTOCOL_TYPE_REQUIREMENT, what)
    layout = protocol.declared_layout(data)
    if layout is None and len(data) >= 3:
        yield _message_type_problem(data, protocol)
    if len(data) < HEADER_LENGTH:
        what = f"the length is {len(data)} bytes, but the header alone has {HEADER_LENGTH}"
        yield _problem("formal", len(data), "length", len(data), DEFINED_TELEGRAMS_ONLY, what)
    elif layout is not None:
        yield from _length_problems(layout, data)
        yield from _identifier_problems(layout, data)
        yield from _value_problems(layout, data)


def defined_length(layout: Layout, data: bytes) -> int:
    if layout.telegram is MsgPdiVersionCheck and len(data) > _CHECKSUM_LENGTH_BYTE:
        return layout.fixed_length + data[_CHECKSUM_LENGTH_BYTE]
    if layout.lengths:
        return min(max(len(data), layout.lengths[0]), layout.lengths[-1])
    return layout.fixed_length


def _message_type_problem(data: bytes, protocol: Protocol) -> TelegramError:
    code = int.from_bytes(data[1:3], "little")
    undefined = f"is not defined for {protocol.name}" + " by the profile" * bool(protocol.own)
    what, requirement, dialect = f"message type 0x{code:04X} {undefined}", DEFINED_TELEGRAMS_ONLY, None
    if swapped := protocol.layouts.get(int.from_bytes(data[1:3], "big")):
        what += f", but with the byte order reversed it is {swapped.telegram.NAME}"
        requirement, dialect = layouts.BYTE_ORDER_REQUIREMENT, "legacy-be"
    elif code == _STATUS_REPORT_COMPLETED:
        what += ": Msg_Status_Report_Completed is for adjacent systems only"
        requirement = _ADJACENT_SYSTEMS_ONLY
    further = swapped.message_type_requirement if swapped else None
    return _problem("formal", 1, "message_type", code, requirement, what, dialect, further)


def _length_problems(layout: Layout, data: bytes) -> Iterator[TelegramError]:
    expected = defined_length(layout, data)
    if len(data) == expected:
        return
    dialect = None
    if issubclass(layout.telegram, AspectTelegram) and len(data) == _SHORT_ASPECT_LENGTH:
        dialect = "short-le"
    elif expected < len(data) == _PADDED_LENGTH and not any(data[expected:]):
        dialect = "padded-128"
    name = layout.telegram.NAME
    if expected != layout.fixed_length and not layout.lengths:
        name += f" with a checksum length of {expected - layout.fixed_length}"
    what = f"the length is {len(data)} bytes, but {name} has {expected}"
    counted = layout.telegram is MsgPdiVersionCheck and len(data) >= layout.fixed_length
    further = _CHECKSUM_LENGTH if counted else None
    byte = min(len(data), expected)
    yield _problem("formal", byte, "length", len(data), DEFINED_TELEGRAMS_ONLY, what, dialect, further)


def _identifier_problems(layout: Layout, data: bytes) -> Iterator[TelegramError]:
    for name, start, requirement in (
        ("sender", 3, layout.sender_requirement),
        ("receiver", 23, layout.receiver_requirement),
    ):
        for offset in range(start, start + IDENTIFIER_LENGTH):
            # ISO 8859-1 assigns no character to 00-1F and 7F-9F.
            if data[offset] < 0x20 or 0x7F <= data[offset] <= 0x9F:
                what = f"0x{data[offset]:02X} is not a character of ISO 8859-1"
                yield _problem("content", offset, name, data[offset], requirement, what)
                break


def _value_problems(layout: Layout, data: bytes) -> Iterator[TelegramError]:
    start = HEADER_LENGTH
    for field in layout.payload:
        end = start + (field.size or 0)
        for offset, byte in enumerate(data[start:end], start):
            if field.codes and field.codes_of(byte) is None:
                what = f"0x{byte:02X} is not permitted, only {_permitted(field)}"
                yield _problem("content", offset, field.name, byte, field.requirement, what)
                break
        start = end
    has_checksum = layout.telegram is MsgPdiVersionCheck and defined_length(layout, data) > layout.fixed_length
    if has_checksum and data[_RESULT_BYTE] == VersionResult.NO_MATCH:
        length = data[_CHECKSUM_LENGTH_BYTE]
        what = f"the checksum length is {length}, but it must be 0 when the versions do not match"
        requirement, no_bytes = layouts.NO_CHECKSUM_ON_MISMATCH
        further = no_bytes if len(data) > layout.fixed_length else None
        yield _problem("content", _CHECKSUM_LENGTH_BYTE, "checksum_length", length, requirement, what, further=further)


def _permitted(field: Field) -> str:
    return ", ".join(f"0x{low:02X}" if low == high else f"0x{low:02X}-0x{high:02X}" for low, high, *_ in field.codes)
