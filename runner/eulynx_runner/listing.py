"""What `list` shows, as plain rows."""

import inspect
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eulynx_fixtures.rigs.group import lack_of
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_model.profile import Profile
from eulynx_model.record import Entry
from eulynx_model.rig import Capability
from eulynx_model.text import printable, some
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.conditions import ruling_for
from eulynx_runner.plan import Plan, make_plan
from eulynx_runner.profiles import load_benches, one_of_each
from eulynx_runner.user_features import add_features
from eulynx_steps.phrases import find, phrases

Row = dict[str, Any]
_WOULD_RUN = "would run"


def tables(profiles: Sequence[Path], select: Sequence[str], features: Sequence[Path]) -> dict[str, list[Row]]:
    benches = one_of_each(load_benches(profiles))
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        plan = make_plan(benches, Path(scratch), select=select, added=add_features(features, Path(scratch)))
    means = {profile.configuration: _declared_capabilities(profile) for profile in benches}
    entries = [entry for entry in plan.entries if entry.selected]
    scenarios_of = defaultdict(list)
    for entry in entries:
        for row in entry.scenario.requirements:
            scenarios_of[row].append(entry.scenario.id)
    rows = [row for row in requirements().values() if not select or row.id in scenarios_of]
    return {
        "scenarios": [_scenario(entry, means.get(entry.configuration)) for entry in entries],
        "requirements": [_requirement(row, list(dict.fromkeys(scenarios_of[row.id])), plan) for row in rows],
        "steps": _steps(plan),
    }


def as_text(name: str, rows: Sequence[Mapping[str, Any]]) -> str:
    if name == "steps":
        return "\n\n".join("\n".join([*row["examples"], *[f"    {row['help']}"] * bool(row["help"])]) for row in rows)
    width = min(34, max((len(row["id"]) for row in rows), default=0))
    several = len({row.get("configuration") for row in rows}) > 1
    lines = [f"{len(rows)} {name.removesuffix('s' * (len(rows) == 1))}"]
    for row in rows:
        where = f" ({row['configuration']})" * several if name == "scenarios" else ""
        lines.append(f"{row['id']:<{width}}  {row['status']:<14}  {row.get('title') or row['summary']}{where}")
        if detail := row["reason"] or some(row.get("scenarios", ()), 4):
            lines.append(f"{'':<{width + 18}}{detail}")
    return "\n".join(map(printable, lines))


def _steps(plan: Plan) -> list[Row]:
    """Each phrase with its shortest and its longest use in the plan's scenarios."""
    uses = defaultdict(set)
    for text in {
        step.split(" ", 1)[1].partition(" [Eu.")[0] for entry in plan.entries for step in entry.scenario.steps
    }:
        if match := find(text):
            uses[match.phrase].add(text)
    rows = []
    for each in phrases():
        texts = sorted(uses[each], key=lambda text: (len(text), text)) or [each.pattern.pattern]
        explanation = " ".join((inspect.getdoc(each.function) or "").split())
        rows.append(
            {"examples": sorted({texts[0], texts[-1]}, key=len), "pattern": each.pattern.pattern, "help": explanation}
        )
    return rows


def _declared_capabilities(profile: Profile) -> set[Capability] | None:
    """None if a rig tells only when it is asked."""
    declared = [rig.declared for rig in make_rigs(profile)]
    return None if None in declared else {each for capabilities in declared for each in capabilities or ()}


def _scenario(entry: Entry, means: set[Capability] | None) -> Row:
    scenario, status, reason = entry.scenario, _WOULD_RUN, None
    if entry.ruling:
        status, reason = entry.ruling.verdict.value, entry.ruling.reason
    elif means is not None and (lacking := [each for each in scenario.needs if each not in means]):
        status, reason = "not-run", lack_of(lacking)
    elif (
        means is not None and Capability.SEE_LAMPS not in means and any(" show" in step for step in scenario.steps[1:])
    ):
        status, reason = "in part", f"its telegrams are judged, but to pass it {lack_of([Capability.SEE_LAMPS])}"
    described = scenario.model_dump(mode="json", include={"id", "title", "suite", "requirements", "needs"})
    return described | {"configuration": entry.configuration, "status": status, "reason": reason}


def _requirement(row: Requirement, scenarios: list[str], plan: Plan) -> Row:
    rulings = [ruling_for(row.applies, profile) for profile in plan.profiles.values()]
    status, reason = ("scenarios" if scenarios else "invariants"), None
    if row.binds == "interlocking":
        status = "interlocking"
    elif rulings and rulings[0] and all(rulings):
        status, reason = rulings[0].verdict.value, rulings[0].reason
    elif row.untestable:
        status, reason = "untestable", f"{row.untestable} Evidence that would serve: {row.evidence}"
    elif row.rests_on:
        status, reason = "can only fail", f"rests on {', '.join(row.rests_on)}, which we do not hold"
    elif row.follows:
        status, reason = "follows", f"takes the worst verdict of {some(row.follows, 4)}"
    described = {"id": row.id, "document": row.document, "edition": row.edition, "package": row.package}
    return described | {"summary": row.summary, "status": status, "reason": reason, "scenarios": scenarios}
