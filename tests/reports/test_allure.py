"""The Allure results, and the page that Allure renders of them."""

import csv
import json
import re

import pytest

from eulynx_reports.views.allure import page as allure_page
from eulynx_reports.views.allure.results import address_of, results
from eulynx_reports.views.evidence import Evidence
from eulynx_runner.cli import main
from support.browser import chromium
from support.records import CONFIGURATION

LATE = f"Scenarios / LS SD 2.1.4 / {CONFIGURATION}"


def made(whole):
    files = {name.partition("/")[2]: contents.decode() for name, contents in results(Evidence(*whole))}
    parsed = (json.loads(text) for name, text in files.items() if name.endswith("-result.json"))
    return {result["fullName"]: result for result in parsed}, files


def test_each_attachment_has_a_file_of_its_own(bad):
    by_name, files = made(bad)
    sources = re.findall(r'"source": "([^"]+)"', json.dumps(by_name))
    assert sorted(sources) == sorted(name for name in files if "-attachment." in name)


def test_requirements_and_scenarios_link_to_each_other(bad):
    by_name, _ = made(bad)
    names = {address_of(name): name for name in by_name}
    links = {(name, names[link["url"]]) for name, result in by_name.items() for link in result.get("links", ())}
    across = {pair for pair in links if any(name.startswith("Scenarios") for name in pair)}
    assert (LATE, "Requirements / Eu.LS.734") in across
    assert across == {(target, source) for source, target in across}


def test_a_requirement_has_its_failures_then_its_worst_time_and_all_findings(bad):
    by_name, files = made(bad)
    late = by_name["Requirements / Eu.LS.734"]
    assert late["steps"][0]["name"].startswith("LS SD 2.1.4 ")
    assert re.match(r"Worst of 2 measured: 8\d\d", late["steps"][-1]["name"])
    table = csv.DictReader(files[late["attachments"][0]["source"]].splitlines())
    assert {(line["Verdict"], line["Scenario"]) for line in table} == {("fail", "LS SD 2.1.4"), ("pass", "LS SD 2.1.1")}


def test_what_is_not_testable_is_told_from_what_was_not_run(good):
    by_name, files = made(good)
    categories = json.loads(files["categories.json"])
    for outcome in Evidence(*good).verdicts.requirements:
        if outcome.verdict == "not-run":
            message = by_name[f"Requirements / {outcome.id}"]["statusDetails"]["message"]
            matching = [category["name"] for category in categories if re.fullmatch(category["messageRegex"], message)]
            assert matching == ["Not run" if outcome.testable else "Not testable"]


def test_a_partial_run_in_which_nothing_failed_does_not_look_complete(good):
    assert [name for name, result in made(good)[0].items() if result["status"] == "broken"] == ["Overall result"]


@pytest.mark.skipif(not allure_page.find_allure(), reason="Allure's renderer is not installed")
def test_the_rendered_page_has_every_attachment_its_history_and_links_that_work(passing, failing, tmp_path):
    assert main(["report", str(failing), "--only", "allure", "--history", str(passing), "--out", str(tmp_path)]) == 0
    text = (tmp_path / "allure.html").read_text()
    assert "Content-Security-Policy" in text and "googletagmanager" not in text
    rendered = allure_page.rendered_results(text)
    written = len(list(failing.glob("allure-results/*-attachment.*")))
    assert list(allure_page.attachments_present(text, rendered)) == [True] * written
    assert not any(allure_page.attachments_present(text.replace("data/attachments/", "data/lost/"), rendered))
    (late,) = (result for result in rendered if result["fullName"] == LATE)
    assert [earlier["status"] for earlier in late["history"]] == ["passed"]

    with chromium(tmp_path / "chromium") as page:
        page.open(tmp_path / "allure.html")
        page.wait_for('[data-testid="test-result-description"]')
        assert page.texts('[data-testid="test-result-info-title"]') == ["Overall result: failed"]
        page.open(tmp_path / "allure.html", f"#{late['id']}")
        page.wait_for('[data-testid="test-result-meta-link"]')
        page.click('[data-testid="test-result-meta-link"]', "Eu.LS.734")
        (requirement,) = (result for result in rendered if result["fullName"] == "Requirements / Eu.LS.734")
        assert page.value("location.hash") == f"#{requirement['id']}"
