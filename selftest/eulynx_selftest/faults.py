"""Which scenarios to try on a named fault or a legal variation, and on which clock."""

import tomllib
import zlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Literal

from eulynx_model.record import Scenario
from eulynx_model.verdicts import Verdict
from eulynx_reference.deviations import FAULTS, Deviation, find
from eulynx_reference.profiles import reference_profile
from eulynx_selftest.record import Subject, Trial
from eulynx_selftest.trials import REAL_ONLY, applicable, run_really, simulate

_SAMPLE = 16
"""One in so many is also tried on real sockets."""
_SHARE = 8
_SHARES = {"races": 12, "endurance": 12}
"""Their scenarios are many and alike, or long."""
_SAMPLED_SCENARIOS = ("LS SD 2.1.1", "LS SD 2.1.4", "LS SD 2.3.2/close", "IL SD 1.2.3", "IL LS 2.1.1")
_REAL_ATTEMPTS = 3
_CHANCES = 5
"""On a network that loses frames, for a scenario that caught the fault on a perfect one."""
_MOST_REAL_SCENARIOS = 4
_DRAWN_REAL_SCENARIOS = 4
"""An SMI variation meets so many beside its hints, drawn by its name."""


def is_real_only(deviation: Deviation) -> bool:
    return deviation.suite in REAL_ONLY


def is_sampled(deviation: Deviation) -> bool:
    """Tells whether a deviation is tried on real sockets too, as is every one whose point is a time near a limit."""
    return deviation.about_time or (zlib.crc32(deviation.name.encode()) % _SAMPLE == 0 and not deviation.absent)


def in_simulation(name: str, full: bool) -> Subject:
    """Tries a deviation on the simulated clock.

    A fault meets its diagrams and then the likeliest scenarios, until one catches it. That is repeated with a cyclic
    device on an imperfect network.
    """
    deviation = find(name)
    scenarios = [scenario for scenario in _likeliest_first(deviation) if scenario.suite not in REAL_ONLY]
    if not (full or deviation.breaks):
        scenarios = [scenario for scenario in scenarios if _bears_on(deviation, scenario)]
    promised = sum(_is_promised(deviation, scenario) for scenario in scenarios)
    trials: list[Trial] = []
    for attempt in simulate(deviation.configuration, name, scenarios):
        trials.append(Trial.of(attempt, deviation.breaks))
        if not full and len(trials) >= promised and any(trial.caught for trial in trials):
            break
    if catchers := {trial.scenario for trial in trials if trial.caught}:
        first = [scenario for scenario in scenarios if scenario.id in catchers]
        again = first * _CHANCES + [scenario for scenario in scenarios if scenario.id not in catchers]
        for attempt in simulate(deviation.configuration, name, again, imperfect=True):
            trials.append(Trial.of(attempt, deviation.breaks).model_copy(update={"imperfect": True}))
            if trials[-1].caught:
                break
    return _subject(deviation, trials)


def on_real_sockets(name: str, simulated: Subject | None, full: bool) -> Subject:
    """Repeats in real time what simulation found, or for SMI tries the likeliest scenarios."""
    deviation = find(name)
    ranked = _likeliest_first(deviation)
    rounds: Iterable[list[Scenario]]
    if simulated and deviation.breaks:
        rounds = ([scenario] for scenario in islice(_catchers(deviation, ranked, simulated), _MOST_REAL_SCENARIOS))
    elif simulated:
        rounds = [
            [scenario for scenario in ranked if _is_promised(deviation, scenario) or scenario.id in _SAMPLED_SCENARIOS]
        ]
    else:
        ranked = [scenario for scenario in ranked if scenario.suite in REAL_ONLY or _is_promised(deviation, scenario)]
        promised = [scenario for scenario in ranked if full or _is_promised(deviation, scenario)]
        others = ranked[len(promised) : _MOST_REAL_SCENARIOS]
        rounds = [promised] * bool(promised) + [[scenario] for scenario in others]
        if not deviation.breaks:
            rest = sorted(ranked[len(promised) :], key=lambda scenario: zlib.crc32(f"{name} {scenario.id}".encode()))
            rounds = [promised + rest[:_DRAWN_REAL_SCENARIOS]]
    trials: list[Trial] = []
    for scenarios in rounds:
        trials += _real_trials(deviation, deviation.configuration, scenarios)
        if any(trial.caught for trial in trials) or not deviation.breaks:
            break
    return _subject(deviation, trials)


def untried(name: str, trouble: str) -> Subject:
    return _subject(find(name), ()).model_copy(update={"trouble": trouble})


def find_catches(examples: Sequence[Scenario], configuration: str) -> list[Subject]:
    """Tries faults on each example of an outline until its own checks catch one, first what the others have caught."""
    found: list[Subject] = []
    for scenario in examples:
        found += _find_a_catch(scenario, configuration, {subject.name for subject in found})
    return found


