"""Kills the tester, a lane, or the device with its rig at random points, cuts the rig off, and fills the disk.

After each mishap nothing may hang, fail or be left running, no verdict that was announced may be lost, and after
`--resume` each scenario must have passed once and the bundle must verify. Every other round faces a device with a
fault, whose scenario must never pass. Linux only.
"""

import argparse
import os
import re
import resource
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from benchmarks._programs import PROGRAM, verdicts_in

from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reports.record.folder import read_attempts

SOUND = dict.fromkeys(("LS SD 2.1.1", "LS SD 2.1.4", "LS SD 2.1.8"), "pass")
FAULT = "late-degradation-report"
FAULTY = SOUND | {"LS SD 2.1.4": "fail"}
_SCENARIO_S = 1.5
"""About as long as one takes."""
_HUNG_S = 120
_RESUMES = 3
"""On a busy machine, a resumed run can be inconclusive too."""


class Relay:
    """Stands between the tester and the rig, so that the rig can die while the device lives on."""

    def __init__(self, port: int) -> None:
        self._listener, self._port = socket.create_server(("127.0.0.1", 0)), port
        self.port = self._listener.getsockname()[1]
        self._dead = threading.Event()
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def kill(self) -> None:
        self._dead.set()
        self._thread.join()

    def _serve(self) -> None:
        peers: dict[socket.socket, socket.socket] = {}
        while not self._dead.is_set():
            for ready in select.select([self._listener, *peers], [], [], 0.02)[0]:
                with suppress(OSError):
                    if ready is self._listener:
                        tester, rig = ready.accept()[0], socket.create_connection(("127.0.0.1", self._port))
                        peers |= {tester: rig, rig: tester}
                        for each in (tester, rig):
                            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        continue
                    if ready in peers and (data := ready.recv(65536)):
                        peers[ready].sendall(data)
                        continue
                if ready in peers:
                    other = peers.pop(ready)
                    peers.pop(other).close()
                    other.close()
        for each in (self._listener, *peers):
            each.close()


@dataclass
class Round:
    random: Random
    out: Path
    device: subprocess.Popen[str]
    relay: Relay
    run: subprocess.Popen[str]
    problems: list[str] = field(default_factory=list)

    def wait_for(self, name: str) -> None:
        while not (self.out / name).exists() and self.run.poll() is None:
            time.sleep(0.002)

    def during_the_run(self) -> None:
        """Counted from a verdict, so that the points are spread over the run however busy the machine is."""
        self.wait_for("run.json")
        finished, journal = self.random.randrange(len(SOUND)), self.out / "journals/1.jsonl"
        while finished and self.run.poll() is None:
            if journal.exists() and journal.read_bytes().count(b"\n") >= finished:
                break
            time.sleep(0.02)
        time.sleep(self.random.uniform(0, _SCENARIO_S))

    def during_the_bundle(self) -> None:
        self.wait_for("allure-results")
        time.sleep(self.random.uniform(0, 0.3))

    def kill(self, pids: list[int]) -> None:
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def fill_the_disk(self, room: int) -> None:
        for pid in _in_session(self.run.pid):
            with suppress(ProcessLookupError):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (room, room))


MISHAPS: dict[str, tuple[Callable[[Round], None], Callable[[Round], None]]] = {
    "tester killed": (Round.during_the_run, lambda at: at.run.kill()),
    "lane killed": (Round.during_the_run, lambda at: at.kill(sorted({*_in_session(at.run.pid)} - {at.run.pid}))),
    "all of ours killed": (Round.during_the_run, lambda at: at.kill(_in_session(at.run.pid))),
    "device killed": (Round.during_the_run, lambda at: at.device.kill()),
    "rig killed": (Round.during_the_run, lambda at: at.relay.kill()),
    "disk full": (Round.during_the_run, lambda at: at.fill_the_disk(at.random.randrange(60_000))),
    "killed in the bundle": (Round.during_the_bundle, lambda at: at.run.kill()),
    "disk full in the bundle": (Round.during_the_bundle, lambda at: at.fill_the_disk(at.random.randrange(2000))),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=len(MISHAPS), help="the mishaps take turns")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    began, bad = time.monotonic(), 0
    for number in range(arguments.rounds):
        turn, position = divmod(number, len(MISHAPS))
        name, faulty = list(MISHAPS)[position], bool((turn + position + arguments.seed) % 2)
        with tempfile.TemporaryDirectory(prefix="eulynx-mishap-") as folder:
            kept, problems = _play(name, faulty, Random(f"{arguments.seed}/{number}"), Path(folder))
        bad += bool(problems)
        device, outcome = "faulty" if faulty else "sound", "; ".join(problems) or "in order"
        print(f"{name:<25}{device:<7} device, {kept} of {len(SOUND)} verdicts before --resume: {outcome}", flush=True)
    print(f"{bad} of {arguments.rounds} mishaps did harm (target: 0), in {time.monotonic() - began:.0f} s")
    return int(bad > 0)


