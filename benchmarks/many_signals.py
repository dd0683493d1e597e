"""32 signals on one safe connection: our own load must change no deadline verdict.

The same scenarios run twice against one reference device, over real sockets. First the other 31 signals are not
connected. Then all of them are, and each is commanded in the same instant as the signal under test, just before it.
"""

import argparse
import asyncio
import statistics
import sys
from collections import Counter, defaultdict

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import request_pdi
from eulynx_fixtures.signal_head import SignalHead
from eulynx_fixtures.timekeeping import now
from eulynx_model.checks import Finding
from eulynx_model.errors import BenchError
from eulynx_model.events import Stall
from eulynx_model.record import Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.roll_up import judgement_of
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_steps.light_signal.words import ASPECT, aspect_of
from eulynx_steps.phrases import phrase

DEADLINES = ("Eu.LS.734", "Eu.LS.735", "Eu.LS.6120")
TRIES = 3
"""As in a run, an attempt in which the tester stalled is made again."""


@phrase(r"every other signal is connected")
def connect_all(bench: Bench) -> None:
    async def connect() -> None:
        for neighbour in bench.profile.neighbours:
            await request_pdi(bench, neighbour.operational_id)
        connections = bench.interlocking.connections.values()
        if not await bench.recorder.wait_for(
            lambda: all(connection.established for connection in connections), now() + 20
        ):
            raise BenchError(f"only {sum(connection.established for connection in connections)} signals connected")
        await asyncio.sleep(0.8)  # for the repeats of their status

    bench.call(connect())


@phrase(rf"every other signal is sent {ASPECT}")
def command_all(bench: Bench, aspect: str) -> None:
    heads = [SignalHead(bench, neighbour.operational_id) for neighbour in bench.profile.neighbours]

    async def command() -> None:
        await asyncio.gather(*(head.command(head.aspect_command(aspect_of(head, aspect))) for head in heads))

    bench.call(command())


def scenario(loaded: bool) -> Scenario:
    steps = ["Given the signal is operational", *["And every other signal is connected"] * loaded]
    for aspect in ("aspect 1", "the most restrictive aspect"):
        steps += [f"When every other signal is sent {aspect}"] * loaded
        steps += [f"When the interlocking commands {aspect}", f"Then the signal shows {aspect}"]
        steps += ["And it reports that aspect within 800 ms"]
    name = "loaded" if loaded else "alone"
    return Scenario(
        id=name, title=name, suite="benchmark", feature="", heading=name, requirements=(), steps=tuple(steps)
    )


def summary(findings: list[Finding]) -> tuple[float, str]:
    """The median time, and the line to print."""
    times = [finding.measurement for finding in findings if finding.measurement]
    if not times:
        return float("nan"), "nothing measured"
    median, worst = (
        statistics.median(time.value for time in times),
        max(time.value + time.uncertainty for time in times),
    )
    passed = sum(finding.verdict is Verdict.PASS for finding in findings)
    return median, f"{passed}/{len(findings)} pass, median {median * 1e3:5.1f} ms, at worst {worst * 1e3:5.1f} ms"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=10, help="the two cases take turns")
    rounds = parser.parse_args().rounds
    findings: dict[tuple[str, bool], list[Finding]] = defaultdict(list)
    verdicts: Counter[tuple[bool, Verdict]] = Counter()
    stalls: Counter[bool] = Counter()
    with reference_device(f"{DEFAULT_CONFIGURATION}-many") as profile, real_bench(profile) as bench:
        for loaded in (False, True) * rounds:
            for _ in range(TRIES):
                attempt = play(bench, scenario(loaded))
                if not any(isinstance(event, Stall) for event in attempt.events):
                    break
                stalls[loaded] += 1
            judgement = judgement_of(attempt)
            verdicts[loaded, judgement.verdict] += 1
            if judgement.reason:
                print(f"{'loaded' if loaded else 'alone'}: {judgement.verdict}: {judgement.reason}")
            for finding in judgement.findings:
                for row in set(finding.requirements).intersection(DEADLINES):
                    findings[row, loaded].append(finding)
    print(f"Deadlines of one signal, alone and among {1 + len(profile.neighbours)}, in {rounds} rounds")
    for row in DEADLINES:
        (alone, first), (among, second) = summary(findings[row, False]), summary(findings[row, True])
        print(f"  {row:10} alone:  {first}\n  {'':10} loaded: {second}, {among / alone:.2f} times")
    changed = rounds - verdicts[True, Verdict.PASS]
    print(f"  {changed} loaded runs did not pass (target 0), and {rounds - verdicts[False, Verdict.PASS]} alone")
    print(f"  attempts made again after a stall: {stalls[True]} loaded, {stalls[False]} alone")
    return int(changed > 0 or not all(findings[row, True] for row in DEADLINES))


if __name__ == "__main__":
    sys.exit(main())
