"""Show that the suite catches faults and accepts legal behaviour, and write a validation record."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from eulynx_runner.commands.run import new_folder

if TYPE_CHECKING:
    from eulynx_selftest.record import Subject

_EVERY = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", metavar="DIR", type=Path, help="a new folder for the record (default: evidence/selftest-DATE-TIME)")
    add("--full", action="store_true", help="try every scenario on every fault, mutant and variation; this takes hours")
    add(
        "--select",
        metavar="NAME",
        action="append",
        default=[],
        help="only these faults, mutants and variations; * matches anything",
    )
    add("--worlds", metavar="N", type=int, help="draw this many imperfect worlds, of 25 scenarios each (default: 80)")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.errors import UsageError
    from eulynx_reports.record.folder import ensure_empty
    from eulynx_selftest.page import render
    from eulynx_selftest.validation import WORLDS, validate

    if arguments.worlds is not None and arguments.worlds < 1:
        raise UsageError("--worlds must be at least 1")
    out = arguments.out or new_folder("selftest-")
    ensure_empty(out)
    record = validate(arguments.select, arguments.full, _progress, arguments.worlds or WORLDS)
    (out / "selftest.json").write_text(record.model_dump_json(exclude_none=True) + "\n", encoding="utf-8")
    (out / "selftest.html").write_text(render(record), encoding="utf-8")
    counts = record.summary
    print("", *record.problems, sep="\n")
    blamed = f"{counts['wrongly_blamed']} further requirements were blamed with them"
    print(f"Faults      {counts['faults_caught']} of {counts['faults']} caught; {blamed}")
    equivalent = f"{counts['equivalent_mutants']} more that no stimulus can tell from the original"
    print(f"Mutants     {counts['mutants_caught']} of {counts['distinguishable_mutants']} caught; {equivalent}")
    print(f"Variations  {counts['variations_accepted']} of {counts['variations']} accepted")
    print(f"Scenarios   {counts['scenarios_that_caught_a_fault']} of {counts['scenarios']} caught a fault")
    failed = f"{counts['requirements_failed_by_a_fault']} of {counts['requirements_that_can_pass']}"
    print(f"Catalogue   {failed} requirements failed on a fault; {counts['requirements_with_a_reason']} cannot")
    attempts = f"{counts['attempts_in_worlds']} simulated attempts and {counts['attempts_behind_a_relay']} real ones"
    undecided = f"{counts['inconclusive_within_limits']} of {counts['scenarios_within_limits']} inconclusive"
    print(f"Worlds      {counts['false_fails_in_worlds']} fails in {attempts}; within the wired limits, {undecided}")
    print(f"Retried     {counts['retried_fails']} fails of sound devices, in real time")
    print(f"Trials      {counts['simulated_trials']} simulated, {counts['real_trials']} real, in {record.wall_s:.0f} s")
    print(f"Result      {'passed' if record.passed else 'failed'}{'' if record.complete else ' (a selection)'}")
    print(f"Record      {out / 'selftest.html'}")
    return 0 if record.passed else 1


def _progress(subject: "Subject", done: int, total: int) -> None:
    if subject.problem:
        print(f"[{done}/{total}] {subject.kind} {subject.name}: {subject.problem}")
    elif done % _EVERY == 0 or done == total:
        print(f"[{done}/{total}] subjects tried")
