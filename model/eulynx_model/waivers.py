"""Known failures, and known gaps of a bench, that a project has decided to live with for a while."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from eulynx_model.base import Record


class Waiver(Record):
    """Covers the failures, or with `gap` the scenarios not run, that fit all that it names.

    It can open the gate, and never changes a verdict.
    """

    scenario: str | None = Field(None, min_length=1, description='A scenario ID, such as "LS SD 2.1.4"')
    requirement: str | None = Field(None, min_length=1, description='A requirement ID, such as "Eu.LS.734"')
    gap: str | None = Field(None, min_length=1, description='What the bench lacks, such as "smi" or "undervoltage"')
    configuration: str | None = Field(None, min_length=1, description="The name of one configuration")
    reason: str = Field(min_length=1, description="Why the failure is accepted for now")
    owner: str = Field(min_length=1, description="Who answers for it")
    expires: date = Field(description="The last day (UTC) on which it holds, such as 2030-06-30")

    @model_validator(mode="after")
    def _names_a_failure(self) -> Self:
        if not (self.scenario or self.requirement or self.gap):
            raise ValueError("name the scenario that fails, the requirement, or both; or else the gap of the bench")
        if self.gap and self.requirement:
            raise ValueError("a waiver for a gap names no requirement; it may name a scenario and a configuration")
        return self

    @property
    def subject(self) -> str:
        named = " in ".join(filter(None, (self.gap and f"the gap {self.gap}", self.requirement, self.scenario)))
        return f"{named} ({self.configuration})" if self.configuration else named
