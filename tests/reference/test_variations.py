"""Each legal variation of the signal and its SCI does what it says, and still ends the diagrams as drawn."""

from itertools import groupby, pairwise

import pytest

from eulynx_codecs import sci
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.deviations import VARIATIONS
from support.reference_bench import Bench
from support.reference_diagrams import diagram_in, run

# Stimuli before, stimuli, and the telegrams and the view that follow.
BEHAVIOURS = {
    "luminosity-first": (
        "connect Night +DAY +NIGHT",
        "-DAY close connect",
        "Day MR match start Day MR completed Day MR",
        "MR day",
    ),
    "status-not-repeated": ("", "connect", "match start MR Day completed", "MR day"),
    "only-luminosity-repeated": ("", "connect", "match start MR Day completed Day", "MR day"),
    "one-report-for-aspect-and-flag": ("connect", "A1*", "A1*", "dark"),
    "flag-reported-first": ("connect", "A1*", "MR* A1*", "dark"),
    "no-aspect-never-dark": ("connect MR*", "+red", "NONE", "dark"),
    "no-aspect-reported-again": ("connect +red", "MR", "NONE", "dark"),
    "old-aspect-lights-briefly": ("connect A1*", "A2", "A1 A2", "A2 day"),
    "fault-lights-stop": ("connect MR* +red", "-red", "MR MR", "MR day"),
    "repeat-obeyed-after-luminosity-repair": ("connect A1 +NIGHT +DAY -DAY", "A1", "A1", "A1 day"),
    "no-fallback-after-close": ("connect +NIGHT +DAY", "close -DAY version", "match", "MR day"),
    "fixed-luminosity-follows-repair": ("connect +NIGHT Night +DAY", "-NIGHT", "MR Night", "MR night"),
    "reset-restores-default-luminosity": ("+DAY -DAY", "reset", "", "MR day"),
    "notices-unlit-breaks": ("connect A1*", "+green", "A2*", "dark"),
    "senses-fed-lamps-and-remembers": ("connect A1 +green -green", "A1*", "A2*", "dark"),
    "senses-fed-lamps-and-forgets": ("connect A1 +green", "A1*", "A1* A1*", "dark"),
    "national-aspect-needs-luminosity": ("+NIGHT", "+DAY", "", "dark"),
    "corrects-overtaken-status": ("version", "request@0.3 +red", "start MR Day completed NONE", "dark"),
    "reconnects-before-stop": (
        "connect A1 Night",
        "close@0 version@0.01 request",
        "match start A1 Night completed A1 Night MR Day",
        "MR day",
    ),
    "refuses-dark-command": ("connect", "A1*", "reset=3", "MR day"),
    "refuses-repeated-command": ("connect A1", "A1", "reset=1", "MR day"),
    "ignores-early-commands": ("version", "A1", "", "MR day"),
    "obeys-without-connection": ("connect close", "A1", "", "A1 day"),
    "one-reset-reason": ("connect", "A1~length=60", "reset=1", "MR day"),
    "closes-on-checksum-mismatch": ("connect A1", "close=7", "", "MR day"),
    "reports-before-not-available": ("connect A1 Night", "reset", "MR Day not-available available", "MR day"),
    "no-link-while-booting": ("connect A1", "reset", "not-available down", "MR day"),
    "drops-link-instead-of-not-available": ("connect A1", "fallback", "down", "white"),
}
# Stimuli, and the seconds from the last one to the lamps, to the outputs and to the last telegram.
TIMES = {
    "status-repeated-late": ("version request", None, None, 0.6),
    "slow-reports": ("connect A1", 0.01, 0.01, 0.76),
    "slow-switching": ("connect A1", 0.95, 0.95, 0.955),
    "slow-switching-and-reports": ("connect A1 MR", 0.45, 0.45, 1.2),
    "slow-outputs": ("connect A1", 0.01, 0.27, 0.015),
    "instant": ("connect A1", 0, 0, 0),
    "slow-boot": ("connect reset", None, None, 0.48),
    "slow-fault-detection": ("connect A1 +green", 0.24, 0.24, 0.245),
    "slow-stop-after-close": ("connect A1 close", 0.24, 0.24, None),
    "slow-maintenance-timer": ("connect release", None, None, 1.2),
    "slow-answers": ("version", None, None, 0.4),
}
PASSED_THROUGH = {
    "lamps-overlap": ["green+red+speed-6", "green+speed-6"],
    "lamps-pause": ["", "green+speed-6"],
    "lamps-flash": ["green+speed-6", "", "green+speed-6"],
}
BYTES_49_TO_52 = {
    "dark-flag-not-applicable": "fefefffe",
    "echoes-command-bytes": "020101fe",
    "national-bytes-used": "ffff0101",
}
SAMPLE = ["1.4.4", "2.1.4", "2.1.10", "2.2.10", "2.2.11", "2.3.2", "2.3.3"]
OURS = [*BEHAVIOURS, *TIMES, *PASSED_THROUGH, *BYTES_49_TO_52, "break-noticed-when-energised", "cyclic"]


def outcome(configuration, deviations, given, when):
    with Bench(configuration, deviations) as bench:
        bench.play(given)
        return bench.play(when), bench.shown()


@pytest.mark.parametrize("name", BEHAVIOURS)
def test_behaviour(name):
    given, when, *expected = BEHAVIOURS[name]
    configuration = VARIATIONS[name].configuration
    assert outcome(configuration, [name], given, when) == tuple(expected) != outcome(configuration, [], given, when)


