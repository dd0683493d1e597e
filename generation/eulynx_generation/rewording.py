"""Makes a written suite serve another kind of device, so that each scenario is written once."""

import re
from collections.abc import Iterator
from importlib.resources import files
from typing import NamedTuple

WITHOUT_LAMPS = (
    (r"^ +(Then|And) .*\b(?:shows|showing|shown) the most restrictive aspect.*\n", r"<\1>"),
    (r"(?:<Then>(?:<And>)*)( +)And", r"\1Then"),
    (r"<(?:Then|And)>", ""),
    (r" and shows aspect 1|, at the most restrictive aspect", ""),
    (r" ?@(?:Eu\.LS\.\d+|optics)\b", ""),
    (r"^ (?=@)", "  "),
)
"""Drops the steps on lamps. An And that followed a dropped Then takes its keyword."""
AS_AN_ELEMENT = ((r"\bsignal\b", "element"), (r"\b([Aa]) element", r"\1n element"))


class Rules(NamedTuple):
    left_out: tuple[str, ...]
    """Scenario IDs, or their first parts."""
    replacements: tuple[tuple[str, str], ...]
    """Regular expressions with their replacements, applied in turn."""


def reworded(suite: str, rules: Rules) -> Iterator[tuple[str, str]]:
    """Yields the name and the new text of each feature that keeps a scenario."""
    left_out = re.compile(rf"Scenario(?: Outline)?: (?:{'|'.join(map(re.escape, rules.left_out))}) ")
    for path in sorted((files("eulynx_features") / suite).iterdir(), key=lambda path: path.name):
        if path.name.endswith(".feature"):
            parts = re.split(r"(?<=\n)\n(?=  [@S#])", path.read_text("utf-8"))
            text = "\n".join(part for part in parts if not left_out.search(part))
            for pattern, replacement in rules.replacements:
                text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
            if "  Scenario" in text:
                yield path.name, text
