"""The manual agrees with the code, and its examples run."""

import importlib
import re
import shlex
import subprocess
import sys

import pytest

from eulynx_runner.cli import make_parser
from eulynx_runner.features.reading import read_feature
from eulynx_steps.phrases import find
from support.generated_docs import PAGES, ROOT, refreshed
from support.playing import not_passed

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
WRITING = (ROOT / "docs/writing-scenarios.md").read_text()


def fenced(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.DOTALL | re.MULTILINE)


@each_page
def test_generated_parts_are_current(page):
    assert page.read_text() == refreshed(page.read_text()), "run tests/support/generated_docs.py"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings], (
                anchor
            )


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


@pytest.mark.parametrize("module", ["eulynx_conformance", "eulynx_conformance.scapy"])
def test_the_api_page_has_every_public_name(module):
    page = (ROOT / "docs/api.md").read_text()
    assert [name for name in importlib.import_module(module).__all__ if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.name not in ("CONTRIBUTING.md", "architecture.md")],
    ids=lambda page: page.name,
)
def test_examples_for_users_import_nothing_internal(page):
    imported = re.findall(r"^(?:from|import) (eulynx_\w+)", page.read_text(), flags=re.MULTILINE)
    assert set(imported) <= {"eulynx_conformance"}


def test_the_places_to_add_things_exist():
    section = (ROOT / "docs/architecture.md").read_text().partition("| To add |")[2].partition("\n## ")[0]
    places = re.findall(r"`(\w+)/([\w/.]+)`", section)
    assert len(places) > 15
    assert [(top, rest) for top, rest in places if not (ROOT / top / f"eulynx_{top}" / rest).exists()] == []


@pytest.mark.parametrize(
    "page", [each for each in PAGES if fenced(each.read_text(), "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path):
    (tmp_path / "example.py").write_text("\n".join(fenced(page.read_text(), "python")))
    result = subprocess.run([sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert result.returncode == 0, result.stderr


def test_command_lines_are_valid():
    parser, text = make_parser(), "\n".join(page.read_text() for page in PAGES).replace("\\\n", " ")
    lines = re.findall(
        r"^(?:\$ )?(?:\.venv/bin/)?eulynx-conformance ([^|&<>\n]*)",
        "\n".join(fenced(text, "(?:sh|console)")),
        re.MULTILINE,
    )
    assert len(lines) > 10
    for line in lines:
        assert parser.parse_args(shlex.split(line, comments=True)).main, line


def test_the_example_feature_passes(tmp_path):
    (tmp_path / "example.feature").write_text(fenced(WRITING, "gherkin")[0])
    [scenario] = read_feature(tmp_path, "example.feature", "user", "user")
    assert not_passed([scenario]) == {}


def test_the_example_phrases_are_steps():
    examples = re.findall(r"`([^`]+)`", WRITING.partition("| Purpose |")[2].partition("\n\n")[0])
    examples += re.findall(r'perform\(bench, "(.*)"\)', WRITING)
    assert len(examples) > 12
    assert [example for example in examples if find(example) is None] == []