def _play(name: str, faulty: bool, random: Random, folder: Path) -> tuple[int, list[str]]:
    profile, out, right = folder / "profile.toml", folder / "out", FAULTY if faulty else SOUND
    with ExitStack() as stack:
        device, relay = stack.enter_context(_bench(profile, faulty))
        selection = [word for each in right for word in ("--select", each)]
        run = stack.enter_context(_started("run", "--profile", profile, *selection, "--out", out))
        this = Round(random, out, device, relay, run)
        for act in MISHAPS[name]:
            act(this)
        said = _ending(run, this.problems)
        kept = _decided(out)
        announced = {each for each in right if re.search(rf"left\] (pass|fail) +{each} ", said)}
        if name.endswith("bundle") and not announced:
            this.problems.append(f"no verdict was announced: {said[-300:]}")
        this.problems += [f"{each} was announced and lost" for each in announced - {each for each, _ in kept}]
        if run.returncode == 0 and (kept.keys() != right.items() or faulty or _verify(out)):
            this.problems.append("it exited with 0")
        if name in ("device killed", "rig killed"):  # otherwise the same device goes on, with any faults left set
            stack.close()
            stack.enter_context(_bench(profile, faulty))
        for _ in range(_RESUMES):
            with _started("run", "--resume", out) as resumed:
                said = _ending(resumed, this.problems)
            if resumed.returncode != 3 and len(_decided(out)) >= len(right):
                break
    decided = _decided(out)
    this.problems += [f"false {verdict} of {each}" for each, verdict in decided if verdict != right[each]]
    this.problems += [f"{each} was decided {count} times" for (each, _), count in decided.items() if count > 1]
    if _verify(out):
        this.problems.append(f"the bundle does not verify after: {said[-300:]}")
    elif (
        final := {each["id"]: each["verdict"] for each in verdicts_in(out)["scenarios"] if each["selected"]}
    ) != right:
        this.problems.append(f"the verdicts are {final} after: {said[-600:]}")
    return len(kept), this.problems


def _decided(out: Path) -> Counter[tuple[str, str]]:
    judged = (
        (read_attempt.scenario, read_attempt.judgement.verdict)
        for read_attempt in read_attempts(out)
        if read_attempt.judgement
    )
    return Counter((name, str(verdict)) for name, verdict in judged if verdict in ("pass", "fail"))


def _verify(out: Path) -> int:
    return subprocess.run([PROGRAM, "verify", out], capture_output=True).returncode


def _ending(run: subprocess.Popen[str], problems: list[str]) -> str:
    try:
        said = run.communicate(timeout=_HUNG_S)[0]
    except subprocess.TimeoutExpired:
        problems.append(f"it hung for {_HUNG_S} s")
        return ""
    deadline = time.monotonic() + 10
    while (left := _in_session(run.pid)) and time.monotonic() < deadline:
        time.sleep(0.1)
    problems += [f"{len(left)} processes were left"] * bool(left)
    problems += [f"it said: {said[-600:]}"] * ("Traceback" in said or "a fault of this tool" in said)
    return said


@contextmanager
def _bench(profile: Path, faulty: bool) -> Iterator[tuple[subprocess.Popen[str], Relay]]:
    options = ["--configuration", DEFAULT_CONFIGURATION, *["--fault", FAULT] * faulty]
    with _started("reference", "--write-profile", profile, *options) as device:
        assert device.stdout and device.stdout.readline().startswith("ready")
        before, port, after = re.split(r"(?<=http://127\.0\.0\.1:)(\d+)", profile.read_text())
        relay = Relay(int(port))
        try:
            profile.write_text(f"{before}{relay.port}{after}")
            yield device, relay
        finally:
            relay.kill()


@contextmanager
def _started(*arguments: object) -> Iterator[subprocess.Popen[str]]:
    """In a session of its own, by which all that it starts can be told from other processes."""
    command = [PROGRAM, *map(str, arguments)]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            for pid in _in_session(process.pid):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


def _in_session(session: int) -> list[int]:
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, own = path.read_text().rpartition(") ")[2].split()[:4]
            found += [int(path.parent.name)] * (int(own) == session and state != "Z")
    return found


if __name__ == "__main__":
    sys.exit(main())
