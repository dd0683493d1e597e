"""Starts the program, and watches its time, its memory and the machine's load. Linux only."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = str(Path(sys.executable).with_name("eulynx-conformance"))


@dataclass(frozen=True)
class Measured:
    status: int
    seconds: float
    memory_mb: list[float]
    """Of all its processes together, every two seconds. A page that several share counts once (PSS)."""


def measure(*arguments: object, show: bool = False, kind: str = "Pss") -> Measured:
    """`Pss_Anon` leaves out program files, whose share changes as other programs come and go."""
    began, memory = time.perf_counter(), []
    output = None if show else subprocess.DEVNULL
    with subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=output) as process:
        while True:
            try:
                return Measured(process.wait(2), time.perf_counter() - began, memory)
            except subprocess.TimeoutExpired:
                memory.append(sum(_memory_mb(pid, kind) for pid in _family(process.pid)))


def verdicts_in(folder: Path) -> Any:
    return json.loads((folder / "verdicts.json").read_text())


@contextmanager
def reference(profile: Path) -> Iterator[None]:
    with subprocess.Popen([PROGRAM, "reference", "--write-profile", profile], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout and process.stdout.readline().startswith(b"ready")
            yield
        finally:
            process.terminate()


@contextmanager
def saturated() -> Iterator[None]:
    """One spinning process for each core, at the same priority as ours."""
    with ExitStack() as stack:
        for _ in range(os.cpu_count() or 1):
            spinner = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(spinner.kill)
        yield


def _family(pid: int) -> list[int]:
    parents = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            parents[int(path.parent.name)] = int(path.read_text().rpartition(") ")[2].split()[1])
    family = [pid]
    for member in family:
        family += [child for child, parent in parents.items() if parent == member]
    return family


def _memory_mb(pid: int, kind: str) -> float:
    with suppress(OSError, StopIteration):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        return int(next(line for line in lines if line.startswith(f"{kind}:")).split()[1]) / 1024
    return 0
