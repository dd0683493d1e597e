"""Finds the script of each transition's scenario in one configuration.

It is the cheapest script that takes the transition and would go wrong without it. Where a mutant of that transition
would survive, the script goes on until it does not: so it shows the target state, even one that looks like the source.

A script starts from the initial state, or, if its first act is `POWER_ON`, from a signal that is switched off.
"""

import heapq
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import count, islice
from typing import NamedTuple

from eulynx_generation.transitions import possible_states
from eulynx_generation.transitions.counterexamples import Counterexample
from eulynx_generation.transitions.possible_states import START_UP, PossibleStates, Script, parts_of
from eulynx_generation.transitions.search import stimuli_for
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, MACHINE_OF
from eulynx_oracle.light_signal.machines.interpreter import Signal, State, read
from eulynx_oracle.light_signal.machines.light_signal import (
    ASPECT_REPORT,
    FALLBACK,
    LUMINOSITY_REPORT,
    NOTHING,
    LightSignal,
    Reaction,
    Shown,
)
from eulynx_oracle.light_signal.machines.mutants import Mutant, mutants
from eulynx_oracle.light_signal.machines.readings import Candidate, allowed
from eulynx_oracle.light_signal.machines.roles import FAULT_PORTS
from eulynx_oracle.light_signal.machines.stimuli import Configuration, ModelInput

_COST = {
    ModelInput.CLOSE: 3,
    ModelInput.POWER_ON: 12,
    ModelInput.RESET: 10,
    ModelInput.POWER_OFF: 4,
    ModelInput.FALLBACK: 12,
}
_USUAL_COST = 2
_COST_OF_DOUBT = 12
"""Of an act after which the readings differ: its scenario can say less, and may not take the transition at all."""
_MOST_SCRIPTS, _MOST_SEQUELS = 1500, 400
"""Tried in a search for one mutant. Whether it can be told apart at all is settled in `counterexamples`."""


class Node(NamedTuple):
    possible: PossibleStates
    lit: frozenset[str]
    """The aspects that were seen lit. Darkness proves nothing before sensors that have not seen light."""
    mutant: tuple[State, frozenset[Candidate]] | None = None
    """The mutant's state, and the conforming signals that would have done the same so far."""

    @property
    def is_told_apart(self) -> bool:
        return self.mutant is not None and not self.mutant[1]


def reachable(configuration: Configuration) -> set[str]:
    """Returns the transitions that any sequence of stimuli can execute, from a search of the whole graph."""
    machines = LightSignal(memory=0)
    created = machines.unpowered(configuration)
    transitions, visited, waiting = set(created.taken), {created.state}, [created.state]
    while waiting:
        state = waiting.pop()
        for stimulus in (*stimuli_for(state), ModelInput.POWER_OFF):
            reaction = machines.step(state, stimulus)
            transitions.update(reaction.taken)
            if reaction.state not in visited:
                visited.add(reaction.state)
                waiting.append(reaction.state)
    return {transition.id for machine in LIGHT_SIGNAL for transition in machine.rows} & transitions


