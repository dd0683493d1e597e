"""What changed between two runs: regressions, lost coverage, fixes and shrinking margins."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.verdicts import ScenarioVerdict, Verdict, Verdicts
from eulynx_reports.bundle import VERDICTS
from eulynx_reports.gate.status import Gate
from eulynx_reports.record.intake import MAX_FILE_BYTES
from eulynx_reports.views.wording import milliseconds

NOTICEABLE = 0.02
"""A margin shrinks if it loses more than this part of its limit, and more than both uncertainties."""

_DECIDED = (Verdict.PASS, Verdict.FAIL)


class DifferenceKind(StrEnum):
    REGRESSION = "Regressions"
    NEW_FAILURE = "New failures"
    LOST = "Lost coverage"
    WAIVED = "Waived"
    FIX = "Fixes"
    MARGIN = "Shrinking margins"
    GAINED = "Gained coverage"
    STILL_FAILING = "Still failing"


_FAILURES = (DifferenceKind.REGRESSION, DifferenceKind.NEW_FAILURE)
"""A regression passed before. A new failure had no verdict, so the device may always have had it."""


@dataclass(frozen=True)
class RunDifference:
    kind: DifferenceKind
    subject: str
    before: str
    after: str
    reason: str | None = None

    @property
    def closes_the_gate(self) -> bool:
        return self.kind in (*_FAILURES, DifferenceKind.LOST)


def read_verdicts(path: Path) -> Verdicts:
    """Reads the verdicts from a bundle, or from its verdicts.json alone.

    Keys that a later release added are passed over.
    """
    file = path / VERDICTS if path.is_dir() else path
    if not file.is_file() or (file != path and file.is_symlink()):
        raise UsageError(f"{file}: there is no such file; give the folder of a run, or its {VERDICTS}")
    if file.stat().st_size > MAX_FILE_BYTES:
        raise UsageError(f"{file} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    try:
        return Verdicts.model_validate_json(file.read_bytes().removeprefix(b"\xef\xbb\xbf"), extra="ignore")
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"]))
        raise UsageError(f"{file} is no {VERDICTS} of format 1: {place}{': ' * bool(place)}{problem['msg']}") from None


def compare(old: Verdicts, new: Verdicts, gate: Gate) -> list[RunDifference]:
    """Lists what changed between two runs. `gate` is that of `new`. Raises UsageError."""
    if old.kind and new.kind and old.kind != new.kind:
        raise UsageError(
            f"the runs cannot be compared: they are of different devices (kind {old.kind!r} and {new.kind!r})"
        )
    changes = [*_scenarios(old, new, gate), *_requirements(old, new, gate), *_margins(old, new)]
    return sorted(changes, key=lambda change: list(DifferenceKind).index(change.kind))


def _kind(before: Verdict | None, after: Verdict | None) -> DifferenceKind | None:
    if after is Verdict.FAIL:
        if before is Verdict.FAIL:
            return DifferenceKind.STILL_FAILING
        return DifferenceKind.REGRESSION if before is Verdict.PASS else DifferenceKind.NEW_FAILURE
    if after is Verdict.PASS:
        return (
            None if before is Verdict.PASS else DifferenceKind.FIX if before is Verdict.FAIL else DifferenceKind.GAINED
        )
    return DifferenceKind.LOST if before in _DECIDED else None


def _by_name(verdicts: Verdicts, several: bool) -> dict[str, ScenarioVerdict]:
    return {
        f"{scenario.id} ({scenario.configuration})" if several else scenario.id: scenario
        for scenario in verdicts.scenarios
    }


def _scenarios(old: Verdicts, new: Verdicts, gate: Gate) -> Iterator[RunDifference]:
    # A lone configuration is the same one, whatever it is called.
    several = any(len({scenario.configuration for scenario in run.scenarios}) > 1 for run in (old, new))
    then, now = _by_name(old, several), _by_name(new, several)
    for name in then | now:
        was, is_ = then.get(name), now.get(name)
        before, after = (scenario.verdict if scenario else None for scenario in (was, is_))
        if kind := _kind(before, after):
            waived = kind in _FAILURES and is_ and gate.waives(is_)
            yield RunDifference(
                DifferenceKind.WAIVED if waived else kind,
                name,
                before or "absent",
                after or "absent",
                is_.reason if is_ else None,
            )


def _requirements(old: Verdicts, new: Verdicts, gate: Gate) -> Iterator[RunDifference]:
    then, now = ({requirement.id: requirement for requirement in run.requirements} for run in (old, new))
    unmet = [scenario for scenario in new.scenarios if scenario.verdict not in (Verdict.PASS, Verdict.NOT_APPLICABLE)]
    for name in then | now:
        was, is_ = then.get(name), now.get(name)
        before, after = (requirement.verdict if requirement else None for requirement in (was, is_))
        kind = _kind(before, after)
        if is_ and kind in (*_FAILURES, DifferenceKind.LOST):
            # A waived failure also leaves the later steps of its scenario undecided.
            causes = [scenario for scenario in unmet if scenario.id in is_.scenarios]
            if kind in _FAILURES:
                waived = [gate.waives(scenario, name) for scenario in causes if gate.fails(scenario, name)]
            else:
                waived = [gate.waives(scenario) for scenario in causes if scenario.selected]
            kind = DifferenceKind.WAIVED if waived and all(waived) else kind
        if kind:
            yield RunDifference(kind, name, before or "absent", after or "absent", is_.reason if is_ else None)


def _margins(old: Verdicts, new: Verdicts) -> Iterator[RunDifference]:
    then = {deadline.id: deadline for deadline in old.deadlines}
    for now in new.deadlines:
        was = then.get(now.id)
        if was and was.margin_s - now.margin_s > max(NOTICEABLE * now.limit_s, was.uncertainty_s + now.uncertainty_s):
            before, after, limit = (
                f"{milliseconds(seconds)} ms" for seconds in (was.margin_s, now.margin_s, now.limit_s)
            )
            yield RunDifference(DifferenceKind.MARGIN, now.id, before, after, f"the limit is {limit}")
