"""Renders the Allure results as one HTML file, with Allure's own command if that is installed."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from eulynx_model.errors import ConformanceError
from eulynx_reports.views.allure.results import FOLDER, results
from eulynx_reports.views.evidence import Evidence

INSTALL = "npm install --global allure@3.18.0"
_PATIENCE_S = 600
_CONFIGURATION = {
    "name": "EULYNX conformance",
    "plugins": {
        "awesome": {"options": {"singleFile": True, "groupBy": ["parentSuite", "suite"], "reportLanguage": "en"}}
    },
}
# Allure 3 has no setting that leaves its analytics out.
_ANALYTICS = re.compile(
    r'<script async src="https://www\.googletagmanager\.com/[^"]*"></script>\s*<script>.*?</script>', re.S
)
_OFFLINE = (
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'unsafe-inline' 'unsafe-eval' data: blob:\">"
)


class RenderingError(ConformanceError):
    pass


def find_allure() -> str | None:
    return shutil.which("allure")


def allure_html(evidence: Evidence, program: str) -> str:
    """Renders the Allure report.

    The results are made anew from the record: a bundle's own could name any file, or carry a script.
    """
    with tempfile.TemporaryDirectory(prefix="eulynx-allure-") as scratch:
        Path(scratch, FOLDER).mkdir()
        for name, contents in results(evidence):
            Path(scratch, name).write_bytes(contents)
        Path(scratch, "allurerc.json").write_text(json.dumps(_CONFIGURATION), encoding="utf-8")
        if _run(program, scratch, "--version").strip().startswith("2."):
            _run(program, scratch, "generate", FOLDER, "--single-file", "-o", "out")
        else:
            _run(program, scratch, "generate", FOLDER, "-c", "allurerc.json", "-o", "out")
        page = Path(scratch, "out", "index.html")
        if not page.is_file():
            raise RenderingError(f"{program} made no report; is it Allure's command? ({INSTALL})")
        text = _ANALYTICS.sub("", page.read_text(encoding="utf-8"))
    if "googletagmanager" in text or "<head>" not in text:
        raise RenderingError(f"the analytics of this release of Allure could not be removed; use: {INSTALL}")
    return text.replace("<head>", f"<head>{_OFFLINE}", 1)


def _run(program: str, folder: str, *arguments: str) -> str:
    try:
        done = subprocess.run(
            [program, *arguments],
            cwd=folder,
            env=os.environ | {"ALLURE_NO_ANALYTICS": "true"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise RenderingError(f"{program} did not run: {error}") from None
    if done.returncode:
        raise RenderingError(f"{program} failed: {(done.stderr or done.stdout).strip()[-400:]}")
    return done.stdout
