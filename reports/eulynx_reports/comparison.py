"""What changed between two runs: regressions, lost coverage, fixes and shrinking margins."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.verdicts import ScenarioVerdict, Verdict, Verdicts
from eulynx_reports.bundle import VERDICTS
from eulynx_reports.gate import Gate
from eulynx_reports.intake import MAX_FILE_BYTES
from eulynx_reports.wording import milliseconds

NOTICEABLE = 0.02
"""A margin shrinks if it loses more than this part of its limit, and more than both uncertainties."""

_DECIDED = (Verdict.PASS, Verdict.FAIL)


class Kind(StrEnum):
    REGRESSION = "Regressions"
    NEW_FAILURE = "New failures"
    LOST = "Lost coverage"
    WAIVED = "Waived"
    FIX = "Fixes"
    MARGIN = "Shrinking margins"
    GAINED = "Gained coverage"
    STILL_FAILING = "Still failing"


_FAILURES = (Kind.REGRESSION, Kind.NEW_FAILURE)
"""A regression passed before. A new failure had no verdict, so the device may always have had it."""


@dataclass(frozen=True)
class Change:
    kind: Kind
    subject: str
    before: str
    after: str
    reason: str | None = None

    @property
    def closes_the_gate(self) -> bool:
        return self.kind in (*_FAILURES, Kind.LOST)


def read_verdicts(path: Path) -> Verdicts:
    """From a bundle, or from its verdicts.json alone. Keys that a later release added are passed over."""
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


def compare(old: Verdicts, new: Verdicts, gate: Gate) -> list[Change]:
    """`gate` is that of `new`."""
    changes = [*_scenarios(old, new, gate), *_requirements(old, new, gate), *_margins(old, new)]
    return sorted(changes, key=lambda each: list(Kind).index(each.kind))


def _kind(before: Verdict | None, after: Verdict | None) -> Kind | None:
    if after is Verdict.FAIL:
        if before is Verdict.FAIL:
            return Kind.STILL_FAILING
        return Kind.REGRESSION if before is Verdict.PASS else Kind.NEW_FAILURE
    if after is Verdict.PASS:
        return None if before is Verdict.PASS else Kind.FIX if before is Verdict.FAIL else Kind.GAINED
    return Kind.LOST if before in _DECIDED else None


def _by_name(verdicts: Verdicts, several: bool) -> dict[str, ScenarioVerdict]:
    return {f"{each.id} ({each.configuration})" if several else each.id: each for each in verdicts.scenarios}


def _scenarios(old: Verdicts, new: Verdicts, gate: Gate) -> Iterator[Change]:
    # A lone configuration is the same one, whatever it is called.
    several = any(len({each.configuration for each in run.scenarios}) > 1 for run in (old, new))
    then, now = _by_name(old, several), _by_name(new, several)
    for name in then | now:
        was, is_ = then.get(name), now.get(name)
        before, after = (each.verdict if each else None for each in (was, is_))
        if kind := _kind(before, after):
            waived = kind in _FAILURES and is_ and gate.waives(is_)
            yield Change(
                Kind.WAIVED if waived else kind,
                name,
                before or "absent",
                after or "absent",
                is_.reason if is_ else None,
            )


def _requirements(old: Verdicts, new: Verdicts, gate: Gate) -> Iterator[Change]:
    then, now = ({row.id: row for row in run.requirements} for run in (old, new))
    unmet = [each for each in new.scenarios if each.verdict not in (Verdict.PASS, Verdict.NOT_APPLICABLE)]
    for name in then | now:
        was, is_ = then.get(name), now.get(name)
        before, after = (each.verdict if each else None for each in (was, is_))
        kind = _kind(before, after)
        if is_ and kind in (*_FAILURES, Kind.LOST):
            # A waived failure also leaves the later steps of its scenario undecided.
            causes = [each for each in unmet if each.id in is_.scenarios]
            if kind in _FAILURES:
                excused = [gate.waives(each, name) for each in causes if gate.fails(each, name)]
            else:
                excused = [gate.waives(each) for each in causes if each.selected]
            kind = Kind.WAIVED if excused and all(excused) else kind
        if kind:
            yield Change(kind, name, before or "absent", after or "absent", is_.reason if is_ else None)


def _margins(old: Verdicts, new: Verdicts) -> Iterator[Change]:
    then = {each.id: each for each in old.deadlines}
    for now in new.deadlines:
        was = then.get(now.id)
        if was and was.margin_s - now.margin_s > max(NOTICEABLE * now.limit_s, was.uncertainty_s + now.uncertainty_s):
            before, after, limit = (f"{milliseconds(each)} ms" for each in (was.margin_s, now.margin_s, now.limit_s))
            yield Change(Kind.MARGIN, now.id, before, after, f"the limit is {limit}")
