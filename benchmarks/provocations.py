"""What the walks and the suites `races`, `endurance` and `robustness` cost on a bench, in simulated time."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks._supplier import BOOT_S, played, supplier_profile

from eulynx_oracle.floor import reboots
from eulynx_oracle.roll_up import judgement_of
from eulynx_runner.campaign.plan import make_plan

TARGET_MINUTES = 15


def main() -> int:
    profile = supplier_profile()
    with tempfile.TemporaryDirectory() as scratch:
        plan = make_plan(
            [profile], Path(scratch), select=["LS SD 2.1.1", "LS AT walk", "races", "endurance", "robustness"]
        )
    scenarios = [entry.scenario for entry in plan.due]
    suites = {scenario.id: scenario.suite for scenario in scenarios}
    seconds, verdicts, restarts = Counter[str](), Counter[str](), 0
    for attempt in played(profile, scenarios):
        if suites[attempt.scenario] != "ls":  # that one only waits for the first boot
            seconds[suites[attempt.scenario]] += attempt.end - attempt.start - BOOT_S * reboots(attempt)
            verdicts[judgement_of(attempt).verdict] += 1
            restarts += reboots(attempt)
    minutes = seconds.total() / 60
    print(", ".join(f"{suite} {spent:.0f} s" for suite, spent in seconds.items()))
    print(f"{minutes:.1f} minutes and {restarts} reboots (target {TARGET_MINUTES} minutes, reboots apart)")
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))
    return int(minutes > TARGET_MINUTES or set(verdicts) != {"pass"})


if __name__ == "__main__":
    sys.exit(main())
