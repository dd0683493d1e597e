"""The five verdicts, and the contents of `verdicts.json`."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Literal

from pydantic import Field, JsonValue

from eulynx_model.base import Record
from eulynx_model.kinds import GENERIC_KINDS, Kind, in_words

Result = Literal["failed", "incomplete", "passed"]


class Verdict(StrEnum):
    """Listed worst first."""

    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    NOT_RUN = "not-run"
    PASS = "pass"
    NOT_APPLICABLE = "not-applicable"

    @property
    def rank(self) -> int:
        return _RANKS[self]


_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=lambda verdict: verdict.rank)


def scope_of(kind: Kind | None, *, both_ends: bool) -> str:
    """Words what a result speaks of, if that is not a whole light signal. A capture shows `both_ends`."""
    if kind is None:
        return "both ends of a capture, RaSTA and SCI" * both_ends
    subject = f"both ends of a capture, with the {in_words(kind)}'s profile" if both_ends else in_words(kind)
    if kind in GENERIC_KINDS:
        return f"{subject}, generic interfaces only"
    return subject if both_ends else f"{subject}, its end of SCI-LS only" * (kind == "interlocking")


class WarningNote(Record):
    """Something that the standard allows and that a railway would want to know. It changes no verdict."""

    kind: str = Field(description="Warnings of one kind are reported together")
    text: str
    scenarios: tuple[str, ...] = Field((), description="Where it arose; none if it follows from a declaration")


class ScenarioVerdict(Record):
    id: str
    configuration: str
    title: str
    verdict: Verdict
    reason: str | None
    requirements: tuple[str, ...]
    transitions: tuple[str, ...] = Field(description="The transitions that the device was seen to take")
    inferred_transitions: tuple[str, ...] = Field((), description="Those among them with no effect of their own")
    primary: str | None = Field(None, description="The requirement that a failed scenario broke first")
    expected: str | None = Field(None, description="The first half of the reason, if a finding gave it")
    observed: str | None = Field(None, description="The second half")
    suite: str = ""
    selected: bool = True
    origin: Literal["suite", "user"] = "suite"
    attempts: int = 0
    remarks: tuple[str, ...] = ()
    failures: tuple[tuple[str, ...], ...] = Field((), description="The requirements that each failed check cites")
    gaps: tuple[str, ...] = Field((), description="What the bench lacked, if that alone made it `not-run`")


class RequirementVerdict(Record):
    id: str
    verdict: Verdict
    reason: str | None
    scenarios: tuple[str, ...]
    testable: bool = Field(
        True, description="False if no black-box test can show it; such requirements are counted apart"
    )


class Timing(Record):
    wall_s: float
    floor_s: float
    reboots: int = 0


class Deadline(Record):
    """All measurements of one deadline in the attempts that decided their scenarios, in seconds."""

    id: str
    limit_s: float
    measurements: int
    minimum_s: float
    median_s: float
    worst_s: float
    uncertainty_s: float = Field(description="That of the worst measurement")
    margin_s: float = Field(description="The limit, less the worst measurement and its uncertainty")


class Verdicts(Record):
    format: Literal[1] = 1
    result: Result
    kind: Kind | None = Field(None, description="That of the profiles. A capture may have none")
    scope: str = Field("", description="What the result speaks of, in words; empty for the run of a light signal")
    national_result: Result | None = Field(
        None, description="In a certification run, that of the added scenarios, which `result` leaves out"
    )
    scenarios: tuple[ScenarioVerdict, ...]
    requirements: tuple[RequirementVerdict, ...]
    warnings: tuple[WarningNote, ...] = ()
    disclaimed: tuple[str, ...] = Field((), description="What the product does not claim")
    certification_lacks: tuple[str, ...] = Field((), description="What a certification run lacks")
    timing: Timing
    deadlines: tuple[Deadline, ...] = ()
    connections: tuple[dict[str, JsonValue], ...] = Field((), description="The RaSTA connections of a checked capture")
