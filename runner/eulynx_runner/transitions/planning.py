"""Finds the script of each transition's scenario in one configuration.

It is the cheapest script that takes the transition and would go wrong without it. Where a mutant of the same row would
survive that, the script goes on until it does not: so it shows the target state, even one that looks like the source.

A script starts from the baseline, or, if its first act is `POWER_ON`, from a signal that is switched off.
"""

import heapq
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import count, islice
from typing import NamedTuple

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
from eulynx_runner.transitions import prospects
from eulynx_runner.transitions.prospects import START_UP, Prospect, Script, parts_of
from eulynx_runner.transitions.search import stimuli_for
from eulynx_runner.transitions.witnesses import Witness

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
"""Tried in a search for one mutant. Whether it can be told apart at all is settled in `witnesses`."""


class Node(NamedTuple):
    prospect: Prospect
    lit: frozenset[str]
    """The aspects that were seen lit. Darkness proves nothing before sensors that have not seen light."""
    mutant: tuple[State, frozenset[Candidate]] | None = None
    """The mutant's state, and the conforming signals that would have done the same so far."""

    @property
    def is_told_apart(self) -> bool:
        return self.mutant is not None and not self.mutant[1]


def reachable(configuration: Configuration) -> set[str]:
    """The rows that any sequence of stimuli can execute, from a search of the whole graph."""
    machines = LightSignal(memory=0)
    created = machines.unpowered(configuration)
    rows, visited, waiting = set(created.taken), {created.state}, [created.state]
    while waiting:
        state = waiting.pop()
        for stimulus in (*stimuli_for(state), ModelInput.POWER_OFF):
            reaction = machines.step(state, stimulus)
            rows.update(reaction.taken)
            if reaction.state not in visited:
                visited.add(reaction.state)
                waiting.append(reaction.state)
    return {row.id for machine in LIGHT_SIGNAL for row in machine.rows} & rows


