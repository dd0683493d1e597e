"""The views are true of an interlocking, of another field element, and of a capture."""

import csv
import json
import re
from datetime import UTC, date, datetime
from functools import cache
from xml.etree.ElementTree import fromstring

import pytest

from eulynx_model.events import Frame
from eulynx_model.record import Entry
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.intake import Intake
from eulynx_reports.views.allure.results import results
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.fields import Opened
from eulynx_reports.views.html.page import laboratory_xhtml, report_html
from eulynx_reports.views.junit import junit
from eulynx_reports.views.overview import Overview
from eulynx_reports.views.tables import matrix_csv, summary_markdown
from eulynx_runner.campaign.terminal import summarise
from eulynx_runner.identity import new_manifest
from eulynx_runner.tools.captures.checking import check_capture
from support.playing import applicable, attempt_of
from support.records import write_record

SCENARIOS = {
    "point": ("PDI SD 1.1.1", "PDI TR 264"),
    "point-mixed": ("PDI MX 2/close",),
    "interlocking": ("IL SD 1.1.1", "IL LS 2.1.4"),
}


@cache
def run_of(configuration):
    scenarios = applicable(configuration, *SCENARIOS[configuration])
    manifest = new_manifest(
        ["run"],
        profiles={configuration: reference_profile(configuration)},
        entries=tuple(Entry(scenario=scenario, configuration=configuration, selected=True) for scenario in scenarios),
        finished=datetime.now(UTC),
    )
    return manifest, [attempt_of(scenario, configuration=configuration) for scenario in scenarios]


def evidence_of(configuration):
    return Evidence(*run_of(configuration))


def attachments(configuration):
    return "".join(data.decode() for name, data in results(evidence_of(configuration)) if name.endswith(".txt"))


def test_attachments_decode_each_element_by_its_own_protocol():
    for configuration in ("point", "point-mixed"):
        text = attachments(configuration)
        assert "Msg_Status" in text
        assert "INVALID" not in text
        assert "Signal_Aspect" not in text


def test_a_frame_opens_to_the_telegram_that_the_profile_names():
    indexed = evidence_of("point").attempts[0]
    frames = [Opened.of(event, indexed, None) for event in indexed.attempt.events if type(event) is Frame]
    assert any("Msg_Status" in span.meaning for frame in frames for span in frame.spans)


def test_attachments_give_an_interlockings_commands_as_its_own():
    lines = [
        line for line in attachments("interlocking").splitlines() if "Cd_PDI_Version_Check(" in line and "->" in line
    ]
    assert lines
    assert all("interlocking -> signal" in line for line in lines)


def machines_in(evidence):
    return re.findall(r'<span class="count">([^<]*)</span><b>([^<]*)', report_html(evidence))


def pdf_text(evidence):
    return " ".join(fromstring(laboratory_xhtml(evidence, "seal", date.min)).itertext())


def test_a_point_has_the_generic_machines_with_what_its_scenarios_show():
    evidence = evidence_of("point")
    counts = machines_in(evidence)
    shown = {transition for scenario in evidence.verdicts.scenarios for transition in scenario.transitions}
    assert [name for _, name in counts] == ["F_SCI_EfeS_Sec", "F_EST_EfeS"]
    assert sum(int(count.split()[0]) for count, _ in counts) == len(shown) > 0
    assert all(count.endswith(" shown") for count, _ in counts)


def test_an_interlocking_has_no_page_of_machines():
    assert not re.search('"#?machines"', report_html(evidence_of("interlocking")))


@pytest.mark.parametrize(
    ("kind", "scope"),
    [("point", "point, generic interfaces only"), ("interlocking", "interlocking, its end of SCI-LS only")],
)
def test_every_view_states_the_scope(kind, scope, tmp_path, capsys):
    evidence = evidence_of(kind)
    verdicts = json.loads((write_record(tmp_path, *run_of(kind)) / "verdicts.json").read_text())
    assert (verdicts["kind"], verdicts["scope"]) == (kind, scope)
    for suite in fromstring(junit(evidence)):
        assert suite.find("properties/property[@name='scope']").get("value") == scope
    assert {line["scope"] for line in csv.DictReader(matrix_csv(evidence).decode().splitlines())} == {scope}
    assert scope in pdf_text(evidence)
    summarise(evidence.verdicts, tmp_path)
    assert f"Scope         {scope}" in capsys.readouterr().out


