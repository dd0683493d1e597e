"""A random walk over commands, faults and restarts, as an endless series of short scenarios.

Each starts from the initial state and depends only on the seed and its number. So memory stays flat, and one that
fails can be run again alone.
"""

import random
from collections.abc import Collection, Iterator
from itertools import count

from eulynx_generation.transitions import possible_states, wording
from eulynx_generation.transitions.possible_states import CONNECT, START_UP, PossibleStates
from eulynx_model.errors import LacksMeansError
from eulynx_model.profile import Profile
from eulynx_model.record import Scenario
from eulynx_model.rig import Capability
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import own_lamp
from eulynx_oracle.light_signal.machines.roles import RoleBinding, configuration_of
from eulynx_oracle.light_signal.machines.stimuli import (
    ASPECT_COMMANDS,
    COMMANDS,
    FAULTS,
    LUMINOSITY_COMMANDS,
    REPAIRS,
    ModelInput,
)

ACTS = 20
"""In one scenario, at most."""

_LAMP_ACTS = {
    "A1": (ModelInput.BREAK_1, ModelInput.MEND_1),
    "A2": (ModelInput.BREAK_2, ModelInput.MEND_2),
    "MR": (ModelInput.BREAK_MR, ModelInput.MEND_MR),
}
_NEEDING = {
    Capability.POWER: (ModelInput.POWER_OFF, ModelInput.POWER_ON),
    Capability.RESET: (ModelInput.RESET,),
    Capability.FALLBACK: (ModelInput.FALLBACK,),
    Capability.LUMINOSITY_FAULT: (
        ModelInput.BREAK_DAY,
        ModelInput.BREAK_NIGHT,
        ModelInput.MEND_DAY,
        ModelInput.MEND_NIGHT,
    ),
}
_WEIGHTS = {
    **dict.fromkeys(COMMANDS, 4.0),
    **dict.fromkeys(FAULTS, 2.0),
    **dict.fromkeys(REPAIRS, 5.0),
    CONNECT: 15.0,
    ModelInput.POWER_ON: 10.0,
    ModelInput.CLOSE: 1.0,
    ModelInput.RESET: 0.6,
}
_RARE = 0.3


def possible_acts(profile: Profile, capabilities: Collection[Capability]) -> frozenset[ModelInput]:
    """Returns the acts that the bench can carry out, and for which the profile has an aspect or a lamp."""
    aspects = RoleBinding(profile).aspects
    acts = {CONNECT, ModelInput.CLOSE, ModelInput.SCP_DOWN, *LUMINOSITY_COMMANDS}
    acts.update(command for command, (role, _) in ASPECT_COMMANDS.items() if role in aspects)
    acts.update(act for capability in capabilities for act in _NEEDING.get(capability, ()))
    if acts.isdisjoint((ModelInput.RESET, ModelInput.POWER_ON)):  # nothing could end a fallback
        acts.difference_update((ModelInput.FALLBACK, *_NEEDING[Capability.LUMINOSITY_FAULT]))
    if Capability.LAMP_FAULT in capabilities:
        for role, aspect in aspects.items():
            try:
                own_lamp(profile.signal, aspect)
            except LacksMeansError:
                continue
            acts.update(_LAMP_ACTS[role])
    return frozenset(acts)


def walk(profile: Profile, acts: Collection[ModelInput], seed: int) -> Iterator[Scenario]:
    notices_at_once = profile.signal.lamp_break_noticed == "always"
    initial = possible_states.after(possible_states.unpowered(configuration_of(profile), notices_at_once), START_UP)
    conditions = ["optics", *str(configuration_of(profile)._replace(mdm_used=False)).split(",")]
    for number in count(1):
        identifier, title = f"LS WALK {seed}.{number}", "A random walk follows the state tables"
        steps = _steps(initial, acts, random.Random(f"{seed}.{number}"))
        yield Scenario(
            id=identifier,
            title=title,
            suite="explore",
            feature=f"walk-{seed}-{number}.feature",
            heading=f"{identifier} {title}",
            requirements=(ids.CONTROL_ASPECT,),
            conditions=tuple(conditions),
            steps=tuple(steps),
            origin="generated",
        )


def _steps(possible: PossibleStates, acts: Collection[ModelInput], chance: random.Random) -> Iterator[str]:
    yield wording.OPERATIONAL
    for _ in range(ACTS):
        weights = {act: _weight(possible, act) for act in possible.acts() if act in acts}
        if not weights:
            return
        [act] = chance.choices(list(weights), list(weights.values()))
        yield wording.when(possible, act)
        if act is CONNECT:
            yield "Then the signal accepts the connection"
        yield wording.FOLLOWS
        if act is ModelInput.FALLBACK:
            yield from (wording.CAUSE_REMOVED, wording.FOLLOWS)
        possible = possible_states.step(possible, act)[0]


def _weight(possible: PossibleStates, act: ModelInput) -> float:
    if act in possible.last_commands or possible.is_unfit(act):  # these end the scenario
        return _RARE
    return 5.0 if possible.essential_state == "FALLBACK_MODE" else _WEIGHTS.get(act, _RARE)