class Planner:
    def __init__(self, configuration: Configuration, witnesses: Mapping[str, Witness]) -> None:
        """`witnesses` has the mutants that can be told apart at all."""
        self._configuration, self._witnesses = configuration, witnesses
        self._step = cache(prospects.step.__wrapped__)
        self._allowed = cache(allowed.__wrapped__)
        self._standard = LightSignal(memory=None)
        self._devices = cache(lambda mutant: LightSignal(mutant.machines(), memory=None))

    def scripts(self, rows: Collection[str]) -> dict[str, Script]:
        """By the ID of each transition among the reachable `rows`."""
        cheapest = self._cheapest(rows)
        scripts = {row.id: cheapest[row.id] for each in LIGHT_SIGNAL for row in each.transitions if row.id in cheapest}
        scripts = {row: self._telling(row, script) for row, script in scripts.items()}
        wanted = [each for name, each in mutants().items() if name in self._witnesses and each.row.id in cheapest]
        own = {row: [each for each in wanted if each.row.id == row] for row in scripts}
        for row, siblings in own.items():
            for mutant in siblings:
                can_fail = self.passes_baseline(mutant) or scripts[row][0] is ModelInput.POWER_ON
                if can_fail and not self.tells_apart(scripts[row], mutant):
                    scripts[row] = self._better(scripts[row], mutant, siblings)
            scripts[row] = _revived(scripts[row])
        for mutant in (each for each in wanted if each.row.id not in scripts):
            self._cover_entry(scripts, own, mutant)
        return scripts

    def catches(
        self, scripts: Mapping[str, Script], rows: Collection[str], names: Collection[str]
    ) -> dict[str, list[str]]:
        """By transition, mutants that its script tells apart: each of `names` once, and one for each of `rows`."""
        candidates = [each for name, each in mutants().items() if name in self._witnesses]
        taken = {row: self.taken(script) for row, script in scripts.items()}
        caught: dict[str, list[str]] = {row: [] for row in scripts}
        for mutant in (each for each in candidates if each.name in names):
            likely = [row for row in scripts if mutant.widens or mutant.row.id in taken[row]]
            likely.sort(key=lambda row: row != mutant.row.id)
            if row := next((row for row in likely if self.tells_apart(scripts[row], mutant)), None):
                caught[row].append(mutant.name)
        for row, script in scripts.items():
            if row in rows and not any(self._by_last_act(script, mutants()[name]) for name in caught[row]):
                near = sorted(candidates, key=lambda each: each.machine is not MACHINE_OF[row])
                possible = (each for each in near if each.widens or each.row.id in taken[row])
                caught[row] += islice((each.name for each in possible if self._by_last_act(script, each)), 1)
        return caught

    def _by_last_act(self, script: Script, mutant: Mutant) -> bool:
        """Earlier acts may be preconditions, which fail no device."""
        return self.tells_apart(script, mutant) and not (script[:-1] and self.tells_apart(script[:-1], mutant))

    def taken(self, script: Script) -> set[str]:
        prospect, rows = self._root(script[0] is ModelInput.POWER_ON).prospect, set[str]()
        for act in script:
            prospect, taken = self._step(prospect, act)
            rows |= taken
        return rows

    def passes_baseline(self, mutant: Mutant) -> bool:
        return not self._root(False, mutant).is_told_apart

    def tells_apart(self, script: Script, mutant: Mutant) -> bool:
        """A mutant that does not reach the baseline leaves a scenario that starts there inconclusive."""
        from_off = script[0] is ModelInput.POWER_ON
        return (from_off or self.passes_baseline(mutant)) and self._after(script, mutant).is_told_apart

    def _telling(self, row: str, script: Script) -> Script:
        """A close shows more after a permissive aspect. A dark start looks like dead sensors, until it is reported."""
        if script[0] is ModelInput.POWER_ON and len(script) == 1:
            return START_UP
        permissive = (ModelInput.A1, *script)
        return permissive if script[0] is ModelInput.CLOSE and row in self.taken(permissive) else script

    def _better(self, script: Script, mutant: Mutant, siblings: list[Mutant]) -> Script:
        """The script made longer, or another one, if that tells more mutants of the row apart."""
        longer = self._search(mutant, script)
        other = None if longer and len(longer) == len(script) + 1 else self._search(mutant, ())
        found = (longer, other, *self._from_witness(mutant))
        options = [each for each in found if each and mutant.row.id in self.taken(each)]
        return min(
            (script, *options),
            key=lambda each: (-sum(self.tells_apart(each, sibling) for sibling in siblings), self._cost(each)),
        )

    def _cover_entry(self, scripts: dict[str, Script], duties: dict[str, list[Mutant]], mutant: Mutant) -> None:
        """An entry action has no scenario. Its mutant falls to the transition whose script grows least by it."""
        entering = [row for row in scripts if mutant.row.id in self.taken(scripts[row])]
        row = next((row for row in entering if self.tells_apart(scripts[row], mutant)), None)
        if row is None and self.passes_baseline(mutant):
            into = [
                each.id
                for each in mutant.machine.transitions
                if each.target == mutant.row.source and each.id in scripts
            ]
            others = list(filter(None, (self._search(mutant, ()), *self._from_witness(mutant))))
            options = [
                (self._cost(script) - self._cost(scripts[row]), row, script)
                for row in into
                for script in (self._search(mutant, scripts[row]), *others)
                if script and row in self.taken(script) and self.tells_apart(script, mutant)
                if all(self.tells_apart(script, each) for each in duties[row] if self.tells_apart(scripts[row], each))
            ]
            if options:
                _, row, script = min(options)
                scripts[row] = script
        if row:
            duties[row].append(mutant)

    def _from_witness(self, mutant: Mutant) -> list[Script]:
        """A witness knows nothing of sensors, so it may need its aspects lit beforehand."""
        script = _as_script(self._witnesses[mutant.name].stimuli)
        preludes = ((), (ModelInput.A1, ModelInput.MR), (ModelInput.A2, ModelInput.MR))
        return [each + script for each in preludes if script and self._is_playable(each + script)][:1]

    def _cheapest(self, rows: Collection[str]) -> dict[str, Script]:
        found: dict[str, Script] = {}
        for script, before, _ in self._explore(self._beginnings(None), None):
            for row in self._step(before.prospect, script[-1])[1]:
                found.setdefault(row, script)
            if all(row in found for row in rows):
                return found
        raise LookupError(f"no script takes {sorted(set(rows) - set(found))} in {self._configuration}")

    def _search(self, mutant: Mutant, start: Script) -> Script | None:
        roots = [(start, self._after(start, mutant))] if start else self._beginnings(mutant)
        explored = islice(self._explore(roots, mutant), _MOST_SEQUELS if start else _MOST_SCRIPTS)
        return next((script for script, _, node in explored if node.is_told_apart), None)

    def _explore(
        self, roots: Iterable[tuple[Script, Node]], mutant: Mutant | None
    ) -> Iterator[tuple[Script, Node, Node]]:
        """Scripts, cheapest first, each with the nodes before and after its last act."""
        order, visited = count(), set()
        heap: list[tuple[int, int, Script, Node, Node | None]] = []

        def expand(cost: int, script: Script, node: Node) -> None:
            for act in _acts(node.prospect) if script or node.prospect.connected else [ModelInput.POWER_ON]:
                heapq.heappush(heap, (cost + _COST.get(act, _USUAL_COST), next(order), (*script, act), node, None))

        for script, root in roots:
            expand(0, script, root)
        while heap:
            cost, _, script, before, known = heapq.heappop(heap)
            node = known or self._advance(before, script[-1], mutant)
            if not known and not node.prospect.shown:
                heapq.heappush(heap, (cost + _COST_OF_DOUBT, next(order), script, before, node))
            elif _can_be_seen(node):
                yield script, before, node
                key = (node.prospect.state, node.prospect.is_final, node.lit - {"MR"}, node.mutant)
                if key not in visited:
                    visited.add(key)
                    expand(cost, script, node)

    def _is_playable(self, script: Script) -> bool:
        node = self._root(script[0] is ModelInput.POWER_ON)
        for act in script:
            if act not in _acts(node.prospect) or not _can_be_seen(node := self._advance(node, act, None)):
                return False
        return True

    def _beginnings(self, mutant: Mutant | None) -> list[tuple[Script, Node]]:
        return [((), self._root(from_off, mutant)) for from_off in (False, True)]

    def _root(self, from_off: bool, mutant: Mutant | None = None) -> Node:
        prospect = prospects.unpowered(self._configuration)
        created = (self._devices(mutant).unpowered(self._configuration).state, prospect.candidates) if mutant else None
        node = Node(prospect, frozenset(), created)
        for act in () if from_off else START_UP:
            node = self._advance(node, act, mutant)
        return node

    def _after(self, script: Script, mutant: Mutant) -> Node:
        node = self._root(script[0] is ModelInput.POWER_ON, mutant)
        for act in script:
            node = self._advance(node, act, mutant)
        return node

    def _cost(self, script: Script) -> int:
        prospect, total = self._root(script[0] is ModelInput.POWER_ON).prospect, 0
        for act in script:
            prospect = self._step(prospect, act)[0]
            total += _cost_of(act, prospect)
        return total

    def _advance(self, node: Node, act: ModelInput, mutant: Mutant | None) -> Node:
        prospect = self._step(node.prospect, act)[0]
        lit = node.lit | {prospect.shown.aspect} if prospect.shown and prospect.shown.luminosity else node.lit
        if mutant is None or node.mutant is None or node.is_told_apart:
            return Node(prospect, lit, node.mutant)
        state, candidates = node.mutant
        for stimulus in parts_of(act):
            reaction = self._standard.step(state, stimulus)
            if mutant.widens or mutant.row.id in reaction.taken or stimulus is ModelInput.POWER_OFF:
                reaction = self._devices(mutant).step(state, stimulus)
            outcomes = (outcome for each in candidates for outcome in self._allowed(each, stimulus))
            heard, looks = list(_heard(reaction)), _looks_like(reaction)
            fitting = [outcome for outcome in outcomes if any(outcome.admits(heard, look) for look in looks)]
            if any(outcome.next is None for outcome in fitting):
                return Node(prospect._replace(is_final=True), lit)
            state, candidates = reaction.state, frozenset(outcome.next for outcome in fitting if outcome.next)
        return Node(prospect, lit, (state, candidates))


