"""Plans walks through an aspect table, so that aspects are entered from each other and not only from stop."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from eulynx_model.profile.signal import Aspect, Signal

MOST_FOR_ALL_PAIRS = 20


def all_pairs(signal: Signal) -> list[Aspect]:
    """Goes from every aspect to every other exactly once, from the most restrictive aspect and back to it."""
    others = [aspect for aspect in signal.aspects if aspect != signal.most_restrictive]
    aspects = [signal.most_restrictive, *others]
    walk = [aspects[0]]
    for position, aspect in enumerate(aspects[1:], 1):  # out: to each further aspect, and from it to all later ones
        walk.append(aspect)
        for later in aspects[position + 2 :]:
            walk += [later, aspect]
    walk += reversed(aspects[:-1])
    for later in aspects[2:]:
        walk += [later, aspects[0]]
    return walk


class _Waypoint(NamedTuple):
    """An aspect on a walk. A table of 1,000 has a million pairs, so its lamps are also held as bits."""

    aspect: Aspect
    basic: int
    lamps: frozenset[str]
    bits: int


def covering(signal: Signal) -> list[Aspect]:
    """Shows every aspect, every ordered pair of basic aspects, and each lamp switched on and off beside each other."""
    bits = {lamp: 1 << number for number, lamp in enumerate(signal.lamps)}
    points = [
        _Waypoint(aspect, aspect.vector[0], aspect.needs, sum(map(bits.__getitem__, aspect.needs)))
        for aspect in signal.aspects
    ]
    walk = [next(point for point in points if point.aspect is signal.most_restrictive)]
    basic_pairs: set[tuple[int, int]] = set()
    lit_beside, darkened_beside = dict.fromkeys(bits, 0), dict.fromkeys(bits, 0)

    def go(after: _Waypoint) -> None:
        if (before := walk[-1]) is not after:
            walk.append(after)
            basic_pairs.add((before.basic, after.basic))
            for steady in before.lamps & after.lamps:
                lit_beside[steady] |= after.bits & ~before.bits
                darkened_beside[steady] |= before.bits & ~after.bits

    def is_new(before: _Waypoint, after: _Waypoint) -> bool:
        lit, darkened = after.bits & ~before.bits, before.bits & ~after.bits
        for steady in before.lamps & after.lamps:
            if lit & ~lit_beside[steady] or darkened & ~darkened_beside[steady]:
                return True
        return (before.basic, after.basic) not in basic_pairs

    for point in points:
        go(point)
    for one, other in combinations(points, 2):
        for before, after in ((one, other), (other, one)):
            if is_new(before, after):
                go(before)
                go(after)
    return [point.aspect for point in walk]


def in_parts(walk: Sequence[Aspect], most: int) -> Iterator[Sequence[Aspect]]:
    """Yields the commands of each scenario. Each starts from stop, so it first returns to where the last one ended."""
    for start in range(0, len(walk) - 1, most):
        yield walk[start + (walk[start] == walk[0]) : start + most + 1]
