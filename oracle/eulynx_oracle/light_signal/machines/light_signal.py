"""A whole light signal: the eight machines wired together, as they are seen from outside."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from eulynx_oracle.light_signal import machines
from eulynx_oracle.light_signal.machines.interpreter import Network, Run, Signal, State, read
from eulynx_oracle.light_signal.machines.stimuli import FAULTS, INPUTS, Configuration, ModelInput
from eulynx_oracle.light_signal.machines.table import Machine

ORDER = (
    machines.ESSENTIAL_STATES,
    machines.PDI,
    machines.RECEIVE,
    machines.REPORT,
    machines.OBSERVE_ASPECT,
    machines.OBSERVE_LUMINOSITY,
    machines.CONTROL_LUMINOSITY,
    machines.CONTROL_ASPECT,
)
"""Observers go before controllers: in the opposite order Eu.LS.7236 and 7237 never fire, and no bench can tell."""

ASPECT_REPORT = "Msg_Indicated_Signal_Aspect"
LUMINOSITY_REPORT = "Msg_Set_Luminosity"


class Shown(NamedTuple):
    """What the lamps show. Intentional darkness looks the same as no aspect."""

    aspect: str
    """MR, A1, A2, NOTHING, or the national aspect of FALLBACK or UNPOWERED."""
    luminosity: str = ""


NOTHING, FALLBACK, UNPOWERED = Shown("NOTHING"), Shown("FALLBACK"), Shown("UNPOWERED")


class Reaction(NamedTuple):
    state: State
    sent: tuple[Signal, ...]
    shown: Shown
    taken: tuple[str, ...]


def shown(state: State) -> Shown:
    aspect, luminosity = read(state, "aspect"), read(state, "luminosity")
    if read(state, "est") == "NO_OPERATING_VOLTAGE":
        return UNPOWERED
    if aspect == "NATIONAL":
        return FALLBACK
    if aspect in ("MR", "A1", "A2") and luminosity in ("DAY", "NIGHT") and not read(state, "dark"):
        return Shown(aspect, luminosity)
    return NOTHING


def reaction(run: Run) -> Reaction:
    """Returns the part of a run that can be seen. The dark flag of No Signal Aspect means nothing (L5)."""
    telegrams = tuple(
        (ASPECT_REPORT, "NONE", False) if signal[:2] == (ASPECT_REPORT, "NONE") else signal
        for signal in run.sent
        if str(signal[0]).startswith("Msg_")
    )
    return Reaction(run.state, telegrams, shown(run.state), run.taken)


class LightSignal:
    """`step(state, stimulus)` gives the one reaction of the machines, in the order given. It is memoised."""

    def __init__(self, order: Sequence[Machine] = ORDER, memory: int | None = 1 << 9) -> None:
        self.network = Network(order)
        self.step = lru_cache(memory)(self._step)

    def unpowered(self, configuration: Configuration, faults: Iterable[str] = ()) -> Reaction:
        """Creates a signal with no voltage. `faults` are the ports of the faults that it has."""
        return reaction(self.network.create(configuration._asdict() | dict.fromkeys(faults, True)))

    def after(self, state: State, stimuli: Iterable[ModelInput]) -> State:
        for stimulus in stimuli:
            state = self.step(state, stimulus).state
        return state

    def connected(self, configuration: Configuration) -> State:
        """Returns the state of a signal with no faults that has just become operational."""
        start = (ModelInput.POWER_ON, ModelInput.BOOTED, ModelInput.UPDATE_FINISHED, ModelInput.SCP_UP)
        return self.after(
            self.unpowered(configuration).state, (*start, ModelInput.VERSION_CHECK, ModelInput.INITIALISE)
        )

    def _step(self, state: State, stimulus: ModelInput) -> Reaction:
        signal, ports = INPUTS[stimulus]
        result = reaction(self.network.run(state, ports, signal))
        if stimulus is ModelInput.POWER_OFF:
            # Only configuration and faults outlast the supply. The machines are created anew.
            configuration = Configuration(*(read(state, port) for port in Configuration._fields))
            blank = self.unpowered(configuration, (port for port in FAULTS.values() if read(state, port)))
            return result._replace(state=blank.state)
        return result


TABLES = LightSignal()

CREATION = TABLES.unpowered(Configuration()).taken
"""The rows executed as the machines are created, which is the same in every configuration."""

WITHOUT_EFFECT = frozenset({*CREATION, "Eu.LS.7236", "Eu.LS.7237"})
"""No bench can see these being taken, so credit for them is always an inference."""
