"""Renders the Allure results as one HTML file, with Allure's own command if that is installed."""

import base64
import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from eulynx_model.errors import ConformanceError
from eulynx_model.text import counted
from eulynx_reports.views.allure.parts import OVERALL
from eulynx_reports.views.allure.results import CATEGORIES, FOLDER, address_of, results
from eulynx_reports.views.evidence import Evidence

INSTALL = "npm install --global allure@3.18.0"
_PATIENCE_S = 600
_OPTIONS = {
    "singleFile": True,
    "layout": "split",
    "groupBy": ["parentSuite", "suite", "subSuite"],
    "reportLanguage": "en",
}
# Allure 3 has no setting that leaves its analytics out.
_ANALYTICS = re.compile(
    r'<script async src="https://www\.googletagmanager\.com/[^"]*"></script>\s*<script>.*?</script>', re.S
)
_OFFLINE = (
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'unsafe-inline' 'unsafe-eval' data: blob:\">"
)
_FILE = re.compile(r"""\bd\(["']([^"']+)["'], ?["']([^"']*)["']\)""")
_RESULT = re.compile(r"data/test-(results|cases)/\w+\.json")
_SCRIPT = """<style>[data-testid="test-result-meta-link"] { cursor: pointer; text-decoration: underline; }</style>
<script>{
  if (!location.hash && FIRST) history.replaceState(null, "", FIRST);
  const targets = new Map(Object.entries(TARGETS));
  addEventListener("click", (event) => {
    const target = targets.get(event.target.closest('a, [data-testid="test-result-meta-link"]')?.textContent.trim());
    if (target) {
      event.preventDefault();
      location.hash = target;
    }
  }, true);
}</script>"""


class RenderingError(ConformanceError):
    pass


def find_allure() -> str | None:
    return shutil.which("allure")


def allure_html(evidence: Evidence, program: str, earlier: Iterable[Evidence] = ()) -> str:
    """Renders the Allure report, with the history of the `earlier` runs.

    The results are made anew from the record: a bundle's own could name any file, or carry a script.
    """
    with tempfile.TemporaryDirectory(prefix="eulynx-allure-") as scratch:
        generate = _allure_2 if _run(program, scratch, "--version").strip().startswith("2.") else _allure_3
        for run in (*sorted(earlier, key=lambda run: run.manifest.started), evidence):
            shutil.rmtree(Path(scratch, FOLDER), ignore_errors=True)
            Path(scratch, FOLDER).mkdir()
            for name, contents in results(run):
                if run is evidence or name.endswith(".json"):
                    Path(scratch, name).write_bytes(contents)
            generate(program, scratch, f"EULYNX conformance: {run.verdicts.result}", run is evidence)
        page = Path(scratch, "out", "index.html")
        if not page.is_file():
            raise RenderingError(f"{program} made no report; is it Allure's command? ({INSTALL})")
        text = _ANALYTICS.sub("", page.read_text(encoding="utf-8"))
    if "googletagmanager" in text or "<head>" not in text:
        raise RenderingError(f"the analytics of this release of Allure could not be removed; use: {INSTALL}")
    rendered = rendered_results(text)
    if missing := sum(not present for present in attachments_present(text, rendered)):
        raise RenderingError(f"this release of Allure lost {counted(missing, 'attachment')}; use: {INSTALL}")
    return text.replace("<head>", f"<head>{_OFFLINE}{_navigation(rendered)}", 1)


def rendered_results(page: str) -> list[dict[str, Any]]:
    """Reads the results back from a page of either Allure."""
    return [json.loads(base64.b64decode(data)) for name, data in _FILE.findall(page) if _RESULT.fullmatch(name)]


def attachments_present(page: str, rendered: list[dict[str, Any]]) -> Iterator[bool]:
    """Says of each attachment that the results name whether the page holds it."""
    held = {name.removeprefix("data/attachments/") for name, data in _FILE.findall(page) if data}

    def within(part: dict[str, Any]) -> Iterator[bool]:
        if link := part.get("link"):  # Allure 3
            yield not link.get("missed") and link["id"] + link["ext"] in held
        yield from (
            attachment.get("source") in held for attachment in part.get("attachments") or () if "uid" in attachment
        )
        for step in part.get("steps") or ():
            yield from within(step)

    return (present for result in rendered for present in within(result.get("testStage") or result))


def _navigation(rendered: list[dict[str, Any]]) -> str:
    """Makes a script that follows the links between results, and opens Allure 3 at the overall result.

    Allure 3 follows only links to other sites, and Allure 2 gives each result a random address.
    """
    places = {
        address_of(result["fullName"]): f"#testresult/{result['uid']}" if "uid" in result else f"#{result['id']}"
        for result in rendered
    }
    targets = {link["name"]: places[link["url"]] for result in rendered for link in result.get("links") or ()}
    first = next((f"#{result['id']}" for result in rendered if result["fullName"] == OVERALL and "id" in result), "")
    return _SCRIPT.replace("FIRST", json.dumps(first)).replace("TARGETS", json.dumps(targets).replace("<", "\\u003c"))


def _allure_3(program: str, scratch: str, name: str, last: bool) -> None:
    rules = [
        {"name": category, "matchers": {"statuses": [status], "message": f"^{start}"}}
        for category, status, start in CATEGORIES
    ]
    configuration = {
        "name": name,
        "hideLabels": ["framework", "epic", "feature", "story"],
        "historyPath": "history.jsonl",
        "categories": {"rules": rules},
        "plugins": {"awesome": {"options": _OPTIONS}},
    }
    Path(scratch, "allurerc.json").write_text(json.dumps(configuration), encoding="utf-8")
    _run(program, scratch, "generate", FOLDER, "-c", "allurerc.json", "-o", "out" if last else "earlier")


def _allure_2(program: str, scratch: str, name: str, last: bool) -> None:
    if (history := Path(scratch, "earlier", "history")).is_dir():
        history.rename(Path(scratch, FOLDER, "history"))
    place = ("--single-file", "-o", "out") if last else ("--clean", "-o", "earlier")
    _run(program, scratch, "generate", FOLDER, "--report-name", name, *place)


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
