"""The words that phrases share for signals, aspects and luminosities, and what they mean for a profile."""

import re
from dataclasses import dataclass, field
from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.signal_head import SignalHead
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_model.rig import Luminosity

_NAMED = r'aspect [12]|the most restrictive aspect|"[^"]+"'
ASPECT = rf"(?P<aspect>{_NAMED})"
SHOWN = rf"(?P<aspect>{_NAMED}|no aspect|that aspect|the aspect that (?:{_NAMED}) degrades to)"
LUMINOSITY = r"(?P<luminosity>the (?:default|other|day|night) luminosity)"
LUMINOSITIES = r"(?P<luminosity>the (?:default|other|day|night) luminosity|either luminosity)"
SIGNAL = r"(?P<signal>the signal|it|the neighbour|the other element)"
AT = r"(?: (?:of|at|for|to|from) (?P<signal>the signal|the neighbour|the other element))?"
"""Aims a stimulus. The neighbour is the first of `[[neighbours]]`, and the other element of `[[other_elements]]`."""
DURATION = r"(?P<duration>\d{1,7}(?:\.\d{1,6})? (?:ms|s|min))"

_SECONDS = {"ms": 0.001, "s": 1, "min": 60}
_ROLES = {"aspect 1": "aspect_1", "aspect 2": "aspect_2", "the most restrictive aspect": "most_restrictive"}


@dataclass
class _SpokenOf:
    signal: str = "the signal"
    aspects: list[str | None] = field(default_factory=list)
    """Those that steps have said are shown or reported. None is no aspect."""


def head_of(bench: Bench, signal: str = "the signal") -> SignalHead:
    """Returns the signal that a step names. `it` is the signal last spoken of."""
    spoken_of = bench.memory(_SpokenOf)
    if signal != "it":
        spoken_of.signal = signal
    if spoken_of.signal == "the other element":
        if not bench.profile.other_elements:
            raise LacksMeansError("needs an element in [[other_elements]]")
        return SignalHead(bench, bench.profile.other_elements[0].operational_id)
    if spoken_of.signal != "the neighbour":
        return SignalHead(bench)
    if not bench.profile.neighbours:
        raise LacksMeansError("needs a second signal in [[neighbours]]")
    return SignalHead(bench, bench.profile.neighbours[0].operational_id)


def aspect_of(head: SignalHead, words: str) -> Aspect:
    return aspect_named(head.table, words)


def aspect_named(table: Signal, words: str) -> Aspect:
    if words in _ROLES:
        return table.role(_ROLES[words])
    if words.strip('"') not in {aspect.name for aspect in table.aspects}:
        raise LacksMeansError(f"needs an aspect named {words} in [signal]")
    return table.aspect(words.strip('"'))


def shown_of(head: SignalHead, words: str) -> str | None:
    """Returns the aspect's name, or None for no aspect. `that aspect` is the last one named here."""
    named = head.bench.memory(_SpokenOf).aspects
    if words == "no aspect":
        named.append(None)
    elif degrading := re.fullmatch("the aspect that (.+) degrades to", words):
        aspect = head.degraded(aspect_of(head, degrading[1]))
        named.append(aspect.name if aspect else None)
    elif words != "that aspect":
        named.append(aspect_of(head, words).name)
    elif not named:
        raise BenchError('"that aspect" needs an earlier step that names one')
    return named[-1]


def lamps_named(head: SignalHead, aspect: str, dark: str, luminosity: str) -> dict[str, Any]:
    """Returns the fields of a check on the lamps."""
    wanted: dict[str, Any] = {"aspect": shown_of(head, aspect), "dark": bool(dark), "signal": head.name}
    return wanted | ({"luminosities": luminosities_of(head, luminosity)} if luminosity else {})


def seconds_of(duration: str) -> float:
    number, unit = duration.split()
    return round(float(number) * _SECONDS[unit], 9)


def luminosities_of(head: SignalHead, words: str) -> list[Luminosity]:
    default, other = head.table.default_luminosity, head.table.other_luminosity
    meanings: dict[str, list[Luminosity]] = {"default": [default], "other": [other], "day": ["day"], "night": ["night"]}
    return meanings.get(words.split()[1], [default, other])
