"""`[[logs]]`: where the device writes its own log."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from eulynx_model.base import Record
from eulynx_model.profile.values import File


class Log(Record):
    """A log of the device. Its lines join the sequence charts and the evidence, and decide no verdict."""

    name: str = Field("device", pattern=r"^[A-Za-z0-9_-]{1,40}$", description="Letters, digits, `-` and `_`")
    file: File | None = Field(None, description="A file that grows")
    command: tuple[str, ...] = Field((), description="A program that prints it, and its arguments")
    folder: File = Field(Path(), validate_default=True, description="Where the command runs")
    serial: str | None = Field(None, min_length=1, description="A serial port, such as `/dev/ttyUSB0` or `COM3`")
    baud: int = Field(115_200, ge=50, le=12_000_000, description="With 8 data bits, no parity and 1 stop bit")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(map(bool, (self.file, self.command, self.serial))) != 1:
            raise ValueError("give one of file, command and serial")
        return self
