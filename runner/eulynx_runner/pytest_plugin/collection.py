"""Hands planned scenarios to pytest, as pytest-bdd tests in the plan's order."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import pytest
import pytest_bdd
from pytest_bdd.feature import features as parsed_features

from eulynx_model.record import Entry
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_runner.features.parsing import as_pytest_bdd, syntax_tree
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
        module, names, parsed = ModuleType("test_suite"), _test_names(self.plugin.entries), set()
        for entry in self.plugin.entries:
            scenario = entry.scenario
            folder = FEATURES if scenario.origin == "suite" else self.plugin.features
            if (path := folder / scenario.feature) not in parsed:
                parsed.add(path)
                tree = syntax_tree(path, path.read_text("utf-8"))
                assert tree
                feature = as_pytest_bdd(folder, scenario.feature, tree)
                parsed_features[feature.filename] = feature  # or pytest-bdd would parse it in its own way
            if not hasattr(module, name := names[_test_of(entry)]):
                bind = pytest_bdd.scenario(scenario.feature, scenario.heading, features_base_dir=str(folder))
                setattr(module, name, bind(lambda: None))
        return module

    def collect(self) -> Iterable[pytest.Item]:
        items: dict[tuple[str, str], pytest.Function] = {}
        names = _test_names(self.plugin.entries)
        headings = {name: test.heading for test, name in names.items()}
        for item in super().collect():
            assert isinstance(item, pytest.Function)
            items[item.originalname, id_of(headings[item.originalname], example_of(item))] = item
        for entry in self.plugin.entries:
            item = items[names[_test_of(entry)], entry.scenario.id]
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


class _Test(NamedTuple):
    feature: str
    heading: str
    configuration: str


def _test_of(entry: Entry) -> _Test:
    return _Test(entry.scenario.feature, entry.scenario.heading, entry.configuration)


def _test_names(entries: Iterable[Entry]) -> dict[_Test, str]:
    """Names each test by its heading, since a scenario and several outlines may begin with one ID."""
    names: dict[_Test, str] = {}
    taken: set[str] = set()
    for test in dict.fromkeys(map(_test_of, entries)):
        name = re.sub(r"[\[\]:]", "-", f"test {test.heading} in {test.configuration}").replace(" ", "_")
        while name in taken:
            name += "_"
        taken.add(name)
        names[test] = name
    return names
