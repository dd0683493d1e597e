"""Runs what is due in lanes, side by side where they have a device each and in turn where they share one.

A lane is a process with one device and one journal. The lanes of a configuration share one list of scenarios, and each
claims the next that is free. They write their own journals and send the campaign only their progress, so a campaign
that is killed loses no verdict.
"""

import gc
import importlib
import math
import multiprocessing
import os
import random
import signal
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Protocol

from eulynx_model.profile import Profile
from eulynx_model.record import Entry
from eulynx_reports.record.folder import lanes as journalled_lanes
from eulynx_runner.bench.real import START_METHOD, load_everything
from eulynx_runner.campaign.lane import Judged, Lane, Ready, Stopped, work
from eulynx_runner.campaign.plan import estimate_s

_SHORTEST_LANE_S = 10
"""Less work than this is not worth starting a reference device for."""
_TIDYING_S = 60


class Watcher(Protocol):
    def judged(self, configuration: str, message: Judged, lanes: int) -> None: ...

    def stopped(self, configuration: str, reason: str) -> None: ...


@dataclass
class CampaignResult:
    profiles: dict[str, Profile] = field(default_factory=dict)
    """As the first lane of each configuration used it."""
    stopped: dict[str, str] = field(default_factory=dict)
    interrupted: bool = False


def default_lanes() -> int:
    """Says how many lanes to use. A lane mostly waits, so a core carries many."""
    return min(12 * (os.cpu_count() or 1), 24)


