"""Walk at random through commands and faults, and judge every reaction by the state tables."""

import argparse
from pathlib import Path

from eulynx_model.errors import UsageError

_CONFIGURATION = "day-changeable-stepwise-dark"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", metavar="N", type=int, default=1, help="the same seed gives the same walk (default: 1)")
    add("--minutes", metavar="M", type=float, default=1.0, help="begin no further scenario after this (default: 1)")
    add("--profile", metavar="FILE", type=Path, help="the device's profile (default: the reference device)")
    add("--out", metavar="DIR", type=Path, default=Path("walks"), help="where a failure is written (default: walks)")
    reference = parser.add_argument_group("the reference device").add_argument
    reference("--configuration", metavar="NAME", help=f"default: {_CONFIGURATION}")
    reference("--fault", metavar="NAME", action="append", default=[], help="a fault or legal variation; repeatable")
    reference("--simulated", action="store_true", help="run in memory, and count the minutes on the simulated clock")


def main(arguments: argparse.Namespace) -> int:
    if not 0 < arguments.minutes < float("inf"):
        raise UsageError("--minutes must be a number above 0")
    if arguments.profile and (
        flags := [f"--{flag}" for flag in ("configuration", "fault", "simulated") if getattr(arguments, flag)]
    ):
        raise UsageError(f"{', '.join(flags)} is for the reference device, so it cannot go with --profile")
    if arguments.out.exists() and not arguments.out.is_dir():
        raise UsageError(f"--out {arguments.out} is not a folder")

    from contextlib import ExitStack

    from eulynx_reference.deviations import find
    from eulynx_reference.profiles import reference_profile
    from eulynx_runner.bench.real import real_bench, reference_device
    from eulynx_runner.bench.simulated import simulated_bench
    from eulynx_runner.campaign.profiles import load_profiles
    from eulynx_runner.campaign.terminal import say
    from eulynx_runner.tools.exploring import explore, write_failure

    faults = [find(name).name for name in arguments.fault]
    [profile] = (
        load_profiles([arguments.profile])
        if arguments.profile
        else [reference_profile(arguments.configuration or _CONFIGURATION)]
    )
    if profile.kind != "light-signal":
        raise UsageError(f"explore walks a light signal's state tables, and this profile is of the kind {profile.kind}")
    with ExitStack() as stack:
        if arguments.profile:
            bench = stack.enter_context(real_bench(profile))
        elif arguments.simulated:
            bench = stack.enter_context(simulated_bench(profile, faults))
        else:
            bench = stack.enter_context(real_bench(stack.enter_context(reference_device(profile, faults))))
        summary = explore(bench, arguments.seed, arguments.minutes * 60, say)
    say(str(summary))
    if summary.failure is None:
        return 0 if summary.passed == summary.scenarios else 3
    scenario, attempt = summary.failure
    path = write_failure(arguments.out, scenario, attempt, bench.profile)
    again = f'eulynx-conformance run --profile {arguments.profile or "FILE"} --features {path} --select "{scenario.id}"'
    say(f"Its steps are in {path}, and its trace is beside them. Run it again with:\n  {again}")
    return 1
