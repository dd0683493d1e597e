"""Steps for what a rig makes the interlocking's operator and its logic do."""

from eulynx_fixtures.bench import Bench
from eulynx_model.rig import Action, Capability
from eulynx_steps.interlocking.words import luminosity_named, played
from eulynx_steps.light_signal.words import ASPECT, AT, LUMINOSITY, aspect_named
from eulynx_steps.phrases import phrase


def _operate(bench: Bench, action: Action, signal: str, target: str | None = None) -> None:
    bench.stimulate(bench.switchboard.switch(action, target, played(bench, signal).name))


@phrase(rf"the operator (?P<act>enables|disables) the connection{AT}", needs=[Capability.ENABLE])
def enables(bench: Bench, act: str, signal: str = "the signal") -> None:
    _operate(bench, Action.ENABLE if act == "enables" else Action.DISABLE, signal)


@phrase(r"the operator releases (?P<signal>the signal|the neighbour) for maintenance", needs=[Capability.RELEASE])
def releases(bench: Bench, signal: str) -> None:
    _operate(bench, Action.RELEASE, signal)


@phrase(rf"the operator clears the error{AT}", needs=[Capability.CLEAR_ERROR])
def clears_error(bench: Bench, signal: str = "the signal") -> None:
    _operate(bench, Action.CLEAR_ERROR, signal)


@phrase(r"the operator resets the interlocking", needs=[Capability.RESET], restarts=True)
def resets(bench: Bench) -> None:
    _operate(bench, Action.RESET, "the signal")


@phrase(rf"the logic wants {ASPECT}(?P<dark>, dark)?{AT}", needs=[Capability.WANT])
def wants_aspect(bench: Bench, aspect: str, dark: str = "", signal: str = "the signal") -> None:
    name = aspect_named(bench.profile.signal, aspect).name
    _operate(bench, Action.WANT_DARK if dark else Action.WANT_ASPECT, signal, name)


@phrase(rf"the logic wants {LUMINOSITY}{AT}", needs=[Capability.WANT])
def wants_luminosity(bench: Bench, luminosity: str, signal: str = "the signal") -> None:
    _operate(bench, Action.WANT_LUMINOSITY, signal, luminosity_named(bench, luminosity))