class Campaign:
    """Starts and supervises lanes. With no `benches`, each lane starts a reference device with these `deviations`."""

    def __init__(
        self,
        folder: Path,
        due: Sequence[Entry],
        profiles: Mapping[str, Profile],
        benches: Sequence[Profile],
        watcher: Watcher,
        *,
        max_lanes: int | None = None,
        seed: int | None = None,
        deviations: tuple[str, ...] = (),
    ) -> None:
        self._context: Any = multiprocessing.get_context(START_METHOD)
        self._max_lanes = max_lanes or (len(benches) or default_lanes())
        self._watcher = watcher
        self._outcome = CampaignResult()
        self._running: dict[Connection, tuple[Lane, BaseProcess]] = {}
        self._starting: set[Connection] = set()
        self._held: list[Connection] = []
        first = 1 + max((int(name) for name in journalled_lanes(folder) if name.isdigit()), default=0)
        work_of: dict[str, list[Entry]] = defaultdict(list)
        for entry in due:
            work_of[entry.configuration].append(entry)
        wanted = self._at_benches(work_of, benches) if benches else self._at_references(work_of, profiles)
        for entries in work_of.values() if seed is not None else ():
            random.Random(seed).shuffle(entries)
        taken = {name: self._context.Array("b", len(entries)) for name, entries in work_of.items()}
        self._waiting = [
            Lane(str(number), name, profile, folder, work_of[name], taken[name], deviations)
            for number, (name, profile) in enumerate(wanted, first)
        ]

    def run(self) -> CampaignResult:
        _preload(with_reference=any(lane.profile is None for lane in self._waiting))
        with self._interruptible():
            try:
                while self._start_lanes():
                    self._poll(timeout=0.2)
                    if self._outcome.interrupted:
                        break
            finally:
                self._end_lanes()
        return self._outcome

    @staticmethod
    def _at_benches(work_of: dict[str, list[Entry]], benches: Sequence[Profile]) -> list[tuple[str, Profile | None]]:
        for entries in work_of.values():  # what needs no reboot comes first, so most verdicts are known early
            entries.sort(key=lambda entry: entry.scenario.restarts)
        return [(profile.configuration, profile) for profile in benches if profile.configuration in work_of]

    def _at_references(
        self, work_of: dict[str, list[Entry]], profiles: Mapping[str, Profile]
    ) -> list[tuple[str, Profile | None]]:
        """Plans lanes on reference devices.

        Each configuration gets lanes by its share of the work, and more that start as others end.
        """
        lengths = {}
        for name, entries in work_of.items():
            entries.sort(key=lambda entry: -estimate_s(entry.scenario, profiles[entry.configuration]))
            lengths[name] = sum(estimate_s(entry.scenario, profiles[name]) for entry in entries)
        counts = {
            name: min(len(work_of[name]), math.ceil(length / _SHORTEST_LANE_S)) for name, length in lengths.items()
        }
        for name in counts:
            if profiles[name].smi:  # OPC UA keeps a core busy at both ends, while the device's timers run
                counts[name] = min(counts[name], 2 * (os.cpu_count() or 1))
        shares = [(lengths[name] / (number + 0.01), name) for name, count in counts.items() for number in range(count)]
        return [(name, None) for _, name in sorted(shares, reverse=True)]

    def _start_lanes(self) -> bool:
        """Starts the lanes that can start, and says whether any is running."""
        for lane in list(self._waiting):
            left = sum(not taken for taken in lane.taken.get_obj())
            at_work = sum(running.configuration == lane.configuration for running, _ in self._running.values())
            failed = lane.profile is None and lane.configuration in self._outcome.stopped
            if failed or not left or (lane.profile is None and at_work >= left):
                self._waiting.remove(lane)
            elif (
                len(self._running) < self._max_lanes
                and not self._shares_a_bench(lane)
                and not self._outcome.interrupted
            ):
                self._waiting.remove(lane)
                ours, theirs = self._context.Pipe()
                process = self._context.Process(target=work, args=(lane, theirs))
                process.start()
                theirs.close()
                self._running[ours] = (lane, process)
                self._starting.add(ours)
        return bool(self._running)

    def _shares_a_bench(self, lane: Lane) -> bool:
        busy = {address for running, _ in self._running.values() for address in _addresses(running)}
        return not busy.isdisjoint(_addresses(lane))

    def _poll(self, timeout: float) -> None:
        for pipe in wait(list(self._running), timeout):
            assert isinstance(pipe, Connection)
            self._receive(pipe)
        for pipe, (_, process) in list(self._running.items()):
            if not process.is_alive() and not pipe.poll():  # its device may hold the pipe open a little longer
                self._reap(pipe)
        if self._starting.isdisjoint(self._running):  # starting up takes much CPU, and would stall the early ones
            while self._held:
                with suppress(OSError):
                    self._held.pop().send(None)

    def _receive(self, pipe: Connection) -> None:
        lane = self._running[pipe][0]
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            self._reap(pipe)
            return
        if isinstance(message, Judged):
            self._watcher.judged(lane.configuration, message, len(self._running))
        elif isinstance(message, Ready):
            self._starting.discard(pipe)
            self._held.append(pipe)
        elif isinstance(message, Stopped):
            self._stop(lane, message.reason)
        else:
            self._outcome.profiles.setdefault(lane.configuration, message)

    def _reap(self, pipe: Connection) -> None:
        lane, process = self._running.pop(pipe)
        pipe.close()
        process.join()
        if process.exitcode and not self._outcome.interrupted:
            self._stop(lane, f"its test process ended with status {process.exitcode}; go on with `run --resume`")

    def _stop(self, lane: Lane, reason: str) -> None:
        if lane.configuration not in self._outcome.stopped:
            self._outcome.stopped[lane.configuration] = reason
            self._watcher.stopped(lane.configuration, reason)

    def _end_lanes(self) -> None:
        for _, process in self._running.values():
            process.terminate()
        deadline = time.monotonic() + _TIDYING_S
        try:
            while self._running and time.monotonic() < deadline:
                self._poll(timeout=0.2)
        finally:
            for _, process in self._running.values():
                process.kill()
                process.join()

    @contextmanager
    def _interruptible(self) -> Iterator[None]:
        """Catches Ctrl-C, SIGTERM and a closed terminal, so that the lanes tidy up and the evidence is written."""

        def interrupt(*ignored: object) -> None:
            self._outcome.interrupted = True

        numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
        heeded = [
            number for number in numbers if signal.getsignal(number) is not signal.SIG_IGN or number == signal.SIGINT
        ]
        before = {number: signal.signal(number, interrupt) for number in heeded}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)


def _addresses(lane: Lane) -> set[str]:
    channels = lane.profile.rasta.channels if lane.profile else ()
    return {
        address for channel in channels for address in (channel.local, channel.remote) if not address.endswith(":0")
    }


def _preload(*, with_reference: bool) -> None:
    """Imports once what all lanes need, so that they share its memory."""
    load_everything()
    for module in ("pytest_bdd.plugin", *(["eulynx_reference.service", "eulynx_fixtures.rigs.http"] * with_reference)):
        importlib.import_module(module)
    gc.freeze()
