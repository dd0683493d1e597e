"""How long the light commands take from start to end, against `python -c "import construct"`."""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

TARGET = 3.0
PROGRAM = str(Path(sys.executable).with_name("eulynx-conformance"))
TELEGRAM = "302400" + b"EIL".ljust(20, b"_").hex() + b"LS".ljust(20, b"_").hex() + "05"
BASELINE = "import construct"
COMMANDS = {
    BASELINE: (sys.executable, "-c", BASELINE),
    "--help": (PROGRAM, "--help"),
    "decode": (PROGRAM, "decode", TELEGRAM),
    "decode --json": (PROGRAM, "decode", "--json", TELEGRAM),
}


def seconds(command: tuple[str, ...]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21)
    rounds = parser.parse_args().rounds
    # The commands take turns, so that a change of load meets them all.
    samples = [[seconds(command) for command in COMMANDS.values()] for _ in range(rounds)]
    medians = dict(zip(COMMANDS, map(statistics.median, zip(*samples, strict=True)), strict=True))
    print(f"Start-up, medians of {rounds} (target: {TARGET:.0f} times the first)")
    for name, median in medians.items():
        print(f"  {name:<17}{median * 1000:5.0f} ms  {median / medians[BASELINE]:.2f} times")
    return int(max(medians.values()) > TARGET * medians[BASELINE])


if __name__ == "__main__":
    sys.exit(main())
