"""Finds the script of each transition's scenario in one configuration.

It is the cheapest script that takes the transition and would go wrong without it. Where a mutant of the same row would
survive that, the script goes on until it does not: so it shows the target state, even one that looks like the source.

A script starts from the baseline, or, if its first act is `POWER_ON`, from a signal that is switched off.
"""

import heapq
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from eulynx_oracle.machines import LIGHT_SIGNAL
from eulynx_oracle.machines.interpreter import State, read
from eulynx_oracle.machines.light_signal import LightSignal
from eulynx_oracle.machines.mutants import Mutant, mutants
from eulynx_oracle.machines.readings import Candidate, allowed
from eulynx_oracle.machines.stimuli import Configuration, Stimulus
from eulynx_runner.transitions import prospects
from eulynx_runner.transitions.prospects import START_UP, Prospect, Script, parts_of

_COST = {Stimulus.CLOSE: 3, Stimulus.POWER_ON: 12, Stimulus.RESET: 10, Stimulus.POWER_OFF: 4, Stimulus.FALLBACK: 12}
_USUAL_COST = 2
_COST_OF_DOUBT = 12
"""Of an act after which the readings differ: its scenario can say less, and may not take the transition at all."""
_MOST_NODES = 2500
"""In a search for one mutant. Whether it can be told apart at all is settled in `witnesses`."""


class Node(NamedTuple):
    prospect: Prospect
    lit: frozenset[str]
    """The aspects that were seen lit. Darkness proves nothing before sensors that have not seen light."""
    mutant: tuple[State, frozenset[Candidate]] | None = None
    """The mutant's state, and the conforming signals that would have done the same so far."""

    @property
    def is_told_apart(self) -> bool:
        return self.mutant is not None and not self.mutant[1]


