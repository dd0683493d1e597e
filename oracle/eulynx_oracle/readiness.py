"""By when a conforming device is ready for a PDI connection, given what was done to it."""

from eulynx_codecs import sci
from eulynx_model.events import Switched
from eulynx_model.profile import Profile
from eulynx_model.rig import Action
from eulynx_oracle.window import Window


def ready_by(window: Window) -> float:
    profile, ready = window.profile, window.anchor.latest
    for stimulus in window.stimuli:
        if stimulus.event.index >= window.check.recorded:
            break
        forced = isinstance(stimulus.event, Switched) and stimulus.event.action is Action.FORCE_FALLBACK
        if stimulus.kind == "start":
            ready = max(ready, stimulus.latest + profile.limits.fault_detection_s + profile.start_up_s)
        elif forced or isinstance(stimulus.telegram, sci.CdReleasePdiForMaintenance):
            ready = max(ready, stimulus.due + profile.maintenance_s)
    return ready


def dialling_s(profile: Profile) -> float:
    """One attempt that came too early and ran into Tmax, and the pause before the next (Eu.SCI.44)."""
    return 2.2 * profile.rasta.t_max_ms / 1000 + profile.limits.answer_s


def connected_by(window: Window) -> float:
    """After the link come two answers: to the version check and to the initialisation request."""
    return ready_by(window) + dialling_s(window.profile) + 2 * window.profile.limits.answer_s
