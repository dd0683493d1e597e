import json
import shutil
import subprocess
from datetime import timedelta
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

from eulynx_codecs.captures import CaptureFile
from eulynx_model.events import Frame
from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.seal import format_sums, parse_sums
from eulynx_reports.schemas import schemas
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.junit import junit
from support.records import CONFIGURATION, FEW, bundle, write_record

SCHEMAS = Path(__file__).parents[2] / "docs" / "schemas"


def allure(folder):
    results = (json.loads(path.read_text()) for path in (folder / "allure-results").glob("*-result.json"))
    return {result["fullName"]: result for result in results}


def attachments(folder, step):
    return {each["name"]: (folder / "allure-results" / each["source"]).read_text() for each in step["attachments"]}


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@needs("sha256sum")
def test_sha256sum_accepts_the_seal_and_it_covers_every_file(copy):
    (copy / "odd\\name\n.txt").write_text("odd")
    write_bundle(copy)
    checked = subprocess.run(["sha256sum", "-c", "--strict", "SHA256SUMS"], cwd=copy, capture_output=True, check=True)
    assert checked.stdout.count(b": OK\n") == sum(path.is_file() for path in copy.rglob("*")) - 1


def test_odd_names_survive_the_seal():
    digests = {"a\\b\nc\rd": "0" * 64, "ü/ b": "f" * 64}
    assert parse_sums(format_sums(digests)) == (digests, [])


def test_writing_again_gives_the_same_bytes_and_removes_what_is_stale(copy, failing):
    for name in ("allure-results/old-result.json", ".SHA256SUMS"):
        (copy / name).write_text("{}")
    write_bundle(copy)
    assert (copy / "SHA256SUMS").read_bytes() == (failing / "SHA256SUMS").read_bytes()


def test_junit_tells_a_fail_from_what_did_not_run(failing, tmp_path):
    root = ElementTree.parse(failing / "junit.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "0"]
    (failed,) = root.findall(".//testcase[failure]")
    assert failed.get("name").startswith("LS SD 2.1.4 ")
    assert "Eu.LS.734" in failed.find("failure").get("message")
    partial = ElementTree.parse(bundle(tmp_path, only=FEW[:1]) / "junit.xml")
    assert [each.get("message") for each in partial.iter("skipped")] == ["not-run: not selected"] * 2


def test_junit_has_only_what_the_schema_of_jenkins_xunit_allows(bad, tmp_path):
    totals = {"name", "tests", "failures", "errors", "time"}
    allowed = {
        "testsuites": (totals, {"testsuite"}),
        "testsuite": (totals | {"skipped", "timestamp"}, {"properties", "testcase"}),
        "properties": (set(), {"property"}),
        "property": ({"name", "value"}, set()),
        "testcase": ({"name", "classname", "time"}, {"failure", "error", "skipped", "system-out"}),
        **{tag: ({"type", "message"}, set()) for tag in ("failure", "error", "skipped")},
        "system-out": (set(), set()),
    }
    root = ElementTree.fromstring(junit(Evidence(bad[0], bad[1][1:])))
    for element in root.iter():
        attributes, children = allowed[element.tag]
        assert set(element.attrib) <= attributes and {child.tag for child in element} <= children, element.tag
    assert "Eu.LS.734" in root.find(".//testcase[failure]/system-out").text


def test_allure_has_each_scenario_and_each_requirement_with_its_own_verdict(failing):
    results, verdicts = allure(failing), json.loads((failing / "verdicts.json").read_text())
    assert len(results) == 1 + len(verdicts["scenarios"]) + len(verdicts["requirements"])
    scenario = results[f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}"]
    assert scenario["status"] == "failed"
    statuses = {step["name"].partition(" [")[0]: step["status"] for step in scenario["steps"]}
    assert statuses["Then the signal shows the aspect that aspect 1 degrades to"] == "passed"
    assert statuses["And it reports that aspect within 800 ms of showing it"] == "failed"
    # The scenario cites both rows, and its failure does not spread.
    assert {"name": "requirement", "value": "Eu.LS.7226"} in scenario["labels"]
    assert results["Requirements / Eu.LS.7226"]["status"] == "passed"
    late = results["Requirements / Eu.LS.734"]
    assert (late["status"], late["steps"][0]["status"]) == ("failed", "failed")
    assert "Msg_Indicated_Signal_Aspect" in attachments(failing, late["steps"][0])["Evidence"]


def test_a_pass_has_its_telegrams_and_times_attached(passing):
    steps = allure(passing)[f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}"]["steps"]
    attached = [each for step in steps if "attachments" in step for each in attachments(passing, step).items()]
    assert any(name == "Measured times" and "limit at most 800 ms  Eu.LS.734" in text for name, text in attached)
    assert any(name == "Telegrams and observations" and "intentionally_dark" in text for name, text in attached)


def test_history_ids_are_stable_between_runs_and_unique_within_one(passing, failing):
    one, other = ({name: each["historyId"] for name, each in allure(run).items()} for run in (passing, failing))
    assert one == other
    assert len(set(one.values())) == len(one)


def test_a_fail_stands_in_every_view_and_every_attempt_is_shown(good, bad, tmp_path):
    later = [each.model_copy(update={"started": each.started + timedelta(days=1)}) for each in good[1]]
    folder = write_record(tmp_path, bad[0], [*bad[1], *later])
    result = allure(folder)[f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}"]
    assert (result["status"], list(attachments(folder, result))) == ("failed", ["Sequence chart", "Attempt 2: pass"])
    assert "Attempt 2 of 2, which did not decide" in (folder / "report.html").read_text()


def test_steps_that_were_left_out_are_not_shown_as_passed(tmp_path):
    steps = allure(bundle(tmp_path, ["LS SD 2.1.4"], ["ignores-commands"]))[
        f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}"
    ]
    gherkin = [step["status"] for step in steps["steps"] if step["name"].startswith(("Given", "When", "Then", "And"))]
    assert gherkin == ["broken", *["skipped"] * 4]


