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
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Protocol

from eulynx_fixtures.equipment import UNCLEARED
from eulynx_fixtures.prompt import tell
from eulynx_model.collector import collecting_seldom
from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Manifest
from eulynx_reports.record.folder import lanes as journalled_lanes
from eulynx_runner.bench.real import load_everything
from eulynx_runner.campaign.configuring import take_turns
from eulynx_runner.campaign.durations import estimate_s, in_bench_order
from eulynx_runner.campaign.lane import AtFailure, Lane, clear_rig, work
from eulynx_runner.campaign.messages import Judged, Ready, Stopped
from eulynx_runner.campaign.overload import OverloadWatch
from eulynx_transport.system import START_METHOD, WAKE_S, Endings, readable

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


@dataclass
class _Running:
    lane: Lane
    process: BaseProcess
    ending: Connection
    """A word on it asks the lane to end."""
    ready: bool = False
    """From then on it may have set a fault."""


def default_lanes() -> int:
    """Says how many lanes to use. A lane mostly waits, so a core carries many, if they share their memory."""
    cores = os.cpu_count() or 1
    return min(12 * cores, 24) if START_METHOD == "fork" else min(2 * cores, 12)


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
        manifest: Manifest | None = None,
        at_failure: AtFailure | None = None,
        feed: Path | None = None,
    ) -> None:
        self._context: Any = multiprocessing.get_context(START_METHOD)
        at_failure = at_failure or AtFailure()
        # There is one terminal for the console.
        self._max_lanes = 1 if at_failure.pause else max_lanes or len(benches) or default_lanes()
        self._watcher, self._profiles = watcher, profiles
        self._outcome = CampaignResult()
        self._running: dict[Connection, _Running] = {}
        self._overload = OverloadWatch()
        self._is_ending = False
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
            Lane(str(number), name, profile, folder, work_of[name], taken[name], deviations, manifest, at_failure, feed)
            for number, (name, profile) in enumerate(wanted, first)
        ]

    def run(self) -> CampaignResult:
        _preload([self._profiles[lane.configuration] for lane in self._waiting if lane.profile is None])
        with Endings(self.interrupt):  # so that the lanes tidy up
            try:
                while not self._is_ending and self._start_lanes():
                    self._poll()
            finally:
                self._end_lanes()
        return self._outcome

    def interrupt(self) -> None:
        self._outcome.interrupted = self._is_ending = True

    @staticmethod
    def _at_benches(work_of: dict[str, list[Entry]], benches: Sequence[Profile]) -> list[tuple[str, Profile | None]]:
        for entries in work_of.values():
            entries[:] = in_bench_order(entries)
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
            at_work = sum(running.lane.configuration == lane.configuration for running in self._running.values())
            failed = lane.profile is None and lane.configuration in self._outcome.stopped
            if failed or not left or (lane.profile is None and at_work >= left):
                self._waiting.remove(lane)
            elif len(self._running) < self._max_lanes and not self._shares_a_bench(lane) and not self._is_ending:
                self._waiting.remove(lane)
                ours, theirs = self._context.Pipe()
                their_ending, ending = self._context.Pipe(duplex=False)
                process = self._context.Process(target=work, args=(lane, theirs, their_ending))
                with theirs, their_ending:
                    process.start()
                self._running[ours] = _Running(lane, process, ending)
        return bool(self._running)

    def _shares_a_bench(self, lane: Lane) -> bool:
        busy = {address for running in self._running.values() for address in _addresses(running.lane)}
        in_turn = any(take_turns(lane.profile, running.lane.profile) for running in self._running.values())
        return in_turn or not busy.isdisjoint(_addresses(lane))

    def _poll(self) -> None:
        for pipe in readable(list(self._running), 2 * WAKE_S):
            self._receive(pipe)
        for pipe, running in list(self._running.items()):
            if not running.process.is_alive() and not readable([pipe], 0):  # its device may hold the pipe open
                self._reap(pipe)
        if all(running.ready for running in self._running.values()):  # starting up would stall the early ones
            while self._held:
                with suppress(OSError):
                    self._held.pop().send(None)

    def _receive(self, pipe: Connection) -> None:
        lane = self._running[pipe].lane
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            self._reap(pipe)
            return
        if isinstance(message, Judged):
            self._watcher.judged(lane.configuration, message, len(self._running))
            if not self._is_ending and (reason := self._overload.note(lane.name, held_up=message.held_up)):
                self._is_ending = True
                self._stop(lane, reason)
        elif isinstance(message, Ready):
            self._running[pipe].ready = True
            self._held.append(pipe)
        elif isinstance(message, Stopped):
            self._stop(lane, message.reason)
            if message.whole_run:
                self._is_ending = True
                for other in (*self._waiting, *(running.lane for running in self._running.values())):
                    self._outcome.stopped.setdefault(other.configuration, message.reason)
        else:
            self._outcome.profiles.setdefault(lane.configuration, message)

    def _reap(self, pipe: Connection) -> None:
        running = self._running.pop(pipe)
        lane, process = running.lane, running.process
        pipe.close()
        process.join()
        running.ending.close()
        if process.exitcode:
            rig = self._clear_rig(lane.profile) if running.ready and lane.profile and lane.profile.rigs else ""
            if rig or not self._is_ending:
                self._stop(
                    lane, f"its test process ended with status {process.exitcode}{rig}; go on with `run --resume`"
                )

    def _clear_rig(self, profile: Profile) -> str:
        """Clears the rig of a lane that was killed, and returns a clause that says how that went."""
        ours, theirs = self._context.Pipe(duplex=False)
        process = self._context.Process(target=clear_rig, args=(profile, theirs))
        with theirs:
            process.start()
        try:
            problem = ours.recv() if readable([ours], _TIDYING_S) else f"it took more than {_TIDYING_S} s"
        except (EOFError, OSError):
            problem = "the process that tried it ended too"
        ours.close()
        process.kill()
        process.join()
        if problem is None:
            return ", and the rig has been cleared"
        tell(f"WARNING: {UNCLEARED}: {problem}")
        return f", and {UNCLEARED}"

    def _stop(self, lane: Lane, reason: str) -> None:
        if lane.configuration not in self._outcome.stopped:
            self._outcome.stopped[lane.configuration] = reason
            self._watcher.stopped(lane.configuration, reason)

    def _end_lanes(self) -> None:
        self._is_ending = True
        for running in self._running.values():
            with suppress(OSError):
                running.ending.send(None)
        deadline = time.monotonic() + _TIDYING_S
        try:
            while self._running and time.monotonic() < deadline:
                self._poll()
        finally:
            for running in self._running.values():
                running.process.kill()
            for pipe in list(self._running):
                self._reap(pipe)


def _addresses(lane: Lane) -> set[str]:
    channels = lane.profile.rasta.channels if lane.profile else ()
    return {
        address for channel in channels for address in (channel.local, channel.remote) if not address.endswith(":0")
    }


@collecting_seldom()
def _preload(references: Sequence[Profile]) -> None:
    """Loads once what all lanes need, so that they share its memory. `references` are the devices that they start."""
    load_everything()
    of_references = ["eulynx_reference.service", "eulynx_fixtures.rigs.http"] * bool(references)
    for module in ("pytest_bdd.plugin", *of_references):
        importlib.import_module(module)
    if START_METHOD == "fork" and any(profile.smi for profile in references):
        importlib.import_module("eulynx_transport.opcua.standard_nodes").build_ahead()
    gc.freeze()
