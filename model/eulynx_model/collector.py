"""Python's garbage collector, for work that no real clock watches."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Makes collections fewer and longer, which saves a tenth to a fifth of the time. It serves as a decorator too.

    Never use it around a bench in real time, which a long collection would stall.
    """
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if before[0] != _OBJECTS_BETWEEN_COLLECTIONS:  # two benches need not close in the order of a stack
            gc.set_threshold(*before)
