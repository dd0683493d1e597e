"""The validation record: `selftest.json`."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from eulynx_model.base import Record
from eulynx_model.record import Attempt
from eulynx_model.verdicts import Verdict
from eulynx_oracle.conclusion import judgement_of

Clock = Literal["real", "simulated", "capture"]


class Trial(Record):
    """One cell of the matrix: one scenario against one subject."""

    scenario: str
    configuration: str
    clock: Clock
    verdict: Verdict
    reason: str | None = None
    failed: tuple[str, ...] = Field((), description="The rows that it failed, of those that the subject breaks")
    by_own_check: bool = Field(False, description="Whether one of its own checks found that, and not only an invariant")

    @classmethod
    def of(cls, attempt: Attempt, breaks: tuple[str, ...] = ()) -> "Trial":
        judgement = judgement_of(attempt)
        apt = [each for each in judgement.findings if each.verdict is Verdict.FAIL and {*each.requirements} & {*breaks}]
        return cls(
            scenario=attempt.scenario,
            configuration=attempt.configuration,
            clock=attempt.clock,
            verdict=judgement.verdict,
            reason=judgement.reason,
            failed=tuple(row for row in breaks if any(row in each.requirements for each in apt)),
            by_own_check=any(each.check is not None for each in apt),
        )


class Subject(Record):
    """A device that the suite was tried on."""

    kind: Literal["fault", "mutant", "variation", "absent"] = Field(
        description="`absent` does nothing at all. It cannot be told from a pulled cable, so it must only never pass"
    )
    name: str
    summary: str
    breaks: tuple[str, ...] = ()
    equivalent: str | None = Field(None, description="For a mutant, why no stimulus can tell it from the original")
    trials: tuple[Trial, ...] = ()
    trouble: str | None = Field(None, description="What kept it from being tried in full")

    @property
    def problem(self) -> str | None:
        if self.trouble or self.equivalent:
            return self.trouble
        if not self.trials:
            return "no scenario was tried on it"
        if self.kind == "absent":
            return next((f"{each.scenario} passed" for each in self.trials if each.verdict is Verdict.PASS), None)
        if self.kind == "variation":
            refused = next((each for each in self.trials if each.verdict is not Verdict.PASS), None)
            if refused is None:
                return None
            return f"{refused.scenario} gave {refused.verdict} ({refused.clock} clock): {refused.reason}"
        for clock in dict.fromkeys(each.clock for each in self.trials):
            trials = [each for each in self.trials if each.clock == clock]
            if not any(each.failed for each in trials):
                best = min(trials, key=lambda each: each.verdict.rank)
                nearest = f"; {best.scenario} gave {best.verdict}: {best.reason}" if best.reason else ""
                return f"none of {len(trials)} scenarios failed a row that it breaks ({clock} clock){nearest}"
        return None


class Validation(Record):
    format: Literal[1] = 1
    passed: bool
    complete: bool = Field(description="False if only some subjects were selected")
    full: bool = Field(description="Whether every scenario was tried on every fault")
    tool_version: str
    tool_hash: str
    started: datetime
    wall_s: float
    summary: dict[str, int]
    problems: tuple[str, ...]
    scenarios: tuple[str, ...] = Field(description="Those of the default run, each of which must catch a fault")
    subjects: tuple[Subject, ...]
