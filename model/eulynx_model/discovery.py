"""Finds the modules of a package. Commands, steps, judges, generated suites and deviations are all found this way.

So adding one means adding a file, and no list needs an entry.
"""

import importlib
import pkgutil
from functools import cache
from types import ModuleType


def module_names(package: str) -> list[str]:
    """Lists the modules of a package and of its subpackages, in order. Only the packages are imported."""
    path = importlib.import_module(package).__path__
    return sorted(module.name for module in pkgutil.walk_packages(path, f"{package}."))


@cache
def import_modules(package: str) -> tuple[ModuleType, ...]:
    return tuple(map(importlib.import_module, module_names(package)))
