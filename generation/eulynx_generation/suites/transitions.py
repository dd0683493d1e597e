"""Suite `transitions`: a scenario for each transition of the six Light Signal machines that the signal can reach."""

from collections.abc import Iterator

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_generation.transitions import possible_states, scripts, wording
from eulynx_generation.transitions.possible_states import START_UP, PossibleStates, Script
from eulynx_model.profile import Profile
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, Machine, Transition
from eulynx_oracle.light_signal.machines.roles import configuration_of
from eulynx_oracle.light_signal.machines.stimuli import ModelInput

SUITE = "transitions"
CONFIGURATIONS = ("day-changeable-stepwise-dark", "day-changeable-direct-dark")
"""The first reaches all but Eu.LS.6868 and 6869."""
ONCE = True


def features(profile: Profile) -> dict[str, str]:
    configuration = configuration_of(profile)._replace(mdm_used=False)
    unpowered = possible_states.unpowered(configuration, profile.signal.lamp_break_noticed == "always")
    planned = scripts.load().of[configuration]
    return {
        f"{machine.name}.feature": feature_text(
            f"The transitions of {machine.name}",
            f"{machine.purpose}. Each scenario takes one transition, and goes on until its effect has shown.",
            (
                _draft(machine, transition, unpowered, planned[transition.id])
                for transition in machine.transitions
                if transition.id in planned
            ),
        )
        for machine in LIGHT_SIGNAL
    }


def scenario_id(transition: Transition) -> str:
    return f"LS TR {transition.number}"


def _draft(machine: Machine, transition: Transition, unpowered: PossibleStates, script: Script) -> Draft:
    way = f"From {transition.source} to {transition.target}" if transition.target else f"In {transition.source}"
    cause = (
        transition.trigger
        if transition.trigger.startswith("when ") or not transition.trigger
        else f"on {transition.trigger}"
    )
    steps = list(_steps(transition, unpowered, script))
    return Draft(scenario_id(transition), f"{way} {cause}".strip(), (machine.requirement, "optics"), steps)


def _steps(transition: Transition, unpowered: PossibleStates, script: Script) -> Iterator[str]:
    if script[0] is ModelInput.POWER_ON:  # with no precondition, so that a signal that starts wrongly fails
        possible = unpowered
        yield "Given the supply has been switched off"
    else:
        possible = possible_states.after(unpowered, START_UP)
        yield wording.OPERATIONAL
    preparing = True
    for position, act in enumerate(script, 1):
        before, (possible, taken) = possible, possible_states.step(possible, act)
        is_last = position == len(script)
        precondition = wording.given(before, act, possible) if preparing and not is_last else None
        preparing = precondition is not None and transition.id not in taken
        if precondition and preparing:
            yield precondition
            continue
        yield wording.when(before, act)
        if script[:2] == START_UP and position <= len(START_UP):
            # The report comes first: a signal that has never been lit cannot be told from dead sensors.
            yield from wording.started(before, possible) if possible.connected else ()
            continue
        yield from wording.then(before, act, possible, is_last=is_last)
        if act is ModelInput.FALLBACK and not is_last:
            yield from (wording.CAUSE_REMOVED, wording.FOLLOWS)
    yield f"Then it has taken transition {transition.id}"
    if possible.essential_state == "FALLBACK_MODE" and not possible.is_final and ModelInput.FALLBACK not in script:
        # With no luminosity left the lamps may be dark (L17), so only a refusal shows the fallback.
        yield from (wording.when(possible, possible_states.CONNECT), "Then the signal accepts no connection")
