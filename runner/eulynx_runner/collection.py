"""Hands planned scenarios to pytest, as pytest-bdd tests in the plan's order."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType

import pytest
import pytest_bdd

from eulynx_fixtures.plugin import ENTRY
from eulynx_model.record import Entry
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CONDITIONS
from eulynx_runner.scenarios import FEATURES, id_of

SUITE_FILE = Path(__file__).with_name("suite") / "test_suite.py"


class Collection:
    """A plugin. `features` holds the generated and added feature files."""

    def __init__(self, entries: Sequence[Entry], features: Path) -> None:
        self.entries = entries
        self.features = features

    def pytest_configure(self, config: pytest.Config) -> None:
        cited = {row for entry in self.entries for row in entry.scenario.requirements}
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
        """One test function for each scenario or outline, in each configuration that needs it."""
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
            example = item.callspec.params["_pytest_bdd_example"] if hasattr(item, "callspec") else {}
            items[item.originalname, id_of(headings[item.originalname], example)] = item  # type: ignore[arg-type]
        for entry in self.plugin.entries:
            item = items[_test_name(entry), entry.scenario.id]
            item.stash[ENTRY] = entry
            if entry.ruling:
                item.add_marker(pytest.mark.skip(reason=f"{entry.ruling.verdict}: {entry.ruling.reason}"))
            yield item


def _test_name(entry: Entry) -> str:
    """Made of the ID, so that it stays the same whatever else is selected."""
    name = f"test {id_of(entry.scenario.heading, {})} in {entry.configuration}"
    return re.sub(r"[\[\]:]", "-", name).replace(" ", "_")
