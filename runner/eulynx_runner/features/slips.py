"""Finds what its author meant to run, and Gherkin would leave out without a word.

Gherkin takes any line below a heading for free text unless it starts with a keyword that may stand there. So one
mistyped heading turns a whole scenario into the feature's description.
"""

import difflib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from gherkin.dialect import DIALECTS

from eulynx_runner.features.parsing import Node, parts_of
from eulynx_steps.phrases import find

_HEADINGS = ("background", "scenario", "scenarioOutline", "examples", "rule")
_STEPS = ("given", "when", "then", "and", "but")
_PLACEHOLDER = re.compile(r"<([^<>]+)>")
_CELLS = re.compile(r"(?:(?:\\.|[^\\|])*+\|)*+")
_BULLET = re.compile(r"(?:[-+\u2022\u2013>]|\(?\w{1,2}[.)])\s+")
"""What a word processor or a ticket puts before the lines of a list."""
_ALIKE = 0.75


class Slip(NamedTuple):
    line: int
    problem: str
    is_certain: bool = True
    """False if the author may well have meant it."""


def slips_in(feature: Node, lines: Sequence[str]) -> Iterator[Slip]:
    names: dict[str, int] = {}
    yield from _in_description("feature", feature, feature["language"], lines)
    for kind, part in parts_of(feature):
        line = _line(part)
        yield from _in_description(kind, part, feature["language"], lines)
        named = _step_in(part["name"], feature["language"]) if kind in ("background", "scenario") else None
        if named and named.is_exact and find(named.text):
            yield Slip(line, f"{part['name'][:80]!r} is read as a name, and would not run; give it a line of its own")
        if kind == "rule" and part["children"] and not any("scenario" in child for child in part["children"]):
            yield Slip(line, "this Rule has a Background but no scenario, so its steps would not run")
        if kind == "scenario":
            if not part["name"].strip():
                yield Slip(line, "this scenario has no name; give it one, such as `NR 1.1 A lamp fails`")
            elif (first := names.setdefault(part["name"], line)) != line:
                yield Slip(line, f"two scenarios are named {part['name']!r}, here and in line {first}; rename one")
            yield from _in_examples(part, lines)
        for step in part.get("steps", ()):
            yield from _in_rows(step.get("dataTable", {}).get("rows", ()), lines)


def _line(node: Node) -> int:
    return int(node["location"]["line"])


def _in_examples(scenario: Node, lines: Sequence[str]) -> Iterator[Slip]:
    texts = [scenario["name"]]
    for step in scenario["steps"] if scenario["examples"] else ():
        texts += [step["text"], step.get("docString", {}).get("content", "")]
        texts += [cell["value"] for row in step.get("dataTable", {}).get("rows", ()) for cell in row["cells"]]
    used = {name for text in texts for name in _PLACEHOLDER.findall(text)}
    for examples in scenario["examples"]:
        if not examples["tableBody"]:
            yield Slip(_line(examples), "these Examples have no rows, so nothing would run for them")
            continue
        header = examples["tableHeader"]
        yield from _in_rows([header, *examples["tableBody"]], lines)
        columns = Counter(cell["value"] for cell in header["cells"])
        for column, count in columns.items():
            if count > 1:
                yield Slip(_line(header), f"two columns are named {column!r}; rename one")
            elif column not in used and column != "case":
                yield Slip(_line(header), f"no step uses <{column}>, so that column is not checked", is_certain=False)
        for name in sorted(used - columns.keys()):
            yield Slip(_line(header), f"there is no column for <{name}>, so it stays as it is", is_certain=False)


def _in_rows(rows: Iterable[Node], lines: Sequence[str]) -> Iterator[Slip]:
    for row in rows:
        rest = _CELLS.sub("", lines[_line(row) - 1], count=1).strip()
        if rest and not rest.startswith("#"):
            yield Slip(_line(row), f"{rest[:60]!r} stands after the row's last |, and would be left out; close the row")