class Planner:
    def __init__(self, configuration: Configuration, counterexamples: Mapping[str, Counterexample]) -> None:
        """Plans for one configuration. `counterexamples` has the mutants that can be told apart at all."""
        self._configuration, self._counterexamples = configuration, counterexamples
        self._step = cache(possible_states.step.__wrapped__)
        self._allowed = cache(allowed.__wrapped__)
        self._standard = LightSignal(memory=None)
        self._devices = cache(lambda mutant: LightSignal(mutant.machines(), memory=None))

    def scripts(self, transitions: Collection[str]) -> dict[str, Script]:
        """Plans a script for each of the reachable transitions, by its ID."""
        cheapest = self._cheapest(transitions)
        scripts = {
            transition.id: cheapest[transition.id]
            for machine in LIGHT_SIGNAL
            for transition in machine.transitions
            if transition.id in cheapest
        }
        scripts = {transition: self._with_visible_effect(transition, script) for transition, script in scripts.items()}
        wanted = [
            mutant for name, mutant in mutants().items() if name in self._counterexamples and mutant.row.id in cheapest
        ]
        own = {transition: [mutant for mutant in wanted if mutant.row.id == transition] for transition in scripts}
        for transition, siblings in own.items():
            for mutant in siblings:
                can_fail = self.reaches_initial_state(mutant) or scripts[transition][0] is ModelInput.POWER_ON
                if can_fail and not self.tells_apart(scripts[transition], mutant):
                    scripts[transition] = self._better(scripts[transition], mutant, siblings)
            scripts[transition] = _revived(scripts[transition])
        for mutant in (mutant for mutant in wanted if mutant.row.id not in scripts):
            self._cover_entry(scripts, own, mutant)
        return scripts

    def catches(
        self, scripts: Mapping[str, Script], transitions: Collection[str], names: Collection[str]
    ) -> dict[str, list[str]]:
        """Lists the mutants that each script tells apart: each of `names` once, and one for each of `transitions`."""
        candidates = [mutant for name, mutant in mutants().items() if name in self._counterexamples]
        taken = {transition: self.taken(script) for transition, script in scripts.items()}
        caught: dict[str, list[str]] = {transition: [] for transition in scripts}
        for mutant in (mutant for mutant in candidates if mutant.name in names):
            likely = [transition for transition in scripts if mutant.widens or mutant.row.id in taken[transition]]
            likely.sort(key=lambda transition: transition != mutant.row.id)
            if transition := next(
                (transition for transition in likely if self.tells_apart(scripts[transition], mutant)), None
            ):
                caught[transition].append(mutant.name)
        for transition, script in scripts.items():
            if transition in transitions and not any(
                self._by_last_act(script, mutants()[name]) for name in caught[transition]
            ):
                near = sorted(candidates, key=lambda mutant: mutant.machine is not MACHINE_OF[transition])
                possible = (mutant for mutant in near if mutant.widens or mutant.row.id in taken[transition])
                caught[transition] += islice(
                    (mutant.name for mutant in possible if self._by_last_act(script, mutant)), 1
                )
        return caught

    def _by_last_act(self, script: Script, mutant: Mutant) -> bool:
        """Says whether only the last act tells the mutant apart.

        Earlier acts may be preconditions, which fail no device.
        """
        return self.tells_apart(script, mutant) and not (script[:-1] and self.tells_apart(script[:-1], mutant))

    def taken(self, script: Script) -> set[str]:
        possible, transitions = self._root(script[0] is ModelInput.POWER_ON).possible, set[str]()
        for act in script:
            possible, taken = self._step(possible, act)
            transitions |= taken
        return transitions

    def reaches_initial_state(self, mutant: Mutant) -> bool:
        return not self._root(False, mutant).is_told_apart

    def tells_apart(self, script: Script, mutant: Mutant) -> bool:
        """Says whether the script tells the mutant from a conforming signal.

        A mutant that does not reach the initial state leaves a scenario that starts there inconclusive.
        """
        from_off = script[0] is ModelInput.POWER_ON
        return (from_off or self.reaches_initial_state(mutant)) and self._after(script, mutant).is_told_apart

    def _with_visible_effect(self, transition: str, script: Script) -> Script:
        """Extends a script whose effect would hardly show.

        A close shows more after a permissive aspect. A dark start looks like dead sensors, until it is reported.
        """
        if script[0] is ModelInput.POWER_ON and len(script) == 1:
            return START_UP
        permissive = (ModelInput.A1, *script)
        return permissive if script[0] is ModelInput.CLOSE and transition in self.taken(permissive) else script

    def _better(self, script: Script, mutant: Mutant, siblings: list[Mutant]) -> Script:
        """Returns a longer script, or another one, if that tells more mutants of the transition apart."""
        longer = self._search(mutant, script)
        other = None if longer and len(longer) == len(script) + 1 else self._search(mutant, ())
        found = (longer, other, *self._from_counterexample(mutant))
        options = [option for option in found if option and mutant.row.id in self.taken(option)]
        return min(
            (script, *options),
            key=lambda option: (-sum(self.tells_apart(option, sibling) for sibling in siblings), self._cost(option)),
        )

    def _cover_entry(self, scripts: dict[str, Script], duties: dict[str, list[Mutant]], mutant: Mutant) -> None:
        """Assigns an entry action's mutant, which has no scenario, to the transition whose script grows least."""
        entering = [transition for transition in scripts if mutant.row.id in self.taken(scripts[transition])]
        transition = next(
            (transition for transition in entering if self.tells_apart(scripts[transition], mutant)), None
        )
        if transition is None and self.reaches_initial_state(mutant):
            into = [
                transition.id
                for transition in mutant.machine.transitions
                if transition.target == mutant.row.source and transition.id in scripts
            ]
            others = list(filter(None, (self._search(mutant, ()), *self._from_counterexample(mutant))))
            options = [
                (self._cost(script) - self._cost(scripts[transition]), transition, script)
                for transition in into
                for script in (self._search(mutant, scripts[transition]), *others)
                if script and transition in self.taken(script) and self.tells_apart(script, mutant)
                if all(
                    self.tells_apart(script, duty)
                    for duty in duties[transition]
                    if self.tells_apart(scripts[transition], duty)
                )
            ]
            if options:
                _, transition, script = min(options)
                scripts[transition] = script
        if transition:
            duties[transition].append(mutant)

    def _from_counterexample(self, mutant: Mutant) -> list[Script]:
        """Makes a script of the mutant's counterexample, lighting its aspects first if the sensors need that."""
        script = _as_script(self._counterexamples[mutant.name].stimuli)
        preludes = ((), (ModelInput.A1, ModelInput.MR), (ModelInput.A2, ModelInput.MR))
        return [prelude + script for prelude in preludes if script and self._is_playable(prelude + script)][:1]

    def _cheapest(self, transitions: Collection[str]) -> dict[str, Script]:
        found: dict[str, Script] = {}
        for script, before, _ in self._explore(self._beginnings(None), None):
            for transition in self._step(before.possible, script[-1])[1]:
                found.setdefault(transition, script)
            if all(transition in found for transition in transitions):
                return found
        raise LookupError(f"no script takes {sorted(set(transitions) - set(found))} in {self._configuration}")

    def _search(self, mutant: Mutant, start: Script) -> Script | None:
        roots = [(start, self._after(start, mutant))] if start else self._beginnings(mutant)
        explored = islice(self._explore(roots, mutant), _MOST_SEQUELS if start else _MOST_SCRIPTS)
        return next((script for script, _, node in explored if node.is_told_apart), None)

    def _explore(
        self, roots: Iterable[tuple[Script, Node]], mutant: Mutant | None
    ) -> Iterator[tuple[Script, Node, Node]]:
        """Yields scripts, cheapest first, each with the nodes before and after its last act."""
        order, visited = count(), set()
        heap: list[tuple[int, int, Script, Node, Node | None]] = []

        def expand(cost: int, script: Script, node: Node) -> None:
            for act in _acts(node.possible) if script or node.possible.connected else [ModelInput.POWER_ON]:
                heapq.heappush(heap, (cost + _COST.get(act, _USUAL_COST), next(order), (*script, act), node, None))

        for script, root in roots:
            expand(0, script, root)
        while heap:
            cost, _, script, before, known = heapq.heappop(heap)
            node = known or self._advance(before, script[-1], mutant)
            if not known and not node.possible.shown:
                heapq.heappush(heap, (cost + _COST_OF_DOUBT, next(order), script, before, node))
            elif _can_be_seen(node):
                yield script, before, node
                key = (node.possible.state, node.possible.is_final, node.lit - {"MR"}, node.mutant)
                if key not in visited:
                    visited.add(key)
                    expand(cost, script, node)

    def _is_playable(self, script: Script) -> bool:
        node = self._root(script[0] is ModelInput.POWER_ON)
        for act in script:
            if act not in _acts(node.possible) or not _can_be_seen(node := self._advance(node, act, None)):
                return False
        return True

    def _beginnings(self, mutant: Mutant | None) -> list[tuple[Script, Node]]:
        return [((), self._root(from_off, mutant)) for from_off in (False, True)]

    def _root(self, from_off: bool, mutant: Mutant | None = None) -> Node:
        possible = possible_states.unpowered(self._configuration)
        created = (self._devices(mutant).unpowered(self._configuration).state, possible.candidates) if mutant else None
        node = Node(possible, frozenset(), created)
        for act in () if from_off else START_UP:
            node = self._advance(node, act, mutant)
        return node

    def _after(self, script: Script, mutant: Mutant) -> Node:
        node = self._root(script[0] is ModelInput.POWER_ON, mutant)
        for act in script:
            node = self._advance(node, act, mutant)
        return node

    def _cost(self, script: Script) -> int:
        possible, total = self._root(script[0] is ModelInput.POWER_ON).possible, 0
        for act in script:
            possible = self._step(possible, act)[0]
            total += _cost_of(act, possible)
        return total

    def _advance(self, node: Node, act: ModelInput, mutant: Mutant | None) -> Node:
        possible = self._step(node.possible, act)[0]
        lit = node.lit | {possible.shown.aspect} if possible.shown and possible.shown.luminosity else node.lit
        if mutant is None or node.mutant is None or node.is_told_apart:
            return Node(possible, lit, node.mutant)
        state, candidates = node.mutant
        for stimulus in parts_of(act):
            reaction = self._standard.step(state, stimulus)
            if mutant.widens or mutant.row.id in reaction.taken or stimulus is ModelInput.POWER_OFF:
                reaction = self._devices(mutant).step(state, stimulus)
            outcomes = (outcome for candidate in candidates for outcome in self._allowed(candidate, stimulus))
            sent, looks = list(_evident_telegrams(reaction)), _looks_like(reaction)
            fitting = [outcome for outcome in outcomes if any(outcome.admits(sent, look) for look in looks)]
            if any(outcome.next is None for outcome in fitting):
                return Node(possible._replace(is_final=True), lit)
            state, candidates = reaction.state, frozenset(outcome.next for outcome in fitting if outcome.next)
        return Node(possible, lit, (state, candidates))


