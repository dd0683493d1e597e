"""Drawn devices are valid and sound. What is demanded of them here comes from the standard, not from the oracle."""

from itertools import combinations
from random import Random

import pytest

from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.deviations import VARIATIONS
from eulynx_selftest.drawn_devices import draw_device
from support.reference_bench import Bench

SEEDS = range(300)


def started(drawn):
    return Bench(drawn.profile, drawn.variations, cycle_s=drawn.cycle_s)


def lasting_views(bench):
    """The main signal's views that outlast the settling time, each from when the lamps first came to rest in it."""
    own = [observation for observation in bench.observations if observation.signal is None]
    ends = [*(each.time for each in own[1:]), bench.now]
    settling_s, views = bench.device.rig.info().settling_s, []
    for each, end in zip(own, ends, strict=True):
        view = (set(each.view.lamps), set(each.view.flashing), each.view.luminosity)
        if end - each.time > settling_s and (not views or views[-1][1] != view):
            views.append((each.time, view))
    return views


def reported_view(bench):
    words = [bench.word(data) for _, data in bench.interlocking.received]
    signal, roles = (
        bench.profile.signal,
        dict(zip(("MR", "A1", "A2"), dict(bench.profile.signal.roles).values(), strict=True)),
    )
    aspects = {aspect.name: aspect for aspect in signal.aspects}
    last = next(word for word in reversed(words) if word.rstrip("*") in (*roles, *aspects, "NONE"))
    if last == "NONE" or last.endswith("*"):
        return set(), set(), None
    aspect, luminosity = (
        aspects[roles.get(last, last)],
        next(word for word in reversed(words) if word in ("Day", "Night")),
    )
    return set(aspect.lamps), set(aspect.flashing), luminosity.lower()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_draw_is_valid_and_connects(seed, tmp_path):
    drawn = draw_device(Random(seed))
    (tmp_path / "profile.toml").write_text(dump_profile(drawn.profile), encoding="utf-8")
    assert load_profile(tmp_path / "profile.toml") == drawn.profile
    signal = drawn.profile.signal
    needs = [signal.aspect(name).needs for _, name in signal.roles]
    assert all(own - one - other for own, one, other in (needs, needs[::-1], (needs[1], needs[0], needs[2])))
    assert all(VARIATIONS[one].goes_with(VARIATIONS[other]) for one, other in combinations(drawn.variations, 2))
    with started(drawn) as bench:
        assert bench.play("version") == "match", drawn
        assert bench.profile.sci.checksum in bench.interlocking.received[-1][1]
        assert "completed" in bench.play("request"), drawn
        assert bench.play("A1") == "A1", drawn


@pytest.mark.parametrize("seed", SEEDS[:100])
def test_it_obeys_in_time_and_its_last_report_is_true_however_stimuli_overlap(seed):
    random = Random(seed)
    drawn = draw_device(random)
    signal, limits = drawn.profile.signal, drawn.profile.limits
    darks = ("", "", "*") if signal.switchable_dark else ("",)
    commands = [*(aspect.name + dark for aspect in signal.aspects for dark in darks), "Day", "Night"]
    faults = [sign + target for sign in "+--" for target in (*signal.lamps, signal.other_luminosity.upper())]
    previous = None

    def command():
        nonlocal previous
        previous = random.choice([command for command in commands if command != previous])  # Eu.SCI-XX.PDI.130
        return previous

    def soon():
        return f"@{random.choice([0, 0.02, 0.1, 0.3]) * random.random():.4f}"

    with started(drawn) as bench:
        bench.play("version request")
        for _ in range(8):
            start, word = bench.now, command()
            bench.play(word)
            changed_at = lasting_views(bench)[-1][0]
            assert changed_at - start + limits.transport_s < (0.5 if word.startswith("stop") else 1), drawn
            assert changed_at < start or bench.interlocking.received[-1][0] - changed_at < 0.8 - limits.transport_s, (
                drawn
            )
            burst = [random.choice([command, lambda: random.choice(faults)])() + soon() for _ in range(3)]
            if random.random() < 0.4 and "ends-link-after-close" not in drawn.variations:
                burst += [f"close{soon()} version{soon()} request{soon()} {random.choice(faults)}"]
            told = bench.play(" ".join([*burst, "wait wait"]))
            assert not {"down", "invalid", "reset=1", "not-available"} & set(told.split()), (drawn, burst)
            assert lasting_views(bench)[-1][1] == reported_view(bench), f"{drawn}\n{burst}\n{told}"


def test_the_draws_cover_what_can_differ():
    draws = [draw_device(Random(seed)) for seed in SEEDS]
    signals, rastas = [draw.profile.signal for draw in draws], [draw.profile.rasta for draw in draws]
    expected = {name for name, each in VARIATIONS.items() if each.suite not in ("smi", "interlocking")} - {"cyclic"}
    assert {name for draw in draws for name in draw.variations} == expected
    assert len({draw.profile.configuration for draw in draws}) == 16
    assert {len(signal.aspects) for signal in signals} == set(range(3, 9))
    assert {signal.fallback_lamps for signal in signals} >= {(), ("red",)}
    assert len({(rasta.transport, len(rasta.channels), rasta.interlocking_is_client) for rasta in rastas}) == 8
    assert {None, 0.05, 0.1} < {draw.cycle_s for draw in draws}


def test_a_seed_gives_one_device_and_its_text_says_what_it_is():
    first, second = draw_device(Random(7)), draw_device(Random(7))
    assert first == second != draw_device(Random(8))
    names = [*first.variations, *(aspect.name for aspect in first.profile.signal.aspects), first.profile.rasta.md4_key]
    assert all(name in str(first) for name in names)
