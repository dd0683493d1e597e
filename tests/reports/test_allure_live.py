import json
import subprocess
import sys

from support.records import CONFIGURATION

TEST = """
from pathlib import Path
from eulynx_reports.views.allure.live import decorate
from eulynx_reports.record.folder import read_attempts, read_manifest

def test_it():
    manifest, attempts = read_manifest(Path({folder!r})), list(read_attempts(Path({folder!r})))
    decorate(manifest.entries[-1].scenario, attempts[-1], manifest.profiles[attempts[-1].configuration])
"""


def test_a_running_test_gets_what_the_bundle_has(failing, tmp_path):
    (tmp_path / "test_it.py").write_text(TEST.format(folder=str(failing)))
    options = ["--disable-plugin-autoload", "-p", "allure_pytest.plugin", "--alluredir", "results"]
    subprocess.run([sys.executable, "-m", "pytest", *options], cwd=tmp_path, check=True, capture_output=True)
    (live,) = (json.loads(path.read_text()) for path in (tmp_path / "results").glob("*-result.json"))
    results = (json.loads(path.read_text()) for path in (failing / "allure-results").glob("*-result.json"))
    kept = next(result for result in results if result["fullName"] == f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}")

    def outline(result):
        return [
            (each["name"], each["status"], [a["name"] for a in each.get("attachments", ())]) for each in result["steps"]
        ]

    assert (live["name"], outline(live)) == (kept["name"], outline(kept))
    assert {"name": "requirement", "value": "Eu.LS.734"} in live["labels"]
