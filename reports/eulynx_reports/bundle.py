"""Makes the evidence bundle from the record in its folder."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from eulynx_model.verdicts import Verdicts
from eulynx_reports.record.folder import TRAFFIC, read_attempts, read_manifest, without_collection
from eulynx_reports.record.seal import SIGNATURE, SIGNER, SUMS, digest_of, format_sums
from eulynx_reports.views.allure import results as allure_results
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import report_html
from eulynx_reports.views.junit import junit
from eulynx_reports.views.traffic import capture

VERDICTS = "verdicts.json"
JUNIT = "junit.xml"
REPORT = "report.html"


@without_collection()
def write_bundle(folder: Path) -> Verdicts:
    """Writes the views and the seal. Called again after a resumed run, it replaces every view."""
    evidence = Evidence(read_manifest(folder), read_attempts(folder))
    for stale in (SUMS, SIGNATURE, SIGNER):
        (folder / stale).unlink(missing_ok=True)
    shutil.rmtree(folder / allure_results.FOLDER, ignore_errors=True)
    (folder / allure_results.FOLDER).mkdir()
    digests = {}
    for name, contents in views(evidence):
        (folder / name).write_bytes(contents)
        digests[name] = hashlib.sha256(contents).hexdigest()
    for path in _record_files(folder):
        if (name := path.relative_to(folder).as_posix()) not in digests:
            digests[name] = digest_of(path)
    (folder / SUMS).write_bytes(format_sums(digests))
    return evidence.verdicts


def views(evidence: Evidence) -> Iterator[tuple[str, bytes]]:
    """Yields every file that follows from the record.

    The same record and release give the same bytes on any machine.
    """
    yield VERDICTS, json.dumps(evidence.verdicts.model_dump(mode="json"), indent=1).encode() + b"\n"
    yield JUNIT, junit(evidence)
    if evidence.manifest.kind != "check":  # there the capture is the record
        yield TRAFFIC, capture(evidence)
    yield REPORT, report_html(evidence).encode()
    yield from allure_results.results(evidence)


def _record_files(folder: Path) -> list[Path]:
    """Lists the files of the record, with whatever else a command has put beside them."""
    paths = (
        path for file in folder.iterdir() if file.name != allure_results.FOLDER for path in (file, *file.rglob("*"))
    )
    return [path for path in paths if path.is_file()]
