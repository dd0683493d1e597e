"""Runs the benchmarks in turn: `python -m benchmarks [NAME [its arguments]]`. Exit 1 if a target is missed."""

import subprocess
import sys
from pathlib import Path

LONG = ("large_bundle", "soak", "endurance")
"""Run only when named: they take from five minutes to half an hour."""


def main(arguments: list[str]) -> int:
    folder = Path(__file__).parent
    names = sorted(path.stem for path in folder.glob("[a-z]*.py"))
    if arguments and arguments[0] not in names:
        print(f"choose from {', '.join(names)}", file=sys.stderr)
        return 2
    missed = []
    for name in arguments[:1] or [name for name in names if name not in LONG]:
        print(f"\n== {name}", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments[1:]], cwd=folder.parent).returncode:
            missed.append(name)
    print(f"\nMissed: {', '.join(missed)}" if missed else "\nEvery target was met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
