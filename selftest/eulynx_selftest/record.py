"""The validation record: `selftest.json`."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from eulynx_model.base import Record
from eulynx_model.kinds import Kind
from eulynx_model.record import Attempt
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.roll_up import judgement_of
from eulynx_reference.deviation import INTERLOCKING

Clock = Literal["real", "simulated", "capture"]


def column_of(scenario: str, configuration: str) -> str:
    """Names a scenario in the record. Those of `rasta` have the same IDs at both ends, so one end's get a prefix."""
    return f"IL {scenario.removeprefix('IL ')}" if configuration.startswith(INTERLOCKING) else scenario


class Trial(Record):
    """One cell of the matrix: one scenario against one subject."""

    scenario: str
    configuration: str
    clock: Clock
    verdict: Verdict
    reason: str | None = None
    primary: str | None = Field(None, description="The requirement that it blamed first")
    failed: tuple[str, ...] = Field((), description="The requirements that it failed, of those that the subject breaks")
    wrongly_blamed: tuple[str, ...] = Field((), description="The others that it failed, apart from its own diagram")
    by_own_check: bool = Field(False, description="Whether one of its own checks found that, and not only an invariant")
    imperfect: bool = Field(False, description="With the device in cyclic mode, and a network at the wired limits")
    retried: bool = Field(False, description="A later trial took its place")

    @classmethod
    def of(cls, attempt: Attempt, breaks: tuple[str, ...] = (), *, on_path: bool = False) -> "Trial":
        """Sums up an attempt. With `on_path`, a requirement counts as failed if it only lay on the path of a fail."""
        judgement, catalogue = judgement_of(attempt), requirements()
        fails = [finding for finding in judgement.findings if finding.verdict is Verdict.FAIL]
        apt = [finding for finding in fails if {*finding.requirements, *finding.on_path * on_path} & {*breaks}]
        blamed = dict.fromkeys(name for finding in fails for name in finding.requirements if name not in breaks)
        return cls(
            scenario=attempt.scenario,
            configuration=attempt.configuration,
            clock=attempt.clock,
            verdict=judgement.verdict,
            reason=judgement.reason,
            primary=judgement.primary,
            failed=tuple(
                name
                for name in breaks
                if any(name in (*finding.requirements, *finding.on_path * on_path) for finding in apt)
            ),
            wrongly_blamed=tuple(name for name in blamed if name not in catalogue or not catalogue[name].diagram),
            by_own_check=any(finding.check is not None for finding in (fails if breaks else ())),
        )

    @property
    def column(self) -> str:
        return column_of(self.scenario, self.configuration)

    @property
    def caught(self) -> bool:
        """Tells whether it blamed first a requirement that the subject breaks."""
        return self.primary in self.failed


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
    def wrongly_blamed(self) -> list[str]:
        """Returns the requirements that the scenarios which caught it failed too, although it does not break them."""
        return sorted({name for trial in self.trials if trial.caught for name in trial.wrongly_blamed})

    @property
    def problem(self) -> str | None:
        if self.trouble or self.equivalent:
            return self.trouble
        if not self.trials:
            return "no scenario was tried on it"
        if self.kind == "absent":
            return next((f"{trial.scenario} passed" for trial in self.trials if trial.verdict is Verdict.PASS), None)
        if self.kind == "variation":
            accepted = (Verdict.PASS, Verdict.NOT_APPLICABLE)  # it need not give an occasion that is optional
            refused = next(
                (trial for trial in self.trials if trial.verdict not in accepted and not trial.retried), None
            )
            if refused is None:
                return None
            return f"{refused.scenario} gave {refused.verdict} ({refused.clock} clock): {refused.reason}"
        for clock, imperfect in dict.fromkeys((trial.clock, trial.imperfect) for trial in self.trials):
            trials = [trial for trial in self.trials if (trial.clock, trial.imperfect) == (clock, imperfect)]
            # A mutant's machine lies deep inside, so a black box can only put it on the path of a fail.
            if not any(trial.failed if self.kind == "mutant" else trial.caught for trial in trials):
                best = min(trials, key=lambda trial: trial.verdict.rank)
                nearest = f"; {best.scenario} gave {best.verdict}: {best.reason}" if best.reason else ""
                where = f"{clock} clock" + ", cyclic, on an imperfect network" * imperfect
                return f"none of {len(trials)} scenarios blamed first a requirement that it breaks ({where}){nearest}"
        return None


class WorldResult(Record):
    """How a sound device fared in one drawn world."""

    seed: int
    kind: Kind = "light-signal"
    clock: Clock = "simulated"
    within_limits: bool = Field(description="Whether its network keeps to the wired limits of Eu.Doc.100")
    scenarios: int
    attempts: int
    voided: int = Field(description="Fails that a trouble voided")
    unpassed: tuple[Trial, ...] = Field(description="The scenarios that failed or stayed inconclusive")
    description: str | None = Field(None, description="The world in full, if a scenario failed in it")

    @property
    def name(self) -> str:
        prefix = "il-" * (self.kind == "interlocking")
        return f"{prefix}{'relay' if self.clock == 'real' else 'world'}-{self.seed}"

    @property
    def problems(self) -> list[str]:
        fails = [trial for trial in self.unpassed if trial.verdict is Verdict.FAIL]
        again = [f"Run it again with `selftest --select {self.name}`:\n{self.description}"] * bool(fails)
        return [*(f"{self.name}: {trial.scenario} failed a sound device: {trial.reason}" for trial in fails), *again]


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
    scenarios: tuple[str, ...] = Field(description="Those of the default runs, each of which must catch a fault")
    subjects: tuple[Subject, ...]
    worlds: tuple[WorldResult, ...] = ()
