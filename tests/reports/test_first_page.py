"""The first page says the same in every view, and its counts are true."""

import html
import json
import re
from datetime import date

from markdown_it import MarkdownIt

from eulynx_oracle.catalogue import requirements
from eulynx_reports.views.allure.results import results
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import laboratory_xhtml, report_html
from eulynx_reports.views.overview import Overview
from eulynx_reports.views.tables import summary_markdown
from support.records import FEW, record


def first_pages(evidence):
    overall = json.loads(next(results(evidence))[1])
    pages = (
        report_html(evidence).partition('<section id="summary"')[2].partition("</section>")[0],
        laboratory_xhtml(evidence, "seal", date.min).partition("<hr/>")[0],
        MarkdownIt().render(summary_markdown(evidence, "seal")),
        overall["statusDetails"]["message"] + MarkdownIt().render(overall["description"]),
    )
    return [html.unescape(re.sub(r"<[^>]*>", "", page)) for page in pages]


def test_all_four_views_say_the_same(bad):
    evidence = Evidence(*bad)
    evidence.verdicts = evidence.verdicts.model_copy(update={"disclaimed": ()})
    assert not any(re.search("does not claim|run lacks", page) for page in first_pages(evidence))
    added = {"disclaimed": ("It has no indicator.",), "certification_lacks": ("No operator is named.",)}
    evidence.verdicts = evidence.verdicts.model_copy(update=added)
    facts = (
        "1 requirement failed, in 1 scenario.",
        "It has no indicator.",
        "It is no evidence about a product.",
        "No operator is named.",
        "Eu.LS.734 A change of state is reported to the interlocking within 800 ms (1 scenario)",
        "0 of the 7 diagrams of Eu.Doc.120 passed",
        "transitions taken",
        "boot_s = 0.6 (default 60)",
        "The rig 'reference' is declared independent of the device",
        "Eu.Doc.32 4.3 (0.A)",
        "timers.no_maintenance_s = ",
        "(settling 0 ms, resolution 0 ms)",
        "stop: red",
        "In fallback: ",
    )
    for page in first_pages(evidence):
        assert [fact for fact in facts if fact not in page] == []
        assert 0 < page.index(facts[1]) - page.index(facts[0]) < 100


def test_requirements_and_info_rows_are_counted_apart(good):
    totals = {tally.name: sum(tally.counts.values()) for tally in Overview(Evidence(*good)).tallies}
    types = [requirement.type for requirement in requirements().values()]
    assert totals == {"Requirements": types.count("Req"), "Info rows": types.count("Info"), "Scenarios": 3}


def test_all_that_rest_on_missing_documents_are_counted_so(good):
    evidence = Evidence(*good)
    listed = Overview(evidence).listings["requirements"]["Req-unheld"].numbers
    assert listed == [
        number
        for number, outcome in enumerate(evidence.verdicts.requirements, 1)
        if requirements()[outcome.id].rests_on and outcome.verdict == "not-run"
    ]
    assert any(requirements()[evidence.verdicts.requirements[number - 1].id].untestable for number in listed)


def test_a_scenario_that_stopped_at_its_given_did_not_run_in_full(good):
    stopped = record(FEW[2:], ["ignores-commands"])[1]
    notices = dict(Overview(Evidence(good[0], [*good[1][:2], *stopped])).notices)
    assert notices["Partial run"] == "2 of the 3 scenarios that apply were run in full."


def test_what_no_configuration_has_stands_beside_the_result(good):
    manifest, attempts = good
    first, *others = manifest.entries
    asking = first.scenario.model_copy(update={"conditions": ("neighbours",)})
    entries = (first.model_copy(update={"scenario": asking}), *others)
    for page in first_pages(Evidence(manifest.model_copy(update={"entries": entries}), attempts)):
        assert "since no configuration has it: a device with several signals" in page
