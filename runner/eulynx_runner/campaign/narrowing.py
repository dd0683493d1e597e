"""`--exclude` and `--failed-in`: takes scenarios out of a plan's selection. They stay in the plan, as `not-run`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry
from eulynx_model.text import some
from eulynx_model.verdicts import Verdict
from eulynx_reports.gate.comparison import read_verdicts
from eulynx_runner.campaign.plan import IN_A_CHAIN, Plan
from eulynx_runner.features.selection import selector


def narrowed(plan: Plan, exclude: Sequence[str], failed_in: Path | None) -> Plan:
    """Raises UsageError if a text matches nothing, or if nothing is left to run."""
    if not (exclude or failed_in):
        return plan
    is_excluded = selector(exclude, [entry.scenario for entry in plan.entries], flag="--exclude")
    failures = _failures(failed_in, plan.entries) if failed_in else None

    def stays(entry: Entry) -> bool:
        key = (entry.scenario.id, entry.configuration)
        return not (exclude and is_excluded(entry.scenario)) and (failures is None or key in failures)

    def changed(entry: Entry) -> Entry:
        if not stays(entry):
            return entry.model_copy(update={"selected": False})
        return entry.model_copy(update={"ruling": None}) if failures and entry.ruling == IN_A_CHAIN else entry

    entries = tuple(map(changed, plan.entries))
    if not any(entry.selected for entry in entries):
        flags = " and ".join(flag for flag, given in (("--exclude", exclude), ("--failed-in", failed_in)) if given)
        raise UsageError(f"with {flags}, no selected scenario is left to run")
    return replace(plan, entries=entries)


def _failures(folder: Path, entries: Sequence[Entry]) -> set[tuple[str, str]]:
    """Returns what failed there. A scenario whose configuration this run lacks is meant in each that it has."""
    scenarios = read_verdicts(folder).scenarios
    failed = [(scenario.id, scenario.configuration) for scenario in scenarios if scenario.verdict is Verdict.FAIL]
    if not failed:
        raise UsageError(f"--failed-in {folder}: no scenario failed there; `run --resume` repeats inconclusive ones")
    planned = {(entry.scenario.id, entry.configuration) for entry in entries}
    elsewhere = {name for name, configuration in failed if (name, configuration) not in planned}
    if unknown := sorted(elsewhere - {name for name, _ in planned}):
        raise UsageError(
            f"--failed-in {folder}: this run does not have {some(unknown, 3)}; give the same --profile and --features"
        )
    return {*failed, *(key for key in planned if key[0] in elsewhere)}
