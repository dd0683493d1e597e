"""Parses Gherkin for pytest-bdd, which by itself refuses some valid files and drops parts of others."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gherkin.errors import CompositeParserException, ParserError
from gherkin.parser import Parser
from pytest_bdd.gherkin_parser import GherkinDocument
from pytest_bdd.parser import Feature, FeatureParser
from pytest_bdd.types import STEP_TYPE_BY_PARSER_KEYWORD

from eulynx_model.errors import UsageError

Node = dict[str, Any]
"""A part of Gherkin's syntax tree."""


def syntax_tree(path: Path, text: str) -> Node | None:
    """Returns the feature, or None if the text has only comments. Raises UsageError, naming the line."""
    try:
        document: Any = Parser().parse(text)
    except ParserError as raised:
        error: Any = raised.errors[0] if isinstance(raised, CompositeParserException) else raised
        raise UsageError(f"{path}:{error.location['line']}: this is no Gherkin: {_in_words(str(error))}") from None
    feature: Node | None = document.get("feature")
    return feature


def parts_of(parent: Node) -> Iterator[tuple[str, Node]]:
    """Yields each rule, background, scenario and table of examples in a feature, in order, with its kind."""
    for child in parent["children"]:
        for kind, part in child.items():
            yield kind, part
            yield from parts_of(part) if kind == "rule" else (("examples", table) for table in part.get("examples", ()))


def as_pytest_bdd(folder: Path, name: str, tree: Node) -> Feature:
    _continue_keywords(tree, "Context")
    return _Parser(folder, name, tree).parse()


class _Parser(FeatureParser):
    def __init__(self, folder: Path, name: str, tree: Node) -> None:
        super().__init__(str(folder), name)
        self._tree = tree

    def _parse_feature_file(self) -> GherkinDocument:
        return GherkinDocument.from_dict({"feature": self._tree, "comments": []})


def _continue_keywords(parent: Node, before: str) -> None:
    """Gives each And, But and * the kind of the step before it, which may be a background's. The first is a Given."""
    for child in parent["children"]:
        if "rule" in child:
            _continue_keywords(child["rule"], before)
            continue
        kind = before
        for step in (child.get("background") or child["scenario"])["steps"]:
            kind = step["keywordType"] if step["keywordType"] in STEP_TYPE_BY_PARSER_KEYWORD else kind
            step["keywordType"] = kind
        before = kind if "background" in child else before


def _in_words(message: str) -> str:
    problem = message.partition("): ")[2]
    expected, got, line = problem.partition(", got ")
    if not got:
        return "the file ends in a doc string, or after a tag" if "end of file" in problem else problem
    if "#FeatureLine" in expected:
        return f'{line[:100]} stands before "Feature:"; for another language, start as in "# language: de"'
    return f"{line[:100]} cannot stand here; check its keyword, the colon after a heading, and the order"
