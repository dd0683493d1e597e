"""Check the way to a device layer by layer, and name the first thing that is wrong, with its remedy.

It commands no aspect and switches nothing. Exit status: 0 all is ready, 1 something is wrong, 2 a bad profile.
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", type=Path, required=True, metavar="FILE", help="the device's profile")


def main(arguments: argparse.Namespace) -> int:
    import asyncio
    import shlex

    from eulynx_runner.campaign.profiles import load_profiles
    from eulynx_runner.tools.doctor import examine
    from eulynx_runner.tools.doctor.findings import Checklist

    [profile] = load_profiles([arguments.profile])
    checklist = Checklist(print)
    checklist.fine("profile", f"{arguments.profile}: {len(profile.signal.aspects)} aspects")
    if not asyncio.run(examine(profile, checklist)):
        return 1
    run = f'eulynx-conformance run --profile {shlex.quote(str(arguments.profile))} --select "LS SD 2.1.1"'
    print(f"\nReady. For a first verdict: {run}")
    return 0
