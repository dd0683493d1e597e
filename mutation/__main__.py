"""Runs the suite against mutants of the reference device's source (`pip install cosmic-ray==8.9.0`).

Exit 1 if a survivor has no line in survivors.toml, or if more than 1 % of the mutants are gaps of the suite.
"""

import argparse
import json
import multiprocessing
import os
import pickle
import sys
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from eulynx_runner.bench.real import load_everything
from mutation.source import Mutant, mutants
from mutation.trials import Outcome, Reach, default_run, is_real, reach_of, try_mutant

T = TypeVar("T")
MOST_GAPS = 0.01
_SAMPLE = {False: 60, True: 16}
"""So many scenarios meet a survivor that has its explanation, in simulation and in real time."""
_WAITERS_FOR_A_CORE = 3


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("texts", metavar="TEXT", nargs="*", help="try only mutants whose name holds one of these")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="keeps outcomes, to go on from later")
    parser.add_argument("--again", action="store_true", help="try the chosen mutants that no scenario failed again")
    parser.add_argument("--quick", action="store_true", help="give every mutant only a sample of the scenarios")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    load_everything()
    explained = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text("utf-8"))
    explanations = {name: kind for kind, lines in explained.items() for name in lines}
    chosen = [mutant for mutant in mutants() if any(text in mutant.name for text in arguments.texts or [""])]
    journal = arguments.out / "outcomes.jsonl"
    lines = journal.read_text("utf-8").splitlines() if journal.exists() else []
    outcomes = {name: Outcome(*fields) for name, *fields in map(json.loads, lines)}
    due = [
        mutant
        for mutant in chosen
        if mutant.name not in outcomes or (arguments.again and outcomes[mutant.name].kind != "failed")
    ]
    entries = default_run()
    reach = _reach(arguments.out / "reach.pickle", arguments.jobs) if due else {}

    def trial(mutant: Mutant) -> Outcome:
        sampled = arguments.quick or mutant.name in explanations
        return try_mutant(mutant, entries, reach, _SAMPLE[_is_smi(mutant)] if sampled else None)

    for real in (False, True):
        jobs = arguments.jobs * (_WAITERS_FOR_A_CORE if real else 1)
        for mutant, outcome in _forked(trial, [mutant for mutant in due if _is_smi(mutant) == real], jobs):
            outcomes[mutant.name] = outcome
            with journal.open("a", encoding="utf-8") as file:
                print(json.dumps([mutant.name, *outcome]), file=file)
            print(f"{outcome.kind:12} {mutant.name}  {outcome.scenario}", flush=True)
    return _conclude({mutant.name: outcomes[mutant.name] for mutant in chosen}, explanations)


def _is_smi(mutant: Mutant) -> bool:
    return mutant.module.startswith("smi")


def _reach(path: Path, jobs: int) -> Reach:
    """Finds what each scenario reaches. Delete the file after a change to the reference."""
    reach = pickle.loads(path.read_bytes()) if path.exists() else {}
    for real, parts in ((False, jobs), (True, jobs * _WAITERS_FOR_A_CORE)):
        lacking = [
            entry
            for entry in default_run()
            if is_real(entry) == real and (entry.configuration, entry.scenario.id) not in reach
        ]
        lacking.sort(key=lambda entry: entry.configuration)
        for _, found in _forked(reach_of, filter(None, (lacking[part::parts] for part in range(parts))), parts):
            reach |= found
    path.write_bytes(pickle.dumps(reach))
    return reach


def _forked(work: Callable[[T], Any], tasks: Iterable[T], jobs: int) -> Iterator[tuple[T, Any]]:
    """Does each task in a new process, since a mutant stays in its own. A pool's workers could start no device."""
    context, waiting = multiprocessing.get_context("fork"), list(tasks)
    running: dict[Connection, T] = {}
    while waiting or running:
        while waiting and len(running) < jobs:
            ours, theirs = context.Pipe(duplex=False)
            running[ours] = task = waiting.pop(0)
            context.Process(target=lambda pipe, task: pipe.send(work(task)), args=(theirs, task)).start()
            theirs.close()
        for pipe in wait(list(running)):
            yield running.pop(pipe), pipe.recv()
            pipe.close()


def _conclude(outcomes: dict[str, Outcome], explanations: dict[str, str]) -> int:
    survivors = {
        name: explanations.get(name, "unexplained") for name, outcome in outcomes.items() if outcome.kind == "survived"
    }
    problems = [f"unexplained survivor: {name}" for name, kind in survivors.items() if kind == "unexplained"]
    problems += [
        f"explained as {explanations[name]}, but {outcome.scenario} fails it: {name}"
        for name, outcome in outcomes.items()
        if outcome.kind == "failed" and name in explanations
    ]
    kinds = Counter(survivors.values())
    if kinds["gap"] > MOST_GAPS * len(outcomes):
        problems.append(f"more than {MOST_GAPS:.0%} of the mutants are gaps")
    print(f"{len(outcomes)} mutants: {dict(Counter(outcome.kind for outcome in outcomes.values()))}")
    print(f"Survivors: {dict(kinds)}", *problems, sep="\n")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