def test_a_cited_frame_number_leads_to_the_telegram(bad, failing):
    said = Evidence(*bad).citations["Eu.LS.734"][0]
    packet = list(CaptureFile(failing / "traffic.pcapng"))[said.indexed.frames_cited(said.finding)[0] - 1]
    assert said.indexed.cited(said.finding)[0].data in packet.data
    assert packet.comment == f"LS SD 2.1.4 ({CONFIGURATION}); Msg_Indicated_Signal_Aspect('caution-60')"


def test_a_frame_that_never_left_is_not_in_the_capture(good):
    manifest, (attempt, *_) = good
    frames = [event for event in attempt.events if isinstance(event, Frame)]
    withheld = {next(frame.index for frame in frames if frame.direction == way) for way in ("sent", "received")}
    events = [
        event.model_copy(update={"disturbed": "withheld"}) if event.index in withheld else event
        for event in attempt.events
    ]
    (trial,) = Evidence(manifest, [attempt.model_copy(update={"events": tuple(events)})]).attempts
    assert [frame.direction for frame in frames if frame.index not in trial.frames] == ["sent"]


@needs("tshark")
def test_wireshark_reads_the_capture(bad, failing):
    fields = ["-T", "fields", "-e", "udp.payload", "-e", "frame.comment"]
    lines = subprocess.check_output(["tshark", "-n", "-r", failing / "traffic.pcapng", *fields], text=True).splitlines()
    frames = [(each.scenario, event) for each in bad[1] for event in each.events if isinstance(event, Frame)]
    assert [line.partition(" (")[0] for line in lines] == [f"{event.data.hex()}\t{name}" for name, event in frames]


def test_the_published_schemas_are_current():
    published = {path.name: path.read_text() for path in SCHEMAS.glob("*.schema.json")}
    assert published == schemas(), "run: python -m eulynx_reports.schemas docs/schemas"


def test_the_evidence_fits_its_schemas(failing):
    documents = {
        "verdicts": (failing / "verdicts.json").read_text(),
        "run": (failing / "run.json").read_text(),
        "trace": (failing / "journals" / "1.jsonl").read_text().splitlines()[-1],
    }
    for name, text in documents.items():
        validator = jsonschema.Draft202012Validator(json.loads(schemas()[f"{name}.schema.json"]))
        validator.validate(json.loads(text))
        assert not validator.is_valid(json.loads(text) | {"format": 2})
