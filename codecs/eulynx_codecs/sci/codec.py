"""Telegrams to bytes and back."""

from collections.abc import Mapping
from typing import Any

import construct

from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.layouts import IDENTIFIER_ENCODING, IDENTIFIER_LENGTH, IDENTIFIER_PADDING, VECTOR_PARTS
from eulynx_codecs.sci.problems import TelegramError, problems
from eulynx_codecs.sci.protocols import LIGHT_SIGNAL, Protocol
from eulynx_codecs.sci.telegrams import AspectTelegram, MsgPdiVersionCheck, SciTelegram, VersionResult
from eulynx_codecs.signal_vector import SignalVector

_MAX_FORGED_LENGTH = 0xFFFF  # what RaSTA's length prefix can state


def encode(telegram: SciTelegram, protocol: Protocol = LIGHT_SIGNAL) -> bytes:
    """Encodes a valid telegram.

    Raises TelegramError for a value that the standard does not permit; `forge` sends those.
    """
    data = forge(telegram, protocol_type=protocol.type)
    _check(data, protocol)
    return data


def decode(data: bytes, protocol: Protocol = LIGHT_SIGNAL) -> SciTelegram:
    """Decodes a telegram strictly. Raises TelegramError for the first thing that is wrong."""
    _check(data, protocol)
    layout = protocol.declared_layout(data)
    assert layout
    parsed = layout.format.parse(data)
    values = {
        field.name: field.enum(parsed[field.name]) if field.enum else parsed[field.name] for field in layout.payload
    }
    values.pop("checksum_length", None)
    if issubclass(layout.telegram, AspectTelegram):
        values["vector"] = SignalVector(*(values.pop(part) for part in VECTOR_PARTS))
    return layout.telegram(unpad(parsed.sender), unpad(parsed.receiver), **values)


def forge(telegram: SciTelegram, *, length: int | None = None, **changes: int | str | bytes) -> bytes:
    """Returns the telegram's bytes with some fields replaced, valid or not.

    `changes` takes any field of the layout, `protocol_type`, `message_type` and `checksum_length` included. An
    identifier given as bytes is not padded. `length` cuts the telegram short or fills it with zeros.
    """
    layout = layouts.layout_of(telegram)
    values = _wire_values(telegram)
    if unknown := changes.keys() - values.keys():
        raise TypeError(f"{telegram.NAME} has no field {', '.join(sorted(unknown))}; it has {', '.join(values)}")
    values |= changes
    if "checksum" in changes and "checksum_length" not in changes:
        values["checksum_length"] = len(values["checksum"])
    for name in ("sender", "receiver"):
        if isinstance(values[name], str):
            values[name] = pad(values[name], name)
    try:
        data = layout.format.build(values)
    except construct.ConstructError as error:
        name = str(error.path).rpartition(" ")[2]
        raise TelegramError(f"{values.get(name)!r} does not fit {name}", field=name, category="content") from None
    if length is None:
        return data
    if not 0 <= length <= _MAX_FORGED_LENGTH:
        raise ValueError(f"the length must be between 0 and {_MAX_FORGED_LENGTH}, not {length}")
    return data[:length].ljust(length, b"\0")


def fields(telegram: SciTelegram) -> dict[str, int | str]:
    """Returns the telegram as flat JSON values: numbers, unpadded identifiers, and byte strings in hex."""
    values = _wire_values(telegram)
    values.pop("checksum_length", None)
    return {"telegram": telegram.NAME} | {name: _json_value(value) for name, value in values.items()}


def from_fields(values: Mapping[str, Any]) -> SciTelegram:
    """Makes the telegram that `fields` describes.

    Raises TelegramError for a value that the standard does not permit.
    """
    layout = layouts.LAYOUTS[values["message_type"]]
    payload: dict[str, Any] = {
        field.name: values[field.name] if field.size == 1 else bytes.fromhex(values[field.name])
        for field in layout.payload
        if field.name != "checksum_length"
    }
    if issubclass(layout.telegram, AspectTelegram):
        payload["vector"] = SignalVector(*(payload.pop(part) for part in VECTOR_PARTS))
    return decode(forge(layout.telegram(values["sender"], values["receiver"], **payload)))


def requirements_shown(telegram: SciTelegram) -> frozenset[str]:
    """Returns the requirements that this well-formed telegram shows to hold, by its format and the codes it uses.

    Whether its direction and identifiers are right depends on who sent it, so their requirements are not among these.
    """
    layout = layouts.layout_of(telegram)
    values = _wire_values(telegram)
    requirements = set(layout.format_requirements)
    for field in layout.payload:
        for byte in [values[field.name]] if field.size == 1 else values[field.name]:
            codes = field.codes_of(byte)
            requirements.add(codes.requirement if codes and codes.requirement else field.requirement)
    if isinstance(telegram, MsgPdiVersionCheck) and telegram.result == VersionResult.NO_MATCH:
        requirements.update(layouts.NO_CHECKSUM_ON_MISMATCH)
    return frozenset(requirements)


def pad(identifier: str, field: str) -> bytes:
    """Returns an identifier's twenty bytes."""
    if len(identifier) > IDENTIFIER_LENGTH or max(identifier, default="") > "\xff":
        raise TelegramError(
            f"{field} {identifier!r} does not fit {IDENTIFIER_LENGTH} characters of ISO 8859-1",
            field=field,
            requirement=layouts.IDENTIFIERS_REQUIREMENT,
            category="content",
        )
    return identifier.ljust(IDENTIFIER_LENGTH, IDENTIFIER_PADDING).encode(IDENTIFIER_ENCODING)


def unpad(raw: bytes) -> str:
    return raw.decode(IDENTIFIER_ENCODING).rstrip(IDENTIFIER_PADDING)


def _check(data: bytes, protocol: Protocol) -> None:
    for problem in problems(data, protocol):
        raise problem


def _wire_values(telegram: SciTelegram) -> dict[str, Any]:
    values: dict[str, Any] = {
        "protocol_type": layouts.PROTOCOL_TYPE,
        "message_type": telegram.MESSAGE_TYPE,
        "sender": telegram.sender,
        "receiver": telegram.receiver,
    }
    for field in layouts.layout_of(telegram).payload:
        if isinstance(telegram, AspectTelegram) and field.name in VECTOR_PARTS:
            values[field.name] = getattr(telegram.vector, field.name)
        elif isinstance(telegram, MsgPdiVersionCheck) and field.name == "checksum_length":
            values[field.name] = len(telegram.checksum)
        else:
            values[field.name] = getattr(telegram, field.name)
    return values


def _json_value(value: int | str | bytes) -> int | str:
    if isinstance(value, bytes):
        return value.hex()
    return int(value) if isinstance(value, int) else value
