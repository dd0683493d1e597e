"""Checks, which steps record, and the findings that the oracle makes of them."""

from typing import Literal

from pydantic import Field, JsonValue

from eulynx_model.base import Record
from eulynx_model.verdicts import Verdict


class Check(Record):
    """An expectation as data. The oracle can judge it again from the trace alone."""

    kind: str
    arguments: dict[str, JsonValue] = {}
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


class Finding(Record):
    """One conclusion about the requirements that it cites, and about no others."""

    verdict: Verdict
    requirements: tuple[str, ...]
    expected: str
    observed: str
    events: tuple[int, ...] = Field((), description="The evidence; in a fail, the offending event comes first")
    measurement: Measurement | None = None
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
