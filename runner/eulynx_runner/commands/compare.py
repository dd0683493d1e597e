"""List regressions, lost coverage, fixes and shrinking margins between two runs.

Exit status: 1 for a regression, a new failure, lost coverage, or a waiver that has expired or no longer fails;
otherwise 0.
"""

import argparse
from pathlib import Path

_MOST_GAINS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", type=Path, help="the earlier run: a bundle, or its verdicts.json")
    parser.add_argument("new", metavar="NEW", type=Path, help="the run to be judged against it")
    parser.add_argument("--waivers", metavar="FILE", type=Path, help="known failures, with reason, owner and expiry")


def main(arguments: argparse.Namespace) -> int:
    from datetime import UTC, datetime
    from itertools import groupby

    from eulynx_model.text import printable
    from eulynx_reports.gate.comparison import DifferenceKind, compare, read_verdicts
    from eulynx_reports.gate.status import Gate
    from eulynx_runner.campaign.gating import explain_waivers, load_waivers

    old, new = read_verdicts(arguments.old), read_verdicts(arguments.new)
    known = (
        (scenario.id, scenario.configuration, scenario.requirements) for scenario in (*old.scenarios, *new.scenarios)
    )
    gate = Gate(new, load_waivers(arguments.waivers, known), datetime.now(UTC).date())
    changes = compare(old, new, gate)
    for kind, group in groupby(changes, key=lambda change: change.kind):
        listed = list(group)
        print(f"{kind} ({len(listed)})")
        for change in listed[: _MOST_GAINS if kind is DifferenceKind.GAINED else None]:
            print(printable(f"  {change.subject}: {change.before} -> {change.after}"))
            if change.reason and (change.closes_the_gate or kind is DifferenceKind.MARGIN):
                print(printable(f"    {change.reason}"))
        print(
            f"  and {len(listed) - _MOST_GAINS} more\n"
            if kind is DifferenceKind.GAINED and len(listed) > _MOST_GAINS
            else ""
        )
    if not changes:
        print("No verdict has changed, and no margin has shrunk.")
    explain_waivers(gate)
    closed = any(change.closes_the_gate for change in changes) or any(
        status.closes_the_gate for status in gate.waiver_statuses
    )
    print(f"Gate          {'closed' if closed else 'open'}")
    return int(closed)
