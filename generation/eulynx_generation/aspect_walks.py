"""Plans walks through an aspect table, so that aspects are entered from each other and not only from stop."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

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


def covering(signal: Signal) -> list[Aspect]:
    """Shows every aspect, every ordered pair of basic aspects, and each lamp switched on and off beside each other."""
    walk = [signal.most_restrictive]
    covered: set[object] = set()

    def go(*aspects: Aspect) -> None:
        for aspect in aspects:
            if aspect != walk[-1]:
                covered.update(_features_of(walk[-1], aspect))
                walk.append(aspect)

    for aspect in signal.aspects:
        go(aspect)
    for one, other in combinations(signal.aspects, 2):
        for before, after in permutations((one, other)):
            if not covered.issuperset(_features_of(before, after)):
                go(before, after)
    return walk


def _features_of(before: Aspect, after: Aspect) -> Iterator[object]:
    yield before.vector[0], after.vector[0]
    for steady in before.needs & after.needs:
        yield from ((steady, lamp, lamp in after.needs) for lamp in before.needs ^ after.needs)


def in_parts(walk: Sequence[Aspect], most: int) -> Iterator[Sequence[Aspect]]:
    """Yields the commands of each scenario. Each starts from stop, so it first returns to where the last one ended."""
    for start in range(0, len(walk) - 1, most):
        yield walk[start + (walk[start] == walk[0]) : start + most + 1]
