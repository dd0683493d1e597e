"""Suite `endurance`: what works once must work every time, with no reboot between.

It finds counters that wrap, queues that fill and resources that a connection does not give back.
"""

from collections.abc import Iterator

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_model.profile import Profile
from eulynx_oracle.light_signal import requirement_ids as ids

SUITE = "endurance"
CONFIGURATIONS = ("day-changeable-stepwise-dark",)
ONCE = True

_STOP = "the most restrictive aspect"
_OPERATIONAL = "Given the signal is operational"
_SAFE = f"Then the signal shows {_STOP}"
_CONNECT = [
    "When the interlocking asks for a PDI connection",
    f"Then the signal gives an initial status of {_STOP} and the default luminosity",
]
_TAGS = (ids.CONTROL_ASPECT, ids.REPORT, "optics")


def _commanding(aspect: str) -> list[str]:
    return [f"When the interlocking commands {aspect}", f"Then the signal shows {aspect}", f"Then it reports {aspect}"]


_PROCEED = _commanding("aspect 1")


def features(profile: Profile) -> dict[str, str]:
    purpose = "Long sequences on a device that is never restarted."
    return {"endurance.feature": feature_text("Endurance", purpose, _drafts(profile))}


def _drafts(profile: Profile) -> Iterator[Draft]:
    commands, times = profile.options.endurance_commands, profile.options.endurance_repetitions
    steps = [
        f"When the interlocking commands {commands} aspects in turn",
        "Then the signal shows and reports each in time",
    ]
    yield Draft("LS EN 1", f"{commands} commands on one connection", _TAGS, [_OPERATIONAL, *steps])

    error = [
        "When the interlocking sends a command that is neither lit nor dark",
        "Then the signal resets the PDI connection",
    ]
    timeout = ["When the interlocking falls silent", f"{_SAFE} once Tmax is over", "Given RaSTA is up again"]
    for name, cause, conditions, ending in (
        ("close", "a close", (), ["When the interlocking closes the PDI connection", _SAFE]),
        ("disconnection", "a disconnection", (), ["When the interlocking ends the safe connection", _SAFE]),
        ("timeout", "a timeout", ("rasta-frames",), timeout),
        ("error", "an invalid telegram", (), [*error, _SAFE]),
    ):
        steps = [_OPERATIONAL, *[*_PROCEED, *ending, *_CONNECT] * times, *_PROCEED]
        yield Draft(f"LS EN 2/{name}", f"{times} reconnections, each after {cause}", (*_TAGS, *conditions), steps)

    failure = [
        "When a lamp needed for aspect 1 fails",
        "Then the signal shows the aspect that aspect 1 degrades to",
        "Then it reports that aspect",
        "Given the lamp needed for aspect 1 has been repaired",
        f"Given the interlocking has commanded {_STOP}",
    ]
    steps = [_OPERATIONAL, *[*_PROCEED, *failure] * times, *_PROCEED]
    yield Draft("LS EN 3", f"One lamp fails and is repaired {times} times", _TAGS, steps)

    yield from _of_the_rarer_paths(times)

    hold_s = profile.options.endurance_hold_s
    steps = [f"{_OPERATIONAL} and shows aspect 1", "When the interlocking sends nothing but heartbeats"]
    steps += [f"Then the signal keeps showing aspect 1 for {hold_s} s", *_commanding(_STOP)]
    yield Draft("LS EN 7", f"An aspect is held for {hold_s} s, and then ended", (*_TAGS, "rasta-frames"), steps)


def _of_the_rarer_paths(times: int) -> Iterator[Draft]:
    dark = [*_commanding("aspect 1, dark"), *_PROCEED]
    steps = [f"{_OPERATIONAL} and shows aspect 1", *dark * 2 * times]
    yield Draft("LS EN 4", f"An aspect goes dark and is lit again {2 * times} times", (*_TAGS, "dark"), steps)

    failure = [
        "When the default luminosity fails",
        f"{_SAFE} in the other luminosity",
        "Then it reports the other luminosity",
        "Given the default luminosity has been repaired",
        "Given it has been switched to the default luminosity",
    ]
    title, tags = f"One luminosity fails and is repaired {times} times", (ids.CONTROL_LUMINOSITY, *_TAGS, "changeable")
    yield Draft("LS EN 5", title, tags, [_OPERATIONAL, *failure * times])

    steps = [_OPERATIONAL]
    for aspect in ("aspect 1", _STOP) * times:
        command, *reaction = _commanding(aspect)
        steps += ["When the interlocking's next command is lost on all channels", command]
        steps += ["When the interlocking sends a heartbeat", *reaction]
    title = f"{2 * times} commands on one connection are lost and sent again"
    yield Draft("LS EN 6", title, (*_TAGS, "rasta-frames"), steps)
