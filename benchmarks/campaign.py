"""A campaign to `passed` with `--once`, for eight aspects, a boot of a minute and the standard's timers.

It runs on the simulated clock. Suite `smi` needs real sockets, so it is not played: its share is the estimate of
`plan`, and its verdicts are those of the forecast.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks._supplier import played, supplier_profile

from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.floor import reboots
from eulynx_oracle.roll_up import conclude
from eulynx_runner.campaign.durations import cost_of, in_bench_order
from eulynx_runner.campaign.forecast import forecast
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.identity import new_manifest

TARGET_HOURS, TARGET_REBOOTS, TARGET_ERROR = 3, 70, 0.15
CONFIGURATIONS = (
    "day-changeable-stepwise-dark",
    "night-fixed-stepwise-dark-tls-ipv6",
    "day-changeable-stepwise-dark-mdm",
)


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        plan = make_plan([supplier_profile(name, indicator=True) for name in CONFIGURATIONS], Path(scratch), once=True)
    expected = forecast(plan)
    print(*expected.lines(), "", sep="\n")

    attempts, seconds, restarts = [], Counter[str](), Counter[str]()
    for name, profile in plan.profiles.items():
        due = [entry.scenario for entry in in_bench_order(e for e in plan.due if e.configuration == name)]
        simulated = [scenario for scenario in due if scenario.suite != "smi"]
        own = list(played(profile, simulated))
        attempts += own
        seconds["played"] += round(sum(attempt.end - attempt.start for attempt in own))
        restarts["played"] += sum(map(reboots, own))
        for part, scenarios in (("planned", simulated), ("smi", [one for one in due if one.suite == "smi"])):
            cost = cost_of(scenarios, profile)
            loading_s = profile.start_up_s * (part == "planned" and bool(scenarios))  # the first boot is played too
            seconds[part] += round(cost.seconds + loading_s)
            restarts[part] += cost.reboots
    for part, words in (("played", "Played"), ("planned", "Planned for that"), ("smi", "Suite smi, estimated")):
        print(f"{words}: {seconds[part] / 60:.0f} minutes, {restarts[part]} reboots")

    verdicts = conclude(new_manifest((), profiles=plan.profiles, entries=plan.entries), attempts)
    of_smi = {name for entry in plan.due if entry.scenario.suite == "smi" for name in entry.scenario.requirements}
    of_smi |= {row.id for row in requirements().values() if "Eu.Gen.3294" in (row.id, *row.follows)}
    while more := {row.id for row in requirements().values() if of_smi.intersection(row.follows)} - of_smi:
        of_smi |= more
    unlike = [
        f"{real.id}: {real.verdict} ({real.reason}), forecast {foreseen.verdict}"
        for real, foreseen in zip(verdicts.requirements, expected.verdicts.requirements, strict=True)
        if real.testable and foreseen.testable and real.id not in of_smi and real.verdict is not foreseen.verdict
    ]
    unlike += [
        f"{row.id} ({row.configuration}): {row.verdict} ({row.reason})"
        for row in verdicts.scenarios
        if row.suite != "smi" and row.verdict not in (Verdict.PASS, Verdict.NOT_APPLICABLE)
    ]
    print(*unlike or ["Every verdict outside suite smi is as forecast."], sep="\n")

    hours, total = (seconds["played"] + seconds["smi"]) / 3600, restarts["played"] + restarts["smi"]
    error = max(abs(counts["planned"] / counts["played"] - 1) for counts in (seconds, restarts))
    print(f"{hours:.1f} hours (target {TARGET_HOURS}) and {total} reboots (target {TARGET_REBOOTS})")
    print(f"`plan` is off by {error:.0%} (target {TARGET_ERROR:.0%})")
    missed = hours > TARGET_HOURS or total > TARGET_REBOOTS or error > TARGET_ERROR
    return int(missed or bool(unlike) or not expected.can_pass)


if __name__ == "__main__":
    sys.exit(main())
