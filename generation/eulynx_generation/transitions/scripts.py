"""The script of every reachable transition in each of the 16 configurations.

Planning takes minutes, so the result is kept in `scripts.json`, with a digest of the tables that it was made from.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from eulynx_generation.transitions.possible_states import Script
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS, Configuration, ModelInput

FILE = Path(__file__).with_name("scripts.json")


@dataclass(frozen=True)
class Scripts:
    digest: str
    of: dict[Configuration, dict[str, Script]]
    """By the transition's ID, in the order of the tables."""
    catches: dict[str, list[tuple[Configuration, str]]]
    """For each mutant, the transitions whose scripts should tell it apart, by the tables alone."""


def plan(progress: Callable[[str], None]) -> Scripts:
    from eulynx_generation.transitions import counterexamples, planning

    scripts = Scripts(counterexamples.digest(), {}, {})
    distinguishable = counterexamples.load().distinguishable
    for configuration in CONFIGURATIONS:
        planner = planning.Planner(configuration, distinguishable)
        planned = planner.scripts(planning.reachable(configuration))
        new = {
            transition for transition in planned if not any(transition in earlier for earlier in scripts.of.values())
        }
        known = set(scripts.catches)
        # The default run has a scenario where it is first reachable, so that is where it must catch something.
        for transition, mutants in planner.catches(planned, new, distinguishable.keys() - known).items():
            for mutant in mutants:
                scripts.catches.setdefault(mutant, []).append((configuration, transition))
        scripts.of[configuration] = planned
        progress(f"{configuration}: {len(planned)} transitions, {len(scripts.catches)} mutants caught so far")
    return scripts


def save(scripts: Scripts) -> None:
    """Writes `scripts.json`.

    Under each transition stand its scripts, each with the configurations that use it, by their position.
    """
    transitions: dict[str, dict[str, str]] = {}
    for transition in (transition.id for machine in LIGHT_SIGNAL for transition in machine.transitions):
        users = defaultdict(list)
        for position, configuration in enumerate(CONFIGURATIONS):
            if script := scripts.of[configuration].get(transition):
                users[" ".join(script)].append(str(position))
        transitions[transition] = {script: " ".join(positions) for script, positions in users.items()}
    stored: dict[str, object] = {
        "digest": scripts.digest,
        "configurations": list(map(str, CONFIGURATIONS)),
        "scripts": transitions,
    }
    stored["catches"] = {
        mutant: " ".join(f"{CONFIGURATIONS.index(configuration)}:{transition}" for configuration, transition in places)
        for mutant, places in scripts.catches.items()
    }
    FILE.write_text(json.dumps(stored, indent=1) + "\n", "utf-8")


@cache
def load() -> Scripts:
    stored = json.loads(FILE.read_text("utf-8"))
    of: dict[Configuration, dict[str, Script]] = {configuration: {} for configuration in CONFIGURATIONS}
    for transition, scripts in stored["scripts"].items():
        for script, positions in scripts.items():
            for position in positions.split():
                of[CONFIGURATIONS[int(position)]][transition] = tuple(map(ModelInput, script.split()))
    catches = {
        mutant: [
            (CONFIGURATIONS[int(position)], transition)
            for position, transition in (place.split(":") for place in places.split())
        ]
        for mutant, places in stored["catches"].items()
    }
    return Scripts(stored["digest"], of, catches)
