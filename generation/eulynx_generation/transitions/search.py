"""Searches the product of a mutant and the readings for a stimulus sequence that tells them apart.

A node pairs the mutant's state with all states in which a conforming device may be after showing and sending the
same. The mutant is told apart when that set runs empty. Both are finite, so a search that ends without this has
proved that no sequence can do it.

Three stimuli are left out. The six machines cannot tell a release or a lost safe connection from a close, since each
of their conditions names all three states of the connection. And switching off leads to where the search starts.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, TypeVar

from eulynx_oracle.light_signal.machines.interpreter import Signal, State, read
from eulynx_oracle.light_signal.machines.light_signal import TABLES, LightSignal, Reaction, Shown
from eulynx_oracle.light_signal.machines.mutants import Mutant
from eulynx_oracle.light_signal.machines.readings import Candidate, allowed
from eulynx_oracle.light_signal.machines.stimuli import COMMANDS, FAULTS, REPAIRS, Configuration, ModelInput
from eulynx_oracle.light_signal.machines.table import PORTS

START_UP = (ModelInput.POWER_ON, ModelInput.SCP_UP, ModelInput.BOOTED, ModelInput.VERSION_CHECK, ModelInput.INITIALISE)

_BY_CONNECTION_STATE = {
    "READY_FOR_PDI": (ModelInput.VERSION_CHECK,),
    "READY_FOR_INITIALISATION": (ModelInput.INITIALISE, ModelInput.CLOSE),
    "ESTABLISHED": (*COMMANDS, ModelInput.CLOSE),
}


def stimuli_for(state: State) -> tuple[ModelInput, ...]:
    """Returns every stimulus that can have an effect in the state."""
    faults = (
        *(fault for fault, port in FAULTS.items() if not read(state, port)),
        *(repair for repair, port in REPAIRS.items() if read(state, port)),
    )
    essential, connection = read(state, "est"), read(state, "pdi")
    if essential == "NO_OPERATING_VOLTAGE":
        return (ModelInput.POWER_ON, *faults)
    if connection.endswith("NO_SCP"):
        return (ModelInput.SCP_UP,)
    booted = (ModelInput.BOOTED,) if essential == "BOOTING" else ()
    return (*_BY_CONNECTION_STATE.get(connection, ()), *booted, *faults, ModelInput.RESET, ModelInput.FALLBACK)


@dataclass
class SearchResult:
    counterexample: tuple[ModelInput, ...] | None = None
    """From no voltage, a sequence that tells the mutant apart. It is shortest if `START_UP` counts as nothing."""
    nodes: int = 0
    readings: set[str] = field(default_factory=set)
    """Those that allow what it does where that differs from the standard's machines."""
    hidden: set[str] = field(default_factory=set)
    """The ports, and `state`, in which it comes to differ from them."""


def length(counterexample: tuple[ModelInput, ...]) -> int:
    return len(counterexample) - len(START_UP) * (counterexample[: len(START_UP)] == START_UP)


T = TypeVar("T", bound=Hashable)


class _Numbering(Generic[T]):
    def __init__(self) -> None:
        self.values: list[T] = []
        self._numbers: dict[T, int] = {}

    def __call__(self, value: T) -> int:
        number = self._numbers.setdefault(value, len(self.values))
        if number == len(self.values):
            self.values.append(value)
        return number


_Node = tuple[int, int]
_TOLD_APART, _UNSPECIFIED = -1, -2


class Product:
    """The searches of one configuration. They share all that does not depend on the mutant, by number for speed."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self._states = _Numbering[State]()
        self._sets = _Numbering[frozenset[Candidate]]()
        self._observations = _Numbering[tuple[tuple[Signal, ...], Shown]]()
        self._standard = LightSignal(memory=0)
        self._shared: Callable[[tuple[str, ...]], frozenset[object]] = cache(frozenset)
        self._step = cache(self._standard_step)
        self._narrow = cache(self._narrowed)
        self._stimuli = cache(lambda candidates: stimuli_for(next(iter(self._sets.values[candidates])).state))

    def search(self, mutant: Mutant, limit: int | None = None) -> SearchResult:
        """Searches breadth first, from a connected signal and an unpowered one, over up to `limit` stimuli."""
        device, result = LightSignal(mutant.machines(), memory=0), SearchResult()
        row, widens = mutant.row.id, mutant.widens

        @cache
        def mutated(state: int, stimulus: ModelInput) -> tuple[int, int]:
            reaction = device.step(self._states.values[state], stimulus)
            result.hidden.update(_differences(reaction.state, self._states.values[self._step(state, stimulus)[0]]))
            return self._numbered(reaction)

        def follow(node: _Node, stimulus: ModelInput) -> _Node:
            state, observation, taken = self._step(node[0], stimulus)
            if widens or row in taken:
                state, observation = mutated(node[0], stimulus)
            left, readings = self._narrow(node[1], stimulus, observation)
            result.readings.update(readings)
            return state, left

        created, standard = (light_signal.unpowered(self.configuration).state for light_signal in (device, TABLES))
        result.hidden.update(_differences(created, standard))
        node = unpowered = (self._states(created), self._sets(frozenset({Candidate(standard)})))
        for count, stimulus in enumerate(START_UP, 1):
            node = follow(node, stimulus)
            if node[1] == _TOLD_APART:
                return SearchResult(START_UP[:count])
        paths: dict[_Node, tuple[ModelInput, ...]] = {node: START_UP, unpowered: ()}
        level, depth = list(paths), 0
        while level and depth != limit:
            previous, level, depth = level, [], depth + 1
            for node in previous:
                for stimulus in self._stimuli(node[1]):
                    following = follow(node, stimulus)
                    if following[1] == _TOLD_APART:
                        return SearchResult((*paths[node], stimulus))
                    if following[1] != _UNSPECIFIED and following not in paths:
                        paths[following] = (*paths[node], stimulus)
                        level.append(following)
        result.nodes = len(paths)
        return result

    def _numbered(self, reaction: Reaction) -> tuple[int, int]:
        return self._states(reaction.state), self._observations((reaction.sent, reaction.shown))

    def _standard_step(self, state: int, stimulus: ModelInput) -> tuple[int, int, frozenset[object]]:
        reaction = self._standard.step(self._states.values[state], stimulus)
        return *self._numbered(reaction), self._shared(reaction.taken)

    def _narrowed(self, candidates: int, stimulus: ModelInput, observation: int) -> tuple[int, tuple[str, ...]]:
        before = self._sets.values[candidates]
        outcomes = [outcome for candidate in before for outcome in allowed(candidate, stimulus)]
        fitting = [outcome for outcome in outcomes if outcome.admits(*self._observations.values[observation])]
        usual = {self._step(self._states(candidate.state), stimulus)[1] for candidate in before}
        readings: tuple[str, ...] = ()
        if observation not in usual:
            fit_usual = [
                outcome for outcome in outcomes for seen in usual if outcome.admits(*self._observations.values[seen])
            ]
            readings = tuple({label for outcome in fitting + fit_usual for label in outcome.readings} or {"L14"})
        left = frozenset(outcome.next for outcome in fitting if outcome.next)
        if not fitting or any(outcome.next is None for outcome in fitting):
            return _UNSPECIFIED if fitting else _TOLD_APART, readings
        return self._sets(left), readings


def _differences(one: State, other: State) -> Iterator[str]:
    if one != other:
        yield from (port for port in PORTS if read(one, port) != read(other, port))
        if one[len(PORTS) :] != other[len(PORTS) :]:
            yield "state"
