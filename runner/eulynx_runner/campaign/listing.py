"""What `list` shows, as plain data."""

import inspect
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eulynx_model.kinds import GENERIC_KINDS, Kind
from eulynx_model.record import Entry
from eulynx_model.text import printable, some
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.claims import ProductClaims
from eulynx_runner.campaign.means import Means
from eulynx_runner.campaign.plan import Plan, kind_of, make_plan
from eulynx_runner.campaign.profiles import load_profiles, one_of_each
from eulynx_runner.features.user_features import add_features
from eulynx_steps.phrases import find, phrases

Listed = dict[str, Any]
_WOULD_RUN = "would run"
_STEPS_ONLY_FOR: dict[str, tuple[Kind, ...]] = {
    "eulynx_steps.light_signal": ("light-signal",),
    "eulynx_steps.interlocking": ("interlocking",),
    "eulynx_steps.any_element": GENERIC_KINDS,
    "eulynx_steps.pdi": ("light-signal", *GENERIC_KINDS),
    "eulynx_steps.smi": ("light-signal", *GENERIC_KINDS),
}


def plan_for(
    profiles: Sequence[Path],
    select: Sequence[str],
    features: Sequence[Path],
    *,
    once: bool = False,
    kind: Kind | None = None,
) -> Plan:
    """Plans as `run` does, and keeps no generated file."""
    benches = one_of_each(load_profiles(profiles))
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        return make_plan(
            benches, Path(scratch), select=select, added=add_features(features, Path(scratch)), once=once, kind=kind
        )


def tables(
    profiles: Sequence[Path],
    select: Sequence[str],
    features: Sequence[Path],
    *,
    once: bool = False,
    kind: Kind | None = None,
) -> dict[str, list[Listed]]:
    plan = plan_for(profiles, select, features, once=once, kind=kind)
    means = {name: Means(profile, plan.due) for name, profile in plan.profiles.items()}
    entries = [entry for entry in plan.entries if entry.selected]
    scenarios_of = defaultdict(list)
    for entry in entries:
        for requirement in entry.scenario.requirements:
            scenarios_of[requirement].append(entry.scenario.id)
    claims = ProductClaims(plan.profiles.values())
    listed = [
        requirement
        for requirement in requirements().values()
        if claims.lists(requirement) and (not select or requirement.id in scenarios_of)
    ]
    return {
        "scenarios": [_scenario(entry, means[entry.configuration]) for entry in entries],
        "requirements": [
            _requirement(requirement, list(dict.fromkeys(scenarios_of[requirement.id])), claims)
            for requirement in listed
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
    """Returns each phrase for the plan's kind of device, with its shortest and its longest use in the scenarios."""
    kind = kind_of(list(plan.profiles.values()))
    uses = defaultdict(set)
    for text in {
        step.split(" ", 1)[1].partition(" [Eu.")[0] for entry in plan.entries for step in entry.scenario.steps
    }:
        if match := find(text):
            uses[match.phrase].add(text)
    rows = []
    for phrase in phrases():
        if not uses[phrase] and kind not in _STEPS_ONLY_FOR.get(phrase.function.__module__.rpartition(".")[0], [kind]):
            continue
        texts = sorted(uses[phrase], key=lambda text: (len(text), text)) or [phrase.pattern.pattern]
        explanation = " ".join((inspect.getdoc(phrase.function) or "").split())
        rows.append(
            {"examples": sorted({texts[0], texts[-1]}, key=len), "pattern": phrase.pattern.pattern, "help": explanation}
        )
    return rows


def _scenario(entry: Entry, means: Means) -> Listed:
    scenario, status, reason = entry.scenario, _WOULD_RUN, None
    if ruling := entry.ruling or means.to_start(scenario):
        status, reason = ruling.verdict.value, ruling.reason
    elif lacks := means.to_pass(scenario):
        status, reason = "in part", f"its telegrams are judged, but a pass also {lacks[0]}"
    described = scenario.model_dump(mode="json", include={"id", "title", "suite", "requirements", "needs"})
    return described | {"configuration": entry.configuration, "status": status, "reason": reason}


def _requirement(requirement: Requirement, scenarios: list[str], claims: ProductClaims) -> Listed:
    unshown = claims.skip_reason(requirement)
    status, reason = ("scenarios" if scenarios else "invariants"), None
    if not claims.is_bound_by(requirement):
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
