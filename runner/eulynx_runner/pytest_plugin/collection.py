"""Hands planned scenarios to pytest, as pytest-bdd tests in the plan's order."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
import pytest_bdd

from eulynx_model.record import Entry
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_runner.features.reading import FEATURES, id_of
from eulynx_runner.pytest_plugin.judging import ENTRY

SUITE_FILE = Path(__file__).parents[1] / "suite" / "test_suite.py"


class Collection:
    """The plugin that collects the planned scenarios. `features` holds the generated and added feature files."""

    def __init__(self, entries: Sequence[Entry], features: Path) -> None:
        self.entries = entries
        self.features = features

    def pytest_configure(self, config: pytest.Config) -> None:
        cited = {requirement for entry in self.entries for requirement in entry.scenario.requirements}
        for tag in {*requirements(), *CONDITIONS, *cited}:
            config.addinivalue_line("markers", tag)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makemodule(self, module_path: Path, parent: pytest.Collector) -> pytest.Module | None:
        if module_path.resolve() != SUITE_FILE.resolve():
            return None
        module = _Suite.from_parent(parent, path=module_path)
        module.plugin = self
        return module


class _Suite(pytest.Module):
    plugin: Collection

    def _getobj(self) -> ModuleType:
        """Makes one test function for each scenario or outline, in each configuration that needs it."""
        module = ModuleType("test_suite")
        for entry in self.plugin.entries:
            scenario = entry.scenario
            folder = FEATURES if scenario.origin == "suite" else self.plugin.features
            if not hasattr(module, _test_name(entry)):
                bind = pytest_bdd.scenario(scenario.feature, scenario.heading, features_base_dir=str(folder))
                setattr(module, _test_name(entry), bind(lambda: None))
        return module

    def collect(self) -> Iterable[pytest.Item]:
        items: dict[tuple[str, str], pytest.Function] = {}
        headings = {_test_name(entry): entry.scenario.heading for entry in self.plugin.entries}
        for item in super().collect():
            assert isinstance(item, pytest.Function)
            items[item.originalname, id_of(headings[item.originalname], example_of(item))] = item
        for entry in self.plugin.entries:
            item = items[_test_name(entry), entry.scenario.id]
            assign(item, entry)
            yield item


def assign(item: pytest.Item, entry: Entry) -> None:
    """Has a test run on the bench as that entry, or skips it if the entry does not fit the profile."""
    item.stash[ENTRY] = entry
    if entry.ruling:
        item.add_marker(pytest.mark.skip(reason=f"{entry.ruling.verdict}: {entry.ruling.reason}"))


def example_of(item: pytest.Function) -> dict[str, str]:
    """Returns the example of an outline that a test stands for. It is empty for a plain scenario."""
    parameters: dict[str, Any] = item.callspec.params if hasattr(item, "callspec") else {}
    return dict(parameters.get("_pytest_bdd_example", {}))


def _test_name(entry: Entry) -> str:
    """Names a test by its scenario's heading, since a scenario and several outlines may begin with one ID."""
    name = f"test {entry.scenario.heading} in {entry.configuration}"
    return re.sub(r"[\[\]:]", "-", name).replace(" ", "_")
