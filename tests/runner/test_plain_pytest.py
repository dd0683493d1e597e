"""A user's own pytest-bdd tests, in the user's own pytest run."""

import json
import subprocess
import sys

import pytest

from eulynx_oracle.catalogue import requirements
from eulynx_runner.campaign.plan import make_plan
from support.program import reference

FEATURE = """Feature: National
  @NR.1 @slow
  Scenario Outline: NR 1 Commands
    Given the signal is operational
    When my interlocking commands "proceed-60"
    Then the signal shows "<shown>" [NR.1]

    Examples:
      | shown      |
      | proceed-60 |
      | stop       |

  @NR.2 @tls
  Scenario: NR 2 Only over TLS
    Given the signal is operational
"""
MODULE = """
from pytest_bdd import given, parsers, scenarios, when
from eulynx_steps.phrases import find

scenarios("national.feature", "other.feature")

@when(parsers.parse('my interlocking commands "{aspect}"'))
def _(bench, aspect):
    find(f'the interlocking commands "{aspect}"').perform(bench)

@given("a cucumber")
def _():
    pass

def test_without_a_scenario(bench):
    pass
"""


def run_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "--strict-markers", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=200)


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    path = tmp_path_factory.mktemp("device") / "signal.toml"
    with reference(path):
        yield f"--eulynx-profile={path}"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers = slow: takes long\n")
    (tmp_path / "national.feature").write_text(FEATURE)
    (tmp_path / "other.feature").write_text("Feature: Other\n  Scenario: Salad\n    Given a cucumber\n")
    (tmp_path / "test_national.py").write_text(MODULE)
    return tmp_path


def test_own_features_get_verdicts_and_allure_gets_requirements(project, profile):
    output = run_pytest(project, profile, "--alluredir=allure").stdout
    assert "1 failed, 2 passed, 1 skipped, 1 error" in output, output
    assert "the fixture `bench` is for pytest-bdd scenarios" in output
    results = [json.loads(path.read_text()) for path in (project / "allure").glob("*-result.json")]
    statuses = {result["name"]: result["status"] for result in results}
    assert (statuses["NR 1/proceed-60 Commands"], statuses["NR 1/stop Commands"]) == ("passed", "failed")
    assert statuses["test_salad"] == "passed"
    by_id = {result["fullName"].removeprefix("Requirements / "): result for result in results}
    assert by_id.keys() >= requirements().keys()
    assert (by_id["NR.1"]["status"], by_id["NR.2"]["status"]) == ("failed", "skipped")
    assert {by_id[requirement]["status"] for requirement in requirements()} == {"skipped"}
    assert (project / "allure" / by_id["NR.1"]["steps"][0]["attachments"][0]["source"]).read_text()


def test_the_suite_takes_a_profile_too(tmp_path, profile):
    suite = ["--pyargs", "eulynx_runner.suite", "--eulynx-select=LS SD 2.1.1", "--alluredir=allure"]
    result = run_pytest(tmp_path, profile, *suite)
    assert result.returncode == 0, result.stdout
    results = [json.loads(path.read_text()) for path in (tmp_path / "allure").glob("*-result.json")]
    assert "passed" in {result["status"] for result in results if result["fullName"].startswith("Requirements / ")}


def test_a_misspelt_requirement_is_refused(project, profile):
    (project / "national.feature").write_text(FEATURE.replace("@NR.2", "@Eu.LS.73400"))
    result = run_pytest(project, profile)
    assert result.returncode == pytest.ExitCode.USAGE_ERROR
    assert "national.feature:14: @Eu.LS.73400 is neither" in result.stderr


def test_another_run_loads_nothing_but_the_options(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_it():\n"
        "    assert 'eulynx_runner.pytest_plugin.options' in sys.modules\n"
        "    assert not {'scapy', 'construct', 'eulynx_oracle', 'eulynx_steps'} & sys.modules.keys()\n"
    )
    result = run_pytest(tmp_path)
    assert result.returncode == 0, result.stdout


def test_every_scenario_of_the_default_run_can_be_collected(tmp_path):
    command = [sys.executable, "-m", "pytest", "--pyargs", "eulynx_runner.suite", "--collect-only", "-q"]
    collected = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert f"{len(make_plan((), tmp_path).entries)} tests collected" in collected.stdout
