"""A device or rig that floods, babbles or never answers gets a verdict from a bounded trace, and never a pass."""

import subprocess
import sys

import pytest

from eulynx_fixtures import equipment, recorder
from eulynx_fixtures.bench import MAX_FLOODS
from eulynx_fixtures.rigs import stream
from eulynx_model.errors import BenchError
from eulynx_model.events import Frame
from eulynx_model.profile.loading import load_profile
from eulynx_model.rig import Mark, RigInfo
from eulynx_reference import rig
from eulynx_reports.verification.verify import Verification
from eulynx_runner.bench.playing import play, play_once
from eulynx_runner.bench.real import real_bench
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios
from eulynx_runner.identity import tool_hash
from support import unruly
from support.records import record, write_record

SCENARIO = next(suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id == "LS SD 2.1.4")


def bench_facing(name):
    return simulated_bench(unruly.CONFIGURATION, parts=[unruly.DEVICES[name]])


@pytest.mark.parametrize(
    ("name", "verdict", "why"),
    [
        ("floods-garbage", "fail", "well-formed RaSTA PDUs"),
        ("floods-huge-frames", "fail", "well-formed RaSTA PDUs"),
        ("floods-copies", "inconclusive", "more than 2000 frames in a second"),
        ("floods-heartbeats", "inconclusive", "more than 2000 frames in a second"),
        ("floods-telegrams", "fail", "Msg_Set_Luminosity"),
        ("babbles-frames", "fail", "well-formed RaSTA PDUs"),
        ("babbles-telegrams", "fail", "Msg_Set_Luminosity"),
        ("babbles-nonsense", "fail", "invalid telegram"),
        ("never-answers", "inconclusive", "PDI stayed in WAITING_FOR_VERSION_CHECK"),
        ("never-connects", "inconclusive", "no safe connection"),
    ],
)
def test_an_unruly_device(name, verdict, why):
    with bench_facing(name) as bench:
        attempt = play(bench, SCENARIO)
        assert not bench.switchboard.faulted
    assert attempt.judgement.verdict == verdict
    assert why in attempt.judgement.reason
    assert attempt.end - attempt.start < 20
    assert len(attempt.events) < 5000
    assert sum(len(event.data) for event in attempt.events if isinstance(event, Frame)) <= recorder.MAX_BYTES


@pytest.mark.parametrize(
    ("name", "why"),
    [("rig-floods", "2000 observations"), ("rig-floods-huge-views", "16 MiB"), ("rig-invents-signals", "256 signals")],
)
def test_a_rig_that_floods_fails_no_device(name, why, monkeypatch):
    monkeypatch.setattr(rig, "_Stream", unruly.STREAMS[name])
    monkeypatch.setattr(stream, "MAX_MESSAGES_PER_S", 10**6)  # only over HTTP can a stream start again
    with simulated_bench(unruly.CONFIGURATION) as bench:
        judgement = play(bench, SCENARIO).judgement
    assert (judgement.verdict, f"more than {why}" in judgement.reason) == ("inconclusive", True)


def test_a_flood_of_marks_breaks_the_stream():
    reader = stream.StreamReader(RigInfo(name="rig", capabilities=()), stream.RigClock(), None)
    for number in range(stream.MAX_MESSAGES_PER_S):
        reader.take(Mark(sequence=number, time=1), 1)
    with pytest.raises(BenchError, match="floods"):
        reader.take(Mark(sequence=number + 1, time=1), 1)


def test_wherever_the_trace_is_cut_nothing_passes_or_fails_and_the_bench_goes_on(monkeypatch):
    scenario = next(suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id == "LS SD 2.1.5")
    with simulated_bench(unruly.CONFIGURATION) as bench:
        length = len(play(bench, scenario).events)
    for limit in range(1, length, 3):
        with simulated_bench(unruly.CONFIGURATION) as bench:
            with monkeypatch.context() as patch:
                patch.setattr(recorder, "MAX_EVENTS", limit)
                cut = play(bench, scenario).judgement
            assert (cut.verdict, "flooded" in cut.reason, bench.stopped) == ("inconclusive", True, None), (limit, cut)
            assert play(bench, scenario).judgement.verdict == "pass", limit


def test_a_lane_gives_up_on_a_device_that_keeps_flooding(monkeypatch):
    monkeypatch.setattr(recorder, "MAX_EVENTS", 20)
    with simulated_bench(unruly.CONFIGURATION) as bench:
        for _ in range(MAX_FLOODS):
            assert bench.stopped is None
            play(bench, SCENARIO)
        assert "flooded" in bench.stopped


def test_a_long_trace_is_not_judged_after_each_event(monkeypatch):
    lengths, evaluate = [], equipment.evaluate
    monkeypatch.setattr(recorder, "MAX_PER_S", 10**6)
    monkeypatch.setattr(recorder, "MAX_EVENTS", 12_000)
    monkeypatch.setattr(
        equipment, "evaluate", lambda trace, check: lengths.append(len(trace.events)) or evaluate(trace, check)
    )
    with bench_facing("floods-copies") as bench:
        assert len(play_once(bench, SCENARIO).events) == 12_000
    assert 0 < sum(length > 2400 for length in lengths) < 20


@pytest.mark.parametrize("name", ["floods-garbage", "floods-telegrams", "rig-floods"])
def test_on_real_sockets_and_into_a_bundle(name, tmp_path):
    with subprocess.Popen(
        [sys.executable, unruly.__file__, name, tmp_path / "p.toml"], stdout=subprocess.PIPE
    ) as device:
        try:
            assert device.stdout.readline() == b"ready\n"
            profile = load_profile(tmp_path / "p.toml")
            with real_bench(profile) as bench:
                attempt = play(bench, SCENARIO)
        finally:
            device.kill()
    assert attempt.judgement.verdict in (("inconclusive",) if name in unruly.STREAMS else ("inconclusive", "fail"))
    manifest, _ = record([SCENARIO.id], profile=profile)
    assert Verification(write_record(tmp_path / "out", manifest, [attempt]), tool_hash()).problems == []
