"""`[load]`, `[options]` and `[[outside_evidence]]`: how the laboratory runs the campaign."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eulynx_model.base import Record
from eulynx_model.profile.values import AnyCase, File


class Load(Record):
    """How to put this configuration into a device that holds another."""

    by: Annotated[Literal["smi", "command", "prompt"], AnyCase]
    command: tuple[str, ...] = Field((), description="Program and arguments")
    folder: File = Field(Path(), validate_default=True, description="Where the command runs")
    always: bool = Field(False, description="Load it even if the device gives its PDI checksum, which another shares")

    @model_validator(mode="after")
    def _has_its_command(self) -> Self:
        if self.by == "command" and not self.command:
            raise ValueError('by = "command" needs a command, such as ["./load.sh", "day"]')
        return self


class Options(Record):
    timing_repetitions: int = Field(5, ge=1, le=1000, description="Measurements of each deadline")
    all_aspect_pairs: bool = Field(False, description="Go from every aspect to every other, even if there are over 20")
    race_delays_ms: tuple[Annotated[int, Field(ge=0, le=60_000)], ...] = Field(
        (), max_length=100, description="Further delays between two stimuli in suite `races`"
    )
    endurance_commands: int = Field(300, ge=300, le=2000, description="Commands on one connection")
    endurance_repetitions: int = Field(10, ge=10, le=100, description="Reconnections of each kind, and failures")
    endurance_hold_s: int = Field(
        35, ge=35, le=1800, description="How long one aspect is held. The default overruns a signed 16-bit count of ms"
    )
    halting_frames: bool = Field(False, description="Allow malformed RaSTA frames, which may halt a device")
    random_telegrams: int = Field(36, ge=1, le=10000, description="How many the suite `robustness` sends")
    random_seed: int = Field(1, ge=0, description="The same seed gives the same random telegrams")


class OutsideEvidence(Record):
    """A reference that is printed beside a requirement that this suite cannot show. It changes no verdict."""

    requirement: str
    reference: str
