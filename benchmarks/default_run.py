"""The default run and `--select ls`, with reference devices side by side, and `verify` against the run's own time."""

import sys
import tempfile
from pathlib import Path

from benchmarks._programs import measure, verdicts_in

TARGETS_S = {"--select ls": 30, "all suites": 150}
MEMORY_MB, REPORT_MB, VERIFY_SHARE = 2000, 10, 0.2


def main() -> int:
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, target_s in TARGETS_S.items():
            out = Path(scratch, str(target_s))
            run = measure("run", *(name.split() if name.startswith("--") else ()), "--out", out)
            verdicts, peak_mb = verdicts_in(out), max(run.memory_mb)
            count = sum(verdict["selected"] for verdict in verdicts["scenarios"])
            print(f"{name}: {count} scenarios, exit status {run.status}, {verdicts['timing']['reboots']} reboots")
            floor_s = verdicts["timing"]["floor_s"]
            print(f"  {run.seconds:.1f} s (target {target_s}), {run.seconds / floor_s:.2f} times the floor")
            print(f"  {peak_mb:.0f} MB at the peak (target {MEMORY_MB})")
            met += [run.status == 0, run.seconds <= target_s, peak_mb <= MEMORY_MB]
        verify, report_mb = measure("verify", out), (out / "report.html").stat().st_size / 1e6
    share = verify.seconds / run.seconds
    print(f"  report.html {report_mb:.1f} MB (target {REPORT_MB})")
    print(
        f"  verify {verify.seconds:.1f} s, {share:.2f} of the run (target {VERIFY_SHARE}), exit status {verify.status}"
    )
    return int(not all([*met, report_mb < REPORT_MB, share < VERIFY_SHARE, verify.status == 0]))


if __name__ == "__main__":
    sys.exit(main())
