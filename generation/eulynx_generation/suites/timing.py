"""Suite `timing`: each deadline of Eu.Doc.32, measured as many times as the profile asks."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import outputs_of
from eulynx_oracle.light_signal.outputs import KINDS

SUITE = "timing"
CONFIGURATIONS = ("day-changeable-stepwise-dark", "day-changeable-stepwise-dark-outputs")
ONCE = True

_MOST_IN_ONE_SCENARIO = 20
_STOP = "the most restrictive aspect"
_REPORTED = "Then it reports that aspect within 800 ms of showing it"

Round = Sequence[str]


def features(profile: Profile) -> dict[str, str]:
    repetitions = profile.options.timing_repetitions
    drafts = [
        Draft(
            f"LS TM {name}" + (f"/{part + 1}" if part else ""),
            title,
            tags,
            [
                "Given the signal is operational",
                *(step for one_round in islice(cycle(rounds), count) for step in one_round),
            ],
        )
        for name, title, tags, rounds in _measurements(profile.signal)
        for part, first in enumerate(range(0, repetitions, _MOST_IN_ONE_SCENARIO))
        for count in [min(_MOST_IN_ONE_SCENARIO, repetitions - first)]
    ]
    purpose = f"Each deadline is measured {repetitions} times. Every single measurement must be within it."
    return {"deadlines.feature": feature_text("Time behaviour", purpose, drafts)}


def _measurements(signal: Signal) -> Iterator[tuple[str, str, Sequence[str], Sequence[Round]]]:
    there_and_back = [*_commanded("aspect 1"), *_commanded(_STOP)]
    tags = (ids.COMMAND_DEADLINE, ids.RESTRICTIVE_DEADLINE, ids.REPORT_DEADLINE, "optics")
    yield "735/aspect", "An aspect and the most restrictive one, commanded in turn", tags, [there_and_back]

    if signal.roles.aspect_2:
        tags = (ids.RESTRICTIVE_DEADLINE, ids.REPORT_DEADLINE, "optics", "changeable")
        dimmed = [*_switched("other", _STOP), *_commanded("aspect 2"), *_commanded(_STOP), *_switched("default", _STOP)]
        yield "6120/luminosity", "The most restrictive aspect, commanded in the other luminosity", tags, [dimmed]

    tags = (ids.COMMAND_DEADLINE, ids.REPORT_DEADLINE, "optics", "changeable")
    yield (
        "735/luminosity",
        "The luminosities, commanded in turn",
        tags,
        [_switched("other", _STOP), _switched("default", _STOP)],
    )

    degradation = [
        *_commanded("aspect 1"),
        "When a lamp needed for aspect 1 fails",
        "Then the signal shows the aspect that aspect 1 degrades to",
        _REPORTED,
        "Given the lamp needed for aspect 1 has been repaired",
        f"Given the interlocking has commanded {_STOP}",
    ]
    yield "734/degradation", "A degradation is reported", (ids.REPORT_DEADLINE, "optics"), [degradation]

    for name, kind in KINDS.items():
        if aspect := _aspect_that_changes(signal, name):
            words = (f'"{aspect.name}"', _STOP)
            rounds = [[*_commanded(word), "Then its outputs follow that aspect within 300 ms"] for word in words]
            title = f"{kind.noun[0].upper()}{kind.noun[1:]} follows the aspect"
            yield kind.deadline.rpartition(".")[2], title, (kind.deadline, name, "optics"), rounds


def _commanded(aspect: str) -> Round:
    return [f"When the interlocking commands {aspect}", f"Then the signal shows {aspect}", _REPORTED]


def _switched(which: str, aspect: str) -> Round:
    return [
        f"When the interlocking commands the {which} luminosity",
        f"Then the signal shows {aspect} in the {which} luminosity",
        f"Then it reports the {which} luminosity within 800 ms of showing it",
    ]


def _aspect_that_changes(signal: Signal, kind: str) -> Aspect | None:
    def values(aspect: Aspect) -> dict[str, str]:
        return {channel: value for channel, value in outputs_of(aspect).items() if signal.outputs[channel] == kind}

    return next((aspect for aspect in signal.aspects if values(aspect) != values(signal.most_restrictive)), None)
