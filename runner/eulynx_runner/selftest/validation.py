"""Tries the suite on every subject, and concludes."""

import fnmatch
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from eulynx_model.errors import BenchError, UsageError
from eulynx_model.record import Entry
from eulynx_reference.deviations import FAULTS, VARIATIONS, find
from eulynx_runner.identity import tool_hash, tool_version
from eulynx_runner.plan import make_plan
from eulynx_runner.selftest import faults, mutants
from eulynx_runner.selftest.record import Subject, Validation
from eulynx_runner.selftest.trials import REAL_ONLY
from eulynx_runner.selftest.workers import Pools, pools


def validate(select: Sequence[str], full: bool, on_done: Callable[[Subject, int, int], None]) -> Validation:
    """`select` holds names or patterns of subjects; with none, all are tried. `on_done` also gets two counts."""
    started, began = datetime.now(UTC), time.monotonic()
    all_mutants = mutants.cases()
    names = _selected([*VARIATIONS, *FAULTS, *all_mutants], select)
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        due = make_plan((), Path(scratch)).due
    with pools() as both:
        session = _Session(both, full, lambda subject, done: on_done(subject, done, len(names)))
        for name in names:
            if name in all_mutants:
                session.add(name, both.simulating.submit(mutants.subject_of, name, full))
            else:
                session.try_deviation(name)
        session.finish()
        if not select:
            catching = _catching(session.subjects.values())
            session.search([entry for entry in due if entry.scenario.id not in catching])
    subjects = [session.subjects[name] for name in names]
    scenarios = tuple(dict.fromkeys(entry.scenario.id for entry in due))
    catching = _catching(subjects)
    idle = [] if select else [each for each in scenarios if each not in catching]
    problems = [f"{each.kind} {each.name}: {each.problem}" for each in subjects if each.problem]
    problems += [f"scenario {each}: its own checks caught no fault" for each in idle]
    return Validation(
        passed=not problems,
        complete=not select,
        full=full,
        tool_version=tool_version(),
        tool_hash=tool_hash(),
        started=started,
        wall_s=round(time.monotonic() - began, 1),
        summary=_counts(subjects, scenarios),
        problems=tuple(problems),
        scenarios=scenarios,
        subjects=tuple(subjects),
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
        """For scenarios that have caught nothing so far, since each fault stopped at its first catch."""
        futures: list[Future[Any]] = []
        for entry in {entry.scenario.id: entry for entry in reversed(entries)}.values():
            pool = self._pools.real if entry.scenario.suite in REAL_ONLY else self._pools.simulating
            search = mutants.find_a_catch if entry.scenario.suite == "transitions" else faults.find_a_catch
            futures.append(pool.submit(search, entry.scenario, entry.configuration))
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


def _selected(names: Sequence[str], patterns: Sequence[str]) -> list[str]:
    for pattern in patterns:
        if not fnmatch.filter(names, pattern):
            raise UsageError(
                f"--select {pattern!r} matches no fault, variation or mutant; see `reference --list-faults`"
            )
    return [name for name in names if not patterns or any(fnmatch.fnmatch(name, each) for each in patterns)]


def _catching(subjects: Iterable[Subject]) -> set[str]:
    return {trial.scenario for subject in subjects for trial in subject.trials if trial.by_own_check}


def _counts(subjects: Sequence[Subject], scenarios: Sequence[str]) -> dict[str, int]:
    def of(kind: str) -> list[Subject]:
        return [each for each in subjects if each.kind == kind and not each.equivalent]

    trials = [trial for each in subjects for trial in each.trials]
    return {
        "faults": len(of("fault")),
        "faults_caught": sum(not each.problem for each in of("fault")),
        "distinguishable_mutants": len(of("mutant")),
        "mutants_caught": sum(not each.problem for each in of("mutant")),
        "equivalent_mutants": sum(bool(each.equivalent) for each in subjects),
        "variations": len(of("variation")),
        "variations_accepted": sum(not each.problem for each in of("variation")),
        "scenarios": len(scenarios),
        "scenarios_that_caught_a_fault": len(_catching(subjects).intersection(scenarios)),
        "simulated_trials": sum(each.clock == "simulated" for each in trials),
        "real_trials": sum(each.clock == "real" for each in trials),
    }
