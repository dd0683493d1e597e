"""Two pools of processes: few that simulate and keep the cores busy, and many that mostly wait in real time."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from eulynx_transport.system import START_METHOD

_PRELOADED = ["eulynx_selftest.faults", "eulynx_reference.service", "eulynx_transport.opcua.server"]
_LOWEST_PRIORITY = 19


@dataclass(frozen=True)
class Pools:
    simulating: ProcessPoolExecutor
    real: ProcessPoolExecutor


@contextmanager
def pools() -> Iterator[Pools]:
    """Provides the two pools. On leaving early, what has not started is dropped, and what has is ended."""
    cores = os.cpu_count() or 1
    context = multiprocessing.get_context("forkserver" if START_METHOD == "fork" else "spawn")
    context.set_forkserver_preload(_PRELOADED)
    both = Pools(
        ProcessPoolExecutor(cores, context, _begin, (_LOWEST_PRIORITY,)),
        ProcessPoolExecutor(min(4 * cores, 16), context, _begin, (0,)),
    )
    before = set(multiprocessing.active_children())
    try:
        yield both
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.terminate()
        raise
    finally:
        for pool in (both.simulating, both.real):
            pool.shutdown(cancel_futures=True)


def _begin(niceness: int) -> None:
    """Prepares a worker.

    Simulation yields to whatever runs in real time. Ctrl-C is left to the parent, and no worker outlives it.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    parent = multiprocessing.parent_process()
    assert parent

    def follow() -> None:
        parent.join()
        os._exit(3)

    threading.Thread(target=follow, daemon=True).start()
