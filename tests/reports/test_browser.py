"""report.html in headless Chromium and Firefox."""

import re
import shutil
import subprocess

import pytest

from eulynx_model.text import printable
from support.browser import chromium, firefox
from support.records import HOSTILE, bundle, hostile, write_record


@pytest.fixture(scope="module", params=[chromium, firefox], ids=["chromium", "firefox"])
def browser(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as page:
        yield page


@pytest.fixture
def page(browser):
    yield browser
    browser.resize(1280, 800)
    assert browser.requests == []
    assert browser.complaints == []


def test_three_clicks_lead_from_a_failed_requirement_to_the_offending_bytes(page, tmp_path):
    page.open(bundle(tmp_path, ["LS SD 2.1.1"], ["wrong-dark-byte"]) / "report.html")
    assert page.texts(".bad") == []
    page.click(".failures a", "Eu.SCI-LS.PDI.332")
    page.click(".go")
    page.click(".chart .fail .opens")
    assert page.texts(".panel .bad td")[:3] == ["51", "intentionally_dark", "00"]
    assert page.value("document.querySelector('.panel .bad').getBoundingClientRect().bottom < innerHeight")


def test_the_first_screen_says_device_editions_result_and_what_was_not_tested(page, failing):
    page.open(failing / "report.html")
    assert page.texts("h1, #result") == ["Reference device", "Failed"]
    assert "Eu.Doc.32" in page.texts(".editions")[0]
    assert "beyond any black-box test" in page.texts(".gaps")[0]
    assert page.value("document.querySelector('.editions').getBoundingClientRect().bottom < innerHeight")


def test_the_keyboard_alone_searches_and_reaches_the_bytes(page, failing):
    page.open(failing / "report.html", "#requirements/fail")
    assert set(page.texts("#requirements .row > summary .v")) == {"Fail"}
    page.press("/", *"800 ms interlocking change")
    assert "Eu.LS.734" in page.texts("#requirements .row > summary b")
    page.open(failing / "report.html", "#Eu.LS.734")
    page.press("Tab", "Tab", "Enter", "Enter")
    assert "basic_aspect" in page.texts(".panel")[0]


def test_the_search_takes_an_id_as_a_whole(page, failing):
    for text, expected in (
        ("ls sd 2.1", ["LS SD 2.1.1", "LS SD 2.1.4"]),
        ("Eu.LS.5251", ["LS SD 2.1.4"]),
        ("Eu.LS.525", []),
    ):
        page.open(failing / "report.html", "#scenarios")
        page.press("/", *text)
        assert page.texts("#scenarios .row > summary b") == expected


def test_the_search_takes_words_in_any_order_and_looks_behind_and_more(page, good, tmp_path):
    manifest, attempts = good
    entries = [
        manifest.entries[1].model_copy(
            update={"scenario": manifest.entries[1].scenario.model_copy(update={"id": f"XY {number}"})}
        )
        for number in range(1, 13)
    ]
    page.open(
        write_record(tmp_path, manifest.model_copy(update={"entries": (*manifest.entries, *entries)}), attempts)
        / "report.html",
        "#requirements",
    )
    page.press("/", *"xy 12 reported eu.ls.734")
    assert "Eu.LS.734" in page.texts("#requirements .row > summary b")
    assert "XY 12" not in page.value("document.getElementById('Eu.LS.734').textContent")


def test_each_count_opens_exactly_its_own_list(page, failing):
    page.open(failing / "report.html")
    counts = page.value("""[...document.querySelectorAll("#summary a")].filter(link => /^\\d/.test(link.text))
    .map(link => {
        link.click();
        const target = document.getElementById(location.hash.slice(1));
        const rows = document.querySelectorAll(".current .row:not([hidden])");
        const items = target?.querySelectorAll("li, tbody tr") ?? rows;
        return [link.hash, parseInt(link.textContent), items.length];
    })""")
    assert len(counts) > 25
    assert [count for count in counts if count[1] != count[2]] == []
    page.open(failing / "report.html", "#requirements/unpassed")
    assert set(page.texts("#requirements .row > summary .v")) == {"Fail", "Inconclusive", "Not run", "Not testable"}


def test_an_open_row_has_an_address_and_back_returns_to_the_place(page, failing):
    page.open(failing / "report.html", "#requirements/not-run")
    page.press("/", *"the")
    assert page.value("location.hash") == "#requirements/not-run?words=the"
    listed = page.texts("#requirements .row > summary b")
    page.click("#requirements .row > summary b", listed[60])
    assert page.value("location.hash") == f"#{listed[60]}"
    top = page.value("scrollY")
    page.click("nav a", "Timing")
    page.back()
    assert (page.texts("#requirements .row > summary b"), page.value("scrollY")) == (listed, top)
    assert top > 1000
    page.open(failing / "report.html", "#requirements/not-run?words=the")
    assert page.texts("#requirements .row > summary b") == listed


def test_a_requirements_measurements_can_be_sorted_and_lead_to_their_charts(page, failing):
    page.open(failing / "report.html", "#Eu.LS.734")
    page.click(".all-times")
    assert page.texts(".times[open] td a") == ["LS SD 2.1.4", "LS SD 2.1.1"]
    page.click(".times[open] button", "Time")
    assert page.texts(".times[open] td a") == ["LS SD 2.1.1", "LS SD 2.1.4"]
    page.click(".times[open] td a")
    assert page.value("document.activeElement.innerText") == "Msg_Indicated_Signal_Aspect('proceed-60')"
    steps, chart = (
        page.value(f"document.querySelector('#s2 {part}').getBoundingClientRect().toJSON()")
        for part in (".steps", ".chart")
    )
    assert steps["right"] < chart["left"] and chart["top"] < steps["bottom"]


def test_on_a_narrow_screen_nothing_covers_the_filters_or_the_focus(page, failing):
    uncovered = """(element => {
        const box = element.getClientRects()[0];
        return element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + 4));
    })"""
    page.resize(820, 600)
    page.open(failing / "report.html", "#Eu.LS.734")
    assert page.value(f"{uncovered}(document.querySelector('.current .filters input'))")
    for _ in range(4):
        page.press("Shift+Tab")
        assert page.value(f"{uncovered}(document.activeElement)")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_paper_gets_every_reason_and_each_failure_with_its_bytes_whatever_the_filters(page, failing):
    page.open(failing / "report.html", "#scenarios/pass")
    page.click("nav a", "Summary")
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=page.printed(), capture_output=True, check=True).stdout
    words = re.sub(r"\s+", " ", text.decode())
    for expected in ("binds the interlocking, not the device", "basic_aspect", "Independent of the device"):
        assert expected in words


def test_hostile_text_runs_nothing_and_fetches_nothing(page, bad, tmp_path):
    page.open(write_record(tmp_path, *hostile(*bad)) / "report.html")
    assert page.texts("h1") == [printable(HOSTILE)]
    page.click(".failures a", "Eu.LS.734")
    page.click(".go")
    assert page.texts(".heads b") == ["Interlocking", "Device", "Rig", "MDM"]


def test_the_rules_that_held_open_in_place(page, failing):
    page.open(failing / "report.html", "#s1")
    assert page.texts(".steps .panel") == []
    page.click(".held", "rules held")
    assert "Eu.SCI." in page.texts(".steps .panel")[0]
