"""What report.html says, and what `report` makes."""

import csv
import hashlib
import re
import shutil
import subprocess

import pytest

from eulynx_model.profile.campaign import OutsideEvidence
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.deadline import in_words
from eulynx_reports.views.allure import page as allure_page
from eulynx_reports.views.basis import nonstandard_parameters
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import report_html, requirement_lines
from eulynx_reports.views.html.pdf import pdf
from eulynx_reports.views.html.plots import failed_unmeasured, plots
from eulynx_reports.views.overview import Overview
from eulynx_reports.views.tables import summary_markdown
from eulynx_runner.features.reading import suite_scenarios
from support.records import CONFIGURATION, FEW, record


def with_profiles(whole, **profiles):
    return Evidence(whole[0].model_copy(update={"profiles": whole[0].profiles | profiles}), whole[1])


def test_a_partial_run_and_the_reference_are_named_at_the_top(good):
    assert [title for title, _ in Overview(Evidence(*good)).notices] == ["Reference device", "Simulated clock"]
    notices = dict(Overview(Evidence(*record(only=FEW[:1], selection=("LS SD 1.3",)))).notices)
    assert notices["Partial run"] == "1 of the 3 scenarios that apply were run in full. The selection was: LS SD 1.3."


def test_every_link_leads_somewhere(failing):
    page = (failing / "report.html").read_text().partition("<script>")[0]
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"/]+)', page)) <= set(ids)


def test_only_parameters_that_differ_from_the_standards_are_listed(good):
    profile = good[0].profiles[CONFIGURATION]
    slow = profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"t_h_ms": 600})})
    chosen = slow.model_copy(update={"rasta": slow.rasta.model_copy(update={"tls_profile": "reduced-heartbeat"})})
    found = nonstandard_parameters(with_profiles(good, slow=slow, chosen=chosen))
    listed = {(each.key, each.value, each.standard, where) for each, where in found.items() if "rasta" in each.key}
    assert listed == {("rasta.t_h_ms", "600", "300", "slow"), ("rasta.t_seq_ms", "100", "50", "chosen")}


def test_an_idle_configuration_and_outside_evidence_are_shown_and_pass_nothing(good):
    row = next(requirement.id for requirement in requirements().values() if requirement.rests_on)
    cited = (OutsideEvidence(requirement=row, reference="Report 17 of another laboratory"),)
    evidence = with_profiles(good, idle=good[0].profiles[CONFIGURATION].model_copy(update={"outside_evidence": cited}))
    page = report_html(evidence)
    assert "<td>idle</td><td><b>not run" in page
    assert "which the tool has not seen: Report 17 of another laboratory" in page
    assert (
        next(requirement.verdict for requirement in evidence.verdicts.requirements if requirement.id == row)
        == "not-run"
    )


def test_a_late_time_is_drawn_beyond_its_limit(bad):
    plot = plots(Evidence(*bad))[0]
    assert (plot.requirement_ids, plot.verdict, plot.worst.case.outcome.id) == (("Eu.LS.734",), "fail", "LS SD 2.1.4")
    left, width = plot.forbidden
    beyond = [left < plot.x(point.measurement.value) < left + width for point in plot.points]
    assert beyond == [point.finding.verdict == "fail" for point in plot.points]
    assert False in beyond


def test_a_deadline_that_fails_with_no_time_to_measure_is_not_shown_as_kept():
    manifest, attempts = record((*FEW, "LS SD 2.2.1"))
    attempts[-1:] = record(["LS SD 2.2.1"], ["ignores-luminosity-command"])[1]
    evidence = Evidence(manifest, attempts)
    plot = next(plot for plot in plots(evidence) if plot.requirement_ids == ("Eu.LS.735",))
    assert {point.finding.verdict for point in plot.points} == {"pass"}
    assert (plot.verdict, plot.label) == ("fail", "Requirement failed")
    assert "| Eu.LS.735 | Fail |" in summary_markdown(evidence, "seal").replace("\\", "")

    def untimed(attempt):
        findings = tuple(finding for finding in attempt.judgement.findings if not finding.measurement)
        return attempt.model_copy(update={"judgement": attempt.judgement.model_copy(update={"findings": findings})})

    never_measured = Evidence(manifest, map(untimed, attempts))
    assert ("Eu.LS.735",) in [each.requirement_ids for each in failed_unmeasured(never_measured)]
    for each in (evidence, never_measured):
        timing = report_html(each).partition('<section id="timing"')[2].partition("</section>")[0]
        assert re.search(r"Eu\.LS\.735</a> <span class=.v fail.>", timing)
        assert "observed: it showed" in timing


def test_a_device_inside_its_rig_is_named_as_software_whatever_the_profile_says(good):
    profile = good[0].profiles[CONFIGURATION]
    product = profile.model_copy(update={"device": profile.device.model_copy(update={"reference": False})})
    evidence = with_profiles(good, **{CONFIGURATION: product})
    for view in (report_html(evidence), summary_markdown(evidence, "seal")):
        assert "Software device." in view
    rigless = [each.model_copy(update={"rigs": ()}) for each in good[1]]
    assert "Software device" not in dict(Overview(Evidence(evidence.manifest, rigless)).notices)


def test_no_sentence_runs_into_the_next(failing):
    page = (failing / "report.html").read_text().partition("<script>")[0]
    assert re.findall(r"[a-z]{3}\.[A-Z][a-z]* [a-z]+ ", page) == []


