"""`run` as a user meets it: real processes, sockets and time."""

import json
import subprocess
import sys

import pytest

from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reports.record.folder import read_attempts, read_manifest
from support.playing import applicable, changed, not_passed
from support.program import reference, run_program, selected_verdicts

QUICK = ("--select", "LS SD 2.1.8")


@pytest.mark.long
def test_the_real_clock_gives_the_verdicts_of_the_simulated_one(tmp_path):
    result = run_program("run", "--select", "ls", "--lanes", 8, "--out", tmp_path / "out")
    assert result.returncode == 0, result.stdout
    real = selected_verdicts(tmp_path / "out")
    assert (len({each.partition("/")[0] for each in real}), set(real.values())) == (43, {"pass"})
    assert {read_attempt.clock for read_attempt in read_attempts(tmp_path / "out")} == {"real"}
    for configuration in {entry.configuration for entry in read_manifest(tmp_path / "out").entries if entry.selected}:
        assert not_passed(applicable(configuration, "ls"), configuration) == {}


@pytest.mark.long
def test_one_reference_serves_two_runs_and_evidence_is_never_overwritten(tmp_path):
    with reference(tmp_path / "p.toml"):
        arguments = ("run", "--profile", tmp_path / "p.toml", *QUICK, "--select", "LS SD 2.3.4/off", "--out")
        statuses = [run_program(*arguments, tmp_path / name).returncode for name in ("a", "b")]
        before = (tmp_path / "a/SHA256SUMS").read_bytes()
        refused = run_program(*arguments, tmp_path / "a")
    assert statuses == [0, 0]
    assert (refused.returncode, "never overwritten" in refused.stderr) == (2, True)
    assert (tmp_path / "a/SHA256SUMS").read_bytes() == before


def test_a_fail_is_explained_and_exits_1(tmp_path):
    with reference(tmp_path / "p.toml", "--fault", "never-dark"):
        result = run_program("run", "--profile", tmp_path / "p.toml", *QUICK, "--out", tmp_path / "out")
    assert result.returncode == 1
    for text in (
        "expected the signal to show all lamps dark",
        "observed it showed 'stop'",
        "Eu.LS.6510",
        "report.html",
    ):
        assert text in result.stdout


@pytest.mark.parametrize("with_rig", [True, False])
def test_with_no_device_it_says_what_it_tried_and_fails_nothing(tmp_path, with_rig):
    with reference(tmp_path / "p.toml"):
        profile = load_profile(tmp_path / "p.toml")
    (tmp_path / "p.toml").write_text(dump_profile(profile if with_rig else changed(profile, rigs=())))
    result = run_program("run", "--profile", tmp_path / "p.toml", "--out", tmp_path / "out")
    assert result.returncode == 3
    assert profile.rasta.channels[0].remote in result.stdout
    assert not {"pass", "fail"} & set(selected_verdicts(tmp_path / "out").values())


def test_a_bad_profile_exits_2_and_leaves_no_folder(tmp_path):
    (tmp_path / "p.toml").write_text('[rasta]\ntransprot = "udp"\n')
    result = run_program("run", "--profile", tmp_path / "p.toml", "--out", tmp_path / "out")
    assert (result.returncode, "p.toml" in result.stderr, "transport" in result.stderr) == (2, True, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("flag", ["--select", "--exclude"])
def test_certification_refuses_anything_but_the_whole_suite(tmp_path, flag):
    result = run_program("run", "--certification", flag, "ls", "--out", tmp_path / "out")
    assert (result.returncode, flag in result.stderr) == (2, True)


def test_identical_benches_share_the_work(tmp_path):
    with reference(tmp_path / "a.toml"), reference(tmp_path / "b.toml"):
        profiles = ("--profile", tmp_path / "a.toml", "--profile", tmp_path / "b.toml")
        result = run_program("run", *profiles, *QUICK, "--select", "LS SD 2.1.10", "--out", tmp_path / "out")
    assert result.returncode == 0, result.stdout
    assert selected_verdicts(tmp_path / "out") == {
        f"LS SD 2.1.{number}{case}": "pass" for number in (8, 10) for case in ("", "/proceed")
    }
    assert {read_attempt.lane for read_attempt in read_attempts(tmp_path / "out")} == {"1", "2"}


def test_nothing_is_judged_until_the_checksum_is_the_profiles(tmp_path):
    with reference(tmp_path / "p.toml"):
        profile = changed(load_profile(tmp_path / "p.toml"), sci={"checksum": b"\x01"})
        command = [sys.executable, "-c", "open('loaded', 'a').write('x')"]
        load = f'[load]\nby = "command"\ncommand = {json.dumps(command)}\n'
        (tmp_path / "p.toml").write_text(dump_profile(profile) + load)
        result = run_program("run", "--profile", tmp_path / "p.toml", *QUICK, "--out", tmp_path / "out")
    assert (result.returncode, (tmp_path / "loaded").read_text()) == (3, "x")
    assert "does not give the profile's PDI checksum" in result.stdout
    assert list(read_attempts(tmp_path / "out")) == []


OWN_FEATURE = """\ufeffFeature: National rules\r
  @NR.7.1 @Eu.LS.6510
  Scenario: NR 7.1 Stop is shown at once
    Given the signal is operational
    Then our signal is at danger

  @Eu.LS.7299
  Scenario: A wrong expectation of our own
    Given the signal is operational
    Then the signal shows aspect 1 [Eu.LS.7299]
"""
OWN_STEPS = """
from eulynx_steps.phrases import phrase

@phrase("our signal is at danger")
def at_danger(bench):
    bench.cite(["NR.7.1"])
    bench.expect("shows", aspect="stop")
"""


def test_a_users_features_join_the_run_as_theirs(tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours/national.feature").write_text(OWN_FEATURE)
    unknown = run_program("run", "--features", tmp_path / "ours", "--select", "user", "--out", tmp_path / "out")
    assert (unknown.returncode, "ours/national.feature" in unknown.stderr, "at danger" in unknown.stderr) == (
        2,
        True,
        True,
    )

    (tmp_path / "ours/steps.py").write_text(OWN_STEPS)
    result = run_program("run", "--features", tmp_path / "ours", "--select", "user", "--out", tmp_path / "out")
    verdicts = json.loads((tmp_path / "out/verdicts.json").read_text())
    assert result.returncode == 1, result.stdout + result.stderr
    assert [verdict["origin"] for verdict in verdicts["scenarios"] if verdict["selected"]] == ["user", "user"]
    rows = {verdict["id"]: verdict["verdict"] for verdict in verdicts["requirements"]}
    assert (rows["NR.7.1"], rows["Eu.LS.7299"]) == ("pass", "not-run")
    assert run_program("verify", tmp_path / "out").returncode == 0


def test_the_suite_runs_under_plain_pytest(tmp_path):
    selection = ("--eulynx-select", "LS SD 2.1.9", "--eulynx-select", "LS SD 2.2.6")
    command = [sys.executable, "-m", "pytest", "--pyargs", "eulynx_runner.suite", *selection, "--alluredir", "allure"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert "2 passed" in result.stdout, result.stdout + result.stderr
    results = [json.loads(path.read_text()) for path in (tmp_path / "allure").glob("*-result.json")]
    results = [result for result in results if not result["fullName"].startswith("Requirements / ")]
    assert len(results) == 2
    assert all(result["steps"][1]["name"].startswith("Given the signal is operational") for result in results)
