"""Which scenarios to try on a named fault or a legal variation, and on which clock."""

import tomllib
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Literal

from eulynx_model.record import Scenario
from eulynx_model.verdicts import Verdict
from eulynx_reference.deviations import FAULTS, Deviation, find
from eulynx_runner.selftest.record import Subject, Trial
from eulynx_runner.selftest.trials import REAL_ONLY, applicable, run_really, simulate

_SAMPLE = 16
"""One in so many is also tried on real sockets."""
_SHARE = 4
_SAMPLED_SCENARIOS = ("LS SD 2.1.1", "LS SD 2.1.4", "LS SD 2.3.2/close")
_REAL_ATTEMPTS = 3
_CHANCES = 5
"""On a network that loses frames, for a scenario that caught the fault on a perfect one."""
_MOST_REAL_SCENARIOS = 4
_DRAWN_REAL_SCENARIOS = 4
"""An SMI variation meets so many beside its hints, drawn by its name."""


def is_real_only(deviation: Deviation) -> bool:
    return deviation.suite in REAL_ONLY


def is_sampled(deviation: Deviation) -> bool:
    """All whose point is a time near a limit are tried on real sockets as well."""
    return deviation.about_time or (zlib.crc32(deviation.name.encode()) % _SAMPLE == 0 and not deviation.absent)


def in_simulation(name: str, full: bool) -> Subject:
    """A fault meets its diagrams and then the likeliest scenarios, until one catches it.

    So again in an imperfect world.
    """
    deviation = find(name)
    scenarios = [each for each in _likeliest_first(deviation) if each.suite not in REAL_ONLY]
    if not (full or deviation.breaks):
        scenarios = [each for each in scenarios if _bears_on(deviation, each)]
    promised = sum(_is_promised(deviation, each) for each in scenarios)
    trials: list[Trial] = []
    for attempt in simulate(deviation.configuration, name, scenarios):
        trials.append(Trial.of(attempt, deviation.breaks))
        if not full and len(trials) >= promised and any(each.caught for each in trials):
            break
    if catchers := {each.scenario for each in trials if each.caught}:
        first = [scenario for scenario in scenarios if scenario.id in catchers]
        again = first * _CHANCES + [scenario for scenario in scenarios if scenario.id not in catchers]
        for attempt in simulate(deviation.configuration, name, again, imperfect=True):
            trials.append(Trial.of(attempt, deviation.breaks).model_copy(update={"imperfect": True}))
            if trials[-1].caught:
                break
    return _subject(deviation, trials)


def on_real_sockets(name: str, simulated: Subject | None, full: bool) -> Subject:
    """It repeats what simulation found, or for SMI tries the likeliest scenarios."""
    deviation = find(name)
    ranked = _likeliest_first(deviation)
    rounds: Iterable[list[Scenario]]
    if simulated and deviation.breaks:
        rounds = ([each] for each in islice(_catchers(deviation, ranked, simulated), _MOST_REAL_SCENARIOS))
    elif simulated:
        rounds = [[each for each in ranked if _is_promised(deviation, each) or each.id in _SAMPLED_SCENARIOS]]
    else:
        ranked = [each for each in ranked if each.suite in REAL_ONLY or _is_promised(deviation, each)]
        promised = [each for each in ranked if full or _is_promised(deviation, each)]
        others = ranked[len(promised) : _MOST_REAL_SCENARIOS]
        rounds = [promised] * bool(promised) + [[each] for each in others]
        if not deviation.breaks:
            rest = sorted(ranked[len(promised) :], key=lambda each: zlib.crc32(f"{name} {each.id}".encode()))
            rounds = [promised + rest[:_DRAWN_REAL_SCENARIOS]]
    trials: list[Trial] = []
    for scenarios in rounds:
        trials += _real_trials(deviation, deviation.configuration, scenarios)
        if any(each.caught for each in trials) or not deviation.breaks:
            break
    return _subject(deviation, trials)


def untried(name: str, trouble: str) -> Subject:
    return _subject(find(name), ()).model_copy(update={"trouble": trouble})


