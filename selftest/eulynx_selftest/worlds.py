"""Draws imperfect worlds from a seed, and plays scenarios in them on the simulated clock.

A world is a sound device with a profile of its own, a network and a rig. No scenario may fail in it. On a network
within the wired limits of Eu.Doc.100 nearly every one must pass, so voiding everything is no way out.
"""

import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from random import Random

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rigs.imperfect import RigFlaws, draw_flaws
from eulynx_model.kinds import Kind
from eulynx_model.record import Attempt, Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.roll_up import decisive, judgement_of
from eulynx_runner.bench.playing import attempts_at
from eulynx_runner.bench.real import real_bench
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import make_plan
from eulynx_selftest.drawn_devices import DrawnDevice, draw_device, draw_interlocking
from eulynx_selftest.record import Clock, Trial, WorldResult
from eulynx_selftest.relayed import relayed_device
from eulynx_selftest.trials import REAL_ONLY, applicable
from eulynx_transport.impairment import WIRED_LIMITS, NetworkConditions, draw_conditions

SCENARIOS_IN_A_WORLD = 25
_SHARE_WITHIN_LIMITS = 0.6
_SHARE_WITH_NO_RIG = 0.2
"""Of interlockings."""
_RELAYED = "day-changeable-stepwise-dark-lenient"
_SCENARIOS_BEHIND_A_RELAY = 6


@dataclass(frozen=True)
class World:
    seed: int
    device: DrawnDevice
    network: NetworkConditions
    rig: RigFlaws | None
    """None for a bench with no rig."""

    def __str__(self) -> str:
        return f"World {self.seed}\n{self.device}\nnetwork: {self.network!r}\nrig: {self.rig!r}"

    def bench(self) -> AbstractContextManager[Bench]:
        device = self.device
        return simulated_bench(
            device.profile,
            device.variations,
            with_rig=self.rig is not None,
            conditions=self.network,
            rig_flaws=self.rig,
            cycle_s=device.cycle_s,
        )

    def scenarios(self) -> list[Scenario]:
        """Returns a sample of those that apply. A dead channel cannot be told from a device that does not use it."""
        with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
            due = [entry.scenario for entry in make_plan([self.device.profile], Path(scratch)).due]
        dead_channel = any(channel.loss == 1 for channel in self.network.channels)
        fitting = [
            scenario
            for scenario in due
            if scenario.suite not in REAL_ONLY and not (dead_channel and "two-channels" in scenario.conditions)
        ]
        sample = Random(self.seed).sample(fitting, SCENARIOS_IN_A_WORLD)
        return sample if self.rig else sorted(sample, key=fitting.index)  # nothing would clear a lock-out


def draw_world(seed: int, kind: Kind = "light-signal") -> World:
    random = Random(seed)
    device = draw_interlocking(random) if kind == "interlocking" else draw_device(random)
    within_limits = random.random() < _SHARE_WITHIN_LIMITS
    network = draw_conditions(random, within_limits=within_limits, channels=len(device.profile.rasta.channels))
    unrigged = kind == "interlocking" and random.random() < _SHARE_WITH_NO_RIG
    return World(seed, device, network, None if unrigged else draw_flaws(random))


def attempts_in(world: World) -> Iterator[list[Attempt]]:
    """Yields the attempts at each scenario, all on one device.

    A bench that has given up is set up anew, as by `--resume`.
    """
    waiting = world.scenarios()
    while waiting:
        with world.bench() as bench:
            while waiting and not bench.stopped:
                yield list(attempts_at(bench, waiting.pop(0)))


def try_world(seed: int, kind: Kind = "light-signal") -> WorldResult:
    world = draw_world(seed, kind)
    result = _result(seed, "simulated", world.network, list(attempts_in(world)), str(world))
    return result.model_copy(update={"kind": kind})


def try_relayed(seed: int) -> WorldResult:
    """Plays a few scenarios in real time: a cyclic device on real sockets, behind a relay at the wired limits."""
    network = WIRED_LIMITS.with_seed(seed)
    fitting = [scenario for scenario in applicable(_RELAYED) if scenario.suite not in REAL_ONLY]
    with relayed_device(_RELAYED, ["cyclic"], conditions=network) as device, real_bench(device.profile) as bench:
        tried = [
            list(attempts_at(bench, scenario)) for scenario in Random(seed).sample(fitting, _SCENARIOS_BEHIND_A_RELAY)
        ]
    return _result(seed, "real", network, tried, f"{_RELAYED}, cyclic\nnetwork: {network!r}")


def _result(
    seed: int, clock: Clock, network: NetworkConditions, tried: list[list[Attempt]], description: str
) -> WorldResult:
    decided = [decisive(attempts) for attempts in tried]
    verdicts = [judgement_of(attempt).verdict for attempt in decided]
    unpassed = [
        attempt
        for attempt, verdict in zip(decided, verdicts, strict=True)
        if verdict in (Verdict.FAIL, Verdict.INCONCLUSIVE)
    ]
    return WorldResult(
        seed=seed,
        clock=clock,
        within_limits=network.within_limits,
        scenarios=len(tried),
        attempts=sum(map(len, tried)),
        voided=sum(
            finding.voided is not None
            for attempts in tried
            for attempt in attempts
            for finding in judgement_of(attempt).findings
        ),
        unpassed=tuple(map(Trial.of, unpassed)),
        description=description if Verdict.FAIL in verdicts else None,
    )
