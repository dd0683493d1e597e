"""The rule that each requirement which can pass is failed by some fault, or says in the catalogue why none can."""

from collections.abc import Collection, Iterable

from eulynx_model.record import Scenario
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_selftest.record import Subject


def failed_by_faults(subjects: Iterable[Subject], scenarios: Iterable[Scenario]) -> set[str]:
    """Returns the requirements that failed on a fault which breaks them, and the diagrams whose own checks failed."""
    trials = [trial for subject in subjects if subject.kind == "fault" for trial in subject.trials]
    catching, catalogue = {trial.scenario for trial in trials if trial.by_own_check}, requirements()
    tagged = (name for scenario in scenarios if scenario.id in catching for name in scenario.requirements)
    diagrams = {name for name in tagged if name in catalogue and catalogue[name].diagram}
    return diagrams.union(*(trial.failed for trial in trials))


def can_fail(requirement: Requirement, failed: Collection[str]) -> bool:
    """Tells whether a requirement has failed, by itself or through one that it follows."""
    return requirement.id in failed or any(can_fail(requirements()[name], failed) for name in requirement.follows)


def problems_with(failed: Collection[str]) -> list[str]:
    """Names each requirement that can pass with neither a fault nor a reason, and each reason that a fault refutes."""
    problems = []
    for requirement in passable():
        if can_fail(requirement, failed):
            if requirement.no_fault:
                problems.append(f"requirement {requirement.id}: a fault fails it, but the catalogue says none can")
        elif not _has_reason(requirement):
            problems.append(f"requirement {requirement.id}: it can pass, but no fault made it fail")
    return problems


def counts(failed: Collection[str]) -> dict[str, int]:
    return {
        "requirements_that_can_pass": len(passable()),
        "requirements_failed_by_a_fault": sum(can_fail(requirement, failed) for requirement in passable()),
        "requirements_with_a_reason": sum(map(_has_reason, passable())),
    }


def passable() -> list[Requirement]:
    return [requirement for requirement in requirements().values() if requirement.can_pass]


def _has_reason(requirement: Requirement) -> bool:
    followed = [requirements()[name] for name in requirement.follows]
    return bool(requirement.no_fault or (followed and all(map(_has_reason, followed))))
