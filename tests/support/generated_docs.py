"""The parts of the manual that come from the code. `python tests/support/generated_docs.py` writes them anew."""

import argparse
import re
import tempfile
from collections import Counter
from pathlib import Path

from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_runner.campaign.plan import SUITES, make_plan
from eulynx_runner.cli import make_parser

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def conditions():
    rows = [
        (f"`@{name}`", condition.reason.removeprefix("applies only to "), condition.otherwise)
        for name, condition in CONDITIONS.items()
    ]
    return table(("Tag", "Meaning", "Otherwise"), rows)


def commands():
    [choices] = [action.choices for action in make_parser()._actions if isinstance(action, argparse._SubParsersAction)]
    rows = []
    for name, parser in choices.items():
        arguments = ", ".join(f"`{_spelling(action)}`" for action in parser._actions if action.dest != "help")
        rows.append((f"`{name}`", parser.description.splitlines()[0], arguments))
    return table(("Command", "Does", "Arguments"), rows)


def _spelling(action):
    value = action.metavar or ("|".join(action.choices) if action.choices else action.dest.upper())
    return " ".join([*action.option_strings[-1:], *[value] * (action.nargs != 0)])


def suites():
    with tempfile.TemporaryDirectory() as scratch:
        counts = Counter(entry.scenario.suite for entry in make_plan((), Path(scratch)).due)
    run = [suite for suite in SUITES if counts[suite]]
    return table(
        ("Suite", *(f"`{suite}`" for suite in run), "All"), [("Scenarios", *map(counts.get, run), counts.total())]
    )


def catalogue():
    def kind(row):
        if row.binds == "interlocking":
            return 4
        return 1 if row.passes_if_seen else 3 if row.untestable else 2 if row.rests_on else 0

    rows = [row for row in requirements().values() if row.type == "Req"]
    counts = Counter((row.document, kind(row)) for row in rows)
    editions = {row.document: row.edition for row in rows}
    header = (
        "Document",
        "Edition",
        "Tested",
        "If seen",
        "Can fail, never pass",
        "No black-box test",
        "Bind the interlocking",
    )
    return table(
        header, [(name, edition, *(counts[name, each] for each in range(5))) for name, edition in editions.items()]
    )


PARTS = {"conditions": conditions, "commands": commands, "suites": suites, "catalogue": catalogue}


def refreshed(text):
    pattern = rf"(<!-- generated: ({'|'.join(PARTS)}) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda match: f"{match[1]}{PARTS[match[2]]()}\n{match[3]}", text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page.read_text()))
