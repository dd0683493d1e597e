"""A long `explore` against the reference device: whether memory stays flat and every walk passes."""

import argparse
import statistics
import sys
import tempfile

from benchmarks._programs import measure

TARGET = 1.05


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    with tempfile.TemporaryDirectory() as scratch:
        walk = ("explore", "--seed", 30, "--minutes", parser.parse_args().minutes, "--out", scratch)
        run = measure(*walk, show=True, kind="Pss_Anon")
    fifth = len(run.memory_mb) // 5
    fifths = [statistics.median(run.memory_mb[part * fifth : (part + 1) * fifth]) for part in range(5)]
    growth = fifths[-1] / fifths[1]  # caches fill during the first
    print(f"Tester and device, by fifths of the time: {', '.join(f'{fifth:.0f}' for fifth in fifths)} MB")
    print(f"The last against the second: {growth:.3f} times (target {TARGET}), exit status {run.status}")
    return int(growth > TARGET or run.status != 0)


if __name__ == "__main__":
    sys.exit(main())
