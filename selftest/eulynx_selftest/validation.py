"""Tries the suite on every subject, and concludes.

A subject is a fault, a mutant of the state tables, or a legal variation. Some scenario must fail each fault and each
distinguishable mutant, none may fail a variation or a drawn world, and each scenario must catch something itself.
Each requirement that can pass must fail on some fault.
"""

import fnmatch
import re
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from datetime import UTC, datetime
from pathlib import Path

from eulynx_model.errors import BenchError, UsageError
from eulynx_model.record import Entry
from eulynx_model.verdicts import Verdict
from eulynx_reference.deviations import FAULTS, VARIATIONS, find
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.identity import tool_hash, tool_version
from eulynx_selftest import coverage, faults, mutants, worlds
from eulynx_selftest.record import Subject, Validation, WorldResult, column_of
from eulynx_selftest.trials import REAL_ONLY
from eulynx_selftest.workers import Pools, pools

WORLDS = 80
"""They make 2,000 attempts."""
_WORLDS_FOR_AN_INTERLOCKING = 4
_WORLDS_FOR_A_RELAY = 20
_MOST_INCONCLUSIVE = 0.02
"""The share of scenarios, on networks within the wired limits."""
_FEWEST_FOR_A_SHARE = 200
_WORLD_NAME = re.compile(r"(world|il-world|relay)-[0-9]{1,9}")


