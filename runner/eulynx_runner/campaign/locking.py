"""Keeps two runs out of one folder of evidence."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic, sleep

from eulynx_model.errors import UsageError

_PATIENCE_S = 10
"""The lanes of a run that was killed hold its lock until they have tidied up."""


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor, deadline = os.open(folder, os.O_RDONLY), monotonic() + _PATIENCE_S
    try:
        while True:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if monotonic() > deadline:
                    raise UsageError(f"another run is still writing to {folder}") from None
                sleep(0.1)
        yield
    finally:
        os.close(descriptor)