def _acts(prospect: Prospect) -> Iterator[ModelInput]:
    """To the six machines, a lost link is the same as a close."""
    return (act for act in prospect.acts() if act is not ModelInput.SCP_DOWN and not prospect.is_unfit(act))


def _revived(script: Script) -> Script:
    """A signal without voltage shows nothing of its state, except by starting and working again."""
    return (*script, *START_UP, ModelInput.A1) if script[-1] is ModelInput.POWER_OFF else script


def _as_script(stimuli: Script) -> Script:
    acts = tuple(
        each for each in stimuli if each not in (ModelInput.SCP_UP, ModelInput.BOOTED, ModelInput.VERSION_CHECK)
    )
    return acts[len(START_UP) :] if acts[: len(START_UP)] == START_UP else acts


def _heard(reaction: Reaction) -> Iterable[Signal]:
    """A report that comes after a close may have crossed it, so it proves nothing."""
    closed = read(reaction.state, "pdi") == "READY_FOR_PDI"
    return [each for each in reaction.sent if not (closed and each[0] in (ASPECT_REPORT, LUMINOSITY_REPORT))]


def _looks_like(reaction: Reaction) -> tuple[Shown, ...]:
    """A mutant may drive lamps that cannot light. With no luminosity left, a signal in fallback may be dark (L17)."""
    aspect, luminosity = reaction.shown
    faults = (FAULT_PORTS[aspect], f"fault_{luminosity.lower()}") if luminosity else ()
    seen = NOTHING if any(read(reaction.state, port) for port in faults) else reaction.shown
    usable = ["day", "night"]
    if read(reaction.state, "fixed"):
        usable = ["day" if read(reaction.state, "default_day") else "night"]
    unlit = seen == NOTHING and all(read(reaction.state, f"fault_{name}") for name in usable)
    return (NOTHING, FALLBACK) if unlit else (seen,)


def _cost_of(act: ModelInput, prospect: Prospect) -> int:
    return _COST.get(act, _USUAL_COST) + (0 if prospect.shown else _COST_OF_DOUBT)


def _can_be_seen(node: Node) -> bool:
    aspect = read(node.prospect.state, "aspect")
    return aspect not in ("A1", "A2") or aspect in node.lit or not read(node.prospect.state, "dark")