def test_a_light_signal_has_a_kind_and_no_scope(good, tmp_path, capsys):
    evidence = Evidence(*good)
    summarise(evidence.verdicts, tmp_path)
    assert evidence.verdicts.kind == "light-signal"
    assert "scope" not in (junit(evidence) + matrix_csv(evidence).splitlines()[0]).decode()
    assert "Scope" not in capsys.readouterr().out


def test_the_banner_of_a_point_claims_no_test():
    assert "tested" not in dict(Overview(evidence_of("point")).notices)["Generic interfaces only"]


def test_an_interlockings_summary_names_its_kind_and_the_vectors():
    summary = summary_markdown(evidence_of("interlocking"), "seal")
    stop = reference_profile("interlocking").signal.aspects[0]
    assert "The device is an interlocking" in summary
    assert f"{stop.name}: {stop.vector.hex(' ')}" in summary
    assert "In fallback" not in summary


def test_the_item_tested_is_the_interlocking_and_not_the_played_signal():
    item = pdf_text(evidence_of("interlocking")).partition("2 Item tested")[2].partition("3 Laboratory")[0]
    own, _, played = item.partition("Signals that the tool played")
    assert "EUREF__EIL__01##0001, PDI version 5 the same" in own
    assert "EUREF__LS" not in own
    assert "EUREF__LS___01##0001" in played


@pytest.mark.parametrize(
    ("kind", "foreign"),
    [
        ("point", r"Eu\.Doc\.(?:32|33|37|78)\b|Eu\.LS\.\d+|restrictive aspect|No profile was given"),
        ("interlocking", r"SMI|SDI|Eu\.Doc\.1?20|Eu\.Gen\.\d+|smi_connection_s|fault_detection_s|are missing"),
    ],
)
def test_the_pdf_rests_on_nothing_of_another_kind(kind, foreign):
    basis, _, rest = pdf_text(evidence_of(kind)).partition("7 Failed and inconclusive")
    assert re.findall(foreign, basis + rest.partition("12 Profile")[2]) == []


def test_runs_of_different_kinds_are_not_compared(command, passing, tmp_path):
    point = write_record(tmp_path, *run_of("point"))
    status, said = command("compare", passing, point)
    assert status == 2
    assert "kind 'light-signal' and 'point'" in said
    assert command("compare", point, point)[0] == 0


def test_verdicts_that_state_no_kind_are_compared(command, passing, tmp_path):
    verdicts = json.loads((passing / "verdicts.json").read_text())
    del verdicts["kind"], verdicts["scope"]
    (tmp_path / "verdicts.json").write_text(json.dumps(verdicts))
    assert command("compare", tmp_path, passing)[0] == 0


@pytest.mark.parametrize("at_fault", [[], ["the signal (RaSTA client 0x5f)"]])
@pytest.mark.parametrize(("kind", "with_profile"), [("point", False), ("point", True), ("interlocking", True)])
def test_a_capture_is_titled_for_both_ends_and_names_the_one_at_fault(kind, with_profile, at_fault, tmp_path):
    manifest, attempts = run_of(kind)
    traffic = write_record(tmp_path / "run", manifest, attempts[:1]) / "traffic.pcapng"
    check_capture(traffic, reference_profile(kind) if with_profile else None, None, tmp_path / "check")
    manifest, attempts = Intake(tmp_path / "check").record()
    [connection] = manifest.connections
    assert isinstance(connection["at_fault"], list)
    evidence = Evidence(manifest.model_copy(update={"connections": (connection | {"at_fault": at_fault},)}), attempts)
    page, text = report_html(evidence), pdf_text(evidence).partition("2 Item tested")[0]
    title = re.search("<title>(.*?)</title>", page)[1]
    assert title.startswith("Both ends in the capture traffic.pcapng")
    assert '<h1 tabindex="-1">Both ends' in page
    assert not machines_in(evidence)
    assert not re.search("None|Conformance of|subsystem Light Signal|SMI and|lamp", text)
    for words in (title, text, summary_markdown(evidence, "seal")):
        assert re.findall(r"At fault: ([^.]*)\.", words) == at_fault
