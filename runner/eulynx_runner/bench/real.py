"""Benches in real time, and the reference device as a process for them to face."""

import multiprocessing
import signal
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, get_args

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.mdm.mdm import Mdm
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_fixtures.timekeeping import RealTime
from eulynx_model.base import Record
from eulynx_model.checks import Check, Finding, Judgement
from eulynx_model.errors import BenchError
from eulynx_model.events import Event
from eulynx_model.expectations.base import KINDS
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_model.record import Attempt
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.standards import import_standards
from eulynx_runner.bench.locking import exclusive_devices
from eulynx_steps.phrases import phrases
from eulynx_transport.rasta.disturbance import load_scapy
from eulynx_transport.system import (
    START_METHOD,
    end_on_request,
    leave_the_process_group,
    leave_the_terminal_to_the_parent,
)

_START_S = 120


@cache
def load_everything() -> None:
    """Imports and builds what would otherwise be so on first use, and stall a scenario that is running."""
    import_standards()
    requirements()
    phrases()
    load_scapy()
    events: tuple[type[Record], ...] = get_args(get_args(Event)[0])
    models: list[type[Record]] = [Attempt, Check, Finding, Judgement, *events, *KINDS.values()]
    for model in models:
        model.model_rebuild()


@contextmanager
def real_bench(profile: Profile, lane: str = "1") -> Iterator[Bench]:
    """Opens a bench on the profile's addresses, in real time.

    Raises BenchError, or UsageError if another tester on this computer has the device.
    """
    with exclusive_devices([profile]), reserved_bench(profile, lane, may_be_shared=True) as bench:
        yield bench


@contextmanager
def reserved_bench(profile: Profile, lane: str, *, may_be_shared: bool) -> Iterator[Bench]:
    """Opens a bench for a caller that has reserved the device on this computer. Raises BenchError."""
    load_everything()
    with closing(RealTime()) as clock:
        bench = Bench(profile, clock, make_rigs(profile), lane=lane)
        bench.may_be_shared = may_be_shared
        if profile.smi:
            bench.attach(Mdm)  # it loads asyncua and the keys
        with bench:
            yield bench


@contextmanager
def reference_device(
    configuration: str | Profile, deviations: Sequence[str] = (), *, method: str = START_METHOD
) -> Iterator[Profile]:
    """Yields the profile that the device wrote for itself: the bench knows no more of it than of any other."""
    context: Any = multiprocessing.get_context(method)
    ours, theirs = context.Pipe()
    with tempfile.TemporaryDirectory(prefix="eulynx-device-") as folder, ours:
        path = Path(folder, "profile.toml")
        process = context.Process(target=_serve, args=(configuration, path, deviations, theirs))
        process.start()
        theirs.close()
        try:
            try:
                problem = ours.recv() if ours.poll(_START_S) else f"it was not ready in {_START_S} s"
            except (EOFError, OSError):
                problem = "it ended at once"
            if problem:
                raise BenchError(f"the reference device did not start: {problem}")
            yield load_profile(path)
        finally:
            with suppress(OSError):
                ours.send(None)
            process.join(5)
            process.kill()
            process.join()


def _serve(configuration: str | Profile, path: Path, deviations: Sequence[str], pipe: Connection) -> None:
    from eulynx_reference.service import serve

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    leave_the_terminal_to_the_parent()
    leave_the_process_group()
    end_on_request(pipe.poll)
    try:
        serve(configuration, path, deviations, on_ready=lambda: pipe.send(None))
    except Exception as error:
        pipe.send(str(error) or type(error).__name__)
