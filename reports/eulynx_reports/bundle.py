"""Makes the evidence bundle from the record in its folder."""

import json
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from eulynx_model.collector import collecting_seldom
from eulynx_model.errors import UsageError
from eulynx_model.verdicts import Verdicts
from eulynx_reports.record.folder import TRAFFIC, read_manifest, write_whole
from eulynx_reports.record.outlines import read_outlines
from eulynx_reports.record.seal import SIGNATURE, SUMS, digest_of, format_sums
from eulynx_reports.views.allure import results as allure_results
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import report_in_pieces
from eulynx_reports.views.junit import junit
from eulynx_reports.views.traffic import capture

VERDICTS = "verdicts.json"
JUNIT = "junit.xml"
REPORT = "report.html"


@collecting_seldom()
def write_bundle(folder: Path) -> Verdicts:
    """Writes the views and the seal. Called again after a resumed run, it replaces every view."""
    if (folder / SIGNATURE).exists():
        raise UsageError(f"{folder} is signed, and a new seal would void its {SIGNATURE}")
    evidence = Evidence(read_manifest(folder), read_outlines(folder))
    for stale in (SUMS, f".{SUMS}"):  # the second is what a crash leaves
        (folder / stale).unlink(missing_ok=True)
    shutil.rmtree(folder / allure_results.FOLDER, ignore_errors=True)
    (folder / allure_results.FOLDER).mkdir()
    for name, pieces in views(evidence):
        with (folder / name).open("wb") as file:
            file.writelines(pieces)
    digests = {path.relative_to(folder).as_posix(): digest_of(path) for path in folder.rglob("*") if path.is_file()}
    write_whole(folder / SUMS, [format_sums(digests)])
    return evidence.verdicts


def views(evidence: Evidence) -> Iterator[tuple[str, Iterable[bytes]]]:
    """Yields every file that follows from the record, in pieces, so that a large one need not be held twice.

    The same record and release give the same bytes on any machine.
    """
    yield VERDICTS, map(str.encode, _verdicts_json(evidence.verdicts))
    yield JUNIT, [junit(evidence)]
    if evidence.manifest.kind != "check":  # there the capture is the record
        yield TRAFFIC, capture(evidence)
    yield REPORT, map(str.encode, report_in_pieces(evidence))
    yield from ((name, [contents]) for name, contents in allure_results.results(evidence))


def _verdicts_json(verdicts: Verdicts) -> Iterator[str]:
    yield from json.JSONEncoder(indent=1).iterencode(verdicts.model_dump(mode="json"))
    yield "\n"
