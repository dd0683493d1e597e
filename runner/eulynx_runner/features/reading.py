"""Reads feature files into scenarios, and refuses any that could pass without meaning to."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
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
from eulynx_oracle.light_signal.machines import GENERIC_TRANSITIONS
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
    """Returns the scenarios in `eulynx_features`, which no profile changes. A file's first folder names its suite."""
    paths = sorted(path.relative_to(FEATURES) for path in FEATURES.rglob("*.feature"))
    found = [scenario for path in paths for scenario in read_feature(FEATURES, path.as_posix(), path.parts[0], "suite")]
    return tuple(with_unique_ids(found))


def read_feature(folder: Path, name: str, suite: str, origin: Origin, markers: Collection[str] = ()) -> list[Scenario]:
    """Reads one file, whose tags may also be pytest's `markers`. Raises UsageError, naming file and line."""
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
    steps = (len(template.steps) * _times(template) for template in feature.scenarios.values())
    if any(total > MAX_STEPS for total in accumulate(steps)):
        raise UsageError(f"{path}: its scenarios have more than {MAX_STEPS} steps in all; split the file")
    templates = feature.scenarios.values()
    return [
        scenario for template in templates for scenario in _scenarios_of(template, path, name, suite, origin, markers)
    ]


def with_unique_ids(scenarios: Sequence[Scenario]) -> Sequence[Scenario]:
    seen: dict[str, Scenario] = {}
    for scenario in scenarios:
        if (first := seen.setdefault(scenario.id, scenario)) is not scenario:
            raise UsageError(f"{first.feature} and {scenario.feature} both have a scenario {scenario.id!r}")
    return scenarios


def id_of(heading: str, example: dict[str, str]) -> str:
    """Returns a scenario's ID. An example of an outline adds its column `case`, or else all its values."""
    parts = _HEADING.fullmatch(heading)
    base = parts["id"] if parts else heading
    return f"{base}/{example.get('case') or '-'.join(example.values())}" if example else base


def _times(template: ScenarioTemplate) -> int:
    return max(1, sum(len(examples.examples) for examples in template.examples))


def _scenarios_of(
    template: ScenarioTemplate, path: Path, name: str, suite: str, origin: Origin, markers: Collection[str]
) -> Iterator[Scenario]:
    where = f"{path}:{template.line_number}"
    heading = _HEADING.fullmatch(template.name)
    if not template.name.strip():
        raise UsageError(f"{where}: this scenario has no name; give it one, such as `NR 1.1 A lamp fails`")
    if heading is None and origin != "user":
        raise UsageError(f"{where}: a scenario's name starts with its ID, such as `LS SD 2.1.4`")
    shared = template.tags | template.feature.tags | (template.rule.tags if template.rule else set())
    examples_and_tags = [
        (example, examples.tags) for examples in template.examples for example in examples.as_contexts()
    ]
    if template.examples and not examples_and_tags:
        raise UsageError(f"{where}: its Examples have no rows")
    for example, own in examples_and_tags or [({}, set())]:
        tags, rendered = sorted(shared | set(own)), template.render(example)
        _check_tags(where, [tag for tag in tags if "." in tag or tag not in markers], origin)
        kinds = [step.type for step in rendered.steps]
        phrases = [match.phrase for step in rendered.steps if (match := find(step.name))]
        yield Scenario(
            id=id_of(template.name, example),
            title=rendered.name.removeprefix(heading["id"] if heading else "").strip(),
            suite=suite,
            feature=name,
            heading=template.name,
            requirements=tuple(
                tag for tag in tags if "." in tag and (tag in requirements() or tag not in GENERIC_TRANSITIONS)
            ),
            transitions=tuple(tag for tag in tags if tag in GENERIC_TRANSITIONS and origin != "user"),
            conditions=tuple(tag for tag in tags if tag in CONDITIONS),
            steps=tuple(
                f"{'And' if position and kinds[position - 1] == step.type else _KEYWORDS[step.type]} {step.name}"
                for position, step in enumerate(rendered.steps)
            ),
            needs=tuple(dict.fromkeys(need for phrase in phrases for need in phrase.needs)),
            restarts=any(phrase.restarts for phrase in phrases),
            origin=origin,
        )


def _check_tags(where: str, tags: Sequence[str], origin: Origin) -> None:
    """Refuses unknown tags. A user may cite requirements of their own, such as `@NR.4.2`."""
    for tag in tags:
        theirs = origin == "user" and "." in tag and not tag.lower().startswith("eu.")
        if not (
            theirs or tag in CONDITIONS or tag in requirements() or (origin != "user" and tag in GENERIC_TRANSITIONS)
        ):
            nearest = difflib.get_close_matches(tag, [*CONDITIONS, *requirements()], n=1)
            advice = f"did you mean @{nearest[0]}?" if nearest else "docs/writing-scenarios.md lists the tags"
            raise UsageError(f"{where}: @{tag} is neither a requirement nor a condition; {advice}")
