"""report.html in headless Chromium."""

import pytest

from eulynx_model.text import printable
from support.browser import chromium
from support.records import HOSTILE, bundle, hostile, write_record


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("chromium")) as page:
        yield page


@pytest.fixture
def page(browser):
    yield browser
    assert [url.rpartition("/")[2] for url in browser.requests] == ["report.html"]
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


def test_paper_gets_every_part_and_each_failure_with_its_bytes(page, failing):
    page.open(failing / "report.html")
    page.call("Emulation.setEmulatedMedia", media="print")
    page.value("dispatchEvent(new Event('beforeprint'))")
    sections, panels = page.texts("section"), page.texts(".panel")
    page.call("Emulation.setEmulatedMedia", media="")
    assert len(sections) == 7
    assert "Msg_Indicated_Signal_Aspect" in panels[0]


def test_hostile_text_runs_nothing_and_fetches_nothing(page, bad, tmp_path):
    page.open(write_record(tmp_path, *hostile(*bad)) / "report.html")
    assert page.texts("h1") == [printable(HOSTILE)]
    page.click(".failures a", "Eu.LS.734")
    page.click(".go")
    assert page.texts(".heads b") == ["Interlocking", "Device", "Rig", "MDM"]
