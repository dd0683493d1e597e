"""List regressions, lost coverage, fixes and shrinking margins between two runs.

Exit status: 1 for a regression, a new failure, lost coverage, or a waiver that has expired or no longer fails;
otherwise 0.
"""

import argparse
from pathlib import Path

_MOST_GAINS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", type=Path, help="the baseline: a bundle, or its verdicts.json")
    parser.add_argument("new", metavar="NEW", type=Path, help="the run to be judged against it")
    parser.add_argument("--waivers", metavar="FILE", type=Path, help="known failures, with reason, owner and expiry")


def main(arguments: argparse.Namespace) -> int:
    from datetime import UTC, datetime
    from itertools import groupby

    from eulynx_model.text import printable
    from eulynx_reports.comparison import Kind, compare, read_verdicts
    from eulynx_reports.gate import Gate
    from eulynx_runner.gating import explain_waivers, load_waivers

    old, new = read_verdicts(arguments.old), read_verdicts(arguments.new)
    known = ((each.id, each.configuration, each.requirements) for each in (*old.scenarios, *new.scenarios))
    gate = Gate(new, load_waivers(arguments.waivers, known), datetime.now(UTC).date())
    changes = compare(old, new, gate)
    for kind, group in groupby(changes, key=lambda each: each.kind):
        listed = list(group)
        print(f"{kind} ({len(listed)})")
        for change in listed[: _MOST_GAINS if kind is Kind.GAINED else None]:
            print(printable(f"  {change.subject}: {change.before} -> {change.after}"))
            if change.reason and (change.closes_the_gate or kind is Kind.MARGIN):
                print(printable(f"    {change.reason}"))
        print(f"  and {len(listed) - _MOST_GAINS} more\n" if kind is Kind.GAINED and len(listed) > _MOST_GAINS else "")
    if not changes:
        print("No verdict has changed, and no margin has shrunk.")
    explain_waivers(gate)
    closed = any(each.closes_the_gate for each in changes) or any(each.closes_the_gate for each in gate.standings)
    print(f"Gate          {'closed' if closed else 'open'}")
    return int(closed)
