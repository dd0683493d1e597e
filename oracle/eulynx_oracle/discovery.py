"""Finds the modules of a package and its subpackages, whose members register themselves."""

import importlib
import pkgutil
from functools import cache


@cache
def import_modules(package: str) -> tuple[str, ...]:
    path = importlib.import_module(package).__path__
    names = sorted(module.name for module in pkgutil.walk_packages(path, f"{package}."))
    for name in names:
        importlib.import_module(name)
    return tuple(names)
