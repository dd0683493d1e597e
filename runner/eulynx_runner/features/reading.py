"""Reads feature files into scenarios, and refuses any that could pass without meaning to."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Literal

from pytest_bdd.parser import ScenarioTemplate, Step

from eulynx_fixtures.prompt import tell
from eulynx_model.errors import UsageError
from eulynx_model.record import Scenario
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_oracle.light_signal.machines import GENERIC_TRANSITIONS
from eulynx_runner.features.parsing import as_pytest_bdd, syntax_tree
from eulynx_runner.features.slips import slips_in
from eulynx_runner.features.table_needs import conditions_in
from eulynx_steps.phrases import Match, find

Origin = Literal["suite", "generated", "user"]

FEATURES = Path(str(files("eulynx_features")))
MAX_FEATURE_BYTES = 2_000_000
MAX_STEPS = 50_000
"""Of one file of a user's, with its backgrounds and examples written out."""
_HEADING = re.compile(r"(?P<id>(?:[A-Z][A-Z0-9-]* )+[^\s<>]*[0-9/][^\s<>]*) +(?P<title>.+)")
"""Words in capitals, then one with a digit or a slash: `LS SD 2.1.4`, `LS AT show/proceed`."""
_KEYWORDS = {"given": "Given", "when": "When", "then": "Then"}


@cache
def suite_scenarios() -> tuple[Scenario, ...]:
    """Returns the scenarios in `eulynx_features`, which no profile changes. A file's first folder names its suite."""
    paths = sorted(path.relative_to(FEATURES) for path in FEATURES.rglob("*.feature"))
    found = [scenario for path in paths for scenario in read_feature(FEATURES, path.as_posix(), path.parts[0], "suite")]
    return tuple(with_unique_ids(found))


def read_feature(
    folder: Path,
    name: str,
    suite: str,
    origin: Origin,
    markers: Collection[str] = (),
    note: Callable[[str], None] = tell,
) -> list[Scenario]:
    """Reads one file, whose tags may also be pytest's `markers`. Raises UsageError, naming file and line.

    `note` is told of each part that will not run, where its author may have meant that.
    """
    path, is_foreign = folder / name, origin == "user"
    try:
        if is_foreign and path.stat().st_size > MAX_FEATURE_BYTES:
            raise UsageError(f"{path}: a feature file has at most {MAX_FEATURE_BYTES} bytes")
        text = path.read_text("utf-8")
    except (OSError, UnicodeError) as error:
        raise UsageError(f"{path}: this is no Gherkin feature: {error}") from None
    templates: Collection[ScenarioTemplate] = ()
    if tree := syntax_tree(path, text):
        slips = list(slips_in(tree, text.split("\n")))
        if certain := next((slip for slip in slips if slip.is_certain), None):
            raise UsageError(f"{path}:{certain.line}: {certain.problem}")
        for slip in slips if is_foreign else ():
            note(f"note: {path}:{slip.line}: {slip.problem}")
        templates = as_pytest_bdd(folder, name, tree).scenarios.values()
    if not templates:
        note(f"note: {path}: it has no scenario, and is skipped")
    if is_foreign and sum(len(template.steps) * _times(template) for template in templates) > MAX_STEPS:
        raise UsageError(f"{path}: its scenarios have more than {MAX_STEPS} steps in all; split the file")
    match = cache(find)  # generated scenarios repeat their steps many times
    return [
        scenario
        for template in templates
        for scenario in _scenarios_of(template, path, name, suite, origin, markers, match)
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
    template: ScenarioTemplate,
    path: Path,
    name: str,
    suite: str,
    origin: Origin,
    markers: Collection[str],
    match: Callable[[str], Match | None],
) -> Iterator[Scenario]:
    where = f"{path}:{template.line_number}"
    heading = _HEADING.fullmatch(template.name)
    if heading is None and origin != "user":
        raise UsageError(f"{where}: a scenario's name starts with its ID, such as `LS SD 2.1.4`")
    shared = template.tags | template.feature.tags | (template.rule.tags if template.rule else set())
    examples_and_tags = [
        (example, examples.tags) for examples in template.examples for example in examples.as_contexts()
    ]
    for example, own in examples_and_tags or [({}, set())]:
        tags, rendered = sorted(shared | set(own)), template.render(example)
        _check_tags(where, [tag for tag in tags if "." in tag or tag not in markers], origin)
        kinds = [step.type for step in rendered.steps]
        known = [(step, found.phrase) for step in rendered.steps if (found := match(step.name))]
        phrases = [phrase for _, phrase in known]
        _check_arguments(path, (step for step, _ in known))
        implied = conditions_in(step.name for step in rendered.steps)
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
            conditions=tuple(dict.fromkeys([*(tag for tag in tags if tag in CONDITIONS), *implied])),
            steps=tuple(
                f"{'And' if position and kinds[position - 1] == step.type else _KEYWORDS[step.type]} {step.name}"
                for position, step in enumerate(rendered.steps)
            ),
            needs=tuple(dict.fromkeys(need for phrase in phrases for need in phrase.needs)),
            restarts=any(phrase.restarts for phrase in phrases),
            origin=origin,
        )


def _check_arguments(path: Path, steps: Iterable[Step]) -> None:
    for step in steps:
        if step.datatable is not None or step.docstring is not None:
            remedy = "nothing in it would be checked, so write it as steps, or as a comment"
            raise UsageError(f"{path}:{step.line_number}: this step takes no table or doc string; {remedy}")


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
