"""By when a conforming device is ready for a PDI connection, given what was done to it."""

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.rig import Action
from eulynx_oracle.rasta.settings import RECONNECTION_SPAN
from eulynx_oracle.timeline.stimuli import StimulusKind
from eulynx_oracle.window import Window


def ready_by(window: Window) -> float:
    profile, ready = window.profile, window.anchor.latest
    for stimulus in window.stimuli:
        if stimulus.event.index >= window.check.recorded:
            break
        if stimulus.kind is StimulusKind.START:
            ready = max(ready, stimulus.latest + profile.limits.fault_detection_s + profile.start_up_s)
        elif stimulus.action is Action.FORCE_FALLBACK or isinstance(stimulus.telegram, sci.CdReleasePdiForMaintenance):
            ready = max(ready, stimulus.due + profile.maintenance_s)
    return ready


def dialling_s(profile: Profile) -> float:
    """Returns how long connecting may take: one attempt that runs into Tmax, and the pause after it (Eu.SCI.44)."""
    return (1 + RECONNECTION_SPAN) * profile.rasta.t_max_ms / 1000 + profile.limits.answer_s


def connected_by(window: Window) -> float:
    """Says by when PDI must be established.

    After the safe connection come two answers, each counted from the receipt of its question.
    """
    answer_s = window.profile.limits.answer_s
    due = ready_by(window) + dialling_s(window.profile) + 2 * answer_s
    last_chance = due + window.profile.rasta.t_max_ms / 1000
    questions = (traced for traced in window.timeline.to_device(window.signal) if window.holds(traced.event))
    return max([due, *(traced.latest + 2 * answer_s for traced in questions if traced.event.t < last_chance)])
