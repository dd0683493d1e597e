"""Reads feature files into scenarios, and refuses any that could pass without meaning to."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import accumulate
from pathlib import Path
from typing import Literal

from pytest_bdd.exceptions import GherkinParseError
from pytest_bdd.parser import FeatureParser, ScenarioTemplate

from eulynx_model.errors import UsageError
from eulynx_model.record import Scenario
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_steps.phrases import find

Origin = Literal["suite", "generated", "user"]

FEATURES = Path(str(files("eulynx_features")))
MAX_FEATURE_BYTES = 2_000_000
MAX_STEPS = 50_000
"""Of one file, with its backgrounds and examples written out."""
_HEADING = re.compile(r"(?P<id>(?:[A-Z][A-Z0-9-]* )+[^\s<>]*[0-9/][^\s<>]*) +(?P<title>.+)")
"""Words in capitals, then one with a digit or a slash: `LS SD 2.1.4`, `LS AT show/proceed`."""
_KEYWORDS = {"given": "Given", "when": "When", "then": "Then"}


@cache
def suite_scenarios() -> tuple[Scenario, ...]:
    """Those in `eulynx_features`, which no profile changes. A file's first folder names its suite."""
    paths = sorted(path.relative_to(FEATURES) for path in FEATURES.rglob("*.feature"))
    found = [each for path in paths for each in read_feature(FEATURES, path.as_posix(), path.parts[0], "suite")]
    return tuple(with_unique_ids(found))


def read_feature(folder: Path, name: str, suite: str, origin: Origin) -> list[Scenario]:
    """Raises UsageError, naming file and line."""
    path = folder / name
    try:
        if path.stat().st_size > MAX_FEATURE_BYTES:
            raise UsageError(f"{path}: a feature file has at most {MAX_FEATURE_BYTES} bytes")
        feature = FeatureParser(str(folder), name).parse()
        written = re.findall(
            r"(?m)^\s*(?:Scenario(?: Outline| Template)?|Example):\s*(.*?)\s*$", path.read_text("utf-8")
        )
    except (GherkinParseError, OSError, UnicodeError, KeyError, ValueError) as error:
        raise UsageError(f"{path}: this is no Gherkin feature: {error}") from None
    if twice := [heading for heading, count in Counter(written).items() if count > 1]:  # pytest-bdd would drop one
        raise UsageError(f"{path}: two scenarios are named {twice[0]!r}; give each its own name")
    steps = (len(each.steps) * _times(each) for each in feature.scenarios.values())
    if any(total > MAX_STEPS for total in accumulate(steps)):
        raise UsageError(f"{path}: its scenarios have more than {MAX_STEPS} steps in all; split the file")
    return [each for template in feature.scenarios.values() for each in _rows(template, path, name, suite, origin)]


def with_unique_ids(scenarios: Sequence[Scenario]) -> Sequence[Scenario]:
    seen: dict[str, Scenario] = {}
    for scenario in scenarios:
        if (first := seen.setdefault(scenario.id, scenario)) is not scenario:
            raise UsageError(f"{first.feature} and {scenario.feature} both have a scenario {scenario.id!r}")
    return scenarios


def id_of(heading: str, example: dict[str, str]) -> str:
    """A row of an outline adds its column `case`, or else all its values."""
    parts = _HEADING.fullmatch(heading)
    base = parts["id"] if parts else heading
    return f"{base}/{example.get('case') or '-'.join(example.values())}" if example else base


def _times(template: ScenarioTemplate) -> int:
    return max(1, sum(len(examples.examples) for examples in template.examples))


def _rows(template: ScenarioTemplate, path: Path, name: str, suite: str, origin: Origin) -> Iterator[Scenario]:
    where = f"{path}:{template.line_number}"
    heading = _HEADING.fullmatch(template.name)
    if not template.name.strip():
        raise UsageError(f"{where}: this scenario has no name; give it one, such as `NR 1.1 A lamp fails`")
    if heading is None and origin != "user":
        raise UsageError(f"{where}: a scenario's name starts with its ID, such as `LS SD 2.1.4`")
    shared = template.tags | template.feature.tags | (template.rule.tags if template.rule else set())
    rows = [(row, examples.tags) for examples in template.examples for row in examples.as_contexts()]
    if template.examples and not rows:
        raise UsageError(f"{where}: its Examples have no rows")
    for row, own in rows or [({}, set())]:
        tags, rendered = sorted(shared | set(own)), template.render(row)
        _check_tags(where, tags, origin)
        kinds = [step.type for step in rendered.steps]
        phrases = [match.phrase for step in rendered.steps if (match := find(step.name))]
        yield Scenario(
            id=id_of(template.name, row),
            title=rendered.name.removeprefix(heading["id"] if heading else "").strip(),
            suite=suite,
            feature=name,
            heading=template.name,
            requirements=tuple(tag for tag in tags if "." in tag),
            conditions=tuple(tag for tag in tags if tag in CONDITIONS),
            steps=tuple(
                f"{'And' if position and kinds[position - 1] == step.type else _KEYWORDS[step.type]} {step.name}"
                for position, step in enumerate(rendered.steps)
            ),
            needs=tuple(dict.fromkeys(need for each in phrases for need in each.needs)),
            restarts=any(each.restarts for each in phrases),
            origin=origin,
        )


def _check_tags(where: str, tags: Sequence[str], origin: Origin) -> None:
    """A user may cite requirements of their own, such as `@NR.4.2`."""
    for tag in tags:
        theirs = origin == "user" and "." in tag and not tag.lower().startswith("eu.")
        if not (theirs or tag in CONDITIONS or tag in requirements()):
            nearest = difflib.get_close_matches(tag, [*CONDITIONS, *requirements()], n=1)
            advice = f"did you mean @{nearest[0]}?" if nearest else "docs/writing-scenarios.md lists the tags"
            raise UsageError(f"{where}: @{tag} is neither a requirement nor a condition; {advice}")
