"""Each legal variation of the signal and its SCI does what it says, and still ends the diagrams as drawn."""

from itertools import groupby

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
OURS = [*BEHAVIOURS, *TIMES, *PASSED_THROUGH, *BYTES_49_TO_52, "break-noticed-when-energised"]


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


@pytest.mark.parametrize("name", PASSED_THROUGH)
def test_transients_end_within_the_settling_time_that_the_rig_declares(name):
    with Bench(deviations=[name]) as bench:
        bench.play("connect")
        seen = len(bench.observations)
        bench.play("A1")
        observations = bench.observations[seen:]
        assert [lamps for lamps, _ in groupby("+".join(each.view.lamps) for each in observations)] == PASSED_THROUGH[
            name
        ]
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


@pytest.mark.parametrize("name", OURS)
def test_a_sample_of_the_diagrams_ends_as_drawn(name):
    configuration = VARIATIONS[name].configuration
    diagrams = {number: diagram for number in SAMPLE if (diagram := diagram_in(number, configuration))}
    shown = {number: run(diagram, configuration, [name]).shown for number, diagram in diagrams.items()}
    assert shown == {number: diagram.shown for number, diagram in diagrams.items()}
