"""Text from a device, a rig or a profile stays text in every format."""

import csv
import io
import json
from datetime import date
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from eulynx_model.text import printable
from eulynx_reports.views.escaping import cell, markdown
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.page import laboratory_xhtml
from eulynx_reports.views.html.pdf import pdf
from eulynx_reports.views.tables import matrix_csv, summary_markdown
from support.records import HOSTILE, hostile, write_record

SHOWN = printable(HOSTILE)


class Outline(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append((self.tags[-1] if self.tags else "", text))


@pytest.fixture(scope="module")
def poisoned(bad):
    return hostile(*bad)


@pytest.fixture(scope="module")
def folder(poisoned, tmp_path_factory):
    return write_record(tmp_path_factory.mktemp("hostile"), *poisoned)


def test_html_and_svg(folder):
    text = (folder / "report.html").read_text()
    page = Outline(text)
    assert (page.tags.count("script"), page.tags.count("img"), "onerror" in page.attributes) == (1, 0, False)
    assert "\x1b" not in text and "\u202e" not in text
    assert {tag for tag, words in page.texts if SHOWN in words} >= {"h1", "title", "td", "dd", "span"}
    plot = ElementTree.fromstring(text[text.index('<svg class="plot"') : text.index("</svg>") + 6])
    assert any(SHOWN in each.text for each in plot.iter("title"))


def test_xml(folder):
    failed = ElementTree.parse(folder / "junit.xml").find(".//testcase[failure]")
    assert SHOWN in failed.get("name")
    assert SHOWN in failed.find("failure").text


def test_allure_and_its_properties(folder):
    results = [json.loads(path.read_text()) for path in (folder / "allure-results").glob("*-result.json")]
    described = "".join(MarkdownIt().render(result.get("description", "")) for result in results)
    assert set(Outline(described).tags) == {"p", "strong"}
    assert SHOWN in "".join(words for _, words in Outline(described).texts)
    keys = [
        line.partition("=")[0] for line in (folder / "allure-results/environment.properties").read_text().splitlines()
    ]
    assert keys.count("Result") == 1
    chart = ElementTree.parse(next((folder / "allure-results").glob("*.svg")))
    assert {element.tag.partition("}")[2] for element in chart.iter()} <= {"svg", "style", "rect", "text", "path", "g"}
    assert "<script>" in "".join(chart.getroot().itertext())


def test_csv(poisoned):
    cells = [each for line in csv.reader(io.StringIO(matrix_csv(Evidence(*poisoned)).decode())) for each in line]
    assert f"'{SHOWN}" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "\t", "\r"))]
    assert [cell(each) for each in ("+1", " @x", "\t=1")] == ["'+1", "' @x", "\\t=1"]


def test_markdown(poisoned):
    page = Outline(MarkdownIt().enable(["table", "strikethrough"]).render(summary_markdown(Evidence(*poisoned), "0")))
    assert not {"a", "img", "script", "em", "s", "h1"} & set(page.tags)
    assert ("td", SHOWN) in page.texts
    assert markdown("http://a.example www.a.example @all #1") == r"http\://a.example www\.a.example \@all \#1"


def test_pdf(poisoned):
    xhtml = laboratory_xhtml(Evidence(*poisoned), "0", date.min)
    assert SHOWN in [each.text for each in ElementTree.fromstring(xhtml).iter("td")]
    made = pdf(xhtml)  # ReportLab would try to open the image of an `img` that reached it
    assert b"/Subtype /Image" not in made and b"/URI" not in made


def test_terminal(command, folder, passing, tmp_path):
    (tmp_path / "SHA256SUMS").touch()
    (tmp_path / "\x1b[2J\nOutcome      verified").touch()
    for words in (
        ("compare", passing, folder),
        ("verify", tmp_path),
        ("merge", passing, folder, "--out", tmp_path / "m"),
    ):
        said = command(*words)[1]
        assert "\\x1b" in said
        assert all(
            line.isprintable() and not line.startswith(("Result=", "Outcome      verified"))
            for line in said.split("\n")
        )
