"""The vocabulary as a pytest-bdd plugin: one step definition that hands each known phrase to its function."""

from typing import Any

from pytest_bdd import parsers, step

from eulynx_fixtures.bench import Bench
from eulynx_steps.phrases import Match, find


class _Vocabulary(parsers.StepParser):
    def is_matching(self, name: str) -> bool:
        return find(name) is not None

    def parse_arguments(self, name: str) -> dict[str, Any]:
        return {"match": find(name)}


@step(_Vocabulary("the EULYNX vocabulary"))
def perform(bench: Bench, match: Match) -> None:
    match.perform(bench)
