"""The gate of a CI job: the exit status of a run, once its waivers are taken into account."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date
from typing import Literal

from eulynx_model.record import Manifest
from eulynx_model.verdicts import ScenarioVerdict, Verdict, Verdicts
from eulynx_model.waivers import Waiver
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.roll_up import exit_status
from eulynx_reports.views.evidence import with_followed

WaiverState = Literal["in force", "expired", "no longer fails", "no longer lacking", "not tested"]
_DECIDED = (Verdict.PASS, Verdict.FAIL, Verdict.NOT_APPLICABLE)


@dataclass(frozen=True)
class WaiverStatus:
    waiver: Waiver
    state: WaiverState

    @property
    def closes_the_gate(self) -> bool:
        return self.state in ("expired", "no longer fails", "no longer lacking")


class Gate:
    def __init__(
        self, verdicts: Verdicts, waivers: Sequence[Waiver], day: date, *, certification: bool = False
    ) -> None:
        """With `certification`, the status is 0 only if the result is `passed`, and a national one too."""
        self._verdicts, self._certification = verdicts, certification
        self.waiver_statuses = [
            WaiverStatus(waiver, "expired" if waiver.expires < day else self._state(waiver)) for waiver in waivers
        ]
        self._in_force = [status.waiver for status in self.waiver_statuses if status.state == "in force"]

    @classmethod
    def of_run(cls, verdicts: Verdicts, manifest: Manifest) -> "Gate":
        """Returns the gate as it stood when the run ended."""
        day = (manifest.finished or manifest.started).astimezone(UTC).date()
        return cls(verdicts, manifest.waivers, day, certification=manifest.certification)

    def waives(self, scenario: ScenarioVerdict, requirement_id: str | None = None) -> bool:
        """Says whether waivers cover all of a scenario's failures, or all that count against one requirement."""
        failures = [
            failure
            for failure in _failures(scenario)
            if requirement_id is None or _counts_against(requirement_id, scenario, failure)
        ]
        return bool(failures) and all(
            any(_covers(waiver, scenario, failure) for waiver in self._in_force) for failure in failures
        )

    def accepts_gaps(self, scenario: ScenarioVerdict) -> bool:
        """Says whether a scenario was not run for gaps of the bench alone, and waivers cover each of them."""
        return scenario.verdict is Verdict.NOT_RUN and bool(scenario.gaps) and not self._unwaived(scenario)

    @property
    def unwaived_gaps(self) -> Counter[str]:
        """The gaps of the bench that no waiver accepts, each with the number of selected scenarios that it stops."""
        selected = (scenario for scenario in self._verdicts.scenarios if scenario.selected)
        return Counter(gap for scenario in selected for gap in self._unwaived(scenario))

    def _unwaived(self, scenario: ScenarioVerdict) -> list[str]:
        accepted = {waiver.gap for waiver in self._in_force if _is_within(waiver, scenario)}
        return [gap for gap in scenario.gaps if gap not in accepted]

    @staticmethod
    def fails(scenario: ScenarioVerdict, requirement_id: str) -> bool:
        return any(_counts_against(requirement_id, scenario, failure) for failure in _failures(scenario))

    @property
    def status(self) -> int:
        if any(status.closes_the_gate for status in self.waiver_statuses):
            return 1
        if self._certification:
            results = (self._verdicts.result, self._verdicts.national_result)
            return 1 if "failed" in results else 3 if "incomplete" in results else 0
        waived = {"verdict": Verdict.PASS}
        scenarios = tuple(
            scenario.model_copy(update=waived) if self.waives(scenario) else scenario
            for scenario in self._verdicts.scenarios
            if not self.accepts_gaps(scenario)  # it counts as no pass either, so a run of gaps alone stays closed
        )
        return exit_status(self._verdicts.model_copy(update={"scenarios": scenarios}))

    def _state(self, waiver: Waiver) -> WaiverState:
        """Says how a waiver stands. A part of a run, such as a shard, does not show that a failure has gone."""
        scope = [scenario for scenario in self._verdicts.scenarios if _is_within(waiver, scenario)]
        if waiver.gap:
            if any(waiver.gap in scenario.gaps for scenario in scope):
                return "in force"
            all_ran = bool(scope) and all(scenario.verdict in _DECIDED or scenario.gaps for scenario in scope)
            return "no longer lacking" if all_ran else "not tested"
        if any(_covers(waiver, scenario, failure) for scenario in scope for failure in _failures(scenario)):
            return "in force"
        if waiver.scenario:
            # A scenario that failed for another cause may have left out the steps that the waiver is about.
            gone = bool(scope) and all(scenario.verdict in (Verdict.PASS, Verdict.NOT_APPLICABLE) for scenario in scope)
        else:
            waived = next(
                (requirement for requirement in self._verdicts.requirements if requirement.id == waiver.requirement),
                None,
            )
            gone = waived is not None and waived.verdict in _DECIDED and bool(scope)
        return "no longer fails" if gone else "not tested"


def is_waived(scenario: ScenarioVerdict, waivers: Sequence[Waiver], day: date) -> bool:
    """Says whether waivers that have not expired cover all of a scenario's failures, before its run has ended."""
    valid = [waiver for waiver in waivers if waiver.expires >= day]
    return all(any(_covers(waiver, scenario, failure) for waiver in valid) for failure in _failures(scenario))


def _failures(scenario: ScenarioVerdict) -> Sequence[tuple[str, ...]]:
    return (scenario.failures or [()]) if scenario.verdict is Verdict.FAIL else []


def _is_within(waiver: Waiver, scenario: ScenarioVerdict) -> bool:
    return waiver.scenario in (None, scenario.id) and waiver.configuration in (None, scenario.configuration)


def _covers(waiver: Waiver, scenario: ScenarioVerdict, failure: tuple[str, ...]) -> bool:
    requirement_id = waiver.requirement
    return (
        not waiver.gap
        and _is_within(waiver, scenario)
        and (requirement_id is None or _counts_against(requirement_id, scenario, failure))
    )


def _counts_against(requirement_id: str, scenario: ScenarioVerdict, failure: tuple[str, ...]) -> bool:
    """Says whether a failure counts against a requirement.

    A sequence diagram fails with its scenario, and a requirement that follows others fails with them.
    """
    diagrams = (
        requirement
        for requirement in scenario.requirements
        if requirement in requirements() and requirements()[requirement].diagram
    )
    return not with_followed(requirement_id).isdisjoint((*failure, *diagrams))
