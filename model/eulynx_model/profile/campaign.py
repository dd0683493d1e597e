"""`[load]`, `[options]` and `[[outside_evidence]]`: how the laboratory runs the campaign."""

from typing import Annotated, Literal

from pydantic import Field

from eulynx_model.base import Record
from eulynx_model.profile.values import AnyCase


class Load(Record):
    """How to put this configuration into a device that holds another."""

    by: Annotated[Literal["smi", "command", "prompt"], AnyCase]
    command: tuple[str, ...] = Field((), description="Program and arguments, run in the profile's folder")


class Options(Record):
    timing_repetitions: int = Field(5, ge=1, le=1000, description="Measurements of each deadline")
    halting_frames: bool = Field(False, description="Allow malformed RaSTA frames, which may halt a device")


class OutsideEvidence(Record):
    """Printed beside a requirement that this suite cannot show. It changes no verdict."""

    requirement: str
    reference: str
