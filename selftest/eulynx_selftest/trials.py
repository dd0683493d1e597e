"""Tries scenarios on a deviating reference device, in simulation or through a real lane."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from eulynx_model.errors import BenchError
from eulynx_model.record import Attempt, Entry, Scenario
from eulynx_oracle.roll_up import attempts_by_entry, decisive
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.folder import FEATURES, claim, read_attempts
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.lanes import Campaign
from eulynx_runner.campaign.messages import Judged
from eulynx_runner.campaign.plan import make_plan
from eulynx_transport.impairment import WIRED_LIMITS, ChannelConditions, NetworkConditions

REAL_ONLY = ("smi",)
"""Suites that need real sockets: OPC UA cannot be simulated."""
_STEADY = NetworkConditions((ChannelConditions(delay_s=(0.045, 0.045), loss=0.009),))


@cache
def applicable(configuration: str) -> tuple[Scenario, ...]:
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        return tuple(entry.scenario for entry in make_plan([reference_profile(configuration)], Path(scratch)).due)


def simulate(
    configuration: str, deviation: str, scenarios: Iterable[Scenario], *, imperfect: bool = False
) -> Iterator[Attempt]:
    """Plays scenarios on the simulated clock, each on a new device, so that none is spoilt by what a fault left behind.

    With `imperfect`, the device runs in cycles, behind a network at the wired limits of Eu.Doc.100.
    """
    network = _STEADY if deviation in FAULTS and FAULTS[deviation].like_jitter else WIRED_LIMITS
    for seed, scenario in enumerate(scenarios):
        setting = (f"{configuration}-lenient", [deviation, "cyclic"]) if imperfect else (configuration, [deviation])
        with simulated_bench(*setting, conditions=network.with_seed(seed) if imperfect else None) as bench:
            yield play(bench, scenario)


def run_really(configuration: str, deviation: str, scenarios: Sequence[Scenario]) -> list[Attempt]:
    """Plays scenarios as `run` would: in a lane, with the device in a process of its own.

    Raises BenchError if it cannot.
    """
    profile = reference_profile(configuration)
    with tempfile.TemporaryDirectory(prefix="eulynx-selftest-") as scratch:
        folder = Path(scratch, "run")
        claim(folder)
        entries = [Entry(scenario=scenario, configuration=configuration, selected=True) for scenario in scenarios]
        if any(scenario.origin == "generated" for scenario in scenarios):
            make_plan([profile], folder / FEATURES)
        outcome = Campaign(
            folder, entries, {configuration: profile}, (), _Unwatched(), max_lanes=1, deviations=(deviation,)
        ).run()
        attempts = [decisive(repeats) for repeats in attempts_by_entry(read_attempts(folder)).values()]
    if outcome.interrupted:
        raise KeyboardInterrupt
    if len(attempts) < len(scenarios):
        raise BenchError(outcome.stopped.get(configuration, "the test process ended early"))
    return attempts


class _Unwatched:
    def judged(self, configuration: str, result: Judged, lanes: int) -> None:
        """Does nothing: the journal has it."""

    def stopped(self, configuration: str, reason: str) -> None:
        """Does nothing: the outcome has it."""
