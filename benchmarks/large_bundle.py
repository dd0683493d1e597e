"""The memory that `verify` takes for a bundle of ten times the default run.

The bundle holds each configuration of one run ten times, under new names and at later times.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from benchmarks._programs import PROGRAM, measure

from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.folder import append_attempts, claim, read_attempts, read_manifest, write_manifest

MEMORY_MB = 500


def multiply(run: Path, out: Path, times: int) -> None:
    manifest, profiles, entries = read_manifest(run), {}, []
    claim(out)
    for copy in range(times):
        renamed = {name: {"configuration": f"{name}-{copy}"} for name in manifest.profiles}
        profiles |= {f"{name}-{copy}": own.model_copy(update=renamed[name]) for name, own in manifest.profiles.items()}
        entries += [entry.model_copy(update=renamed[entry.configuration]) for entry in manifest.entries]
        append_attempts(
            out,
            (
                attempt.model_copy(
                    update=renamed[attempt.configuration]
                    | {"lane": f"{copy}-{attempt.lane}", "started": attempt.started + timedelta(days=copy)}
                )
                for attempt in read_attempts(run)
            ),
        )
    write_manifest(out, manifest.model_copy(update={"profiles": profiles, "entries": tuple(entries), "journals": {}}))
    write_bundle(out)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", type=Path, help="the bundle of a default run by this code, to spare making one")
    parser.add_argument("--times", type=int, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        run, out = arguments.run or Path(scratch, "run"), Path(scratch, "large")
        if not arguments.run:
            measure("run", "--out", run)
        # In a process of its own, since a child inherits its parent's peak of memory.
        maker = multiprocessing.Process(target=multiply, args=(run, out, arguments.times))
        maker.start()
        maker.join()
        if maker.exitcode:
            return 1
        journals_mb = sum(path.stat().st_size for path in out.glob("journals/*")) / 1e6
        print(f"{journals_mb:.0f} MB of journals, report.html {(out / 'report.html').stat().st_size / 1e6:.0f} MB")
        began = time.perf_counter()
        with subprocess.Popen([PROGRAM, "verify", out], stdout=subprocess.DEVNULL) as process:
            _, ending, usage = os.wait4(process.pid, 0)
    status, peak_mb = os.waitstatus_to_exitcode(ending), usage.ru_maxrss / 1024
    print(f"verify: {peak_mb:.0f} MB at the peak (target {MEMORY_MB}), exit status {status}")
    print(f"  {time.perf_counter() - began:.0f} s, {usage.ru_utime + usage.ru_stime:.0f} s of processor time")
    return int(status != 0 or peak_mb >= MEMORY_MB)


if __name__ == "__main__":
    sys.exit(main())
