"""The sequence diagrams on lamp failures, for a table whose roles cannot play them as they are written.

The written scenarios break a lamp of aspect 2 alone. A stop-and-proceed signal has no aspect 2, and where one green
and two greens share a lamp, none fails alone. Here the table is searched for aspects and lamps that fit each diagram.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import degraded
from eulynx_oracle.light_signal.role_choices import could_have_own_lamps

SUITE = "ls"
CONFIGURATIONS = ("day-changeable-stepwise-dark-greens",)
ONCE = True

_STOP = "the most restrictive aspect"
_TAGS = (ids.CONTROL_ASPECT, ids.REPORT, "optics")
_OBSERVED = (ids.OBSERVE_ASPECT, *_TAGS)
_SILENCE = "Then it sends nothing else [no other arrow]"


class _Failure(NamedTuple):
    """An aspect, a lamp of it that the most restrictive aspect does not need, and what it degrades to without that."""

    aspect: Aspect
    lamp: str
    result: Aspect | None


def features(profile: Profile) -> dict[str, str]:
    signal = profile.signal
    if not signal.optics or could_have_own_lamps(signal):
        return {}
    failures = list(_failures(signal))
    makers = (_commanded_and_degraded, _commanded_and_nothing_left, _nothing_left, _repaired, _degraded_to_the_same)
    drafts = [draft for make in makers for draft in islice(make(signal, failures), 1)]
    purpose = "These take their aspects and lamps from the table, which has no aspect 2 with a lamp of its own."
    return {"lamp_failures.feature": feature_text("LS_UC2.1 Lamp failures", purpose, drafts)} if drafts else {}


def _failures(signal: Signal) -> Iterator[_Failure]:
    for aspect in signal.aspects:
        for lamp in sorted(aspect.needs - signal.most_restrictive.needs):
            yield _Failure(aspect, lamp, degraded(signal, aspect, {lamp}))


def _to_stop(signal: Signal, failures: list[_Failure]) -> Iterator[tuple[_Failure, str]]:
    """Yields the failures that leave only the most restrictive aspect, each with a lamp that only that one needs."""
    stop = signal.most_restrictive
    for failure in failures:
        if failure.result == stop:
            yield from ((failure, lamp) for lamp in sorted(stop.needs - failure.aspect.needs))


def _showing(aspect: Aspect) -> str:
    return f'Given the signal is operational and shows "{aspect.name}" [precondition]'


def _commanded_and_degraded(signal: Signal, failures: list[_Failure]) -> Iterator[Draft]:
    for commanded, lamp, result in failures:
        for shown in signal.aspects:
            if result and shown.needs != result.needs and lamp not in shown.needs:
                steps = [
                    _showing(shown),
                    f'Given the lamp "{lamp}" has failed [step 2]',
                    f'When the interlocking commands "{commanded.name}" [step 1]',
                    f'Then the signal shows "{result.name}" in the default luminosity [step 3, Eu.LS.6091]',
                    "Then it reports that aspect within 800 ms of showing it [step 4]",
                    _SILENCE,
                ]
                tags = ("Eu.LS.5147", ids.RECEIVE, ids.REPORT_DEADLINE, "Eu.LS.6091", *_OBSERVED)
                yield Draft("LS SD 2.1.2/table", "A commanded aspect cannot be shown and degrades", tags, steps)


def _commanded_and_nothing_left(signal: Signal, failures: list[_Failure]) -> Iterator[Draft]:
    """Where no proceed aspect can fail while another stays lit, the most restrictive one is itself commanded."""
    stop = signal.most_restrictive
    cases = [(failure.aspect, [failure.lamp, red]) for failure, red in _to_stop(signal, failures)]
    for commanded, lamps in [*cases, *((stop, [red]) for red in sorted(stop.needs))]:
        for shown in signal.aspects:
            if shown.needs.isdisjoint(lamps):
                steps = [
                    _showing(shown),
                    *(f'Given the lamp "{lamp}" has failed [step 2]' for lamp in lamps[:-1]),
                    f'Given the lamp "{lamps[-1]}" has failed [step 4]',
                    f'Given the signal shows "{shown.name}" [precondition]',
                    f'When the interlocking commands "{commanded.name}" [step 1]',
                    "Then the signal shows no aspect [steps 3-5]",
                    "Then it reports no aspect [step 6]",
                    _SILENCE,
                ]
                title = "Neither the commanded nor the most restrictive aspect can be shown"
                yield Draft("LS SD 2.1.3/table", title, ("Eu.LS.5157", ids.RECEIVE, *_OBSERVED), steps)


def _nothing_left(signal: Signal, failures: list[_Failure]) -> Iterator[Draft]:
    for (aspect, lamp, _), red in _to_stop(signal, failures):
        steps = [
            _showing(aspect),
            f'Given the lamp "{red}" has failed [step 3]',
            f'Given the signal shows "{aspect.name}" [precondition]',
            f'When the lamp "{lamp}" fails [step 1]',
            "Then the signal shows no aspect [steps 2-4]",
            "Then it reports no aspect [step 5]",
            _SILENCE,
        ]
        title = "A lamp fails and nothing is left to degrade to"
        yield Draft("LS SD 2.1.5/table", title, ("Eu.LS.5261", *_OBSERVED), steps)


def _repaired(signal: Signal, failures: list[_Failure]) -> Iterator[Draft]:
    for (aspect, lamp, _), red in _to_stop(signal, failures):
        steps = [
            _showing(aspect),
            f'Given the lamp "{red}" has failed [precondition]',
            f'Given the lamp "{lamp}" has failed [precondition]',
            f'Given the lamp "{lamp}" has been repaired [precondition]',
            "Given the signal shows no aspect [precondition]",
            f'When the lamp "{red}" is repaired [step 1]',
            f"Then the signal shows {_STOP} in the default luminosity [step 2]",
            "Then it reports that aspect within 800 ms of showing it [step 3]",
            _SILENCE,
        ]
        title = "A repair brings the most restrictive aspect back"
        yield Draft("LS SD 2.1.6/table", title, ("Eu.LS.5207", ids.REPORT_DEADLINE, *_OBSERVED), steps)


def _degraded_to_the_same(signal: Signal, failures: list[_Failure]) -> Iterator[Draft]:
    for aspect, lamp, result in failures:
        if result == signal.most_restrictive:
            steps = [
                "Given the signal is operational [precondition]",
                f'Given the lamp "{lamp}" has failed [step 2]',
                f'When the interlocking commands "{aspect.name}" [step 1]',
                f"Then the signal keeps showing {_STOP} in the default luminosity [step 3]",
                "Then it sends nothing [no other arrow]",
            ]
            title = "The commanded aspect degrades to the one already shown"
            yield Draft("LS SD 2.1.12/table", title, ("Eu.LS.7775", ids.RECEIVE, *_TAGS), steps)