class Planner:
    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration
        self._step = cache(prospects.step.__wrapped__)
        self._standard = LightSignal(memory=None)
        self._devices = cache(lambda mutant: LightSignal(mutant.machines(), memory=None))

    def scripts(self, distinguishable: Collection[str]) -> dict[str, Script]:
        """By the ID of each transition that can be reached. `distinguishable` names the mutants worth a search."""
        cheapest = self._cheapest()
        scripts = {row.id: cheapest[row.id] for each in LIGHT_SIGNAL for row in each.transitions if row.id in cheapest}
        wanted = [each for name, each in mutants().items() if name in distinguishable and each.row.id in cheapest]
        for mutant in wanted:
            row = mutant.row.id
            if not self.passes_baseline(mutant):
                if (
                    row in scripts
                    and scripts[row][0] is Stimulus.POWER_ON
                    and not self.tells_apart(scripts[row], mutant)
                ):
                    scripts[row] = self._search(mutant, scripts[row]) or scripts[row]
            elif row not in scripts:  # an entry action
                self._cover_entry(scripts, mutant)
            elif not self.tells_apart(scripts[row], mutant):
                scripts[row] = self._better(scripts[row], mutant, [each for each in wanted if each.row.id == row])
        return scripts

    def taken(self, script: Script) -> set[str]:
        prospect, rows = self._root(script[0] is Stimulus.POWER_ON).prospect, set[str]()
        for act in script:
            prospect, taken = self._step(prospect, act)
            rows |= taken
        return rows

    def passes_baseline(self, mutant: Mutant) -> bool:
        return not self._root(False, mutant).is_told_apart

    def tells_apart(self, script: Script, mutant: Mutant) -> bool:
        """A mutant that does not reach the baseline leaves a scenario that starts there inconclusive."""
        from_off = script[0] is Stimulus.POWER_ON
        return (from_off or self.passes_baseline(mutant)) and self._after(script, mutant).is_told_apart

    def _better(self, script: Script, mutant: Mutant, siblings: list[Mutant]) -> Script:
        """The script made longer, or another one, if that tells more mutants of the row apart."""
        longer, other = self._search(mutant, script), self._search(mutant, ())
        options = [each for each in (longer, other) if each and mutant.row.id in self.taken(each)]
        return min(
            (script, *options),
            key=lambda each: (-sum(self.tells_apart(each, sibling) for sibling in siblings), self._cost(each)),
        )

    def _cover_entry(self, scripts: dict[str, Script], mutant: Mutant) -> None:
        entering = [row for row, script in scripts.items() if mutant.row.id in self.taken(script)]
        if not any(self.tells_apart(scripts[row], mutant) for row in entering):
            own_first = sorted(entering, key=lambda row: row not in {each.id for each in mutant.machine.rows})
            for row in own_first:
                if longer := self._search(mutant, scripts[row]):
                    scripts[row] = longer
                    return

    def _cheapest(self) -> dict[str, Script]:
        """For every row, over the whole graph: a row that is missing here cannot be reached."""
        found: dict[str, Script] = {}
        for script, before, _ in self._explore(self._beginnings(None), None):
            for row in self._step(before.prospect, script[-1])[1]:
                found.setdefault(row, script)
        return found

    def _search(self, mutant: Mutant, start: Script) -> Script | None:
        roots = [(start, self._after(start, mutant))] if start else self._beginnings(mutant)
        explored = zip(range(_MOST_NODES), self._explore(roots, mutant), strict=False)
        return next((script for _, (script, _, node) in explored if node.is_told_apart), None)

    def _explore(
        self, roots: Iterable[tuple[Script, Node]], mutant: Mutant | None
    ) -> Iterator[tuple[Script, Node, Node]]:
        """Each script that leaves a node for the first time by its last act, cheapest first, with both nodes."""
        order, visited = count(), set()
        heap: list[tuple[int, int, Script, Node, Node]] = []

        def expand(cost: int, script: Script, node: Node, acts: Iterable[Stimulus]) -> None:
            for act in acts:
                if act is not Stimulus.SCP_DOWN and not node.prospect.is_unfit(act):
                    following = self._advance(node, act, mutant)
                    if _can_be_seen(following):
                        entry = (cost + _cost_of(act, following.prospect), next(order), (*script, act), node, following)
                        heapq.heappush(heap, entry)

        for script, node in roots:
            switched_off = not script and not node.prospect.connected
            expand(0, script, node, [Stimulus.POWER_ON] if switched_off else node.prospect.acts())
        while heap:
            cost, _, script, before, node = heapq.heappop(heap)
            yield script, before, node
            if node not in visited:
                visited.add(node)
                expand(cost, script, node, node.prospect.acts())

    def _beginnings(self, mutant: Mutant | None) -> list[tuple[Script, Node]]:
        return [((), self._root(from_off, mutant)) for from_off in (False, True)]

    def _root(self, from_off: bool, mutant: Mutant | None = None) -> Node:
        prospect = prospects.unpowered(self._configuration)
        created = mutant and (self._devices(mutant).unpowered(self._configuration).state, prospect.candidates)
        node = Node(prospect, frozenset(), created)
        for act in () if from_off else START_UP:
            node = self._advance(node, act, mutant)
        return node

    def _after(self, script: Script, mutant: Mutant) -> Node:
        node = self._root(script[0] is Stimulus.POWER_ON, mutant)
        for act in script:
            node = self._advance(node, act, mutant)
        return node

    def _cost(self, script: Script) -> int:
        prospect, total = self._root(script[0] is Stimulus.POWER_ON).prospect, 0
        for act in script:
            prospect = self._step(prospect, act)[0]
            total += _cost_of(act, prospect)
        return total

    def _advance(self, node: Node, act: Stimulus, mutant: Mutant | None) -> Node:
        prospect = self._step(node.prospect, act)[0]
        lit = node.lit | {prospect.shown.aspect} if prospect.shown and prospect.shown.luminosity else node.lit
        if mutant is None or node.mutant is None or node.is_told_apart:
            return Node(prospect, lit, node.mutant)
        state, candidates = node.mutant
        for stimulus in parts_of(act):
            reaction = self._standard.step(state, stimulus)
            if mutant.widens or mutant.row.id in reaction.taken or stimulus is Stimulus.POWER_OFF:
                reaction = self._devices(mutant).step(state, stimulus)
            outcomes = (outcome for each in candidates for outcome in allowed(each, stimulus))
            fitting = [outcome for outcome in outcomes if outcome.admits(reaction.sent, reaction.shown)]
            if any(outcome.next is None for outcome in fitting):
                return Node(prospect._replace(is_final=True), lit)
            state, candidates = reaction.state, frozenset(outcome.next for outcome in fitting if outcome.next)
        return Node(prospect, lit, (state, candidates))


def _cost_of(act: Stimulus, prospect: Prospect) -> int:
    return _COST.get(act, _USUAL_COST) + (0 if prospect.shown else _COST_OF_DOUBT)


def _can_be_seen(node: Node) -> bool:
    aspect = read(node.prospect.state, "aspect")
    return aspect not in ("A1", "A2") or aspect in node.lit or not read(node.prospect.state, "dark")
