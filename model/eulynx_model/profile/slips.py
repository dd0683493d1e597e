"""Finds what looks like a slip in an aspect table. A device is judged against the table as it stands."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from eulynx_model.profile.signal import Aspect, Signal

_BASIC_ASPECTS = {0x01: (0, "stop"), 0x07: (1, "caution"), 0x08: (1, "caution")} | dict.fromkeys(
    (0x04, 0x05, 0x06), (2, "proceed")
)
"""By the first byte of the vector: how permissive it is, and its word. Other codes are not ranked."""
_SPEED, _NOTHING = 2, 0xFF
_HIGHEST_SPEED = 0x0F
_SHORTEST_WORD = 4
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "æ": "ae", "å": "aa"})


def slips_in(signal: Signal) -> Iterator[str]:
    yield from _lamps_spelt_twice(signal)
    first_with: dict[object, Aspect] = {}
    for aspect in signal.aspects:
        for name in dict.fromkeys(aspect.successors()) if signal.degradation == "stepwise" else ():
            if how := _more_permissive(signal, signal.aspect(name), aspect):
                yield f"{aspect.name!r} degrades to {name!r}, which looks more permissive: {how}"
        look = frozenset(aspect.lamps), frozenset(aspect.flashing), frozenset(aspect.outputs.items())
        other = first_with.setdefault(look, aspect)
        if signal.optics and other.vector[0] != aspect.vector[0]:
            yield f"{other.name!r} and {aspect.name!r} have different basic aspects, but the same lamps"


def _more_permissive(signal: Signal, after: Aspect, before: Aspect) -> str | None:
    if after.name == signal.roles.most_restrictive or before.name in after.no_more_permissive_than:
        return None
    ranks = [_BASIC_ASPECTS.get(aspect.vector[0]) for aspect in (before, after)]
    if ranks[0] and ranks[1] and ranks[0] < ranks[1]:
        return f"{ranks[0][1]} becomes {ranks[1][1]}"
    speed, new_speed = before.vector[_SPEED], after.vector[_SPEED]
    if ranks[1] and ranks[1][0] and 0 < speed <= _HIGHEST_SPEED:
        if new_speed == _NOTHING and before.vector[0] == after.vector[0]:
            return "the speed indicator is gone"
        if speed < new_speed <= _HIGHEST_SPEED:
            return f"the speed indicator rises from {speed} to {new_speed}"
    return None


def _lamps_spelt_twice(signal: Signal) -> Iterator[str]:
    """Two lamps are alike if one's plain spelling is the other's, or one slip of the finger away from it."""
    uses = Counter(lamp for aspect in signal.aspects for lamp in sorted(aspect.needs))
    uses.update([*(signal.fallback_lamps or ()), *(signal.unpowered_lamps or ())])
    exact: dict[str, str] = {}
    near: dict[str, str] = {}
    for lamp, _ in uses.most_common():
        spellings = _plain_spellings(lamp)
        mistyped = [wrong for spelling in spellings for wrong in _mistyped(spelling)]
        alike = [*(exact.get(text) for text in (*spellings, *mistyped)), *(near.get(text) for text in spellings)]
        if other := next(filter(None, alike), None):
            yield f"the lamp {lamp!r} stands beside {other!r}; if they are one lamp, spell them alike"
        exact |= dict.fromkeys(spellings, lamp)
        near |= dict.fromkeys(mistyped, lamp)


def _plain_spellings(name: str) -> list[str]:
    name = unicodedata.normalize("NFC", name[:60]).casefold()
    texts = (unicodedata.normalize("NFKD", text) for text in (name.translate(_WRITTEN_OUT), name.replace("ø", "o")))
    return [re.sub(r"[\u0300-\u036f]|(?<!\d)[\s_.-]|[\s_.-](?!\d)", "", text) for text in texts]


def _mistyped(text: str) -> Iterator[str]:
    """Yields the text with a letter missing or two swapped, inside a word: `Zs3` and `Zs3v`, or `redA`, are meant."""
    for word in re.finditer(rf"[^\W\d]{{{_SHORTEST_WORD},}}", text):
        for at in range(word.start() + 1, word.end() - 1):
            yield text[:at] + text[at + 1 :]
            yield text[:at] + text[at + 1] + text[at] + text[at + 2 :]
