"""Keeps a user's national scenarios out of the EULYNX verdicts of a certification run.

Those verdicts are made from a record that does not hold the national scenarios at all.
"""

from collections.abc import Callable, Sequence

from eulynx_model.record import Attempt, Manifest
from eulynx_model.text import some
from eulynx_model.verdicts import Result, Verdict, Verdicts, WarningNote, worst
from eulynx_oracle.catalogue import requirements


def conclude_apart(
    manifest: Manifest, attempts: Sequence[Attempt], conclude: Callable[[Manifest, Sequence[Attempt]], Verdicts]
) -> Verdicts:
    entries = tuple(entry for entry in manifest.entries if entry.scenario.origin != "user")
    of_the_suite = {(entry.scenario.id, entry.configuration) for entry in entries}
    eulynx = conclude(
        manifest.model_copy(update={"entries": entries, "own_requirements": ()}),
        [attempt for attempt in attempts if (attempt.scenario, attempt.configuration) in of_the_suite],
    )
    whole = conclude(manifest, attempts)
    national = [requirement for requirement in whole.requirements if requirement.id not in requirements()]
    scenarios = [scenario for scenario in whole.scenarios if scenario.origin == "user"]
    return eulynx.model_copy(
        update={
            "national_result": _result([outcome.verdict for outcomes in (national, scenarios) for outcome in outcomes]),
            "scenarios": whole.scenarios,
            "requirements": (*eulynx.requirements, *national),
            "warnings": _breaches(eulynx, whole) + whole.warnings,
            "timing": whole.timing,
        }
    )


def _result(verdicts: Sequence[Verdict]) -> Result:
    overall = worst([*verdicts, Verdict.NOT_APPLICABLE])
    return "failed" if overall is Verdict.FAIL else "passed" if overall is Verdict.PASS else "incomplete"


def _breaches(eulynx: Verdicts, whole: Verdicts) -> tuple[WarningNote, ...]:
    """Warns of each rule of EULYNX that only a national scenario saw broken, since no verdict may say so."""
    failed = {requirement.id for requirement in eulynx.requirements if requirement.verdict is Verdict.FAIL}
    broken = [
        requirement.id
        for requirement in whole.requirements
        if requirement.verdict is Verdict.FAIL and requirement.id in requirements() and requirement.id not in failed
    ]
    if not broken:
        return ()
    where = dict.fromkeys(
        scenario.id
        for scenario in whole.scenarios
        if scenario.origin == "user" and any(name in requirements() for cited in scenario.failures for name in cited)
    )
    text = (
        f"In national scenarios ({some(where)}) the device broke {some(broken)}. "
        "The EULYNX result does not count that, so an assessor must weigh it."
    )
    return (WarningNote(kind="broken-in-a-national-scenario", text=text, scenarios=tuple(where)),)
