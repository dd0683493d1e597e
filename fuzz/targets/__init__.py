"""One module for each parser.

`seeds()` gives valid inputs. `check(data)` returns whether the parser accepted the input. It raises only for a finding:
an error that the parser does not document, or a broken property.
"""

import importlib
import pkgutil
from types import ModuleType

NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__))


def load(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
