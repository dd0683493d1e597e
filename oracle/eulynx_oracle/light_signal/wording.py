"""Aspects and views in a few words each."""

from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import View
from eulynx_oracle.light_signal.aspects import aspects_showing


def vector_in_words(signal: Signal, vector: SignalVector) -> str:
    names = {aspect.vector: repr(aspect.name) for aspect in signal.aspects}
    names[signal.no_aspect_vector] = "no aspect"
    return names.get(bytes(vector)) or f"the unknown vector {bytes(vector).hex(' ')}"


def view_in_words(signal: Signal, view: View) -> str:
    lamps = ", ".join([*sorted(view.lamps), *(f"{lamp} flashing" for lamp in sorted(view.flashing))])
    if not lamps:
        return "all lamps dark"
    aspects = aspects_showing(signal, view)
    shown = f"{aspects[0].name!r} ({lamps})" if aspects else f"lamps {lamps}"
    return shown + (f" at {view.luminosity}" if view.luminosity else "")
