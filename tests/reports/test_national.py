"""A user's own requirements: their titles, their measured values, and their place in a certification run."""

from datetime import date
from functools import cache

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry, OwnRequirement, Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile
from eulynx_reports.gate.status import Gate
from eulynx_reports.verification.verify import Verification
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import laboratory_xhtml, report_html
from eulynx_reports.views.html.pdf import pdf
from eulynx_reports.views.html.plots import LEFT, RIGHT
from eulynx_reports.views.html.quantities import quantity_plots
from eulynx_reports.views.tables import matrix_csv
from eulynx_runner.bench.playing import play, play_step
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.lacks import lacks_of
from eulynx_runner.features.user_features import add_features, own_requirements
from eulynx_runner.identity import tool_hash
from support.records import CONFIGURATION, write_record

SCENARIO = Scenario(
    id="NR 1", title="Current", suite="user", feature="", heading="", requirements=("NR.1",), origin="user"
)
TITLED = OwnRequirement(id="NR.1", title="The <red> lamp draws its current", document="Lamp circuits")


@cache
def measuring(value, at_least=1.5, at_most=1.8, faults=()):
    with simulated_bench(reference_profile(CONFIGURATION), faults) as bench:
        bench.begin(SCENARIO)
        play_step(bench, "given", "Given", "the signal is operational")
        bench.begin_step("then", "Then", "the lamp draws its current")
        bench.cite(["NR.1"])
        bench.measure("the current", value, "A", at_least=at_least, at_most=at_most)
        return bench.finish()


def joined(record, attempt, scenario=SCENARIO, **contents):
    manifest, attempts = record
    entries = (*manifest.entries, Entry(scenario=scenario, configuration=CONFIGURATION, selected=True))
    contents = {"entries": entries, "own_requirements": (TITLED,)} | contents
    return manifest.model_copy(update=contents), [*attempts, attempt]


def of_eulynx(verdicts):
    rows = [row for row in verdicts.requirements if row.id in requirements()]
    return verdicts.result, rows, verdicts.deadlines, verdicts.disclaimed


def test_a_failed_value_is_plotted_titled_and_counted_apart(good, tmp_path):
    record = joined(good, measuring(0.2), certification=True)
    evidence = Verification(write_record(tmp_path / "out", *record), tool_hash()).sound_evidence()
    assert of_eulynx(evidence.verdicts) == of_eulynx(conclude(*good))
    assert (evidence.verdicts.national_result, Gate.of_run(evidence.verdicts, record[0]).status) == ("failed", 1)
    assert lacks_of(record[0], evidence.verdicts) == lacks_of(good[0], conclude(*good))
    page = (tmp_path / "out/report.html").read_text()
    first = page.partition('<section id="requirements"')[0]
    assert all(text in first for text in ("National requirements: failed", "1 national scenario", "The &lt;red&gt;"))
    assert all(text in page for text in ("at least 1.5 A", "at most 1.8 A", "a margin of <b>-1.3 A</b>"))
    assert b"Lamp circuits,,The <red> lamp draws its current,fail" in matrix_csv(evidence)
    assert any("Measured values" in path.read_text() for path in (tmp_path / "out/allure-results").glob("*.json"))
    laboratory = laboratory_xhtml(evidence, "seal", date.today())
    assert "at least 1.5 A" in laboratory and pdf(laboratory).startswith(b"%PDF")


def test_in_an_ordinary_run_it_counts_and_a_requirement_with_no_scenario_is_not_run(good):
    other = OwnRequirement(id="NR.2", title="Forgotten")
    verdicts = conclude(*joined(good, measuring(0.2), own_requirements=(TITLED, other)))
    assert (verdicts.result, verdicts.national_result) == ("failed", None)
    assert [(row.id, row.verdict) for row in verdicts.requirements[-2:]] == [("NR.1", "fail"), ("NR.2", "not-run")]
    apart = conclude(*joined(good, measuring(1.6), own_requirements=(TITLED, other), certification=True))
    assert apart.national_result == "incomplete"
    assert conclude(*joined(good, measuring(1.6), certification=True)).national_result == "passed"


def test_a_rule_of_eulynx_that_a_national_scenario_sees_broken_is_a_warning(good):
    scenario = good[0].entries[2].scenario.model_copy(update={"id": "NR 2", "origin": "user"})
    with simulated_bench(reference_profile(CONFIGURATION), ["reports-twice"]) as bench:
        attempt = play(bench, scenario)
    assert of_eulynx(conclude(*joined(good, attempt, scenario))) != of_eulynx(conclude(*good))
    evidence = Evidence(*joined(good, attempt, scenario, certification=True))
    assert of_eulynx(evidence.verdicts) == of_eulynx(conclude(*good))
    assert evidence.verdicts.national_result == "failed"
    assert "In national scenarios (NR 2) the device broke Eu." in report_html(evidence)
    cited = (citation for name in requirements() for citation in evidence.citations[name])
    assert Verdict.FAIL not in {citation.finding.verdict for citation in cited}


@pytest.mark.parametrize(
    "values", [(0.0, None, 0.0), (3e-12, 1e-12, None), (-48.0, -50.0, -46.0), (1.7e308, -1.7e308, 0.0), (5e-324, 0, 0)]
)
def test_any_value_lies_within_its_plot(good, values):
    evidence = Evidence(*joined(good, measuring(*values)))
    [plot] = quantity_plots(evidence)
    assert all(LEFT < plot.x(value) < RIGHT for value in values if value is not None)
    assert 2 <= len(plot.ticks) <= 12


@pytest.mark.parametrize(
    ("listed", "problem"),
    [
        ('{id = "NR.1", title = "A"}', None),
        ('{id = "Eu.LS.734", title = "A"}', "is a requirement of EULYNX"),
        ('{id = "NR.1", title = "A"}, {id = "NR.1", title = "B"}', "listed twice"),
        ('{id = "NR.1"}', "title"),
    ],
)
def test_the_catalogue_is_copied_with_the_features(tmp_path, listed, problem):
    (given := tmp_path / "given").mkdir()
    (given / "requirements.toml").write_text(f'document = "D"\nrequirements = [{listed}]')
    if problem:
        with pytest.raises(UsageError, match=rf"given/requirements\.toml.*{problem}"):
            add_features([given], tmp_path / "copy")
    else:
        add_features([given], tmp_path / "copy")
        assert own_requirements(tmp_path / "copy") == (OwnRequirement(id="NR.1", title="A", document="D"),)
