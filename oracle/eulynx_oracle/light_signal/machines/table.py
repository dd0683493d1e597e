"""A state machine as a table, and the notation of its rows.

Each file in `tables/` holds one machine, one row of the standard a line:

- **target**: empty for an internal transition, which does not leave its state, and for an entry action.
- **trigger**: `when <condition>`, the name of a signal, or `entry`. Rows that leave an initial state or a junction
  have none.
- **guard**: a condition, or `else`.
- **effect**: `port = value` and `send Signal(arguments)`, separated by semicolons. `... if <condition>` may follow.

Conditions are written as in Python. A word in lower case is a port (`PORTS`), a word in capitals stands for itself.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files

TOP = "top"

PORTS = {
    "est": "d51 EST_EfeS_State",
    "pdi": "d50 PDI_Connection_State",
    "commanded": "the value that a command carries",
    "commanded_dark": "CommandedDarkState",
    "required": "d2 Required_Signal_Aspect",
    "required_dark": "d3 Required_Intentionally_Dark",
    "required_luminosity": "d11 Required_Luminosity",
    "aspect": "D7 Set_Signal_Aspect, Sensed_Signal_Aspect",
    "dark": "D8 Set_Intentionally_Dark, Sensed_Intentionally_Dark",
    "luminosity": "D9 Set_Luminosity, Sensed_Luminosity",
    "observed": "d19 Observed_Signal_Aspect",
    "observed_dark": "d20 Observed_Intentionally_Dark",
    "observed_luminosity": "d21 Observed_Luminosity",
    "fault_1": "D4 Fault_Lamps_Aspect_1",
    "fault_2": "D5 Fault_Lamps_Aspect_2",
    "fault_mr": "D6 Fault_Lamps_Most_Restrict",
    "fault_day": "D13 Luminosity_Day_Fault",
    "fault_night": "D14 Luminosity_Night_Fault",
    "default_day": "D12 Con_Luminosity",
    "fixed": "D16 Luminosity_Set_Unchangeable",
    "direct": "D10 Con_Downgrade_Most_Restrict",
    "switchable": "D4 Con_Intentionally_Dark",
    "mdm_used": "D20 Con_MDM_Used",
}
"""Our names for the standard's ports. Ports of one number are wired together (Eu.LS.6485), so they share a name."""


@dataclass(frozen=True)
class Transition:
    """A transition or an entry action."""

    id: str
    source: str
    target: str = ""
    trigger: str = ""
    guard: str = ""
    effect: str = ""

    @property
    def number(self) -> str:
        return self.id.rpartition(".")[2]

    @property
    def statements(self) -> list[str]:
        return [statement.strip() for statement in self.effect.split(";") if statement]

    @property
    def label(self) -> str:
        """The transition as a state diagram writes it: `trigger [guard] / effect`."""
        parts = (self.trigger, self.guard and f"[{self.guard}]", self.effect and f"/ {self.effect}")
        return " ".join(part for part in parts if part)


@dataclass(frozen=True, eq=False)
class Machine:
    name: str
    requirement: str
    """The row of its state diagram. It is a Req row, but for F_SCI_EfeS_Sec, where each transition is one."""
    purpose: str
    states: Mapping[str, tuple[str, ...]]
    """The children of `TOP` and of each composite state. Several initial states mean parallel regions."""
    rows: tuple[Transition, ...]

    @cached_property
    def transitions(self) -> tuple[Transition, ...]:
        return tuple(row for row in self.rows if row.trigger != "entry")

    @cached_property
    def parents(self) -> dict[str, str]:
        return {child: parent for parent, children in self.states.items() for child in children}

    def lineage(self, state: str) -> tuple[str, ...]:
        """Returns the state and those around it, innermost first."""
        return () if state == TOP else (state, *self.lineage(self.parents[state]))


def is_initial(state: str) -> bool:
    return state.startswith("Initial")


def is_junction(state: str) -> bool:
    return state.startswith("Junction")


def load(name: str) -> Machine:
    table = tomllib.loads(
        files("eulynx_oracle.light_signal.machines").joinpath("tables", f"{name}.toml").read_text("utf-8")
    )
    _heading, *lines = table["rows"].splitlines()
    rows = tuple(Transition(*(cell.strip() for cell in f"{table['prefix']}{line}".split("|"))) for line in lines)
    states = {parent: tuple(children.split()) for parent, children in table["states"].items()}
    return Machine(table["name"], table["requirement"], table["purpose"], states, rows)
