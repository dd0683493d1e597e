"""The state machines of a light signal as tables, and what may be seen of a device that follows them."""

from eulynx_oracle.light_signal.machines.table import Machine, Transition, load

CONTROL_ASPECT = load("control-signal-aspect")
OBSERVE_ASPECT = load("observe-signal-aspect")
CONTROL_LUMINOSITY = load("control-luminosity")
OBSERVE_LUMINOSITY = load("observe-luminosity")
RECEIVE = load("sci-ls-receive")
REPORT = load("sci-ls-report")
PDI = load("sci-efes-sec")
ESSENTIAL_STATES = load("est-efes")

LIGHT_SIGNAL = (CONTROL_ASPECT, OBSERVE_ASPECT, CONTROL_LUMINOSITY, OBSERVE_LUMINOSITY, RECEIVE, REPORT)
"""The six machines of Eu.Doc.32."""

MACHINES = (*LIGHT_SIGNAL, PDI, ESSENTIAL_STATES)

MACHINE_OF = {row.id: machine for machine in MACHINES for row in machine.rows}

GENERIC_TRANSITIONS = frozenset(row.id for machine in (PDI, ESSENTIAL_STATES) for row in machine.transitions)
"""Those of PDI and the essential states. The tracker follows only some, so a scenario may name them as tags."""

__all__ = ["GENERIC_TRANSITIONS", "LIGHT_SIGNAL", "MACHINES", "MACHINE_OF", "Machine", "Transition"]
