"""Benches in real time, and the reference device as a process for them to face."""

import multiprocessing
import os
import signal
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_fixtures.timekeeping import RealTime
from eulynx_model.errors import BenchError
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_reference.profiles import CONFIGURATIONS
from eulynx_runner.playing import play
from eulynx_runner.scenarios import suite_scenarios
from eulynx_runner.simulation import simulated_bench

START_METHOD = "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"
"""Forked processes share the memory and the imports of their parent, which must have no threads yet."""
_START_S = 120


@cache
def warm_up() -> None:
    """Much is imported and built on first use, which would stall a real scenario. A simulated one gets it done."""
    with simulated_bench(CONFIGURATIONS[0]) as bench:
        play(bench, next(each for each in suite_scenarios() if each.id == "LS SD 2.1.4")).model_dump_json()


@contextmanager
def real_bench(profile: Profile, lane: str = "1") -> Iterator[Bench]:
    warm_up()
    with closing(RealTime()) as clock, Bench(profile, clock, make_rigs(profile), lane=lane) as bench:
        yield bench


@contextmanager
def reference_device(
    configuration: str | Profile, deviations: Sequence[str] = (), *, method: str = START_METHOD
) -> Iterator[Profile]:
    """Yields the profile that the device wrote for itself: the bench knows no more of it than of any other."""
    context: Any = multiprocessing.get_context(method)
    ours, theirs = context.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="eulynx-device-") as folder, ours:
        path = Path(folder, "profile.toml")
        process = context.Process(target=_serve, args=(configuration, path, deviations, theirs))
        process.start()
        theirs.close()
        try:
            try:
                problem = ours.recv() if ours.poll(_START_S) else f"it was not ready in {_START_S} s"
            except EOFError:
                problem = "it ended at once"
            if problem:
                raise BenchError(f"the reference device did not start: {problem}")
            yield load_profile(path)
        finally:
            process.terminate()
            process.join(5)
            process.kill()
            process.join()


def _serve(configuration: str | Profile, path: Path, deviations: Sequence[str], pipe: Connection) -> None:
    from eulynx_reference.service import serve

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)  # Ctrl-C is for the tester, which still needs the device while it tidies up
    try:
        serve(configuration, path, deviations, on_ready=lambda: pipe.send(None), exit_with_parent=True)
    except Exception as error:
        pipe.send(str(error) or type(error).__name__)
