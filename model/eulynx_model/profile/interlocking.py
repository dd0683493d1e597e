"""`[interlocking]`: what an interlocking under test does where Eu.Doc.119 leaves a choice."""

from typing import Annotated

from pydantic import Field

from eulynx_model.base import Record


class InterlockingSettings(Record):
    other_versions: tuple[Annotated[int, Field(ge=1, le=0xFE)], ...] = Field(
        (), max_length=8, description="The PDI versions that it tries, in this order, if a signal lacks sci.pdi_version"
    )
    starts_enabled: bool = Field(
        False, description="After a restart it enables its connections by itself, with no operator"
    )
