"""Systematic mutants of the six Light Signal tables: each differs from the standard in one cell of one row."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL
from eulynx_oracle.light_signal.machines.light_signal import ORDER
from eulynx_oracle.light_signal.machines.table import Machine, Transition, is_initial, is_junction


@dataclass(frozen=True, eq=False)
class Mutant:
    name: str
    """Such as `6863-dropped`."""
    description: str
    machine: Machine
    """The machine as the standard has it."""
    row: Transition
    """The row as the mutant has it."""
    widens: bool = False
    """Whether the row can fire where the standard's does not."""

    def machines(self) -> tuple[Machine, ...]:
        """Returns all machines in their order of execution, with the mutated one in its place."""
        rows = [self.row if row.id == self.row.id else row for row in self.machine.rows]
        if self.widens:  # the first of two enabled rows is taken, and the standard's must not hide the mutant's
            own = rows.index(self.row)
            first = [(row.source, row.trigger) for row in rows].index((self.row.source, self.row.trigger))
            rows[first], rows[own] = rows[own], rows[first]
        return tuple(replace(machine, rows=tuple(rows)) if machine is self.machine else machine for machine in ORDER)


@cache
def mutants() -> dict[str, Mutant]:
    return {
        mutant.name: mutant for machine in LIGHT_SIGNAL for row in machine.rows for mutant in _mutations(machine, row)
    }


def _mutations(machine: Machine, row: Transition) -> Iterator[Mutant]:
    def mutant(suffix: str, change: str, *, widens: bool = False, **cells: str) -> Mutant:
        return Mutant(f"{row.number}-{suffix}", f"{row.id} {change}", machine, replace(row, **cells), widens)

    if row.trigger != "entry":
        # The row stays in the table, so that simultaneous events keep their order.
        yield mutant("dropped", "is never taken", guard="False")
    if target := _wrong_target(machine, row):
        yield mutant("target", f"leads to {target} instead of {row.target}", target=target)
    if row.guard not in ("", "else"):
        yield mutant("guard", "has its guard negated", widens=True, guard=f"not ({row.guard})")
    statements = row.statements
    for position, statement in enumerate(statements):
        rest = "; ".join(statements[:position] + statements[position + 1 :])
        suffix = f"effect-{position + 1}" if len(statements) > 1 else "effect"
        yield mutant(suffix, f"lacks the effect `{statement}`", effect=rest)


def _wrong_target(machine: Machine, row: Transition) -> str | None:
    """Returns the next state beside the right one in its region, and the source only if there is no other."""
    if not row.target:
        return None
    region = machine.states[machine.parents[row.target]]
    if sum(map(is_initial, region)) > 1:
        return None  # parallel regions of one state each
    place = region.index(row.target)
    others = [
        state for state in region[place + 1 :] + region[:place] if not is_initial(state) and not is_junction(state)
    ]
    return min(others, key=lambda state: state == row.source, default=None)
