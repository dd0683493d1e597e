import pytest

from eulynx_reference.profiles import CONFIGURATIONS
from support.reference_bench import Bench
from support.reference_diagrams import DIAGRAMS, diagram_in, run

PLAIN = "day-changeable-stepwise-dark"
FIXED = "day-fixed-stepwise-dark"


@pytest.mark.parametrize("configuration", CONFIGURATIONS)
def test_follows_every_sequence_diagram(configuration):
    expected, seen = {}, {}
    for number in DIAGRAMS:
        if diagram := diagram_in(number, configuration):
            outcome = run(diagram, configuration)
            expected[number], seen[number] = (diagram.telegrams, diagram.shown), (outcome.telegrams, outcome.shown)
    assert len(DIAGRAMS) == 40
    assert seen == expected


@pytest.mark.parametrize(
    ("configuration", "given", "when", "telegrams", "shown"),
    [
        (PLAIN, "A1*", "+green", "A2*", "dark"),  # Eu.LS.6893
        (PLAIN, "MR* +red", "-red", "MR*", "dark"),  # Eu.LS.6788
        (PLAIN, "MR*", "+red", "NONE*", "dark"),  # Eu.LS.7245
        (PLAIN, "A1*", "reset!", "not-available", "MR day"),  # Eu.LS.7291
        (PLAIN, "A1*", "close", "", "MR day"),
        ("day-changeable-stepwise-nodark", "", "A1*", "A1", "A1 day"),  # Eu.LS.7521
        (PLAIN, "A1 +green", "-green", "", "A2 day"),
        (PLAIN, "A1 +green -green", "A1", "A1", "A1 day"),  # Eu.LS.7573
        (PLAIN, "+red", "A1", "A1", "A1 day"),  # Eu.LS.7615
        (PLAIN, "+red +green", "A1", "A2", "A2 day"),  # Eu.LS.7617
        (PLAIN, "A1 +red", "MR", "NONE", "dark"),  # Eu.LS.7618
        (PLAIN, "A1", "+yellow +red +white", "", "A1 day"),
        ("day-changeable-direct-dark", "A2 +green", "A1", "MR", "MR day"),  # Eu.LS.6868
        ("day-changeable-direct-dark", "A2 +green +red", "A1", "NONE", "dark"),  # Eu.LS.6869
        (PLAIN, "+DAY", "-DAY", "", "MR night"),
        (PLAIN, "+NIGHT Night -NIGHT", "Night", "Night", "MR night"),  # Eu.LS.7572
        (PLAIN, "+red", "Night", "Night", "dark"),
        (FIXED, "A1 +DAY -DAY", "A1", "", "MR day"),  # Eu.LS.7283
        (FIXED, "+DAY +NIGHT", "-NIGHT", "", "dark"),
        (FIXED, "+DAY", "close -DAY connect", "not-available", "white"),  # Eu.LS.6888
        (PLAIN, "A1", "+speed-6", "MR", "MR day"),  # aspects 1 and 2 share it
        (PLAIN, "flashing-clear", "+white", "A1", "A1 day"),
        (PLAIN, "flashing-clear", "+green", "A2", "A2 day"),
        (f"{PLAIN}-chain", "A1", "+green", "A2", "A2 day"),  # Eu.DK.281: #4 to #2, not to #3
        (f"{PLAIN}-chain", "flashing-90", "+speed-9 +yellow", "A2 MR", "MR day"),
        (f"{PLAIN}-lamps", "flashing-90", "+green", "caution-90", "caution-90 day"),  # Eu.DK.290, case 1
        (f"{PLAIN}-lamps", "flashing-90", "+speed-9", "A1", "A1 day"),  # case 2
        (f"{PLAIN}-lamps", "caution-90", "+speed-9", "A2", "A2 day"),
        (f"{PLAIN}-lamps", "caution-90", "+yellow", "MR", "MR day"),
        (f"{PLAIN}-lamps", "+green +speed-9", "flashing-90", "A2", "A2 day"),
        (f"{PLAIN}-lamps", "flashing-90/1", "+green", "MR", "MR day"),  # Eu.DK.276
        (f"{PLAIN}-lamps", "+green", "flashing-90/2", "A2", "A2 day"),
        (f"{PLAIN}-lamps", "+green flashing-90/2", "flashing-90", "caution-90", "caution-90 day"),
        (f"{PLAIN}-energised", "A1*", "+green", "", "dark"),
        (f"{PLAIN}-energised", "+green", "A1", "A2", "A2 day"),
        (f"{PLAIN}-energised", "A1 +green -green", "A1", "A1", "A1 day"),
        (f"{FIXED}-balise", "", "A1 Night A2 MR", "A1 Night A2 MR", "dark"),  # Eu.LS.6852
    ],
)
def test_behaviour_beyond_the_diagrams(configuration, given, when, telegrams, shown):
    with Bench(configuration) as bench:
        bench.play(f"connect {given}")
        assert (bench.play(when), bench.shown()) == (telegrams, shown)


def test_a_red_fallback_aspect_is_the_lamp_of_stop():
    with Bench(f"{PLAIN}-red") as bench:
        assert bench.course("connect A1 fallback +red")[1:] == [("red", 5.63), ("", 8.1)]


STOP = {"balise": "telegram-0", "magnet": "code-0"}
CAUTION_RIGHT = {
    "balise": "telegram-1-right",
    "magnet": "code-1-right",
    "indicator": "symbol-1",
    "route-indicator": "right",
}


@pytest.mark.parametrize(
    ("script", "outputs"),
    [
        ("", STOP),
        ("A1", {"balise": "telegram-2", "magnet": "code-2", "indicator": "symbol-2"}),
        ("A2>2", CAUTION_RIGHT),
        ("A2>1 A2>2", CAUTION_RIGHT),
        ("A1>2 +green", CAUTION_RIGHT),
        ("A2>2 +red +yellow", STOP),
        ("A1>1 close", STOP),
        ("A1>1 fallback", STOP),
        ("A1 off", {}),
    ],
)
def test_outputs_follow_the_shown_aspect_and_the_route(script, outputs):
    with Bench(f"{PLAIN}-outputs") as bench:
        bench.play(f"connect {script}")
        assert bench.view().outputs == outputs


def test_a_balise_only_signal_drives_its_balise_and_no_lamp():
    with Bench(f"{PLAIN}-balise") as bench:
        bench.play("connect A1>1")
        assert bench.view().outputs == {"balise": "telegram-2-left"}
        assert not any(observation.view.lamps for observation in bench.observations)


def test_a_command_that_leaves_it_dark_lights_nothing_on_the_way():
    with Bench() as bench:
        bench.play("connect")
        seen = len(bench.observations)
        bench.play("A1* A2* +yellow MR*")
        assert {observation.view.lamps for observation in bench.observations[seen:]} == {()}
