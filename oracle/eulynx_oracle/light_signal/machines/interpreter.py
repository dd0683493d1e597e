"""Executes machines that are wired together.

1. `when e` fires once, when the whole of `e` turns true: not on entering a state, nor on rewriting a value.
2. Each machine queues its events. Guards are read at dispatch, and an event that enables nothing is lost.
3. A step runs to completion, and its writes appear together.
4. A self-transition enters its state again, an internal one does not. A signal reaches all regions.
5. The standard leaves the order among machines open. Here the first machine with a queued event goes next.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from eulynx_oracle.light_signal.machines.table import PORTS, TOP, Machine, Transition, is_initial, is_junction

Value = str | bool
Signal = tuple[Value, ...]
"""Its name, then its arguments."""

State = tuple[Any, ...]
"""The value of each port in the order of `PORTS`, then the active innermost states of each machine."""

SLOT = {port: slot for slot, port in enumerate(PORTS)}


class Run(NamedTuple):
    """All that follows from one input, until every queue is empty."""

    state: State
    sent: tuple[Signal, ...]
    """The signals that no machine of the network listens to."""
    taken: tuple[str, ...]
    """The rows executed, entry actions among them."""


def read(state: State, port: str) -> Any:
    return state[SLOT[port]]


def overwrite(state: State, **ports: Value) -> State:
    """Returns the state with other values, of which no machine takes notice."""
    values = list(state)
    for port, value in ports.items():
        values[SLOT[port]] = value
    return tuple(values)


def _python(text: str) -> str:
    def word(match: re.Match[str]) -> str:
        name = match[0]
        if name in ("and", "or", "not", "in", "True", "False"):
            return name
        return repr(name) if name[0].isupper() else f"v[{SLOT[name]}]"

    return re.sub(r"[A-Za-z]\w*", word, text)


@cache
def _function(*lines: str) -> Callable[..., Any]:
    """Compiles transitions of our own tables, never outside input. Searches execute them millions of times."""
    scope: dict[str, Any] = {}
    exec("\n ".join(("def function(v, send=None):", *lines, "pass")), scope)
    function: Callable[..., Any] = scope["function"]
    return function


def _statement(text: str) -> str:
    action, _, condition = text.partition(" if ")
    if sending := re.fullmatch(r"send (\w+)(?:\((.*)\))?", action):
        action = f"send(({sending[1]!r}, {_python(sending[2] or '')}))"
    else:
        action = _python(action)
    return f"if {_python(condition)}: {action}" if condition else action


class _Compiled(NamedTuple):
    row: Transition
    guard: Callable[..., Any]
    effect: Callable[..., Any]


class _Step:
    """The work in hand of one run."""

    __slots__ = ("signals", "taken", "values")

    def __init__(self, values: Iterable[Any]) -> None:
        self.values = list(values)
        self.signals: list[Signal] = []
        self.taken: list[str] = []


class _Executable:
    """One machine, compiled."""

    def __init__(self, machine: Machine, slot: int) -> None:
        self.machine, self.slot = machine, slot
        self.lineage = {state: machine.lineage(state) for state in machine.parents}
        self.rows: dict[tuple[str, str], list[_Compiled]] = {}
        for row in sorted(machine.rows, key=lambda row: row.guard == "else"):
            guard = _function(f"return {'True' if row.guard in ('', 'else') else _python(row.guard)}")
            effect = _function(*map(_statement, row.statements))
            self.rows.setdefault((row.source, row.trigger), []).append(_Compiled(row, guard, effect))
        self.choices = cache(self._choices)

    def _choices(self, active: tuple[str, ...], trigger: str) -> list[list[_Compiled]]:
        """Returns for each active region the transitions that the trigger may fire, innermost first."""
        regions = [
            [row for state in self.lineage[leaf] for row in self.rows.get((state, trigger), ())] for leaf in active
        ]
        return [rows for position, rows in enumerate(regions) if rows and rows not in regions[:position]]

    def dispatch(self, step: _Step, trigger: str) -> bool:
        fired = False
        for rows in self.choices(step.values[self.slot], trigger):
            for compiled in rows:
                if compiled.guard(step.values):
                    self.fire(step, compiled)
                    fired = True
                    break
        return fired

    def fire(self, step: _Step, compiled: _Compiled) -> None:
        row = compiled.row
        self._execute(step, compiled)
        if not row.target:
            return
        around = set(self.lineage[row.source][1:]) & set(self.lineage[row.target][1:])
        left = [state for state in self.lineage[row.source] if state not in around][-1]
        step.values[self.slot] = tuple(leaf for leaf in step.values[self.slot] if left not in self.lineage[leaf])
        for state in reversed(self.lineage[row.target]):
            if state not in around:
                for entry in self.rows.get((state, "entry"), ()):
                    self._execute(step, entry)
        self.descend(step, row.target)

    def descend(self, step: _Step, state: str) -> None:
        """Goes on from a state just entered. Where a mutant lacks the way on, the machine stays in the pseudostate."""
        if state in self.machine.states:
            for initial in filter(is_initial, self.machine.states[state]):
                self.descend(step, initial)
            return
        step.values[self.slot] = tuple(sorted((*step.values[self.slot], state)))
        if is_initial(state) or is_junction(state):
            for compiled in self.rows.get((state, ""), ()):
                if compiled.guard(step.values):
                    self.fire(step, compiled)
                    return

    @staticmethod
    def _execute(step: _Step, compiled: _Compiled) -> None:
        step.taken.append(compiled.row.id)
        compiled.effect(step.values, step.signals.append)


class Network:
    """Machines that share ports and signals. States of networks with the same machines can be exchanged."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        slots = {name: len(PORTS) + place for place, name in enumerate(sorted(machine.name for machine in machines))}
        self._machines = [_Executable(machine, slots[machine.name]) for machine in machines]
        self._changes: list[tuple[int, str]] = []
        self._listeners: dict[Value, list[int]] = {}
        for place, machine in enumerate(machines):
            for trigger in dict.fromkeys(row.trigger for row in machine.transitions if row.trigger):
                if trigger.startswith("when "):
                    self._changes.append((place, trigger))
                else:
                    self._listeners.setdefault(trigger, []).append(place)
        conditions = "".join(f"{_python(trigger.removeprefix('when '))}, " for _, trigger in self._changes)
        self._conditions = _function(f"return ({conditions})")
        self._risen = lru_cache(1 << 9)(self._rising)

    def create(self, ports: Mapping[str, Value]) -> Run:
        """Starts every machine. Ports that are not given are false."""
        step = _Step([*(ports.get(port, False) for port in PORTS), *(() for _ in self._machines)])
        for machine in self._machines:
            machine.descend(step, TOP)
        return self._settle(step, self._conditions(step.values))

    def run(self, state: State, ports: Mapping[str, Value], signal: str = "") -> Run:
        """Writes to ports, sends a signal, or both: a signal's arguments travel in the ports `commanded...`."""
        step = _Step(state)
        for port, value in ports.items():
            step.values[SLOT[port]] = value
        if signal:
            step.signals.append((signal,))
        return self._settle(step, self._conditions(state))

    def force(self, state: State, row: Transition) -> Run:
        """Takes a transition from an active state, although its trigger has not fired."""
        step = _Step(state)
        machine = next(executable for executable in self._machines if row in executable.machine.rows)
        machine.fire(step, next(compiled for compiled in machine.rows[row.source, row.trigger] if compiled.row == row))
        return self._settle(step, self._conditions(state))

    def active(self, state: State, name: str) -> tuple[str, ...]:
        """Returns the innermost active states of the machine with that name."""
        leaves: tuple[str, ...] = state[
            next(executable.slot for executable in self._machines if executable.machine.name == name)
        ]
        return leaves

    def _rising(self, before: tuple[bool, ...], after: tuple[bool, ...]) -> list[tuple[int, str]]:
        return [change for change, was, now in zip(self._changes, before, after, strict=True) if now and not was]

    def _settle(self, step: _Step, held: tuple[bool, ...]) -> Run:
        queues: dict[int, list[str]] = {}
        sent: list[Signal] = []
        fired = True
        while fired:
            holds = self._conditions(step.values)
            if holds != held:
                for place, trigger in self._risen(held, holds):
                    queues.setdefault(place, []).append(trigger)
                held = holds
            for signal in step.signals:
                if signal[0] not in self._listeners:
                    sent.append(signal)
                for place in self._listeners.get(signal[0], ()):
                    queues.setdefault(place, []).append(str(signal[0]))
            step.signals.clear()
            fired = False
            while queues and not fired:
                place = min(queues)
                trigger = queues[place].pop(0)
                if not queues[place]:
                    del queues[place]
                fired = self._machines[place].dispatch(step, trigger)
        step.values[SLOT["commanded"]] = step.values[SLOT["commanded_dark"]] = False
        return Run(tuple(step.values), tuple(sent), tuple(step.taken))
