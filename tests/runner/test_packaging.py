"""The wheel holds all that the main job needs."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from support.program import run_program

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_the_main_job_from_another_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    files = (path for path in ROOT.glob("*/eulynx_*/**/*") if path.is_file() and "__pycache__" not in path.parts)
    assert packed == {Path(*path.relative_to(ROOT).parts[1:]).as_posix() for path in files}

    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = run_program("run", "--select", "LS SD 2.1.8", cwd=tmp_path, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr
    assert len(list(tmp_path.glob("evidence/*/report.html"))) == 1
