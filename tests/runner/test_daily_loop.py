"""Narrowing a run, stopping and pausing at a failure, the device's log, and enclosed files."""

import json
import os
import sys

import pytest

from eulynx_model.errors import BenchError, UsageError
from eulynx_model.events import Logged
from eulynx_model.profile.logs import Log
from eulynx_model.verdicts import Verdict
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.enclosures import enclose, enclosed_in, files_to_enclose
from eulynx_reports.record.folder import read_attempts, read_manifest
from eulynx_reports.verification.verify import Verification
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.device_log import MOST_LINES, device_logs
from eulynx_runner.campaign.log_sources import opener
from eulynx_runner.campaign.narrowing import narrowed
from eulynx_runner.campaign.plan import Plan
from eulynx_runner.identity import tool_hash
from eulynx_runner.tools.console import console_on
from support.program import reference, run_program, selected_verdicts
from support.records import CONFIGURATION, FAULT, record, write_record


@pytest.fixture(scope="module")
def failed():
    return record(faults=[FAULT])


@pytest.fixture
def plan(failed):
    return Plan(failed[0].profiles, failed[0].entries)


async def obey(bench, command):
    await console_on(bench).obey(command)


def due(plan):
    return [entry.scenario.id for entry in plan.due]


def test_exclude_takes_what_select_takes(plan):
    assert due(narrowed(plan, ["LS SD 2.1"], None)) == ["LS SD 1.3.1"]
    with pytest.raises(UsageError, match=r"--exclude 'LS SD 9' matches no scenario"):
        narrowed(plan, ["LS SD 9"], None)
    with pytest.raises(UsageError, match="no selected scenario is left"):
        narrowed(plan, ["ls"], None)


def test_failed_in_repeats_the_failures_even_in_another_configuration(plan, failed, tmp_path):
    (tmp_path / "verdicts.json").write_text(conclude(*failed).model_dump_json())
    assert due(narrowed(plan, [], tmp_path)) == ["LS SD 2.1.4"]
    renamed = tuple(entry.model_copy(update={"configuration": "other"}) for entry in plan.entries)
    assert due(narrowed(Plan({}, renamed), [], tmp_path)) == ["LS SD 2.1.4"]
    with pytest.raises(UsageError, match=r"does not have LS SD 2\.1\.4"):
        narrowed(Plan({}, plan.entries[:2]), [], tmp_path)
    (tmp_path / "verdicts.json").write_text(conclude(failed[0], failed[1][:2]).model_dump_json())
    with pytest.raises(UsageError, match="no scenario failed there"):
        narrowed(plan, [], tmp_path)


@pytest.mark.parametrize("commands", [[], ["rig clear", "aspect proceed-60", "luminosity night"], ["rig power-off"]])
def test_a_held_bench_keeps_its_fault_and_the_console_spoils_no_later_verdict(plan, commands):
    good, _, failing = (entry.scenario for entry in plan.entries)
    with simulated_bench(reference_profile(CONFIGURATION), [FAULT]) as bench:
        bench.holds_at_a_fail = True
        assert (play(bench, good).judgement.verdict, bench.held) == (Verdict.PASS, False)
        attempt = play(bench, failing)
        assert (attempt.judgement.primary, bench.held) == ("Eu.LS.734", True)
        assert bench.switchboard.faulted and bench.interlocking.link.is_up
        for command in commands:
            bench.call(obey(bench, command))
        bench.release()
        assert not (bench.switchboard.faulted or bench.interlocking.link.is_up or bench.stopped)
        assert play(bench, plan.entries[1].scenario).judgement.verdict is Verdict.PASS


