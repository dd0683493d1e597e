"""Nothing in a user's feature file is left out in silence, and valid Gherkin is read."""

import json
import re

import pytest

from eulynx_model.errors import UsageError
from eulynx_runner.features.user_features import add_features
from support.program import run_program

GIVEN, WHEN = "Given the signal is operational", "When the interlocking commands aspect 1"
THEN = "Then the signal shows aspect 1"
STEPS = f"{GIVEN}\n{WHEN}\n{THEN}\n"
SOUND = f"Scenario: NR 9 Sound\n{STEPS}"
GERMAN = "Angenommen the signal is operational\nDann it sends nothing else\n"
OUTLINE = f"Feature: f\nScenario Outline: NR 1 x\n{GIVEN}\nThen the signal shows <a>\nExamples:\n"


@pytest.fixture
def read(tmp_path):
    def scenarios(text, name="own.feature"):
        (tmp_path / "given").mkdir(exist_ok=True)
        (tmp_path / "given" / name).write_text(text, encoding="utf-8")
        return add_features([tmp_path / "given"], tmp_path / "copy")

    return scenarios


REFUSED = {
    "twice in German": (f"# language: de\nFunktion: f\nSzenario: A\n{GERMAN}Beispiel: A\n{GERMAN}", 6, "two scenarios"),
    "twice in two rules": (f"Feature: f\nRule: a\n{SOUND}Rule: b\n{SOUND}", 8, "here and in line 3"),
    "no colon": (f"Feature: f\nScenario NR 1 x\n{STEPS}{SOUND}", 2, 'exactly with "Scenario:"'),
    "no colon and no ID": (f"Feature: f\nScenario of ours\n{STEPS}{SOUND}", 3, "check the heading above"),
    "misspelt": (f"Feature: f\n\n# a comment\nSenario: x\nGiven ours\n{SOUND}", 4, '"Scenario:"'),
    "lower case": (f"Feature: f\nRule: r\nscenario outline: x\n{STEPS}{SOUND}", 3, '"Scenario Outline:"'),
    "space before the colon": (f"Feature: f\nScenario : x\n{STEPS}", 2, '"Scenario:"'),
    "English in German": (f"# language: de\nFunktion: f\nScenario: x\n{STEPS}", 3, '"Szenario:"'),
    "background": (f"Feature: f\nBackground\n{GIVEN}\n{SOUND}", 2, '"Background:"'),
    "no heading": (f"Feature: f\nWhen ours acts\nThen ours checks\n{SOUND}", 3, "free text"),
    "swallowed by a background": (f"Feature: f\nBackground:\nScenario NR 1 x\n{STEPS}", 3, '"Scenario:"'),
    "bullets": (f"Feature: f\n- Scenario: x\n- {GIVEN}\n{SOUND}", 2, '"Scenario:"'),
    "numbered step": (f"Feature: f\nScenario: x\n1. {GIVEN}\n{STEPS}", 3, "its keyword"),
    "step as a name": (f"Feature: f\nBackground: {GIVEN}\n{SOUND}", 2, "is read as a name"),
    "rule without a scenario": (f"Feature: f\n{SOUND}Rule: r\nBackground:\n{GIVEN}\n", 6, "no scenario"),
    "after steps": (f"Feature: f\n{SOUND}Scenario NR 1 x\n{STEPS}", 6, "cannot stand here"),
    "first keyword": (f"Feature: f\nScenario: x\nGivn the signal is operational\n{THEN}", 3, "check its keyword"),
    "keyword with a colon": (f"Feature: f\nScenario: x\nGIVEN: the signal is operational\n{THEN}", 3, "its keyword"),
    "hard space": (f"Feature: f\nScenario: x\nGiven\u00a0the signal is operational\n{THEN}", 3, "its keyword"),
    "no keyword": (f"Feature: f\nScenario: x\nthe signal is operational\n{THEN}", 3, "starts with a keyword"),
    "table": (f"Feature: f\n{SOUND}| red | lit |\n", 5, "takes no table or doc string"),
    "empty doc string": (f'Feature: f\nBackground:\n{GIVEN}\n"""\n"""\n{SOUND}', 3, "takes no table or doc string"),
    "examples without a table": (f"{OUTLINE}| a |\n| aspect 1 |\nExamples:\na |\naspect 2 |\n", 8, "no rows"),
    "column twice": (f"{OUTLINE}| a | a |\n| aspect 1 | aspect 2 |\n", 6, "two columns are named 'a'"),
    "open row": (f"{OUTLINE}| a |\n| aspect 1 | aspect 2\n", 7, "'aspect 2' stands after the row's last"),
    "language": ("# language: xx\nFeature: f\n", 1, "Language not supported"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_would_not_run_is_refused_with_its_line(read, case):
    text, line, said = REFUSED[case]
    with pytest.raises(UsageError, match=rf"given.own\.feature:{line}: .*{re.escape(said)}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "count", "said"),
    [
        ("# to be written\n", 0, "own.feature: it has no scenario, and is skipped"),
        ("Feature: f\n", 0, "own.feature: it has no scenario"),
        (f"Feature: f\nWhen a lamp fails, the driver stops.\n{SOUND}", 1, "own.feature:2: 'When a lamp fails"),
        (f"{OUTLINE}| a | lamp |\n| aspect 1 | red | # why\n", 1, "own.feature:6: no step uses <lamp>"),
    ],
)
def test_what_may_be_meant_gives_a_note(read, capsys, text, count, said):
    assert len(read(text)) == count
    assert said in capsys.readouterr().err


def test_a_file_is_not_passed_over_for_its_name(read, capsys):
    assert len(read(f"Feature: f\n{SOUND}", "A.FEATURE")) == len(read("Feature: g\n", "b.feature.txt")) == 1
    assert "b.feature.txt: its name does not end in .feature" in capsys.readouterr().err


def test_prose_is_left_alone(read, capsys):
    prose = "Scenarios of our network.\nThe rules are old.\n* a list\nExamples of faults follow.\n| a | table |\n"
    assert len(read(f"Feature: f\n{prose}Scenario: x\nThe driver sees that it sends nothing else\n{STEPS}")) == 1
    assert capsys.readouterr().err == ""


def test_a_first_conjunction_continues_the_background(read):
    then = "the signal shows aspect 1"
    text = (
        f"Feature: f\nBackground:\n* the signal is operational\nScenario: A\nAnd {then}\n{WHEN}\n"
        f"Rule: r\nBackground:\n{WHEN}\n{THEN}\nScenario: B\nBut it sends nothing else\n"
    )
    first, second = read(text)
    assert first.steps == (GIVEN, f"And {then}", WHEN)
    assert second.steps == (GIVEN, WHEN, THEN, "And it sends nothing else")


OWN_STEPS = """
from pytest_bdd import given

@given("a table that is read")
def _(datatable):
    assert datatable == [["a"]]

@given("a table that is not read")
def _():
    pass
"""


def test_a_run_binds_each_scenario_as_it_was_read(tmp_path):
    """Two of the headings give one name to pytest, and pytest-bdd's own parser refuses the first And."""
    (tmp_path / "own").mkdir()
    (tmp_path / "own/steps.py").write_text(OWN_STEPS)
    (tmp_path / "own/own.feature").write_text(
        f"Feature: f\nBackground:\n{GIVEN}\n"
        f"Scenario: a b\nAnd a table that is read\n| a |\n{WHEN}\n{THEN}\n"
        f"Scenario: a_b\nAnd a table that is not read\n| a |\n{WHEN}\n{THEN}\n"
    )
    run_program("run", "--features", tmp_path / "own", "--select", "user", "--out", tmp_path / "out")
    scenarios = json.loads((tmp_path / "out/verdicts.json").read_text())["scenarios"]
    reasons = {scenario["id"]: scenario["reason"] or "" for scenario in scenarios if scenario["selected"]}
    assert reasons.keys() == {"a b", "a_b"}
    assert "has no argument `datatable`" in reasons["a_b"] and "datatable" not in reasons["a b"]