def _find_a_catch(scenario: Scenario, configuration: str, likely: Collection[str]) -> list[Subject]:
    real = scenario.suite in REAL_ONLY
    weights = Counter(requirement for fault in FAULTS.values() for requirement in fault.breaks)
    kind = reference_profile(configuration).kind
    related = [each for each in FAULTS.values() if each.applies_to(kind) and (real or not is_real_only(each))]
    related.sort(
        key=lambda fault: (
            fault.name not in likely,
            -sum(1 / weights[requirement] for requirement in fault.breaks if requirement in scenario.requirements),
        )
    )
    for fault in related[:_MOST_REAL_SCENARIOS] if real else related:
        if real:
            trials = _real_trials(fault, configuration, [scenario])
        else:
            trials = [Trial.of(attempt, fault.breaks) for attempt in simulate(configuration, fault.name, [scenario])]
        if trials[-1].by_own_check:
            return [_subject(fault, trials)]
    return []


def _catchers(fault: Deviation, ranked: Sequence[Scenario], simulated: Subject) -> Iterator[Scenario]:
    """Yields the scenarios that catch a fault in simulation.

    In real time it may not show in one, if two faults are noticed at once.
    """
    known = {trial.scenario: trial.caught for trial in simulated.trials if not trial.imperfect}
    for scenario in (scenario for scenario in ranked if scenario.suite not in REAL_ONLY):
        if scenario.id not in known:
            [attempt] = simulate(fault.configuration, fault.name, [scenario])
            known[scenario.id] = Trial.of(attempt, fault.breaks).caught
        if known[scenario.id]:
            yield scenario


def _real_trials(deviation: Deviation, configuration: str, scenarios: Sequence[Scenario]) -> list[Trial]:
    """Tries scenarios in real time.

    On a busy machine a time may come too close to call, or the device really be late, so those are repeated.
    """
    trials: list[Trial] = []
    doubtful = (Verdict.INCONCLUSIVE, *[Verdict.FAIL] * (deviation.about_time and not deviation.breaks))
    for remaining in reversed(range(_REAL_ATTEMPTS)):
        fresh = [
            Trial.of(attempt, deviation.breaks) for attempt in run_really(configuration, deviation.name, scenarios)
        ]
        again = {trial.scenario for trial in fresh if trial.verdict in doubtful and remaining}
        again = set() if any(trial.caught for trial in fresh) else again
        trials += [trial.model_copy(update={"retried": trial.scenario in again}) for trial in fresh]
        if not (scenarios := [scenario for scenario in scenarios if scenario.id in again]):
            break
    return trials


def _likeliest_first(deviation: Deviation) -> list[Scenario]:
    """Ranks the scenarios. A requirement that few scenarios cite says more about where to look than one that all do."""
    scenarios = applicable(deviation.configuration)
    citations = Counter(requirement for scenario in scenarios for requirement in scenario.requirements)

    def unlikeliness(scenario: Scenario) -> tuple[bool, float]:
        score = sum(
            1 / citations[requirement] for requirement in scenario.requirements if requirement in deviation.breaks
        )
        return not _is_promised(deviation, scenario), -score

    return sorted(scenarios, key=unlikeliness)


def _bears_on(variation: Deviation, scenario: Scenario) -> bool:
    """Tells whether to try a scenario on a variation.

    A variation meets its own suite, and of all other scenarios a share that its name draws.
    """
    drawn = zlib.crc32(f"{variation.name} {scenario.id}".encode()) % _SHARES.get(scenario.suite, _SHARE) == 0
    return drawn or scenario.suite == variation.suite or _is_promised(variation, scenario)


def _is_promised(deviation: Deviation, scenario: Scenario) -> bool:
    return any(promise in (scenario.id, scenario.id.partition("/")[0]) for promise in _promises(deviation))


def _promises(deviation: Deviation) -> Iterator[str]:
    yield from deviation.diagrams
    yield from _hints().get(deviation.name, ())


@cache
def _hints() -> dict[str, list[str]]:
    """Returns scenarios to try first, by the deviation's name. They save time, and decide nothing."""
    files = sorted(Path(__file__).with_name("hints").glob("*.toml"))
    return {name: ids for path in files for name, ids in tomllib.loads(path.read_text("utf-8")).items()}


def _subject(deviation: Deviation, trials: Iterable[Trial]) -> Subject:
    kind: Literal["fault", "variation", "absent"] = "fault" if deviation.breaks else "variation"
    kind = "absent" if deviation.absent else kind
    return Subject(
        kind=kind, name=deviation.name, summary=deviation.summary, breaks=deviation.breaks, trials=tuple(trials)
    )
