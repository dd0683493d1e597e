"""Suite `transitions`: a scenario for each transition of the six Light Signal machines that the signal can reach."""

from collections.abc import Iterator

from eulynx_model.profile import Profile
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, Machine, Row
from eulynx_oracle.light_signal.machines.roles import configuration_of
from eulynx_oracle.light_signal.machines.stimuli import ModelInput
from eulynx_runner.gherkin import Draft, feature_text
from eulynx_runner.transitions import prospects, scripts, wording
from eulynx_runner.transitions.prospects import START_UP, Prospect, Script

SUITE = "transitions"
CONFIGURATIONS = ("day-changeable-stepwise-dark", "day-changeable-direct-dark")
"""The first reaches all but Eu.LS.6868 and 6869."""
ONCE = True


def features(profile: Profile) -> dict[str, str]:
    configuration = configuration_of(profile)._replace(mdm_used=False)
    unpowered = prospects.unpowered(configuration, profile.signal.lamp_break_noticed == "always")
    planned = scripts.load().of[configuration]
    return {
        f"{machine.name}.feature": feature_text(
            f"The transitions of {machine.name}",
            f"{machine.purpose}. Each scenario takes one transition, and goes on until its effect has shown.",
            (_draft(machine, row, unpowered, planned[row.id]) for row in machine.transitions if row.id in planned),
        )
        for machine in LIGHT_SIGNAL
    }


def scenario_id(row: Row) -> str:
    return f"LS TR {row.number}"


def _draft(machine: Machine, row: Row, unpowered: Prospect, script: Script) -> Draft:
    way = f"From {row.source} to {row.target}" if row.target else f"In {row.source}"
    cause = row.trigger if row.trigger.startswith("when ") or not row.trigger else f"on {row.trigger}"
    steps = list(_steps(row, unpowered, script))
    return Draft(scenario_id(row), f"{way} {cause}".strip(), (machine.requirement, "optics"), steps)


def _steps(row: Row, unpowered: Prospect, script: Script) -> Iterator[str]:
    if script[0] is ModelInput.POWER_ON:  # with no precondition, so that a signal that starts wrongly fails
        prospect = unpowered
        yield "Given the supply has been switched off"
    else:
        prospect = prospects.after(unpowered, START_UP)
        yield wording.OPERATIONAL
    preparing = True
    for position, act in enumerate(script, 1):
        before, (prospect, taken) = prospect, prospects.step(prospect, act)
        is_last = position == len(script)
        precondition = wording.given(before, act, prospect) if preparing and not is_last else None
        preparing = precondition is not None and row.id not in taken
        if precondition and preparing:
            yield precondition
            continue
        yield wording.when(before, act)
        if script[:2] == START_UP and position <= len(START_UP):
            # The report comes first: a signal that has never been lit cannot be told from dead sensors.
            yield from wording.started(before, prospect) if prospect.connected else ()
            continue
        yield from wording.then(before, act, prospect, is_last=is_last)
        if act is ModelInput.FALLBACK and not is_last:
            yield from (wording.CAUSE_REMOVED, wording.FOLLOWS)
    yield f"Then it has taken transition {row.id}"
    if prospect.essential_state == "FALLBACK_MODE" and not prospect.is_final and ModelInput.FALLBACK not in script:
        # With no luminosity left the lamps may be dark (L17), so only a refusal shows the fallback.
        yield from (wording.when(prospect, prospects.CONNECT), "Then the signal accepts no connection")
