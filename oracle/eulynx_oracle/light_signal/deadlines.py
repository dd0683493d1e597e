"""Measures the two reactions that Eu.Doc.32 times: the lamps after a stimulus, and the report after the lamps (L15).

Checks and invariants all come here, so each deadline has one judge.
"""

from collections.abc import Sequence
from typing import NamedTuple

from eulynx_codecs import sci
from eulynx_model.checks import Finding, Measurement
from eulynx_model.rig import Action
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.deadline import between, decide, grounds_of, in_words
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.timeline.lamps import LampInterval, lit
from eulynx_oracle.timeline.stimuli import Stimulus, StimulusKind
from eulynx_oracle.timeline.telegrams import TracedTelegram

_ASSUMED_REACTION_S = 0.5  # Eu.DK.567


class StateChange(NamedTuple):
    """The bounds of the moment at which the controller changed its state."""

    earliest: float
    latest: float
    seen: LampInterval | None = None
    """The lamps that date it, if they do."""


def time_to_lamps(stimulus: Stimulus, reaction: LampInterval, *, surely: bool = False) -> Measurement:
    """Measures the time from the device's receipt of the stimulus to the lamps' reaction.

    With `surely`, a stimulus may have been lost on the way.
    """
    latest = stimulus.surely_by if surely else stimulus.latest
    return between(reaction.earliest - latest, reaction.latest - stimulus.earliest, round(stimulus.limit_s, 6))


def lamps_in_time(stimulus: Stimulus, reaction: LampInterval, *, surely: bool = False) -> Finding:
    """Judges whether the lamps followed in time.

    Where the standard sets no limit, the declared one belongs to the control of the aspect.
    """
    time = time_to_lamps(stimulus, reaction, surely=surely)
    verdict, cause = decide(time), "the command" if stimulus.kind is StimulusKind.COMMAND else "their cause"
    slow = stimulus.deadline and verdict is Verdict.PASS and time.value - time.uncertainty > _ASSUMED_REACTION_S
    grounds = None
    if verdict is Verdict.FAIL:
        # A command that surely came may still have been held up by TCP.
        doubted = () if surely and stimulus.kind is not StimulusKind.COMMAND else (stimulus.event.index,)
        grounds = grounds_of(time, stimulus.earliest, reaction.earliest, doubted)
        if surely and stimulus.kind is StimulusKind.END:
            grounds = grounds.model_copy(update={"basis": Basis.DUTY})
    cited = (stimulus.deadline or ids.CONTROL_ASPECT,)
    return Finding(
        verdict=verdict,
        requirements=cited,
        on_path=tuple(name for name in stimulus.path if name not in cited and grounds and not stimulus.deadline),
        expected=f"the lamps to follow within {stimulus.limit_s * 1000:.0f} ms of {cause}",
        observed=in_words(time),
        events=(reaction.seen.index, stimulus.event.index),
        measurement=time,
        grounds=grounds,
        remarks=("the reaction took longer than the 500 ms that Eu.DK.567 assumes",) if slow else (),
        readings=("L15" if stimulus.deadline else "declared-limits",),
    )


def change_of_state(before: LampInterval, after: LampInterval, stimuli: Sequence[Stimulus]) -> StateChange:
    """Bounds the moment at which the controller changed its state.

    Lamps that go out by their own failure are no doing of the controller, which changes only as it notices that.

    A lamp that it still feeds also lights by its own repair. It may notice the failure of its last luminosity as late
    as the next luminosity command (L10).
    """
    noticed = after.latest
    for stimulus, following in zip(stimuli, [*stimuli[1:], None], strict=False):
        if stimulus.earliest > after.latest or stimulus.due < after.earliest:
            continue
        went_out = stimulus.deadline is None and lit(after.view) <= lit(before.view)
        at_once = stimulus.kind is StimulusKind.FAULT and after.earliest <= stimulus.latest + after.seen.u
        if stimulus.tries_lamps or at_once or (went_out and after.view.luminosity in (None, before.view.luminosity)):
            noticed = max(noticed, stimulus.due)
            if stimulus.action is Action.BREAK_LUMINOSITY and following:
                waits = isinstance(following.telegram, sci.CdSetLuminosity)
                noticed = max(noticed, following.due) if waits else noticed
    return StateChange(after.earliest, noticed, after if noticed == after.latest else None)


def report_in_time(change: StateChange, report: TracedTelegram) -> Finding:
    limit_s = ids.limit_s(ids.REPORT_DEADLINE)
    time = between(report.earliest - change.latest, report.latest - change.earliest, limit_s)
    verdict = decide(time)
    return Finding(
        verdict=verdict,
        requirements=(ids.REPORT_DEADLINE,),
        expected=f"the report within {limit_s * 1000:.0f} ms of the change of state",
        observed=in_words(time),
        events=(report.event.index, *([change.seen.seen.index] if change.seen else [])),
        measurement=time,
        grounds=grounds_of(time, change.earliest, report.earliest) if verdict is Verdict.FAIL else None,
        readings=("L15",),
    )


def overdue(stimulus: Stimulus, due: float, known_until: float) -> Grounds:
    """Returns the grounds of a fail for lamps that had not followed a stimulus which the device surely had."""
    basis = Basis.DUTY if stimulus.kind is StimulusKind.END else Basis.NO_REACTION
    return Grounds(basis=basis, since=stimulus.earliest, until=due, excess_s=known_until - due)
