"""For each mutant, a shortest sequence that tells it from a conforming signal, or the reason why there is none.

Finding them takes minutes, so they are kept in `counterexamples.json` with a digest of all that they depend on.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cache
from pathlib import Path

from eulynx_generation.transitions.search import Product, SearchResult, length
from eulynx_oracle.light_signal.machines import MACHINES
from eulynx_oracle.light_signal.machines.mutants import mutants
from eulynx_oracle.light_signal.machines.stimuli import CONFIGURATIONS, Configuration, ModelInput

FILE = Path(__file__).with_name("counterexamples.json")
_QUICK = 5
"""Nearly every mutant is told apart within so many stimuli. Only the others get an unbounded search."""


@dataclass(frozen=True)
class Counterexample:
    configuration: Configuration
    stimuli: tuple[ModelInput, ...]
    """From a signal with no voltage and no faults."""


@dataclass(frozen=True)
class Counterexamples:
    digest: str
    distinguishable: dict[str, Counterexample]
    indistinguishable: dict[str, str]


def digest() -> str:
    """Changes with any row of the tables and any mutant."""
    tables = [[astuple(row) for row in machine.rows] for machine in MACHINES]
    mutated = [(name, mutant.row and astuple(mutant.row)) for name, mutant in mutants().items()]
    return hashlib.sha256(repr((tables, mutated)).encode()).hexdigest()


def find(progress: Callable[[str], None]) -> Counterexamples:
    found: dict[str, Counterexample] = {}
    exhausted: dict[str, list[SearchResult]] = {name: [] for name in mutants()}
    for bound in (_QUICK, None):
        for configuration in CONFIGURATIONS:
            product = Product(configuration)
            for name, mutant in mutants().items():
                limit = length(found[name].stimuli) - 1 if name in found else bound
                if bound is None and limit is not None and limit <= _QUICK:
                    continue
                result = product.search(mutant, max(limit, 0) if limit is not None else None)
                if result.counterexample and (
                    name not in found or length(result.counterexample) < length(found[name].stimuli)
                ):
                    found[name] = Counterexample(configuration, result.counterexample)
                elif limit is None:
                    exhausted[name].append(result)
            progress(f"{configuration}: {len(found)} of {len(mutants())} mutants told apart")
    return Counterexamples(
        digest(),
        {name: found[name] for name in mutants() if name in found},
        {name: _reason(results) for name, results in exhausted.items() if name not in found},
    )


def _reason(results: list[SearchResult]) -> str:
    readings = sorted({label for result in results for label in result.readings}, key=lambda label: int(label[1:]))
    hidden = sorted({port for result in results for port in result.hidden})
    if readings:
        why = f"It sends or shows something else only where the readings allow both ({', '.join(readings)})."
    elif hidden:
        places = ", ".join("its active state" if port == "state" else f"`{port}`" for port in hidden)
        why = f"It differs in {places}, but never in a lamp or a telegram."
    else:
        why = "While it has voltage it does all that the standard's machines do, and no state outlasts the voltage."
    return f"{why} Searched: all {sum(result.nodes for result in results):,} states of {len(results)} configurations."


def save(counterexamples: Counterexamples) -> None:
    distinguishable = {
        name: f"{counterexample.configuration}: {' '.join(counterexample.stimuli)}"
        for name, counterexample in counterexamples.distinguishable.items()
    }
    FILE.write_text(json.dumps(vars(counterexamples) | {"distinguishable": distinguishable}, indent=1) + "\n", "utf-8")


@cache
def load() -> Counterexamples:
    stored = json.loads(FILE.read_text("utf-8"))
    configurations = {str(configuration): configuration for configuration in CONFIGURATIONS}
    distinguishable = {}
    for name, text in stored["distinguishable"].items():
        configuration, _, stimuli = text.partition(": ")
        distinguishable[name] = Counterexample(configurations[configuration], tuple(map(ModelInput, stimuli.split())))
    return Counterexamples(stored["digest"], distinguishable, stored["indistinguishable"])