@pytest.mark.parametrize("name", TIMES)
def test_times(name):
    script, *expected = TIMES[name]
    with Bench(VARIATIONS[name].configuration, [name]) as bench:
        assert bench.delays(script) == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize("cycle_s", [None, 0.04])
@pytest.mark.parametrize("name", PASSED_THROUGH)
def test_transients_end_within_the_settling_time_that_the_rig_declares(name, cycle_s):
    with Bench(deviations=[name], cycle_s=cycle_s) as bench:
        bench.play("connect")
        seen = len(bench.observations)
        bench.play("A1")
        observations = bench.observations[seen:]
        assert [
            lamps for lamps, _ in groupby("+".join(observation.view.lamps) for observation in observations)
        ] == PASSED_THROUGH[name]
        assert observations[-1].time - observations[0].time < bench.device.rig.info().settling_s


@pytest.mark.parametrize("name", BYTES_49_TO_52)
def test_report_bytes_are_permitted_ones(name):
    with Bench(VARIATIONS[name].configuration, [name]) as bench:
        bench.play("connect A1/2>1")
        _, report = bench.interlocking.received[-1]
        assert sci.encode(sci.decode(report))[49:53].hex() == BYTES_49_TO_52[name]


def test_a_break_noticed_when_energised_comes_with_its_configuration():
    name = "break-noticed-when-energised"
    assert outcome(VARIATIONS[name].configuration, [name], "connect A1*", "+green") == ("", "dark")
    assert outcome(DEFAULT_CONFIGURATION, [], "connect A1*", "+green") == ("A2*", "dark")


@pytest.mark.parametrize("cycle_s", [None, 0.05])
def test_test_pulses_are_short_and_few_and_reach_every_dark_lamp(cycle_s):
    with Bench(deviations=["test-pulses"], cycle_s=cycle_s) as bench:
        bench.play("connect")
        course = bench.course("wait")
        pulses = [(lamps, end - start) for (lamps, start), (_, end) in pairwise(course) if lamps != "red"]
        assert {lamps for lamps, _ in pulses} == {"green+red", "red+speed-6", "red+white", "red+yellow"}
        assert [lasted for _, lasted in pulses] == pytest.approx([0.002] * len(pulses))
        assert len(pulses) < 12 and bench.device.rig.info().settling_s > 0.002
        bench.play("off")
        assert bench.course("wait") == []


@pytest.mark.parametrize("cycle_s", [None, 0.05])
@pytest.mark.parametrize("name", ["senses-fed-lamps-and-remembers", "senses-fed-lamps-and-forgets"])
@pytest.mark.parametrize(
    ("given", "when", "telegrams", "shown"),
    [
        ("A1*", "+green", "", "dark"),
        ("A1* +green", "A1", "A2 A2", "A2 day"),
        ("A1 +green", "A1", "", "A2 day"),
        ("A1 +green -green", "A1", "A1", "A1 day"),
        ("A2 +yellow -yellow +green", "A1", "A2", "A2 day"),
        ("+red", "-red", "MR", "MR day"),
        ("A2 +red +yellow", "-red", "MR", "MR day"),
        ("+red MR*", "-red", "", "dark"),
        ("+red MR* -red", "close", "", "MR day"),
    ],
)
def test_a_lamp_is_sensed_only_while_it_is_fed(name, cycle_s, given, when, telegrams, shown):
    with Bench(VARIATIONS[name].configuration, [name], cycle_s=cycle_s) as bench:
        bench.play(f"connect {given}")
        assert (bench.play(when), bench.shown()) == (telegrams, shown)


@pytest.mark.parametrize(
    ("given", "then", "telegrams", "shown"),
    [
        ("A1", "request@0.01 A2", "match start A1 Day completed A1 Day MR A2", "A2 day"),
        ("A1", "request@0.01 A1", "match start A1 Day completed A1 Day MR A1", "A1 day"),
        ("A1*", "request", "match start MR Day completed MR Day", "MR day"),
    ],
)
def test_a_late_stop_neither_undoes_a_new_command_nor_ends_darkness_with_proceed(given, then, telegrams, shown):
    deviations = ["reconnects-before-stop"]
    assert outcome(DEFAULT_CONFIGURATION, deviations, f"connect {given}", f"close@0 version@0.01 {then}") == (
        telegrams,
        shown,
    )


def test_reconnecting_does_not_put_off_the_stop():
    with Bench(deviations=["reconnects-before-stop"]) as bench:
        bench.play("connect A1")
        assert bench.course("close@0 version@0.01 request") == [("red", 0.241)]


@pytest.mark.parametrize("cycle_s", [None, 0.05])
@pytest.mark.parametrize("name", OURS)
def test_a_sample_of_the_diagrams_ends_as_drawn(name, cycle_s):
    configuration = VARIATIONS[name].configuration
    diagrams = {number: diagram for number in SAMPLE if (diagram := diagram_in(number, configuration))}
    if name == "national-aspect-needs-luminosity":
        del diagrams["1.4.4"]
    shown = {number: run(diagram, configuration, [name], cycle_s=cycle_s).shown for number, diagram in diagrams.items()}
    assert shown == {number: diagram.shown for number, diagram in diagrams.items()}