def test_a_flood_does_not_flood_the_report(good):
    attempt = good[1][0]
    telegram = next(event for event in attempt.events if event.type == "telegram")
    flood = (telegram.model_copy(update={"index": len(attempt.events) + n}) for n in range(5000))
    page = report_html(Evidence(good[0], [attempt.model_copy(update={"events": (*attempt.events, *flood)})]))
    assert 0 < page.count("class=opens") < 300
    assert re.search(r"48\d\d further events, which the journal holds", page)


def test_report_writes_beside_the_bundle_and_does_without_allure(command, copy, monkeypatch):
    monkeypatch.setattr(allure_page, "find_allure", lambda: None)
    status, said = command("report", copy)
    assert (status, "Left out allure.html" in said) == (0, True)
    assert command("verify", copy)[0] == 0
    out = copy.with_name("copy-report")
    with (out / "traceability.csv").open(encoding="utf-8-sig", newline="") as file:
        matrix = list(csv.DictReader(file))
    assert {line["requirement"] for line in matrix} == set(requirements())
    late = {
        (each["verdict"], each["scenario"], each["scenario verdict"])
        for each in matrix
        if each["requirement"] == "Eu.LS.734"
    }
    assert {("fail", "LS SD 2.1.4", "fail"), ("fail", "LS SD 2.1.1", "pass")} <= late
    summary = (out / "summary.md").read_text()
    assert summary.startswith("## EULYNX conformance: failed")
    assert "| LS SD 2.1.4 " in summary

    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    pages = subprocess.check_output(["pdftotext", "-layout", out / "report.pdf", "-"], text=True).split("\f")[:-1]
    seal = hashlib.sha256((copy / "SHA256SUMS").read_bytes()).hexdigest()
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert seal in page
    assert "Failed." in pages[0]
    assert re.search(r"Date of issue: \d{4}-\d\d-\d\d", pages[0])
    assert re.search(r"Aspect table.*proceed-60 +04 ff 06 ff ff ff +green.*limits", "".join(pages), re.S)
    assert re.search(r"Authorised by.*End of report", pages[-1], re.S)
    assert re.search(r"Eu\.LS\.734 +Fail", "".join(pages))


def test_report_refuses_a_changed_bundle_and_a_place_inside_one(command, copy):
    assert "would break its seal" in command("report", copy, "--out", copy / "pdf")[1]
    (copy / "junit.xml").unlink()
    status, said = command("report", copy)
    assert (status, "does not verify" in said) == (2, True)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_the_pdf_splits_only_a_row_that_no_page_can_hold():
    def pages(*heights):
        rows = "".join(f"<tr><td>{f'row{number}.<br/>' * lines}</td></tr>" for number, lines in enumerate(heights))
        made = pdf(f'<article title="" seal=""><p>Above</p><table data-widths="1">{rows}</table></article>')
        text = subprocess.run(["pdftotext", "-", "-"], input=made, capture_output=True, check=True).stdout.decode()
        return [set(re.findall(r"row(\d+)", page)) for page in text.split("\f")[:-1]]

    assert pages(40, 72, 40, 20) == [{"0"}, {"1"}, {"2", "3"}]
    assert pages(40, 100) == [{"0"}, {"1"}, {"1"}]


def test_every_time_that_a_finding_holds_against_a_limit_is_plotted():
    answers = [scenario for scenario in suite_scenarios() if scenario.id == "PDI SD 1.1.2"]
    evidence = Evidence(*record([*FEW, *(scenario.id for scenario in answers[:1])]))
    findings = [finding for indexed in evidence.attempts for finding in indexed.judgement.findings]
    worded = [finding for finding in findings if "(limit " in finding.observed]
    points = [point for plot in plots(evidence) for point in plot.worst_first]
    assert any("PDI_Version_Check" in finding.observed for finding in worded)
    assert {id(point.finding) for point in points} == set(map(id, worded))
    assert all(in_words(point.measurement) in point.finding.observed for point in points)


def test_a_late_report_is_not_counted_again_as_one_without_a_time():
    evidence = Evidence(*record(["LS SD 2.1.1", "LS SD 2.1.4"], ["late-aspect-report"]))
    fails = [citation.finding for citation in evidence.citations["Eu.LS.734"] if citation.finding.verdict == "fail"]
    timed = next(finding for finding in fails if finding.measurement)
    manifest, attempt = evidence.manifest, evidence.attempts[0].attempt

    def unmeasured(shift_s):
        grounds = timed.grounds.model_copy(update={"until": timed.grounds.until + shift_s})
        overdue = timed.model_copy(update={"measurement": None, "grounds": grounds, "observed": "none came"})
        judgement = attempt.judgement.model_copy(update={"findings": (timed, overdue), "decisive": 0})
        return plots(Evidence(manifest, [attempt.model_copy(update={"judgement": judgement})]))[0].unmeasured

    assert plots(evidence)[0].unmeasured == unmeasured(0) == []
    assert len(unmeasured(5)) == 1


def test_a_diagram_shows_what_spoilt_its_scenario_even_if_that_cites_another_requirement():
    evidence = Evidence(*record(["LS SD 2.1.1"], ["wrong-dark-byte"]))
    diagram = next(line for line in requirement_lines(evidence) if line.outcome.id == "Eu.LS.5272")
    fails = [finding for finding in evidence.attempts[0].judgement.findings if finding.verdict == "fail"]
    assert any("Eu.LS.5272" not in finding.requirements + finding.on_path for finding in fails)
    assert all(finding in [citation.finding for citation in diagram.citations] for finding in fails)
