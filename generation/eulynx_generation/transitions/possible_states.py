"""What a script can count on: all that may have become of a conforming signal, when nobody has looked.

A script is a sequence of acts. An act is a stimulus that a bench can give, with all that follows by itself:
`INITIALISE` stands for the whole handshake, and a restart includes the end of booting.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from eulynx_oracle.light_signal.machines.interpreter import State, read
from eulynx_oracle.light_signal.machines.light_signal import CREATION, TABLES, Shown, shown
from eulynx_oracle.light_signal.machines.readings import Candidate, allowed
from eulynx_oracle.light_signal.machines.stimuli import (
    ASPECT_COMMANDS,
    COMMANDS,
    FAULTS,
    LUMINOSITY_COMMANDS,
    REPAIRS,
    Configuration,
    ModelInput,
)

Script = tuple[ModelInput, ...]

CONNECT = ModelInput.INITIALISE
START_UP = (ModelInput.POWER_ON, CONNECT)

_PARTS = {
    CONNECT: (ModelInput.SCP_UP, ModelInput.VERSION_CHECK, ModelInput.INITIALISE),
    ModelInput.POWER_ON: (ModelInput.POWER_ON, ModelInput.BOOTED),
    ModelInput.RESET: (ModelInput.RESET, ModelInput.BOOTED),
}
_RESTARTS = (ModelInput.RESET, ModelInput.POWER_OFF)
_BY_ESSENTIAL_STATE = {
    "NO_OPERATING_VOLTAGE": (ModelInput.POWER_ON,),
    "INITIALISING": (CONNECT, ModelInput.FALLBACK, *_RESTARTS),
    "OPERATIONAL": (*COMMANDS, ModelInput.CLOSE, ModelInput.SCP_DOWN, ModelInput.FALLBACK, *_RESTARTS),
    "FALLBACK_MODE": _RESTARTS,
}


def parts_of(act: ModelInput) -> Script:
    return _PARTS.get(act, (act,))


class PossibleStates(NamedTuple):
    state: State
    """That of the machines as they stand."""
    candidates: frozenset[Candidate]
    """Those of every reading."""
    last_commands: frozenset[ModelInput] = frozenset()
    """The last one of each type on this connection."""
    is_final: bool = False
    """The connection may have ended, or the standard leaves open how the signal goes on, so no script can."""

    @property
    def essential_state(self) -> str:
        return str(read(self.state, "est"))

    @property
    def connected(self) -> bool:
        return self.essential_state == "OPERATIONAL"

    @property
    def shown(self) -> Shown | None:
        """What the lamps show; None if the readings differ."""
        views = {shown(candidate.state) for candidate in self.candidates}
        return views.pop() if len(views) == 1 and not self.is_final else None

    def acts(self) -> Iterator[ModelInput]:
        """Yields the acts that can be carried out in these states."""
        if not self.is_final:
            yield from _BY_ESSENTIAL_STATE[self.essential_state]
            yield from (fault for fault, port in FAULTS.items() if not read(self.state, port))
            yield from (repair for repair, port in REPAIRS.items() if read(self.state, port))

    def is_unfit(self, act: ModelInput) -> bool:
        """Says whether the act is a dark command to a signal that is not switchable to dark (L6)."""
        return act in ASPECT_COMMANDS and ASPECT_COMMANDS[act][1] and not read(self.state, "switchable")


def unpowered(configuration: Configuration, notices_at_once: bool = True) -> PossibleStates:
    state = TABLES.unpowered(configuration._replace(mdm_used=False)).state  # maintenance only delays a connection
    return PossibleStates(state, frozenset({Candidate(state, None if notices_at_once else frozenset())}))


def after(possible: PossibleStates, script: Script) -> PossibleStates:
    for act in script:
        possible = step(possible, act)[0]
    return possible


@lru_cache(1 << 8)
def step(before: PossibleStates, act: ModelInput) -> tuple[PossibleStates, frozenset[str]]:
    """Returns the possible states after the act, and the transitions that the machines execute on it."""
    state, candidates = before.state, set(before.candidates)
    taken = set(CREATION if act is ModelInput.POWER_ON else ())
    is_final = act in before.last_commands or before.is_unfit(act)
    for stimulus in parts_of(act):
        reaction = TABLES.step(state, stimulus)
        state = reaction.state
        taken.update(reaction.taken)
        outcomes = [outcome for candidate in candidates for outcome in allowed(candidate, stimulus)]
        candidates = {outcome.next for outcome in outcomes if outcome.next}
        is_final |= any(outcome.next is None for outcome in outcomes)
    is_final |= len({read(candidate.state, "est") for candidate in candidates}) > 1
    commands = before.last_commands if read(state, "est") == "OPERATIONAL" else frozenset()
    if act in COMMANDS:
        commands = commands.difference(ASPECT_COMMANDS if act in ASPECT_COMMANDS else LUMINOSITY_COMMANDS) | {act}
    return PossibleStates(state, frozenset(candidates), commands, is_final), frozenset(taken)
