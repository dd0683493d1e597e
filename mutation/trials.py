"""Plays the scenarios of the default run on one mutant, in a process of its own."""

import logging
import signal
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from itertools import groupby, takewhile
from pathlib import Path
from typing import Literal, NamedTuple

from eulynx_model.record import Entry
from eulynx_model.verdicts import Verdict
from eulynx_oracle.roll_up import judgement_of
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import make_plan
from eulynx_selftest.trials import REAL_ONLY
from mutation.source import Line, Mutant, Tracer

Reach = Mapping[tuple[str, str], frozenset[Line]]
"""The lines that each scenario reaches in each configuration."""
_ROUND = 12
"""So many scenarios are sorted by configuration, since a new device costs more than a scenario."""
_MOST_UNDECIDED = 4
_LONGEST_S = 150
"""For one scenario. A mutant may loop for ever."""


class Outcome(NamedTuple):
    kind: Literal["failed", "inconclusive", "hung", "survived"]
    scenario: str = ""
    reason: str = ""
    played: int = 0
    reaching: int = 0


class _Hung(BaseException):
    pass


def default_run() -> list[Entry]:
    with tempfile.TemporaryDirectory() as scratch:
        return [entry for entry in make_plan((), Path(scratch)).due if not entry.configuration.endswith("-tls")]


def is_real(entry: Entry) -> bool:
    return entry.scenario.suite in REAL_ONLY


def reach_of(entries: Sequence[Entry]) -> Reach:
    """Plays the scenarios on the sound device. One that does not pass there says nothing of a mutant."""
    tracer, reach = Tracer(), {}
    for entry, verdict, _, _ in _played(entries):
        lines = tracer.take()
        if verdict is Verdict.PASS:
            reach[entry.configuration, entry.scenario.id] = lines
    return reach


def try_mutant(mutant: Mutant, entries: Sequence[Entry], reach: Reach, most: int | None) -> Outcome:
    """Plays the scenarios that reach the mutated line, `most` of them at the most, until one fails."""
    logging.disable()  # a mutant's own exceptions
    mutant.apply()
    reaching = _most_telling_first(mutant, entries, reach)
    chosen = reaching[:most]
    rounds = [sorted(chosen[start : start + _ROUND], key=_bench_of) for start in range(0, len(chosen), _ROUND)]
    undecided: list[Outcome] = []
    troubles = 0
    played = _played([entry for entries in rounds for entry in entries])
    try:
        for number, (entry, verdict, reason, troubled) in enumerate(
            takewhile(lambda _: len(undecided) < _MOST_UNDECIDED, played), 1
        ):
            if verdict is Verdict.FAIL:
                return Outcome("failed", entry.scenario.id, reason, number, len(reaching))
            troubles = troubles + 1 if troubled else 0
            if troubles == _MOST_UNDECIDED:  # so many in a row are no chance
                return Outcome("hung", entry.scenario.id, reason, number, len(reaching))
            if verdict is not Verdict.PASS and not (troubled and is_real(entry)):  # the machine may have been busy
                undecided.append(Outcome("inconclusive", entry.scenario.id, reason, number, len(reaching)))
    except _Hung:
        return Outcome("hung")
    except Exception as error:  # on the simulated clock, the device's own exceptions reach the bench
        return Outcome("inconclusive", reason=f"the device broke down: {error!r}")
    finally:
        with suppress(Exception):  # a mutant may fail to shut down
            played.close()
    return undecided[0] if undecided else Outcome("survived", played=len(chosen), reaching=len(reaching))


def _most_telling_first(mutant: Mutant, entries: Sequence[Entry], reach: Reach) -> list[Entry]:
    """Orders the scenarios that reach the line, so that each runs the most code that those before it seldom did."""
    lines_of = {
        position: lines
        for position, entry in enumerate(entries)
        if (mutant.module, mutant.line) in (lines := reach.get((entry.configuration, entry.scenario.id), ()))
    }
    ordered: list[Entry] = []
    seen = Counter[Line]()

    def novelty(position: int) -> float:
        entry = entries[position]
        own = (4 if line[0] == mutant.module else 1 for line in lines_of[position])
        worth = sum(weight / 4 ** min(seen[line], 20) for weight, line in zip(own, lines_of[position], strict=True))
        return worth / (len(entry.scenario.steps) + 10) / (30 if entry.scenario.suite == "endurance" else 1)

    apart = [position for position in lines_of if is_real(entries[position]) != mutant.module.startswith("smi")]
    waiting = [position for position in lines_of if position not in apart]
    while waiting and len(ordered) < 4 * _ROUND:
        waiting.remove(best := max(waiting, key=novelty))
        seen.update(lines_of[best])
        ordered.append(entries[best])
    spread = [position for start in range(_ROUND) for position in (waiting + apart)[start::_ROUND]]
    spread.sort(key=apart.__contains__)
    return ordered + [entries[position] for position in spread]


def _bench_of(entry: Entry) -> tuple[bool, str]:
    return is_real(entry), entry.configuration


def _played(entries: Sequence[Entry]) -> Iterator[tuple[Entry, Verdict, str, bool]]:
    """Yields each scenario with its verdict, the reason, and whether trouble of the bench kept it from deciding."""

    def hung(*_: object) -> None:
        raise _Hung

    signal.signal(signal.SIGALRM, hung)
    for (real, configuration), group in groupby(entries, _bench_of):
        waiting = list(group)
        while waiting:
            with ExitStack() as stack:
                signal.alarm(_LONGEST_S)
                if real:
                    bench = stack.enter_context(real_bench(stack.enter_context(reference_device(configuration))))
                else:
                    bench = stack.enter_context(simulated_bench(configuration))
                while waiting and not bench.stopped:
                    signal.alarm(_LONGEST_S)
                    judgement = judgement_of(play(bench, (entry := waiting.pop(0)).scenario))
                    yield entry, judgement.verdict, judgement.reason or "", judgement.repeat
