"""What all stored values have in common."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer, WithJsonSchema

from eulynx_codecs.hexadecimal import from_hex


class Record(BaseModel):
    """An immutable value that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def parse_hex(value: object) -> bytes:
    """Reads bytes as people write them: `01 FF`, `0x01,0xFF`, `01:ff` or `01ff`."""
    if isinstance(value, bytes):
        return value
    if not isinstance(value, str):
        raise ValueError('write bytes as hexadecimal text in quotes, such as "01 FF"')
    return from_hex(value)


Hex = Annotated[
    bytes,
    BeforeValidator(parse_hex),
    PlainSerializer(bytes.hex, return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "description": "Bytes in hexadecimal"}),
]
