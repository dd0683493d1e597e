from itertools import pairwise, permutations, product

import pytest

from eulynx_generation.aspect_walks import all_pairs, covering, in_parts
from eulynx_generation.suites import aspects as aspect_suite
from eulynx_model.profile.signal import Aspect, Roles, Signal
from eulynx_reference.profiles import reference_profile, with_checksums
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import generate, make_plan
from eulynx_runner.features import reading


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


def test_a_long_chain_of_degradations_gives_short_scenarios_in_files_that_can_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FEATURE_BYTES", 1000)  # which bind a user's files alone
    monkeypatch.setattr(reading, "MAX_STEPS", 10)
    signal = table(130, 1)
    stop, *others = signal.aspects
    chain = [
        aspect.model_copy(update={"lamps": aspect.lamps[:1], "degrades_to": lower.name})
        for lower, aspect in pairwise([stop, *others])
    ]
    signal = signal.model_copy(
        update={"aspects": (stop, *chain), "luminosity_changeable": False, "switchable_dark": True}
    )
    profile = reference_profile("day-changeable-stepwise-dark").model_copy(update={"signal": signal})
    scenarios = list(generate(aspect_suite, profile, tmp_path, "1"))
    failing = [scenario for scenario in scenarios if scenario.id.startswith("LS AT fail/")]
    assert (len(failing), max(len(scenario.steps) for scenario in failing)) == (130, 1 + 6 * 3)
    assert len({scenario.feature for scenario in scenarios}) == 2


def large_profile():
    signal = table(3, 7)
    aspects = [
        aspect.model_copy(update={"degrades_to": f"0-{aspect.name[2:]}"}) if aspect.name[0] in "12" else aspect
        for aspect in signal.aspects
    ]
    signal = signal.model_copy(update={"aspects": tuple(aspects)})
    return with_checksums(reference_profile("day-changeable-stepwise-dark").model_copy(update={"signal": signal}))


@pytest.mark.parametrize(
    ("select", "chains", "single"), [("aspects", 10, 0), ("LS AT", 10, 0), ("ls at command/1-2", 0, 2)]
)
def test_a_large_table_has_its_commands_with_a_failed_lamp_chained(select, chains, single, tmp_path):
    due = [entry.scenario for entry in make_plan([large_profile()], tmp_path, select=[select]).due]
    groups = [scenario.id.partition("/")[0] for scenario in due]
    assert (groups.count("LS AT chain"), groups.count("LS AT command")) == (chains, single)


def test_the_chains_hold_every_case_and_each_command_makes_a_change(tmp_path):
    scenarios = list(generate(aspect_suite, large_profile(), tmp_path, "1"))
    chains = [scenario.steps for scenario in scenarios if scenario.id.startswith("LS AT chain/")]
    held = {(steps[1], step) for steps in chains for step in steps}
    assert held >= {scenario.steps[1:3] for scenario in scenarios if scenario.id.startswith("LS AT command/")}
    assert not [step for _, step in held if "keeps showing" in step]


@pytest.mark.parametrize(("deviations", "verdict"), [((), "pass"), (("command-never-degrades",), "fail")])
def test_a_chain_tells_a_sound_signal_from_one_that_lights_what_it_cannot(deviations, verdict, tmp_path):
    profile = large_profile()
    [entry] = make_plan([profile], tmp_path, select=["LS AT chain/speed-3"]).due
    with simulated_bench(profile, deviations) as bench:
        assert play(bench, entry.scenario).judgement.verdict == verdict