def _acts(possible: PossibleStates) -> Iterator[ModelInput]:
    """Lists the acts worth trying. To the six machines, a lost safe connection is the same as a close."""
    return (act for act in possible.acts() if act is not ModelInput.SCP_DOWN and not possible.is_unfit(act))


def _revived(script: Script) -> Script:
    """Adds a restart to a script that ends with the supply off.

    A signal without voltage shows nothing of its state, except by starting and working again.
    """
    return (*script, *START_UP, ModelInput.A1) if script[-1] is ModelInput.POWER_OFF else script


def _as_script(stimuli: Script) -> Script:
    acts = tuple(
        stimulus
        for stimulus in stimuli
        if stimulus not in (ModelInput.SCP_UP, ModelInput.BOOTED, ModelInput.VERSION_CHECK)
    )
    return acts[len(START_UP) :] if acts[: len(START_UP)] == START_UP else acts


def _evident_telegrams(reaction: Reaction) -> Iterable[Signal]:
    """Returns the telegrams that count as evidence.

    A report that comes after a close may have crossed it, so it proves nothing.
    """
    closed = read(reaction.state, "pdi") == "READY_FOR_PDI"
    return [
        telegram for telegram in reaction.sent if not (closed and telegram[0] in (ASPECT_REPORT, LUMINOSITY_REPORT))
    ]


def _looks_like(reaction: Reaction) -> tuple[Shown, ...]:
    """Returns what a rig may see after the reaction.

    A mutant may drive lamps that cannot light. With no luminosity left, a signal in fallback may be dark (L17).
    """
    aspect, luminosity = reaction.shown
    faults = (FAULT_PORTS[aspect], f"fault_{luminosity.lower()}") if luminosity else ()
    seen = NOTHING if any(read(reaction.state, port) for port in faults) else reaction.shown
    usable = ["day", "night"]
    if read(reaction.state, "fixed"):
        usable = ["day" if read(reaction.state, "default_day") else "night"]
    unlit = seen == NOTHING and all(read(reaction.state, f"fault_{name}") for name in usable)
    return (NOTHING, FALLBACK) if unlit else (seen,)


def _cost_of(act: ModelInput, possible: PossibleStates) -> int:
    return _COST.get(act, _USUAL_COST) + (0 if possible.shown else _COST_OF_DOUBT)


def _can_be_seen(node: Node) -> bool:
    aspect = read(node.possible.state, "aspect")
    return aspect not in ("A1", "A2") or aspect in node.lit or not read(node.possible.state, "dark")
