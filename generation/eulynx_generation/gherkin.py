"""Writes generated scenarios as Gherkin."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Draft:
    id: str
    title: str
    tags: Sequence[str]
    steps: Sequence[str]
    """Each with its own keyword, Given, When or Then. A repeated one becomes And."""
    examples: Sequence[Mapping[str, object]] = ()
    """The rows of an outline, by column."""


def feature_text(name: str, purpose: str, drafts: Iterable[Draft]) -> str:
    lines = [f"Feature: {name}", f"  {purpose}"]
    for draft in drafts:
        lines += [
            "",
            "  " + " ".join(f"@{tag}" for tag in dict.fromkeys(draft.tags)),
            f"  Scenario{' Outline' * bool(draft.examples)}: {draft.id} {draft.title}",
        ]
        before = ""
        for step in draft.steps:
            keyword, text = step.split(" ", 1)
            lines.append(f"    {'And' if keyword == before else keyword} {text}")
            before = keyword
        if draft.examples:
            lines += [
                "",
                "    Examples:",
                *_table([list(draft.examples[0]), *(row.values() for row in draft.examples)]),
            ]
    return "\n".join(lines) + "\n"


def _table(rows: Sequence[Iterable[object]]) -> list[str]:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["      | " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]


def id_part(name: str) -> str:
    """Returns an aspect's or lamp's name as one part of an ID. Different names stay different."""
    return re.sub(r"[\s/<>%]", lambda match: f"%{ord(match[0]):02X}", name)
