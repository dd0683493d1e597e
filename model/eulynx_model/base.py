"""What all stored values have in common."""

import re
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer, WithJsonSchema


class Record(BaseModel):
    """An immutable value that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def parse_hex(value: object) -> bytes:
    """Read bytes as people write them: `01 FF`, `0x01,0xFF`, `01:ff` or `01ff`."""
    if isinstance(value, bytes):
        return value
    if not isinstance(value, str):
        raise ValueError('write bytes as hexadecimal text in quotes, such as "01 FF"')
    groups = [group.removeprefix("0x") for group in re.split(r"[\s,;:-]+", value.lower()) if group]
    if not all(re.fullmatch(r"(?:[0-9a-f]{2})+", group) for group in groups):
        raise ValueError(f'{value!r} is not hexadecimal with two digits a byte, such as "01 FF"')
    return bytes.fromhex("".join(groups))


Hex = Annotated[
    bytes,
    BeforeValidator(parse_hex),
    PlainSerializer(bytes.hex, return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "description": "Bytes in hexadecimal"}),
]
