"""Each fuzz target, on its seeds and on a fixed series of mutations of them."""

from random import Random

import pytest
from fuzz.mutation import mutated

from fuzz import targets

ROUNDS = {"bundles": 8, "xlsx_tables": 40, "captured_traffic": 60, "profiles": 100, "captures": 100}


@pytest.mark.parametrize("name", targets.NAMES)
def test_seeds_are_accepted_and_mutations_handled(name):
    target, random = targets.load(name), Random(name)
    seeds = target.seeds()
    assert [target.check(seed) for seed in seeds] == [True] * len(seeds)
    accepted = [target.check(mutated(random.choice(seeds), random)) for _ in range(ROUNDS.get(name, 300))]
    assert not all(accepted)
