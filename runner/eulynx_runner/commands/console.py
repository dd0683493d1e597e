"""Connect to a device, send single commands and watch the decoded traffic. It gives no verdict.

Commands come from the terminal or a pipe; `help` lists them. From a pipe, the first error ends it.
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", type=Path, required=True, metavar="FILE", help="the device's profile")


def main(arguments: argparse.Namespace) -> int:
    import os

    from eulynx_runner.bench.locking import exclusive_devices
    from eulynx_runner.campaign.profiles import load_profiles
    from eulynx_runner.tools.console import converse
    from eulynx_transport import system

    [profile] = load_profiles([arguments.profile])
    with exclusive_devices([profile]):
        system.run(converse(profile, interactive=os.isatty(0)))
    return 0
