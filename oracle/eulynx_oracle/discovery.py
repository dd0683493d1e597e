"""Finds the modules of a package and its subpackages, whose members register themselves."""

import importlib
import pkgutil
from functools import cache

_STANDARDS = ("rasta", "pdi", "smi", "light_signal")


@cache
def import_modules(package: str) -> tuple[str, ...]:
    path = importlib.import_module(package).__path__
    names = sorted(module.name for module in pkgutil.walk_packages(path, f"{package}."))
    for name in names:
        importlib.import_module(name)
    return tuple(names)


def import_standards() -> None:
    """Have every judge and every invariant register itself."""
    for standard in _STANDARDS:
        import_modules(f"{__package__}.{standard}")
