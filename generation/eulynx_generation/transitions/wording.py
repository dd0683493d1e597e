"""Puts acts, and what must follow them, into the shared vocabulary of steps, each with its own keyword."""

from collections.abc import Iterator

from eulynx_generation.transitions.possible_states import CONNECT, PossibleStates
from eulynx_oracle.light_signal.machines.interpreter import Signal, read
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT, FALLBACK, NOTHING, UNPOWERED
from eulynx_oracle.light_signal.machines.readings import allowed
from eulynx_oracle.light_signal.machines.stimuli import (
    ASPECT_COMMANDS,
    COMMANDS,
    FAULTS,
    LUMINOSITY_COMMANDS,
    REPAIRS,
    ModelInput,
)
from eulynx_oracle.light_signal.tracking.hypotheses import status_of

OPERATIONAL = "Given the signal is operational"
FOLLOWS = "Then it follows the state tables"

_ASPECTS = {"MR": "the most restrictive aspect", "A1": "aspect 1", "A2": "aspect 2", "NONE": "no aspect"}
_FAILING = {
    "fault_1": "a lamp needed for aspect 1",
    "fault_2": "a lamp needed for aspect 2",
    "fault_mr": "a lamp needed for the most restrictive aspect",
    "fault_day": "the day luminosity",
    "fault_night": "the night luminosity",
}
_OTHER_ACTS = {
    CONNECT: "the interlocking asks for a PDI connection",
    ModelInput.CLOSE: "the interlocking closes the PDI connection",
    ModelInput.SCP_DOWN: "the interlocking ends the safe connection",
    ModelInput.POWER_ON: "the supply is switched on",
    ModelInput.POWER_OFF: "the supply is switched off",
    ModelInput.RESET: "the device is reset",
    ModelInput.FALLBACK: "a fault forces the device into fallback",
}
CAUSE_REMOVED = "When the cause of the fallback is removed"


def when(before: PossibleStates, act: ModelInput) -> str:
    if act in COMMANDS:
        what = _aspect(*ASPECT_COMMANDS[act]) if act in ASPECT_COMMANDS else _luminosity(LUMINOSITY_COMMANDS[act])
        return f"When the interlocking commands {what}" + " again" * (act in before.last_commands)
    if act in FAULTS:
        return f"When {_FAILING[FAULTS[act]]} fails"
    if act in REPAIRS:
        return f"When {_FAILING[REPAIRS[act]]} is repaired"
    return f"When {_OTHER_ACTS[act]}"


def given(before: PossibleStates, act: ModelInput, after: PossibleStates) -> str | None:
    """Words the act as a precondition, if it is a command that is simply obeyed or a fault with no effect."""
    if after.shown is None:
        return None
    changes = _changed_reports(before, after)
    if act in ASPECT_COMMANDS and changes == [(ASPECT_REPORT, *ASPECT_COMMANDS[act])]:
        return f"Given it has been set to {_aspect(*ASPECT_COMMANDS[act])}"
    if act in LUMINOSITY_COMMANDS and [report[1] for report in changes or ()] == [LUMINOSITY_COMMANDS[act]]:
        return f"Given it has been switched to {_luminosity(LUMINOSITY_COMMANDS[act])}"
    if act in FAULTS and changes == [] and after.shown == before.shown != NOTHING:
        return f"Given {_FAILING[FAULTS[act]]} has failed"
    return None


def then(before: PossibleStates, act: ModelInput, after: PossibleStates, *, is_last: bool) -> Iterator[str]:
    """Words what every reading demands after the act. Where they differ, the tables decide."""
    changes = _changed_reports(before, after)
    if act is CONNECT:
        statuses = {status_of(candidate.state) for candidate in after.candidates}
        if len(statuses) == 1:
            [(aspect, luminosity)] = statuses
            yield f"Then the signal gives an initial status of {_report(aspect)} and {_report(luminosity)}"
        else:
            yield "Then the signal accepts the connection"
    elif after.shown is None or changes is None:
        if not is_last:  # the last step of the scenario does the same
            yield FOLLOWS
    else:
        stays = after.shown == before.shown and act not in (ModelInput.RESET, ModelInput.POWER_ON)
        yield f"Then the signal {'keeps showing' if stays else 'shows'} {_lamps(after)}"
        yield from (f"Then it reports {_report(report)}" for report in changes)
        unreported = act in (ModelInput.POWER_OFF, ModelInput.CLOSE) or not (after.connected or stays)
        if unreported and not is_last:  # only time shows that it is done
            yield FOLLOWS
        silent = not any(outcome.sent for candidate in before.candidates for outcome in allowed(candidate, act))
        if is_last and silent and after.connected:
            yield "Then it sends nothing"


def started(before: PossibleStates, after: PossibleStates) -> Iterator[str]:
    """Words what must follow a start and a connection together."""
    yield from then(before, CONNECT, after, is_last=False)
    yield f"Then the signal shows {_lamps(after)}"


def _changed_reports(before: PossibleStates, after: PossibleStates) -> list[Signal] | None:
    """Returns the reports that differ after an act; None if the readings disagree on them."""
    if not (before.connected and after.connected):
        return []
    old, new = ({status_of(candidate.state) for candidate in possible.candidates} for possible in (before, after))
    if len(old) > 1 or len(new) > 1:
        return None
    return [report for was, report in zip(old.pop(), new.pop(), strict=True) if was != report]


def _lamps(possible: PossibleStates) -> str:
    shown = possible.shown
    if shown in (FALLBACK, UNPOWERED):
        return f"the national aspect for {'fallback' if shown == FALLBACK else 'no voltage'}"
    if shown and shown != NOTHING:
        return f"{_ASPECTS[shown.aspect]} in {_luminosity(shown.luminosity)}"
    held = {read(candidate.state, "aspect") for candidate in possible.candidates}
    return _aspect(held.pop(), True) if len(held) == 1 and held <= _ASPECTS.keys() else _ASPECTS["NONE"]


def _report(report: Signal) -> str:
    return _aspect(str(report[1]), bool(report[2])) if report[0] == ASPECT_REPORT else _luminosity(str(report[1]))


def _aspect(role: str, dark: bool) -> str:
    return _ASPECTS[role] + ", dark" * dark


def _luminosity(value: str) -> str:
    return f"the {value.lower()} luminosity"
