"""The gate of a CI job: the exit status of a run, once its waivers are taken into account."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date
from typing import Literal

from eulynx_model.record import Manifest
from eulynx_model.verdicts import ScenarioVerdict, Verdict, Verdicts
from eulynx_model.waivers import Waiver
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.roll_up import exit_status
from eulynx_reports.evidence import with_followed

State = Literal["in force", "expired", "no longer fails", "not tested"]
_DECIDED = (Verdict.PASS, Verdict.FAIL, Verdict.NOT_APPLICABLE)


@dataclass(frozen=True)
class Standing:
    waiver: Waiver
    state: State

    @property
    def closes_the_gate(self) -> bool:
        return self.state in ("expired", "no longer fails")


class Gate:
    def __init__(self, verdicts: Verdicts, waivers: Sequence[Waiver], day: date) -> None:
        self._verdicts = verdicts
        self.standings = [Standing(each, "expired" if each.expires < day else self._state(each)) for each in waivers]
        self._in_force = [each.waiver for each in self.standings if each.state == "in force"]

    @classmethod
    def of_run(cls, verdicts: Verdicts, manifest: Manifest) -> "Gate":
        """As it stood when the run ended."""
        return cls(verdicts, manifest.waivers, (manifest.finished or manifest.started).astimezone(UTC).date())

    def waives(self, scenario: ScenarioVerdict, row: str | None = None) -> bool:
        """Whether each of the scenario's failures is covered, or with `row`, each that counts against that row."""
        failures = [each for each in _failures(scenario) if row is None or _counts_against(row, scenario, each)]
        return bool(failures) and all(
            any(_covers(waiver, scenario, failure) for waiver in self._in_force) for failure in failures
        )

    @staticmethod
    def fails(scenario: ScenarioVerdict, row: str) -> bool:
        return any(_counts_against(row, scenario, each) for each in _failures(scenario))

    @property
    def status(self) -> int:
        if any(each.closes_the_gate for each in self.standings):
            return 1
        excused = {"verdict": Verdict.PASS}
        scenarios = tuple(
            each.model_copy(update=excused) if self.waives(each) else each for each in self._verdicts.scenarios
        )
        return exit_status(self._verdicts.model_copy(update={"scenarios": scenarios}))

    def _state(self, waiver: Waiver) -> State:
        """A part of a run, such as a shard, does not show that a failure has gone."""
        scope = [each for each in self._verdicts.scenarios if _is_within(waiver, each)]
        if any(_covers(waiver, scenario, failure) for scenario in scope for failure in _failures(scenario)):
            return "in force"
        if waiver.scenario:
            # A scenario that failed for another cause may have left out the steps that the waiver is about.
            gone = bool(scope) and all(each.verdict in (Verdict.PASS, Verdict.NOT_APPLICABLE) for each in scope)
        else:
            row = next((each for each in self._verdicts.requirements if each.id == waiver.requirement), None)
            gone = row is not None and row.verdict in _DECIDED and bool(scope)
        return "no longer fails" if gone else "not tested"


def _failures(scenario: ScenarioVerdict) -> Sequence[tuple[str, ...]]:
    return (scenario.failures or [()]) if scenario.verdict is Verdict.FAIL else []


def _is_within(waiver: Waiver, scenario: ScenarioVerdict) -> bool:
    return waiver.scenario in (None, scenario.id) and waiver.configuration in (None, scenario.configuration)


def _covers(waiver: Waiver, scenario: ScenarioVerdict, failure: tuple[str, ...]) -> bool:
    row = waiver.requirement
    return _is_within(waiver, scenario) and (row is None or _counts_against(row, scenario, failure))


def _counts_against(row: str, scenario: ScenarioVerdict, failure: tuple[str, ...]) -> bool:
    """A sequence diagram's row fails with its scenario, and a row that follows others fails with them."""
    diagrams = (each for each in scenario.requirements if each in requirements() and requirements()[each].diagram)
    return not with_followed(row).isdisjoint((*failure, *diagrams))
