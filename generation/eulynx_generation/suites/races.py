"""Suite `races`: a second stimulus comes while the signal is still busy with the first.

The delays grow by a factor of about 2.5, from the same instant to past the longest reaction that Eu.LS.735 allows. So
whatever the device's pace, some fall before, within and after its reaction. Where the order of the two stimuli decides
the outcome, the state tables accept either.
"""

from collections.abc import Iterator

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Signal
from eulynx_oracle.light_signal import requirement_ids as ids

SUITE = "races"
CONFIGURATIONS = ("day-changeable-stepwise-dark",)
ONCE = True

DELAYS_MS = (0, 5, 15, 40, 100, 250, 600, 1100)
_FEW_DELAYS_MS = (0, 100)
"""For a race that differs from a fully swept one in a single stimulus."""
_HANDSHAKE = (
    "Cd_PDI_Version_Check",
    "Cd_Initialisation_Request",
    "Msg_Start_Initialisation",
    "Msg_Indicated_Signal_Aspect",
    "Msg_Set_Luminosity",
    "Msg_Initialisation_Completed",
)
"""The interlocking sends Cd_Initialisation_Request the moment that it has Msg_PDI_Version_Check."""

_A1, _A2, _STOP = "aspect 1", "aspect 2", "the most restrictive aspect"
_OTHER = "the other luminosity"
_LAMP_FAILS, _LAMP_MENDED = "a lamp needed for aspect 1 fails", "the lamp needed for aspect 1 is repaired"
_DIMS = "the default luminosity fails"
_CLOSE = "the interlocking closes the PDI connection"
_DISCONNECT = "the interlocking ends the safe connection"
_ASK = "the interlocking asks for a PDI connection"
_TRUE = "Then its last reports are true"
_BY_THE_TABLES = ["Then the signal comes to rest as the state tables allow", _TRUE]
_ACCEPTS = "Then the signal accepts the connection"
_SAFE = [f"Then the signal comes to rest at {_STOP}"]
_TAGS = (ids.CONTROL_ASPECT, "optics")
_Race = tuple[str, str, tuple[str, ...], list[str], str, str, list[str]]
"""The name, title, conditions, steps before, two stimuli and Then of an outline."""


def features(profile: Profile) -> dict[str, str]:
    signal = profile.signal
    drafts = [
        Draft(
            f"LS RC {name}",
            f"{title}, <delay> ms apart",
            (*_TAGS, *conditions),
            [*given, f"When {first}", "When <delay> ms pass", f"When {second}", *then],
            [{"delay": delay} for delay in sorted({*delays, *profile.options.race_delays_ms})],
        )
        for delays, races in ((DELAYS_MS, _pairs(signal)), (_FEW_DELAYS_MS, _further(signal)))
        for name, title, conditions, given, first, second, then in races
    ]
    purpose = "No command is lost, the most restrictive aspect comes within its deadline, and the last report is true."
    return {"races.feature": feature_text("Stimuli that overlap", purpose, [*drafts, *_while_starting(signal)])}


def _commands(what: str) -> str:
    return f"the interlocking commands {what}"


def _showing(aspect: str) -> list[str]:
    return [f"Given the signal is operational and shows {aspect}"]


def _before_aspect_1(signal: Signal) -> str:
    return _A2 if signal.roles.aspect_2 else _STOP


def _rests_at(what: str) -> list[str]:
    return [f"Then the signal comes to rest at {what}", _TRUE]


def _pairs(signal: Signal) -> Iterator[_Race]:
    aspect_1, aspect_2, stop, luminosity = map(_commands, (_A1, _A2, _STOP, _OTHER))
    dark, changeable = _commands(f"{_A1}, dark"), ("changeable",)
    at_stop, at_1, at_2 = map(_showing, (_STOP, _A1, _before_aspect_1(signal)))
    again = _A2 if signal.roles.aspect_2 else _A1
    stop_in_other = _rests_at(f"{_STOP} in {_OTHER}")

    yield "1.1", "An aspect, then stop", (), at_2, aspect_1, stop, _rests_at(_STOP)
    yield "1.2", "An aspect, then another", (), at_stop, aspect_1, aspect_2, _rests_at(_A2)
    yield "1.3", "Stop, then an aspect", (), at_1, stop, _commands(again), _rests_at(again)
    yield (
        "1.4",
        "An aspect, then a luminosity",
        changeable,
        at_stop,
        aspect_1,
        luminosity,
        _rests_at(f"{_A1} in {_OTHER}"),
    )
    yield "1.5", "A luminosity, then stop", changeable, at_1, luminosity, stop, stop_in_other
    yield "1.6", "Darkness, then stop", ("dark",), at_1, dark, stop, _rests_at(_STOP)
    back_at_stop = [*at_1, f"Given it has been set to {_STOP}"]  # darkness counts only before sensors that work
    yield "1.7", "An aspect, then darkness", ("dark",), back_at_stop, aspect_1, dark, _rests_at(f"{_A1}, dark")

    degraded, broken = (
        _rests_at(f"the aspect that {_A1} degrades to"),
        [*at_stop, "Given a lamp needed for aspect 1 has failed"],
    )
    yield "2.1", "A lamp failure, then stop", (), at_1, _LAMP_FAILS, stop, _rests_at(_STOP)
    yield "2.2", "An aspect, then the failure of its lamp", (), at_stop, aspect_1, _LAMP_FAILS, degraded
    yield "2.3", "A lamp failure, then its repair", (), at_1, _LAMP_FAILS, _LAMP_MENDED, _BY_THE_TABLES
    yield "2.4", "A repair, then the aspect of that lamp", (), broken, _LAMP_MENDED, aspect_1, _BY_THE_TABLES
    yield "2.5", "A luminosity failure, then stop", changeable, at_1, _DIMS, stop, stop_in_other
    mended = "the default luminosity is repaired"
    yield "2.6", "A luminosity failure, then its repair", changeable, at_1, _DIMS, mended, _BY_THE_TABLES

    yield "3.1", "An aspect, then a close", (), at_2, aspect_1, _CLOSE, _SAFE
    yield "3.2", "An aspect, then the end of the safe connection", (), at_2, aspect_1, _DISCONNECT, _SAFE
    yield "3.3", "A lamp failure, then a close", (), at_1, _LAMP_FAILS, _CLOSE, _SAFE
    yield "3.4", "A close, then a new connection", (), at_1, _CLOSE, _ASK, [_ACCEPTS, *_rests_at(_STOP)]


