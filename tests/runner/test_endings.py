"""However a run ends, no verdict is lost, no fault stays set, no process stays behind, and it can go on."""

import json
import os
import resource
import signal
import sys
import time
import urllib.request
from collections import Counter

import pytest

from eulynx_model.profile.loading import load_profile
from eulynx_reports.record.folder import read_attempts
from support.program import read_until, reference, run_program, selected_verdicts, started, survivors

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")

IDS = ("LS SD 2.1.1", "LS SD 2.1.5", "LS SD 2.1.9")
SELECT = [argument for each in IDS for argument in ("--select", each)]


def lit_lamps(profile_path):
    url = load_profile(profile_path).rigs[0].model_extra["url"]
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/observations") as stream:
        return json.loads(stream.readline())["view"]["lamps"]


def wait_for_lamps(profile_path, lamps):
    deadline = time.monotonic() + 60
    while lit_lamps(profile_path) != lamps:
        assert time.monotonic() < deadline, f"the signal never showed {lamps}"
        time.sleep(0.02)


def assert_resumes(out):
    resumed = run_program("run", "--resume", out)
    assert resumed.returncode == 0, resumed.stdout + resumed.stderr
    assert selected_verdicts(out) == dict.fromkeys(IDS, "pass")
    passes = Counter(
        read_attempt.scenario for read_attempt in read_attempts(out) if read_attempt.judgement.verdict == "pass"
    )
    assert passes == dict.fromkeys(IDS, 1)
    assert run_program("verify", out).returncode == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_tester_is_ended_while_lamps_are_broken(tmp_path, number):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    with reference(profile):
        with started("run", "--profile", profile, *SELECT, "--out", out) as run:
            read_until(run, "pass ")
            wait_for_lamps(profile, [])
            (os.killpg if number == signal.SIGINT else os.kill)(run.pid, number)
            said = run.communicate()[0]
            assert survivors(run) == []
        assert "Traceback" not in said
        if number == signal.SIGINT:
            assert (run.returncode, "--resume" in said) == (3, True)
            assert [selected_verdicts(out)[each] for each in IDS] == ["pass", "not-run", "not-run"]
        wait_for_lamps(profile, ["red"])
        assert_resumes(out)


def test_ctrl_c_ends_the_reference_devices_too(tmp_path):
    with started("run", "--select", "ls", "--lanes", 3, "--out", tmp_path / "out") as run:
        read_until(run, "left]")
        while run.poll() is None:  # people press it again and again
            os.killpg(run.pid, signal.SIGINT)
            time.sleep(0.02)
        said = run.communicate()[0]
        assert (run.returncode, "Traceback" in said, "error" in said, survivors(run)) == (3, False, False, [])
    assert (tmp_path / "out" / "report.html").exists()


def test_a_device_and_rig_that_die_fail_nothing(tmp_path):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    with reference(profile) as device, started("run", "--profile", profile, *SELECT, "--out", out) as run:
        read_until(run, "pass ")
        time.sleep(0.3)
        device.kill()
        run.communicate()
    assert run.returncode == 3
    assert [selected_verdicts(out)[each] for each in IDS[:2]] == ["pass", "inconclusive"]
    with reference(profile):
        assert_resumes(out)


def test_a_stalled_tester_tries_again(tmp_path):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    with reference(profile), started("run", "--profile", profile, "--select", "LS SD 2.1.1", "--out", out) as run:
        wait_for_lamps(profile, ["green", "speed-6"])
        os.killpg(run.pid, signal.SIGSTOP)
        time.sleep(2.5)
        os.killpg(run.pid, signal.SIGCONT)
        run.communicate()
    first, *_, last = (read_attempt.judgement for read_attempt in read_attempts(out))
    assert (first.verdict, last.verdict) == ("inconclusive", "pass")
    assert "stall" in [trouble.kind for trouble in first.troubles]


def test_a_full_disk_loses_no_finished_verdict(tmp_path):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    with reference(profile):
        with started("run", "--profile", profile, *SELECT, "--out", out) as run:
            read_until(run, "pass ")
            room = (out / "journals/1.jsonl").stat().st_size + 1000
            for pid in survivors(run, patience_s=0):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (room, room))
            said = run.communicate()[0]
        assert (run.returncode, "the journal could not be written" in said, "Traceback" in said) == (3, True, False)
        assert "No finished verdict is lost; make room" in said
        assert_resumes(out)


def test_a_disk_that_is_full_from_the_start_leaves_the_folder_usable(tmp_path):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))  # room for the features, but not for the plan

    result = run_program("run", *SELECT, "--out", tmp_path, preexec_fn=fill)
    assert (result.returncode, "make room" in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_reference_that_the_machine_holds_up_is_not_failed(tmp_path):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    selection = ("--select", "LS SD 2.1.1")
    with reference(profile) as device, started("run", "--profile", profile, *selection, "--out", out) as run:
        wait_for_lamps(profile, ["green", "speed-6"])
        device.send_signal(signal.SIGSTOP)
        time.sleep(1)
        device.send_signal(signal.SIGCONT)
        run.communicate()
    first, *_, last = (read_attempt.judgement for read_attempt in read_attempts(out))
    assert (first.verdict, "held the device up" in first.reason, last.verdict) == ("inconclusive", True, "pass")


def test_a_walk_that_is_terminated_leaves_no_fault(tmp_path):
    profile = tmp_path / "p.toml"
    with reference(profile), started("explore", "--profile", profile, "--minutes", 5, cwd=tmp_path) as walk:
        wait_for_lamps(profile, [])
        walk.terminate()
        walk.communicate()
        assert walk.returncode == 3
        wait_for_lamps(profile, ["red"])


def test_a_lane_that_is_killed_has_its_rig_cleared_or_a_warning(tmp_path):
    profile = tmp_path / "p.toml"
    with reference(profile, "--configuration", "day-changeable-stepwise-dark") as device:
        with started("run", "--profile", profile, "--select", IDS[1], "--out", tmp_path / "out") as run:
            wait_for_lamps(profile, [])
            [lane] = set(survivors(run, patience_s=0)) - {run.pid}
            os.kill(lane, signal.SIGKILL)
            said = run.communicate()[0]
        assert (run.returncode, "status -9, and the rig has been cleared" in said) == (3, True), said
        wait_for_lamps(profile, ["red"])
        with started("run", "--resume", tmp_path / "out") as run:
            wait_for_lamps(profile, [])
            [lane] = set(survivors(run, patience_s=0)) - {run.pid}
            os.kill(lane, signal.SIGSTOP)
            device.kill()
            os.kill(lane, signal.SIGKILL)
            said = run.communicate()[0]
        assert (run.returncode, "WARNING: the rig could not be cleared" in said) == (3, True), said
