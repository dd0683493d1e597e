"""The words that phrases share for signals, aspects and luminosities, and what they mean for a profile."""

import re

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.signal_head import SignalHead
from eulynx_model.errors import LacksMeansError
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity

_NAMED = r'aspect [12]|the most restrictive aspect|"[^"]+"'
ASPECT = rf"(?P<aspect>{_NAMED})"
SHOWN = rf"(?P<aspect>{_NAMED}|no aspect|that aspect|the aspect that (?:{_NAMED}) degrades to)"
LUMINOSITY = r"(?P<luminosity>the (?:default|other|day|night) luminosity)"
LUMINOSITIES = r"(?P<luminosity>the (?:default|other|day|night) luminosity|either luminosity)"
SIGNAL = r"(?P<signal>the signal|it|the neighbour)"
AT = r"(?: (?:of|at|for|to|from) (?P<signal>the signal|the neighbour))?"
"""Aims a stimulus. The neighbour is the first of `[[neighbours]]`."""

_ROLES = {"aspect 1": "aspect_1", "aspect 2": "aspect_2", "the most restrictive aspect": "most_restrictive"}


def head_of(bench: Bench, signal: str = "the signal") -> SignalHead:
    """`it` is the signal last spoken of."""
    if signal != "it":
        bench.notes["it"] = signal
    if bench.notes.get("it") != "the neighbour":
        return SignalHead(bench)
    if not bench.profile.neighbours:
        raise LacksMeansError("needs a second signal in [[neighbours]]")
    return SignalHead(bench, bench.profile.neighbours[0].operational_id)


def aspect_of(head: SignalHead, words: str) -> Aspect:
    if words in _ROLES:
        return head.role(_ROLES[words])
    if words.strip('"') not in {aspect.name for aspect in head.table.aspects}:
        raise LacksMeansError(f"needs an aspect named {words} in [signal]")
    return head.table.aspect(words.strip('"'))


def shown_of(head: SignalHead, words: str) -> str | None:
    """The aspect's name, or None for no aspect. `that aspect` is the last one named here."""
    notes = head.bench.notes
    if words == "no aspect":
        notes["that aspect"] = None
    elif degrading := re.fullmatch("the aspect that (.+) degrades to", words):
        aspect = head.degraded(aspect_of(head, degrading[1]))
        notes["that aspect"] = aspect and aspect.name
    elif words != "that aspect":
        notes["that aspect"] = aspect_of(head, words).name
    elif "that aspect" not in notes:
        raise LacksMeansError('"that aspect" needs an earlier step that names one')
    name: str | None = notes["that aspect"]
    return name


def luminosities_of(head: SignalHead, words: str) -> list[Luminosity]:
    default, other = head.table.default_luminosity, head.table.other_luminosity
    meanings: dict[str, list[Luminosity]] = {"default": [default], "other": [other], "day": ["day"], "night": ["night"]}
    return meanings.get(words.split()[1], [default, other])
