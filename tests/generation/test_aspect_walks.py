from itertools import pairwise, permutations, product

import pytest

from eulynx_generation.aspect_walks import all_pairs, covering, in_parts
from eulynx_model.profile.signal import Aspect, Roles, Signal


def table(colours, speeds):
    aspects = [Aspect(name="stop", vector=b"\x01" + b"\xff" * 5, lamps=("red",))]
    for colour, speed in product(range(colours), range(speeds)):
        vector = bytes([colour + 2, 0xFF, speed + 1, 0xFF, 0xFF, 0xFF])
        aspects.append(Aspect(name=f"{colour}-{speed}", vector=vector, lamps=(f"colour-{colour}", f"speed-{speed}")))
    return Signal(aspects=tuple(aspects), roles=Roles(most_restrictive="stop"))


def changes(walk):
    return [(before.name, after.name) for before, after in pairwise(walk)]


@pytest.mark.parametrize("others", [1, 2, 3, 7, 19])
def test_every_ordered_pair_is_taken_once(others):
    signal = table(others, 1)
    assert sorted(changes(all_pairs(signal))) == sorted(permutations([aspect.name for aspect in signal.aspects], 2))


def test_the_parts_of_a_walk_lose_no_pair_and_repeat_no_command():
    signal = table(4, 3)
    walk = all_pairs(signal)
    taken = [pair for part in in_parts(walk, 10) for pair in changes([signal.most_restrictive, *part])]
    assert set(taken) == set(changes(walk))


def test_a_covering_walk_is_short_and_covers_what_it_says():
    signal = table(8, 20)
    walk = covering(signal)
    assert {aspect.name for aspect in walk} == {aspect.name for aspect in signal.aspects}
    assert {(before.vector[0], after.vector[0]) for before, after in pairwise(walk)} >= set(
        permutations(range(1, 10), 2)
    )
    switched = {
        (steady, lamp, lamp in after.needs)
        for before, after in pairwise(walk)
        for steady in before.needs & after.needs
        for lamp in before.needs ^ after.needs
    }
    assert len(switched) == 8 * 20 * 2 * 2
    assert len(walk) < 161 * 160 / 20