def validate(
    select: Sequence[str], full: bool, on_done: Callable[[Subject, int, int], None], world_count: int = WORLDS
) -> Validation:
    """Runs the self-test.

    `select` holds names or patterns of subjects; with none, all are tried. `on_done` also gets two counts.
    """
    started, began = datetime.now(UTC), time.monotonic()
    all_mutants = mutants.cases()
    drawn = [f"world-{seed}" for seed in range(world_count)]
    drawn += [f"il-world-{seed}" for seed in range(world_count // _WORLDS_FOR_AN_INTERLOCKING)]
    drawn += [f"relay-{seed}" for seed in range(world_count // _WORLDS_FOR_A_RELAY)]
    drawn += [name for name in select if _WORLD_NAME.fullmatch(name) and name not in drawn]
    chosen = _selected([*VARIATIONS, *FAULTS, *all_mutants, *drawn], select)
    names = [name for name in chosen if name not in drawn]
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        due = [*make_plan((), Path(scratch)).due, *make_plan((), Path(scratch), kind="interlocking").due]
    with pools() as both:
        session = _Session(both, full, lambda subject, done: on_done(subject, done, len(names)))
        for name in names:
            if name in all_mutants:
                session.add(name, both.simulating.submit(mutants.subject_of, name, full))
            else:
                session.try_deviation(name)
        in_worlds = [_submit_world(both, name) for name in chosen if name in drawn]
        session.finish()
        results = [future.result() for future in in_worlds]
        if not select:
            catching = _catching(session.subjects.values())
            session.search([entry for entry in due if _column(entry) not in catching])
    subjects = [session.subjects[name] for name in names]
    scenarios = tuple(dict.fromkeys(map(_column, due)))
    catching = _catching(subjects)
    idle = [] if select else [scenario for scenario in scenarios if scenario not in catching]
    problems = [f"{subject.kind} {subject.name}: {subject.problem}" for subject in subjects if subject.problem]
    problems += [f"scenario {scenario}: its own checks caught no fault" for scenario in idle]
    failed = coverage.failed_by_faults(subjects, (entry.scenario for entry in due))
    problems += [] if select else coverage.problems_with(failed)
    problems += _problems_in(results)
    return Validation(
        passed=not problems,
        complete=not select,
        full=full,
        tool_version=tool_version(),
        tool_hash=tool_hash(),
        started=started,
        wall_s=round(time.monotonic() - began, 1),
        summary=_counts(subjects, scenarios) | coverage.counts(failed) | _world_counts(results),
        problems=tuple(problems),
        scenarios=scenarios,
        subjects=tuple(subjects),
        worlds=tuple(results),
    )


class _Session:
    def __init__(self, both: Pools, full: bool, on_done: Callable[[Subject, int], None]) -> None:
        self.subjects: dict[str, Subject] = {}
        self._pools, self._full, self._on_done = both, full, on_done
        self._pending: dict[Future[Subject], str] = {}
        self._awaiting_sample: set[str] = set()
        self._done = 0

    def add(self, name: str, future: Future[Subject]) -> None:
        self._pending[future] = name

    def try_deviation(self, name: str) -> None:
        if faults.is_real_only(find(name)):
            self.add(name, self._pools.real.submit(faults.on_real_sockets, name, None, self._full))
            return
        self.add(name, self._pools.simulating.submit(faults.in_simulation, name, self._full))
        if faults.is_sampled(find(name)):
            self._awaiting_sample.add(name)

    def finish(self) -> None:
        while self._pending:
            for future in wait(self._pending, return_when=FIRST_COMPLETED).done:
                name = self._pending.pop(future)
                try:
                    subject = self._join(future.result())
                except BenchError as error:
                    subject = self._join(faults.untried(name, str(error)))
                if name in self._awaiting_sample and not subject.problem:
                    self._awaiting_sample.remove(name)
                    self.add(name, self._pools.real.submit(faults.on_real_sockets, name, subject, self._full))
                else:
                    self._done += 1
                    self._on_done(subject, self._done)

    def search(self, entries: Sequence[Entry]) -> None:
        """Tries more faults on scenarios that have caught none, since each fault stopped at its first catch."""
        futures: list[Future[list[Subject]]] = []
        outlines = defaultdict(list)
        for entry in {_column(entry): entry for entry in reversed(entries)}.values():
            scenario, configuration = entry.scenario, entry.configuration
            if scenario.suite == "transitions":
                futures.append(self._pools.simulating.submit(mutants.find_a_catch, scenario, configuration))
            elif scenario.suite in REAL_ONLY:
                futures.append(self._pools.real.submit(faults.find_catches, [scenario], configuration))
            else:
                outlines[scenario.heading, configuration].append(scenario)
        for (_, configuration), examples in outlines.items():
            futures.append(self._pools.simulating.submit(faults.find_catches, examples, configuration))
        for future in futures:
            for subject in future.result():
                self._join(subject)

    def _join(self, subject: Subject) -> Subject:
        if known := self.subjects.get(subject.name):
            subject = subject.model_copy(
                update={"trials": known.trials + subject.trials, "trouble": known.trouble or subject.trouble}
            )
        self.subjects[subject.name] = subject
        return subject


def _submit_world(both: Pools, name: str) -> Future[WorldResult]:
    kind, _, seed = name.rpartition("-")
    if kind == "relay":
        return both.real.submit(worlds.try_relayed, int(seed))
    return both.simulating.submit(worlds.try_world, int(seed), "light-signal" if kind == "world" else "interlocking")


def _column(entry: Entry) -> str:
    return column_of(entry.scenario.id, entry.configuration)


def _problems_in(results: Sequence[WorldResult]) -> list[str]:
    problems, counts = [problem for result in results for problem in result.problems], _world_counts(results)
    undecided, played = counts["inconclusive_within_limits"], counts["scenarios_within_limits"]
    if undecided > _MOST_INCONCLUSIVE * max(played, _FEWEST_FOR_A_SHARE):
        problems.append(f"{undecided} of {played} scenarios stayed inconclusive on networks within the wired limits")
    return problems


def _world_counts(results: Sequence[WorldResult]) -> dict[str, int]:
    def count(verdict: Verdict, among: Sequence[WorldResult]) -> int:
        return sum(trial.verdict is verdict for result in among for trial in result.unpassed)

    within = [result for result in results if result.within_limits]
    return {
        "worlds": len(results),
        "attempts_in_worlds": sum(result.attempts for result in results if result.clock == "simulated"),
        "attempts_behind_a_relay": sum(result.attempts for result in results if result.clock == "real"),
        "false_fails_in_worlds": count(Verdict.FAIL, results),
        "scenarios_within_limits": sum(result.scenarios for result in within),
        "inconclusive_within_limits": count(Verdict.INCONCLUSIVE, within),
    }


def _selected(names: Sequence[str], patterns: Sequence[str]) -> list[str]:
    for pattern in patterns:
        if not fnmatch.filter(names, pattern):
            raise UsageError(
                f"--select {pattern!r} matches no fault, variation, mutant or world; see `reference --list-faults`"
            )
    return [name for name in names if not patterns or any(fnmatch.fnmatch(name, pattern) for pattern in patterns)]


def _catching(subjects: Iterable[Subject]) -> set[str]:
    return {trial.column for subject in subjects for trial in subject.trials if trial.by_own_check}


def _counts(subjects: Sequence[Subject], scenarios: Sequence[str]) -> dict[str, int]:
    def of(kind: str) -> list[Subject]:
        return [subject for subject in subjects if subject.kind == kind and not subject.equivalent]

    trials = [trial for subject in subjects for trial in subject.trials]
    return {
        "faults": len(of("fault")),
        "faults_caught": sum(not subject.problem for subject in of("fault")),
        "distinguishable_mutants": len(of("mutant")),
        "mutants_caught": sum(not subject.problem for subject in of("mutant")),
        "equivalent_mutants": sum(bool(subject.equivalent) for subject in subjects),
        "variations": len(of("variation")),
        "variations_accepted": sum(not subject.problem for subject in of("variation")),
        "scenarios": len(scenarios),
        "scenarios_that_caught_a_fault": len(_catching(subjects).intersection(scenarios)),
        "wrongly_blamed": sum(len(subject.wrongly_blamed) for subject in of("fault")),
        "retried_fails": sum(trial.retried and trial.verdict is Verdict.FAIL for trial in trials),
        "simulated_trials": sum(trial.clock == "simulated" for trial in trials),
        "real_trials": sum(trial.clock == "real" for trial in trials),
    }