def test_a_run_pauses_ends_at_its_failure_and_seals_the_log_and_an_enclosure(tmp_path):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    (tmp_path / "bench.txt").write_text("wiring")
    (tmp_path / "talk.py").write_text("import time; print('<b>booted</b>\\x1b[2J', flush=True); time.sleep(300)")
    command = [sys.executable, "talk.py"]
    with reference(profile, "--fault", "never-dark"):
        profile.write_text(f"{profile.read_text()}\n[[logs]]\ncommand = {json.dumps(command)}\n")
        flags = ("--select", "LS SD 2.1.8", "--live", "--pause", "--fail-fast", "--enclose", tmp_path / "bench.txt")
        result = run_program("run", "--profile", profile, *flags, "--out", out, stdin=None, input="oops\ncontinue\n")
    assert result.returncode == 1, result.stdout
    order = [
        result.stdout.index(text)
        for text in ("Watch it at", "observed it showed", "Paused", "RaSTA up", "--fail-fast ended")
    ]
    assert order == sorted(order)
    assert "no command" in result.stderr
    assert sorted(selected_verdicts(out).values()) == ["fail", "not-run"]
    assert read_manifest(out).enclosed == ("enclosed/bench.txt", "enclosed/logs/1-device.log")
    logged = [event.text for attempt in read_attempts(out) for event in attempt.events if type(event) is Logged]
    assert logged == ["<b>booted</b>\\x1b[2J"]
    assert "device log: &lt;b&gt;booted" in (out / "report.html").read_text()
    assert Verification(out, tool_hash()).problems == []


def test_a_file_is_followed_from_its_end_and_after_it_is_cut_or_replaced(tmp_path):
    (path := tmp_path / "log").write_text("old\n")
    source = opener(Log(file=path))()
    path.write_text("old\nnew\n")
    assert source.read(99) == b"new\n"
    path.write_text("cut\n")
    assert source.read(99) == b"cut\n"
    (tmp_path / "next").write_text("replaced\n")
    (tmp_path / "next").replace(path)
    assert source.read(99) == b"replaced\n"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a pseudo-terminal")
def test_a_serial_port_is_read():
    ours, theirs = os.openpty()
    source, data = opener(Log(serial=os.ttyname(theirs)))(), b""
    os.write(ours, b"boot\n")
    while len(data) < 5:
        data += source.read(99)
    source.close()
    os.close(ours)
    os.close(theirs)
    assert data == b"boot\n"


@pytest.mark.parametrize("source", [{"file": "/no/such/log"}, {"command": ["no-such-program"]}, {"serial": "/no/port"}])
def test_a_log_that_cannot_be_opened_is_named(source, tmp_path):
    profile = reference_profile(CONFIGURATION).model_copy(update={"logs": (Log(name="cpu-a", **source),)})
    with (
        simulated_bench(profile) as bench,
        pytest.raises(BenchError, match="the log 'cpu-a' cannot be opened"),
        device_logs(bench, tmp_path),
    ):
        pass


def test_a_flooded_log_is_cut_in_the_attempt_whole_in_its_file_and_changes_no_verdict(failed, tmp_path):
    manifest, attempts = failed
    (tmp_path / "log").touch()
    profile = reference_profile(CONFIGURATION).model_copy(update={"logs": (Log(file=tmp_path / "log"),)})
    with simulated_bench(profile) as bench, device_logs(bench, tmp_path) as logs:
        logs._followers[0].lines.extend((attempts[2].start, b"line %d" % number) for number in range(3000))
        joined = logs.join(attempts[2])
    assert len(joined.events) - len(attempts[2].events) == MOST_LINES + 1
    assert len((tmp_path / "enclosed/logs/1-device.log").read_text().splitlines()) == 3000
    verification = Verification(write_record(tmp_path / "out", manifest, [*attempts[:2], joined]), tool_hash())
    assert verification.sound_evidence().verdicts == conclude(*failed)


def test_an_enclosure_overwrites_nothing_and_a_slip_is_named(tmp_path):
    (tmp_path / "scope").mkdir()
    (tmp_path / "scope/a.csv").write_text("1")
    out = tmp_path / "out"
    problems = enclose([tmp_path / "scope", tmp_path / "gone", tmp_path / "scope"], out)
    assert enclosed_in(out) == ("enclosed/again-1/scope/a.csv", "enclosed/scope/a.csv")
    assert ["no such file" in problem for problem in problems] == [True]
    with pytest.raises(UsageError, match="holds the evidence"):
        files_to_enclose(tmp_path, out)
