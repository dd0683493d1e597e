"""`[signal.table]`: how the file of the aspect table is laid out, where that cannot be seen from the file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from eulynx_model.base import Record
from eulynx_model.profile.values import AnyCase


def _as_texts(value: object) -> object:
    values = value if isinstance(value, list | tuple) else [value]
    return [f"{item:#x}" if type(item) is int else item for item in values]


ByteValues = Annotated[tuple[str, ...], BeforeValidator(_as_texts, json_schema_input_type=str | list[str | int])]


class TableLayout(Record):
    columns: dict[str, str] = Field({}, description='Your headings for our columns, as in `name = "Signalbegriff"`')
    leave_out: tuple[str, ...] = Field((), description="The headings of columns that are not to be read")
    lamp_columns: tuple[str, ...] | None = Field(
        None, description="The headings that are lamps. By default, with no column `lamps`, all that hold only marks"
    )
    steady: tuple[str, ...] = Field(("X", "1", "on", "\u25cf", "\u2713"), description="The marks of a lit lamp")
    flashing: tuple[str, ...] = Field(("B", "F", "blinking", "flashing"), description="The marks of a flashing lamp")
    bytes: Annotated[Literal["hexadecimal", "decimal"], AnyCase] = Field(
        "hexadecimal", description="How bytes without `0x` are written"
    )
    wildcards: dict[str, ByteValues] = Field(
        {}, description='The bytes for which a word in a vector stands, as in `xx = ["04", "06-0A"]`'
    )

    @model_validator(mode="after")
    def _marks_differ(self) -> Self:
        if both := {mark.casefold() for mark in self.steady} & {mark.casefold() for mark in self.flashing}:
            raise ValueError(f"the mark {min(both)!r} is both in steady and in flashing; give both keys")
        return self
