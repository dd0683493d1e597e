"""The one table of names that a released manual mentioned and that have moved since.

Each package that has lost a module installs the finder here as it is imported, and the finder answers for that module.
"""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

MOVED = {
    "eulynx_oracle.machines": "eulynx_oracle.light_signal.machines",
    "eulynx_oracle.machines.hypotheses": "eulynx_oracle.light_signal.tracking.hypotheses",
    "eulynx_oracle.trace": "eulynx_oracle.timeline",
    "eulynx_oracle.trace:Trace": "eulynx_oracle.timeline:Timeline",
    "eulynx_reports.allure_results": "eulynx_reports.views.allure.results",
    "eulynx_reports.intake": "eulynx_reports.record.intake",
    "eulynx_reports.junit": "eulynx_reports.views.junit",
    "eulynx_runner.benches": "eulynx_runner.bench.real",
    "eulynx_runner.generators": "eulynx_generation.suites",
    "eulynx_runner.plan": "eulynx_runner.campaign.plan",
    "eulynx_runner.playing": "eulynx_runner.bench.playing",
    "eulynx_runner.scenarios": "eulynx_runner.features.reading",
    "eulynx_runner.simulation": "eulynx_runner.bench.simulated",
    "eulynx_runner.transitions": "eulynx_generation.transitions",
    "eulynx_runner.transitions.__main__": "eulynx_generation.transitions.__main__",
    "eulynx_steps.expectations": "eulynx_steps.light_signal.expectations",
}
"""By the old name, the present one. A colon parts a module from a name in it."""


def _moved_name(module: str, name: str) -> Any:
    """Returns what an old module had under that name. Raises AttributeError."""
    if target := MOVED.get(f"{module}:{name}"):
        return pkgutil.resolve_name(target)
    if module in MOVED and not name.startswith("__"):
        return getattr(importlib.import_module(MOVED[module]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=not name.endswith("__main__")) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: _moved_name(module.__name__, name)

    def get_code(self, name: str) -> CodeType:
        """Lets `python -m` run a module by its old name."""
        return compile(f"import runpy; runpy.run_module({MOVED[name]!r}, run_name='__main__')", name, "exec")


_FINDER = _Finder()


def install() -> None:
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
