"""Suite `ls` against one device: the whole command's time against the floor that its own trace gives."""

import sys
import tempfile
from pathlib import Path

from benchmarks._programs import measure, reference, verdicts_in

TARGET = 1.10


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch, reference(profile := Path(scratch, "profile.toml")):
        run = measure("run", "--profile", profile, "--select", "ls", "--out", out := Path(scratch, "out"))
        timing = verdicts_in(out)["timing"]
    ratio = run.seconds / timing["floor_s"]
    print(f"{run.seconds:.1f} s against a floor of {timing['floor_s']:.1f} s: {ratio:.3f} times (target {TARGET:.2f})")
    print(f"{timing['reboots']} reboots, exit status {run.status}")
    return int(ratio > TARGET or run.status != 0)


if __name__ == "__main__":
    sys.exit(main())
