"""Tries the systematic mutants of the state tables, each plugged into the reference device, on the simulated clock."""

import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from eulynx_generation.suites import transitions
from eulynx_generation.transitions import counterexamples, possible_states, scripts
from eulynx_model.record import Attempt, Scenario
from eulynx_oracle.light_signal.machines import Machine
from eulynx_oracle.light_signal.machines.mutants import mutants
from eulynx_oracle.light_signal.machines.roles import configuration_of
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS, Configuration, ModelInput
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import generate
from eulynx_selftest.mutants_behaviour import table_behaviour
from eulynx_selftest.record import Subject, Trial


def cases() -> list[str]:
    """Returns the name of every mutant, such as `6863-dropped`."""
    return list(mutants())


def subject_of(name: str, full: bool = False) -> Subject:
    """Tries a mutant on the scenarios that should catch it, and then on others that take its transition, until one
    fails.
    """
    if equivalent := counterexamples.load().indistinguishable.get(name):
        return _subject(name, (), equivalent)
    promised = scripts.load().catches.get(name, [])
    trials: list[Trial] = []
    for configuration, transition in _places(mutants()[name].row.id, promised):
        if not full and len(trials) >= len(promised) and any(trial.failed for trial in trials):
            break
        trials.append(_trial(name, configuration, scenarios(configuration)[transition]))
    return _subject(name, trials)


def find_a_catch(scenario: Scenario, configuration: str) -> list[Subject]:
    """Tries the mutants of the transitions that a scenario takes, until its own checks catch one."""
    modelled, transition = configuration_of(reference_profile(configuration)), _transition_of(scenario)
    taken = _taken(modelled, scripts.load().of[modelled][transition])
    for name in counterexamples.load().distinguishable:
        if mutants()[name].row.id in taken and (trial := _trial(name, modelled, scenario)).by_own_check:
            return [_subject(name, [trial])]
    return []


def _trial(name: str, configuration: Configuration, scenario: Scenario) -> Trial:
    mutant = mutants()[name]
    return Trial.of(
        play_on_tables(configuration, mutant.machines(), scenario), (mutant.machine.requirement,), on_path=True
    )


def _subject(name: str, trials: Sequence[Trial], equivalent: str | None = None) -> Subject:
    mutant = mutants()[name]
    about = {"name": name, "summary": mutant.description, "breaks": (mutant.machine.requirement,)}
    return Subject.model_validate({"kind": "mutant", **about, "equivalent": equivalent, "trials": trials})


def play_on_tables(configuration: Configuration, machines: Sequence[Machine], scenario: Scenario) -> Attempt:
    profile = reference_profile(reference_name(configuration))
    with simulated_bench(profile, behaviour=table_behaviour(profile, machines)) as bench:
        return play(bench, scenario)


def reference_name(configuration: Configuration) -> str:
    return str(configuration).replace(",", "-")


@cache
def scenarios(configuration: Configuration) -> dict[str, Scenario]:
    """Returns the scenarios of the suite `transitions` by transition ID, read from their Gherkin as a run does."""
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        generated = generate(transitions, reference_profile(reference_name(configuration)), Path(scratch), "mutants")
        return {_transition_of(scenario): scenario for scenario in generated}


def _transition_of(scenario: Scenario) -> str:
    return f"Eu.LS.{scenario.id.split()[-1]}"


def _places(mutated: str, promised: Sequence[tuple[Configuration, str]]) -> Iterator[tuple[Configuration, str]]:
    yield from promised
    configuration = promised[0][0] if promised else CONFIGURATIONS[0]
    for transition, script in scripts.load().of[configuration].items():
        if (configuration, transition) not in promised and mutated in _taken(configuration, script):
            yield configuration, transition


def _taken(configuration: Configuration, script: possible_states.Script) -> set[str]:
    start = () if script[0] is ModelInput.POWER_ON else possible_states.START_UP
    states, taken = possible_states.after(possible_states.unpowered(configuration), start), set[str]()
    for act in script:
        states, transitions = possible_states.step(states, act)
        taken |= transitions
    return taken
