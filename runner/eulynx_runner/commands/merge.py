"""Join the bundles of one device, from several benches, shards or days.

Each is verified first. A fail stands. The exit status is that of `run`, for the joined verdicts; it is not 0
while a shard is missing.
"""

import argparse
from pathlib import Path

from eulynx_runner.commands.run import new_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", metavar="DIR", type=Path, nargs="+", help="the bundles")
    add("--out", metavar="DIR", type=Path, help="a new folder for the joined evidence (default: evidence/DATE-TIME)")
    add("--waivers", metavar="FILE", type=Path, help="known failures, instead of those that the runs were given")


def main(arguments: argparse.Namespace) -> int:
    from datetime import UTC, datetime

    from eulynx_model.text import some
    from eulynx_reports.gate.status import Gate
    from eulynx_runner.campaign.gating import gate_status
    from eulynx_runner.campaign.merging import merge, missing_shards
    from eulynx_runner.campaign.terminal import say, summarise

    out = arguments.out or new_folder()
    manifest, verdicts = merge(arguments.folders, out, arguments.argv, arguments.waivers)
    summarise(verdicts, out)
    if missing := missing_shards(manifest):
        say(f"Missing       shard {some(missing)}, so the run is not complete")
    return gate_status(
        Gate(verdicts, manifest.waivers, datetime.now(UTC).date(), certification=manifest.certification),
        complete=not missing,
    )
