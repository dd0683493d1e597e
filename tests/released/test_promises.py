"""What a release offered still works. Each folder here is named after a released commit, and is never edited."""

import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

from eulynx_model.expectations import expectation_of
from eulynx_model.profile.loading import load_profile
from eulynx_reference.deviations import FAULTS, VARIATIONS
from eulynx_reports.gate.waiver_file import read_waivers
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.cli import make_parser
from eulynx_steps.phrases import find

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/offer.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def offered(release, what):
    return json.loads((release / "offer.json").read_text())[what]


def programs():
    for release in RELEASES:
        for section in (release / "examples.md").read_text().split("\n## ")[1:]:
            blocks = re.findall(r"^```python\n(.*?)^```", section, flags=re.DOTALL | re.MULTILINE)
            yield pytest.param("\n".join(blocks), id=f"{release.name}-{section.split()[0]}")


def test_the_first_release_is_kept():
    assert "610f360" in [release.name for release in RELEASES]


@pytest.mark.parametrize("program", list(programs()))
def test_the_manuals_examples_run(program, tmp_path):
    (tmp_path / "example.py").write_text(program)
    result = subprocess.run([sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert result.returncode == 0, result.stderr


@each_release
def test_the_manuals_names_resolve(release):
    for name in offered(release, "names"):
        assert pkgutil.resolve_name(name) is not None


@each_release
def test_commands_keep_their_flags(release):
    commands = next(action.choices for action in make_parser()._actions if action.choices)
    for name, flags in offered(release, "commands").items():
        assert set(flags) <= {flag for action in commands[name]._actions for flag in action.option_strings}


@each_release
def test_steps_are_understood(release):
    assert [step for step in offered(release, "steps") if find(step) is None] == []


@each_release
def test_checks_keep_their_json(release):
    samples = offered(release, "checks")
    assert samples
    for sample in samples:
        assert expectation_of(sample["kind"], sample["arguments"]).arguments == sample["arguments"], sample


@each_release
def test_scenarios_keep_their_ids(release, tmp_path):
    assert set(offered(release, "scenarios")) <= {entry.scenario.id for entry in make_plan((), tmp_path).entries}


@each_release
def test_faults_and_variations_keep_their_names(release):
    assert set(offered(release, "faults")) <= FAULTS.keys()
    assert set(offered(release, "variations")) <= VARIATIONS.keys()


@each_release
def test_the_profile_and_the_waivers_open(release):
    assert load_profile(release / "profile.toml").signal.most_restrictive.lamps == ("red",)
    assert [waiver.requirement for waiver in read_waivers(release / "waivers.toml")] == ["Eu.LS.734"]
