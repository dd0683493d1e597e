"""The script of every reachable transition in each of the 16 configurations.

Planning takes minutes, so the result is kept in `scripts.json`, with a digest of the tables that it was made from.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS, Configuration, ModelInput
from eulynx_runner.transitions.prospects import Script

FILE = Path(__file__).with_name("scripts.json")


@dataclass(frozen=True)
class Scripts:
    digest: str
    of: dict[Configuration, dict[str, Script]]
    """By the transition's ID, in the order of the tables."""
    catches: dict[str, list[tuple[Configuration, str]]]
    """For each mutant, the transitions whose scripts should tell it apart, by the tables alone."""


def plan(progress: Callable[[str], None]) -> Scripts:
    from eulynx_runner.transitions import planning, witnesses

    scripts = Scripts(witnesses.digest(), {}, {})
    distinguishable = witnesses.load().distinguishable
    for configuration in CONFIGURATIONS:
        planner = planning.Planner(configuration, distinguishable)
        planned = planner.scripts(planning.reachable(configuration))
        new = {row for row in planned if not any(row in earlier for earlier in scripts.of.values())}
        known = set(scripts.catches)
        # The default run has a scenario where it is first reachable, so that is where it must catch something.
        for row, mutants in planner.catches(planned, new, distinguishable.keys() - known).items():
            for mutant in mutants:
                scripts.catches.setdefault(mutant, []).append((configuration, row))
        scripts.of[configuration] = planned
        progress(f"{configuration}: {len(planned)} transitions, {len(scripts.catches)} mutants caught so far")
    return scripts


def save(scripts: Scripts) -> None:
    """Under each transition stand its scripts, each with the configurations that use it, by their position."""
    rows: dict[str, dict[str, str]] = {}
    for row in (row.id for machine in LIGHT_SIGNAL for row in machine.transitions):
        users = defaultdict(list)
        for position, configuration in enumerate(CONFIGURATIONS):
            if script := scripts.of[configuration].get(row):
                users[" ".join(script)].append(str(position))
        rows[row] = {script: " ".join(positions) for script, positions in users.items()}
    stored: dict[str, object] = {
        "digest": scripts.digest,
        "configurations": list(map(str, CONFIGURATIONS)),
        "scripts": rows,
    }
    stored["catches"] = {
        mutant: " ".join(f"{CONFIGURATIONS.index(configuration)}:{row}" for configuration, row in places)
        for mutant, places in scripts.catches.items()
    }
    FILE.write_text(json.dumps(stored, indent=1) + "\n", "utf-8")


@cache
def load() -> Scripts:
    stored = json.loads(FILE.read_text("utf-8"))
    of: dict[Configuration, dict[str, Script]] = {configuration: {} for configuration in CONFIGURATIONS}
    for row, scripts in stored["scripts"].items():
        for script, positions in scripts.items():
            for position in positions.split():
                of[CONFIGURATIONS[int(position)]][row] = tuple(map(ModelInput, script.split()))
    catches = {
        mutant: [(CONFIGURATIONS[int(position)], row) for position, row in (each.split(":") for each in places.split())]
        for mutant, places in stored["catches"].items()
    }
    return Scripts(stored["digest"], of, catches)
