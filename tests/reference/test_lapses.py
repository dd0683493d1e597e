"""The brief, rare and silent faults do just what they say, and nothing else that would give them away."""

from itertools import pairwise

import pytest

from eulynx_reference.deviations import FAULTS
from support.reference_bench import Bench

pytestmark = pytest.mark.parametrize("cycle_s", [None, 0.05])
CONNECTED = "match start MR Day completed MR Day"


def faulty(name, cycle_s):
    return Bench(FAULTS[name].configuration, [name], cycle_s=cycle_s)


def durations(course):
    return [(lamps, round(end - start, 3)) for (lamps, start), (_, end) in pairwise(course)]


@pytest.mark.parametrize("revival", ["reset", "off on"])
def test_a_halted_device_keeps_proceed_and_falls_silent_until_it_is_revived(cycle_s, revival):
    with faulty("halts-on-stop-command", cycle_s) as bench:
        assert bench.play("connect MR A1").endswith("A1")
        bench.play("MR!")
        frames = len(bench.interlocking.frames)
        assert (bench.play("wait +red -red fallback cure"), bench.shown()) == ("down", "A1 day")
        assert all(frame.sent for frame in bench.interlocking.frames[frames:])
        assert (bench.play(f"{revival} wait connect"), bench.shown()) == (CONNECTED, "MR day")


def test_proceed_returns_for_a_quarter_of_a_second(cycle_s):
    with faulty("proceed-returns-after-stop", cycle_s) as bench:
        bench.play("connect A1")
        assert durations(bench.course("MR")) == [("red", 0.15), ("green+speed-6", 0.25)]
        assert bench.shown() == "MR day"


@pytest.mark.parametrize(
    ("name", "given", "command", "seconds", "limit_s"),
    [("green-before-speed-indicator", "", "A1", 0.6, 1), ("speed-indicator-out-first", "A1", "MR", 0.3, 0.5)],
)
def test_bare_green_shows_on_the_way_and_no_deadline_is_missed(cycle_s, name, given, command, seconds, limit_s):
    with faulty(name, cycle_s) as bench:
        bench.play(f"connect {given}")
        start, received = bench.now, len(bench.interlocking.received)
        course = bench.course(command)
        [(reported_at, report)] = bench.interlocking.received[received:]
        assert bench.profile.signal.aspect("proceed").lamps == ("green",)
        assert durations(course) == [("green", seconds)]
        assert course[-1][1] < min(limit_s, reported_at - start)
        assert (bench.word(report), bench.shown()) == (command, f"{command} day")


def test_the_old_aspect_returns_with_the_first_connection_after_an_undervoltage(cycle_s):
    with faulty("relights-after-undervoltage", cycle_s) as bench:
        shown = []
        for script in ("connect A1 off on wait connect", "A1 sag on wait", "connect", "close connect"):
            bench.play(script)
            shown.append(bench.shown())
        assert shown == ["MR day", "MR day", "A1 day", "MR day"]


def test_a_wrong_aspect_shows_only_once(cycle_s):
    with faulty("wrong-aspect-once", cycle_s) as bench:
        bench.play("connect")
        seen = [(bench.play(word), bench.shown()) for word in ("A2", "Night", "A1", "A2")]
        assert seen == [("A2", "A1 day"), ("Night", "A1 night"), ("A1", "A1 night"), ("A2", "A2 night")]


def test_wrong_bytes_are_sent_only_once(cycle_s):
    with faulty("wrong-bytes-once", cycle_s) as bench:
        assert bench.play("connect A1 MR A1 reset connect A1").split().count("invalid") == 1
