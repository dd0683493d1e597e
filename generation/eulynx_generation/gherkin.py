"""Writes generated scenarios as Gherkin."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Draft:
    id: str
    title: str
    tags: Sequence[str]
    steps: Sequence[str]
    """Each with its own keyword, Given, When or Then. A repeated one becomes And."""


def feature_text(name: str, purpose: str, drafts: Iterable[Draft]) -> str:
    lines = [f"Feature: {name}", f"  {purpose}"]
    for draft in drafts:
        lines += [
            "",
            "  " + " ".join(f"@{tag}" for tag in dict.fromkeys(draft.tags)),
            f"  Scenario: {draft.id} {draft.title}",
        ]
        before = ""
        for step in draft.steps:
            keyword, text = step.split(" ", 1)
            lines.append(f"    {'And' if keyword == before else keyword} {text}")
            before = keyword
    return "\n".join(lines) + "\n"


def id_part(name: str) -> str:
    """Returns an aspect's or lamp's name as one part of an ID. Different names stay different."""
    return re.sub(r"[\s/<>%]", lambda match: f"%{ord(match[0]):02X}", name)