def find_a_catch(scenario: Scenario, configuration: str) -> list[Subject]:
    """Tries faults on a scenario whose own checks have caught none yet, until they do."""
    real = scenario.suite in REAL_ONLY
    weights = Counter(row for fault in FAULTS.values() for row in fault.breaks)
    related = [each for each in FAULTS.values() if real or not is_real_only(each)]
    related.sort(key=lambda fault: -sum(1 / weights[row] for row in fault.breaks if row in scenario.requirements))
    found = []
    for fault in related[:_MOST_REAL_SCENARIOS] if real else related:
        if real:
            trials = _real_trials(fault, configuration, [scenario])
        else:
            trials = [Trial.of(each, fault.breaks) for each in simulate(configuration, fault.name, [scenario])]
        if trials[-1].by_own_check:
            found.append(_subject(fault, trials))
            break
    return found


def _catchers(fault: Deviation, ranked: Sequence[Scenario], simulated: Subject) -> Iterator[Scenario]:
    """Those that catch it in simulation. In real time it may not show in one, if two faults are noticed at once."""
    known = {each.scenario: each.caught for each in simulated.trials if not each.imperfect}
    for scenario in (each for each in ranked if each.suite not in REAL_ONLY):
        if scenario.id not in known:
            [attempt] = simulate(fault.configuration, fault.name, [scenario])
            known[scenario.id] = Trial.of(attempt, fault.breaks).caught
        if known[scenario.id]:
            yield scenario


def _real_trials(deviation: Deviation, configuration: str, scenarios: Sequence[Scenario]) -> list[Trial]:
    """On a busy machine a time may come too close to call, or the device really be late, so those are repeated."""
    trials: list[Trial] = []
    doubtful = (Verdict.INCONCLUSIVE, *[Verdict.FAIL] * (deviation.about_time and not deviation.breaks))
    for remaining in reversed(range(_REAL_ATTEMPTS)):
        fresh = [Trial.of(each, deviation.breaks) for each in run_really(configuration, deviation.name, scenarios)]
        again = {each.scenario for each in fresh if each.verdict in doubtful and remaining}
        again = set() if any(each.caught for each in fresh) else again
        trials += [each.model_copy(update={"retried": each.scenario in again}) for each in fresh]
        if not (scenarios := [each for each in scenarios if each.id in again]):
            break
    return trials


def _likeliest_first(deviation: Deviation) -> list[Scenario]:
    """A row that few scenarios cite says more about where to look than one that all do."""
    scenarios = applicable(deviation.configuration)
    citations = Counter(row for each in scenarios for row in each.requirements)

    def unlikeliness(scenario: Scenario) -> tuple[bool, float]:
        score = sum(1 / citations[row] for row in scenario.requirements if row in deviation.breaks)
        return not _is_promised(deviation, scenario), -score

    return sorted(scenarios, key=unlikeliness)


def _bears_on(variation: Deviation, scenario: Scenario) -> bool:
    """A variation meets its own suite, and of all other scenarios a share that its name draws."""
    drawn = zlib.crc32(f"{variation.name} {scenario.id}".encode()) % _SHARE == 0
    return drawn or scenario.suite == variation.suite or _is_promised(variation, scenario)


def _is_promised(deviation: Deviation, scenario: Scenario) -> bool:
    return any(each in (scenario.id, scenario.id.partition("/")[0]) for each in _promises(deviation))


def _promises(deviation: Deviation) -> Iterator[str]:
    yield from deviation.diagrams
    yield from _hints().get(deviation.name, ())


@cache
def _hints() -> dict[str, list[str]]:
    """Scenarios to try first, by the deviation's name. They save time, and decide nothing."""
    files = sorted(Path(__file__).with_name("hints").glob("*.toml"))
    return {name: ids for path in files for name, ids in tomllib.loads(path.read_text("utf-8")).items()}


def _subject(deviation: Deviation, trials: Iterable[Trial]) -> Subject:
    kind: Literal["fault", "variation", "absent"] = "fault" if deviation.breaks else "variation"
    kind = "absent" if deviation.absent else kind
    return Subject(
        kind=kind, name=deviation.name, summary=deviation.summary, breaks=deviation.breaks, trials=tuple(trials)
    )
