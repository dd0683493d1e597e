"""The validation record as one HTML file."""

from collections import defaultdict
from itertools import takewhile
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from eulynx_model.verdicts import Verdict
from eulynx_selftest.record import Validation

_LABEL_WIDTH = 5
"""In columns."""


def render(validation: Validation) -> str:
    columns = {scenario: number for number, scenario in enumerate(validation.scenarios)}
    caught_by = defaultdict(list)
    rows = [subject for subject in validation.subjects if not subject.equivalent]
    marks: dict[str, list[str]] = defaultdict(list)
    for y, subject in enumerate(rows):
        for trial in subject.trials:
            x = columns.setdefault(trial.column, len(columns))
            kind = "caught" if trial.failed else "passed" if trial.verdict is Verdict.PASS else "other"
            marks[kind].append(f"M{x} {y}h1v1h-1z")
            if trial.by_own_check:
                caught_by[trial.column].append(subject.name)
    groups: dict[str, int] = {}
    for scenario, x in columns.items():
        name = " ".join(takewhile(str.isupper, scenario.split()[:2])) if x < len(validation.scenarios) else "others"
        if name not in groups and x >= max(groups.values(), default=-_LABEL_WIDTH) + _LABEL_WIDTH:
            groups[name] = x
    loader = FileSystemLoader(Path(__file__).parent)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.get_template("selftest.html").render(
        record=validation,
        counts=validation.summary,
        rows=rows,
        columns=list(columns),
        groups=groups,
        marks={kind: "".join(paths) for kind, paths in marks.items()},
        caught_by=caught_by,
    )
