"""The one table of names that a released manual mentioned and that have moved since.

Each package installs the finder here as it is imported. The finder answers for a module that is gone, and gives a
module that still exists the names that it has lost.
"""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "eulynx_oracle.machines": "eulynx_oracle.light_signal.machines",
    "eulynx_oracle.machines.hypotheses": "eulynx_oracle.light_signal.tracking.hypotheses",
    "eulynx_oracle.trace": "eulynx_oracle.timeline",
    "eulynx_oracle.trace:Trace": "eulynx_oracle.timeline:Timeline",
}
"""By the old name, the present one. A colon parts a module from a name in it."""


def moved_name(module: str, name: str) -> Any:
    """What an old module had under that name. Raises AttributeError."""
    if target := MOVED.get(f"{module}:{name}"):
        return pkgutil.resolve_name(target)
    if module in MOVED and not name.startswith("__"):
        return getattr(importlib.import_module(MOVED[module]), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: moved_name(module.__name__, name)


_FINDER = _Finder()


def install() -> None:
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
