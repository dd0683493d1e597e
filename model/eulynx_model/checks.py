"""Checks, which steps record, and the findings that the oracle makes of them."""

from typing import Literal, Self

from pydantic import Field, JsonValue, model_validator

from eulynx_model.base import Record
from eulynx_model.troubles import Grounds, Trouble, Voiding
from eulynx_model.verdicts import Verdict, WarningNote


class Check(Record):
    """An expectation as data. The oracle can judge it again from the trace alone."""

    kind: str = Field(description="The `KIND` of a class in `eulynx_model.expectations`")
    arguments: dict[str, JsonValue] = Field({}, description="The fields of that class")
    anchor: int = Field(description="The event from which it counts, as a rule the stimulus")
    requirements: tuple[str, ...] = Field((), description="Cited by its findings, beside those that its kind implies")
    step: int = Field(description="The event of the step that recorded it")
    recorded: int = Field(description="How many events the trace held when it was recorded")
    precondition: bool = Field(False, description="Recorded by a Given: it cites nothing, and cannot fail the device")


class Measurement(Record):
    """A time against its limit, in seconds."""

    value: float
    uncertainty: float
    limit: float
    bound: Literal["upper", "lower"] = "upper"

    @property
    def margin(self) -> float:
        return self.limit - self.value if self.bound == "upper" else self.value - self.limit


class Quantity(Record):
    """Something that a user's step has measured, with its limits."""

    name: str = Field(min_length=1, max_length=200)
    value: float
    unit: str = Field("", max_length=20)
    uncertainty: float = Field(0.0, ge=0, description="The most by which the value can be wrong, either way")
    at_least: float | None = None
    at_most: float | None = None

    @model_validator(mode="after")
    def _can_pass_and_fail(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("give at_least, at_most or both")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ValueError("at_least is above at_most")
        return self


class Finding(Record):
    """One conclusion about the requirements that it cites, and about no others."""

    verdict: Verdict
    requirements: tuple[str, ...] = Field(description="In a fail, those shown to be broken, the primary one first")
    on_path: tuple[str, ...] = Field((), description="In a fail, those that may be broken too; they are inconclusive")
    expected: str
    observed: str
    events: tuple[int, ...] = Field((), description="The evidence; in a fail, the offending event comes first")
    measurement: Measurement | None = None
    quantity: Quantity | None = None
    grounds: Grounds | None = Field(None, description="What a fail rests on; absent if on the device's bytes alone")
    voided: Voiding | None = None
    too_close: bool = Field(False, description="The bench came too close to a timer, so another attempt may decide")
    warnings: tuple[WarningNote, ...] = ()
    remarks: tuple[str, ...] = Field((), description="Worth knowing, but without effect on the verdict")
    readings: tuple[str, ...] = Field((), description="The readings and assumptions that it rests on, such as `L2`")
    transitions: tuple[str, ...] = Field((), description="Transitions that it shows the device to have taken")
    inferred_transitions: tuple[str, ...] = ()
    waited: tuple[tuple[float, float], ...] = Field((), description="The watching that the standard demands for it")
    check: int | None = Field(None, description="Position of its check in the attempt; absent for an invariant")
    invariant: str | None = None


class Judgement(Record):
    verdict: Verdict
    reason: str | None
    findings: tuple[Finding, ...]
    decisive: int | None = Field(None, description="Position of the finding that gave the reason")
    troubles: tuple[Trouble, ...] = ()
    repeat: bool = Field(False, description="Whether another attempt may well decide what this one could not")

    @property
    def primary(self) -> str | None:
        """The requirement that a failed attempt broke first."""
        if self.verdict is not Verdict.FAIL:
            return None
        fails = self.findings[self.decisive or 0 :] + self.findings
        return next(
            (name for finding in fails if finding.verdict is Verdict.FAIL for name in finding.requirements), None
        )
