"""What `list` shows, as plain data."""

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
from eulynx_oracle.claims import ProductClaims
from eulynx_oracle.conditions import WHERE_THE_RIG_CAN
from eulynx_runner.campaign.plan import Plan, make_plan
from eulynx_runner.campaign.profiles import load_profiles, one_of_each
from eulynx_runner.features.user_features import add_features
from eulynx_steps.phrases import find, phrases

Listed = dict[str, Any]
_WOULD_RUN = "would run"


def tables(profiles: Sequence[Path], select: Sequence[str], features: Sequence[Path]) -> dict[str, list[Listed]]:
    benches = one_of_each(load_profiles(profiles))
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        plan = make_plan(benches, Path(scratch), select=select, added=add_features(features, Path(scratch)))
    means = {profile.configuration: _declared_capabilities(profile) for profile in benches}
    entries = [entry for entry in plan.entries if entry.selected]
    scenarios_of = defaultdict(list)
    for entry in entries:
        for requirement in entry.scenario.requirements:
            scenarios_of[requirement].append(entry.scenario.id)
    listed = [requirement for requirement in requirements().values() if not select or requirement.id in scenarios_of]
    return {
        "scenarios": [_scenario(entry, means.get(entry.configuration)) for entry in entries],
        "requirements": [
            _requirement(requirement, list(dict.fromkeys(scenarios_of[requirement.id])), plan) for requirement in listed
        ],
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


def _steps(plan: Plan) -> list[Listed]:
    """Returns each phrase with its shortest and its longest use in the plan's scenarios."""
    uses = defaultdict(set)
    for text in {
        step.split(" ", 1)[1].partition(" [Eu.")[0] for entry in plan.entries for step in entry.scenario.steps
    }:
        if match := find(text):
            uses[match.phrase].add(text)
    rows = []
    for phrase in phrases():
        texts = sorted(uses[phrase], key=lambda text: (len(text), text)) or [phrase.pattern.pattern]
        explanation = " ".join((inspect.getdoc(phrase.function) or "").split())
        rows.append(
            {"examples": sorted({texts[0], texts[-1]}, key=len), "pattern": phrase.pattern.pattern, "help": explanation}
        )
    return rows


def _declared_capabilities(profile: Profile) -> set[Capability] | None:
    """Returns what the profile says that its rigs can do; None if a rig tells only when it is asked."""
    declared = [rig.declared for rig in make_rigs(profile)]
    return None if None in declared else {capability for capabilities in declared for capability in capabilities or ()}


def _scenario(entry: Entry, means: set[Capability] | None) -> Listed:
    scenario, status, reason = entry.scenario, _WOULD_RUN, None
    if entry.ruling:
        status, reason = entry.ruling.verdict.value, entry.ruling.reason
    elif means is not None and (lacking := [capability for capability in scenario.needs if capability not in means]):
        status, reason = "not-applicable" if WHERE_THE_RIG_CAN in scenario.conditions else "not-run", lack_of(lacking)
    elif (
        means is not None and Capability.SEE_LAMPS not in means and any(" show" in step for step in scenario.steps[1:])
    ):
        status, reason = "in part", f"its telegrams are judged, but a pass also {lack_of([Capability.SEE_LAMPS])}"
    described = scenario.model_dump(mode="json", include={"id", "title", "suite", "requirements", "needs"})
    return described | {"configuration": entry.configuration, "status": status, "reason": reason}


def _requirement(requirement: Requirement, scenarios: list[str], plan: Plan) -> Listed:
    unshown = ProductClaims(plan.profiles.values()).skip_reason(requirement)
    status, reason = ("scenarios" if scenarios else "invariants"), None
    if requirement.binds == "interlocking":
        status = "interlocking"
    elif unshown:
        status, reason = unshown.verdict.value, unshown.reason
    elif requirement.untestable:
        status = "if seen" if requirement.passes_if_seen else "untestable"
        reason = f"{requirement.untestable} Evidence that would serve: {requirement.evidence}"
    elif requirement.rests_on:
        status, reason = "can only fail", f"rests on {', '.join(requirement.rests_on)}, which we do not hold"
    elif requirement.follows:
        status, reason = "follows", f"takes the worst verdict of {some(requirement.follows, 4)}"
    described = {
        "id": requirement.id,
        "document": requirement.document,
        "edition": requirement.edition,
        "package": requirement.package,
    }
    return described | {"summary": requirement.summary, "status": status, "reason": reason, "scenarios": scenarios}
