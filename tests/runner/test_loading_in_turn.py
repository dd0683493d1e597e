"""One reference device takes several configurations in turn, and a finished run takes a further one."""

import json
import subprocess
import sys

import pytest

from eulynx_model.profile.loading import dump_profile
from eulynx_reference.profiles import reference_profile
from eulynx_runner.cli import main
from support.playing import DEFAULT
from support.program import run_program


@pytest.mark.long
def test_a_run_is_extended_by_a_configuration_that_is_loaded_into_the_same_device(tmp_path, capsys):
    (tmp_path / "day.toml").write_text(dump_profile(reference_profile(f"{DEFAULT}-lenient")))
    night = 'extends = "day.toml"\nconfiguration = "night"\nsignal.default_luminosity = "night"\n'
    (tmp_path / "night.toml").write_text(night)
    likes = ["--like", "day.toml", "--like", "night.toml", "--write-profile", "device", "--exit-with-parent"]
    command = [sys.executable, "-m", "eulynx_runner", "reference", *likes]
    out, day, night = (str(tmp_path / name) for name in ("evidence", "device/day.toml", "device/night.toml"))
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as device:
        try:
            assert device.stdout.readline().startswith("ready")
            run_program("run", "--profile", day, "--select", "LS SD 1.3.1", "--out", out)
            run_program("run", "--extend", out, "--profile", night)
        finally:
            device.terminate()
    verdicts = json.loads((tmp_path / "evidence/verdicts.json").read_text())
    tried = {row["configuration"]: row["verdict"] for row in verdicts["scenarios"] if row["attempts"]}
    assert tried.keys() == {f"{DEFAULT}-lenient", "night"}  # nothing is attempted until the checksum is right
    assert set(tried.values()) <= {"pass", "inconclusive"}
    assert main(["run", "--extend", out, "--profile", night]) == 2
    assert "already has the configuration 'night'" in capsys.readouterr().err