def _further(signal: Signal) -> Iterator[_Race]:
    aspect_1, stop, at_2 = _commands(_A1), _commands(_STOP), _showing(_before_aspect_1(signal))
    stopping = [*_showing(_A1), f"When {stop}"]
    yield "1.8", "Stop and an aspect at once, then stop", (), stopping, aspect_1, stop, _rests_at(_STOP)
    second_fails = f"a lamp needed for {_A2} fails"
    yield "2.7", "A lamp failure, then another", (), _showing(_A1), _LAMP_FAILS, second_fails, _BY_THE_TABLES
    invalid = "the interlocking sends a command that is neither lit nor dark"
    yield "3.6", "An aspect, then an invalid telegram", (), at_2, aspect_1, invalid, _SAFE


def _while_starting(signal: Signal) -> Iterator[Draft]:
    steps = [
        *_showing(_before_aspect_1(signal)),
        f"When {_commands(_A1)}",
        "When <delay> ms pass",
        "When the interlocking falls silent",
        f"Then the signal shows {_STOP} once Tmax is over",
    ]
    title = "An aspect, then the loss of the safe connection, <delay> ms apart"
    yield Draft("LS RC 3.5", title, (*_TAGS, "rasta-frames"), steps, [{"delay": 0}, {"delay": 250}])

    stop_fails, initialising = f"a lamp needed for {_STOP} fails", "Given the signal is initialising"
    dark_before = [initialising, f"Given a lamp needed for {_STOP} has failed"]
    places = [{"telegram": name} for name in _HANDSHAKE]
    for number, title, conditions, given, stimulus, then in (
        (1, "A lamp failure", (), [initialising], stop_fails, _rests_at("no aspect")),
        (2, "A repair", (), dark_before, f"the lamp needed for {_STOP} is repaired", _rests_at(_STOP)),
        (3, "A luminosity failure", ("changeable",), [initialising], _DIMS, _rests_at(f"{_STOP} in {_OTHER}")),
    ):
        steps = [*given, f"When {_ASK}", "When the handshake gets as far as <telegram>", f"When {stimulus}", _ACCEPTS]
        yield Draft(
            f"LS RC 4.{number}", f"{title} just after <telegram>", (*_TAGS, *conditions), [*steps, *then], places
        )
    steps = [initialising, f"When {_ASK}", "When the handshake gets as far as <telegram>", f"When {_CLOSE}", *_SAFE]
    steps += [
        f"When {_ASK}",
        _ACCEPTS,
        f"When {_commands(_A1)}",
        f"Then the signal shows {_A1}",
        "Then it reports that aspect",
    ]
    yield Draft("LS RC 4.4", "A close just after <telegram>", _TAGS, steps, places)

    steps = ["Given the signal is operational", f"When {_commands(_A1)}"]
    steps += ["When the interlocking sends a release for maintenance", "When 250 ms pass", f"When {stop_fails}"]
    steps += ["Then the signal comes to rest at no aspect"]
    steps += ["When the wait for maintenance runs out", f"When {_ASK}"]
    steps += ["Then the signal gives an initial status of no aspect and the default luminosity"]
    yield Draft("LS RC 4.5", "An aspect, at once a release for maintenance, and then a lamp failure", _TAGS, steps)

    steps = [
        "When the device is reset",
        "When <percent> % of the time for booting pass",
        f"When {_LAMP_FAILS}",
        f"When {_ASK}",
        f"Then the signal gives an initial status of {_STOP} and the default luminosity",
        f"Then it shows {_STOP}",
        f"When {_commands(_A1)}",
        *_rests_at(f"the aspect that {_A1} degrades to"),
    ]
    shares = [{"percent": percent} for percent in (0, 90)]
    yield Draft("LS RC 5.1", "A lamp failure after <percent> % of booting", _TAGS, [*_showing(_A1), *steps], shares)
    darkened = [*_showing(_A1), *[f"Given it has been set to {_A1}, dark"] * signal.switchable_dark]
    title = "A reset, from darkness if there is any, and a lamp failure after <percent> % of booting"
    yield Draft("LS RC 5.2", title, _TAGS, [*darkened, *steps], [{"percent": 50}])