def _in_description(kind: str, part: Node, language: str, lines: Sequence[str]) -> Iterator[Slip]:
    texts = [text.strip() for text in part["description"].split("\n") if text.strip()]
    bare = [text[bullet.end() :] if (bullet := _BULLET.match(text)) else text for text in texts]
    steps = [_step_in(text, language) for text in bare]
    last = max((n for n, text in enumerate(texts) if steps[n] or text.startswith("|")), default=-1)
    takes_steps, number, has_stimulus = kind in ("scenario", "background"), _line(part), False
    for position, (text, step) in enumerate(zip(texts, steps, strict=True)):
        number = next((n + 1 for n in range(number, len(lines)) if lines[n].strip() == text), number)
        lost = f"{text[:80]!r} is read as free text, and would not run"
        if heading := _heading_in(bare[position], language):
            is_certain = takes_steps or position < last
            yield Slip(number, f'{lost}; a heading starts exactly with "{heading}:"', is_certain)
        elif takes_steps and find(bare[position]):
            yield Slip(number, f"{lost}; a step starts with a keyword")
        elif step:
            is_certain = find(step.text) is not None or (has_stimulus and step.kind == "then")
            remedy = "check its keyword" if takes_steps else "check the heading above it"
            if is_certain or takes_steps or step.is_exact:
                yield Slip(number, f"{lost}; if it is a step, {remedy}", is_certain)
            has_stimulus |= step.is_exact and step.kind in ("given", "when")
        elif text.startswith("|") and kind not in ("feature", "rule"):
            yield Slip(number, f"{lost}; a table belongs below a step or Examples", is_certain=False)


class _Step(NamedTuple):
    kind: str
    text: str
    is_exact: bool


def _step_in(text: str, language: str) -> _Step | None:
    """Reads a line as a step, whose keyword may be misspelt, or English in a file of another language."""
    keywords = _keywords(language, _STEPS)
    for keyword, kind in keywords.items():
        if text.startswith(keyword) and keyword != "* ":
            return _Step(kind, text.removeprefix(keyword).strip(), is_exact=True)
    for start, rest in _beginnings(text):
        if alike := _alike(start, keywords):
            is_a_word = alike == "* " or start.casefold() == "the"  # which is only a letter short of Then
            return None if is_a_word and not find(rest) else _Step(keywords[alike], rest, is_exact=False)
    return None


def _heading_in(text: str, language: str) -> str | None:
    """Returns the keyword of the heading that a line resembles: it stands alone, or before a colon or an ID."""
    keywords = _keywords(language, _HEADINGS)
    for start, rest in _beginnings(text):
        has_colon = re.match(rf"{re.escape(start)}\s*[:;\uff1a]", " ".join(text.split()))
        is_set_off = not rest or has_colon or re.match(r"(?:[A-Z][A-Z0-9-]* )+\S*[0-9/]", rest)
        if is_set_off and (alike := _alike(start, keywords)):
            kind = keywords[alike]
            return alike if alike in _dialect(language)[kind] else str(_dialect(language)[kind][-1])
    return None


def _beginnings(text: str) -> Iterator[tuple[str, str]]:
    """Yields the first one, two and three words, each with the rest."""
    words = re.sub(r"^([^:;\uff1a]{,30})[:;\uff1a]", r"\1 ", text).split()
    for count in range(1, min(3, len(words)) + 1):
        yield " ".join(words[:count]), " ".join(words[count:])


def _alike(start: str, keywords: Iterable[str]) -> str | None:
    by_folded = {keyword.strip().casefold(): keyword for keyword in keywords}
    close = difflib.get_close_matches(start[:40].casefold(), by_folded, n=1, cutoff=_ALIKE)
    return by_folded[close[0]] if close and close[0][0] == start[0].casefold() else None


def _dialect(language: str) -> Any:
    return DIALECTS[language]


@cache
def _keywords(language: str, kinds: tuple[str, ...]) -> dict[str, str]:
    """Returns the kind of each keyword, the longest first."""
    dialects = (_dialect("en"), _dialect(language))
    found = {keyword: kind for dialect in dialects for kind in kinds for keyword in dialect[kind]}
    return dict(sorted(found.items(), key=lambda item: -len(item[0])))
