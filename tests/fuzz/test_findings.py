"""Inputs of the kinds that the parsers once mishandled."""

import pytest

from eulynx_model.errors import UsageError
from eulynx_runner.scenarios import read_feature

STEP = "    Then it sends nothing else\n"


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        (f"  Scenario:\n{STEP}", "has no name"),
        (f"  Scenario Outline: Many\n{STEP * 300}    Examples:\n" + "      | case |\n" * 300, "more than 50000 steps"),
    ],
    ids=["nameless", "endless"],
)
def test_a_feature_file_is_refused(tmp_path, body, problem):
    (tmp_path / "own.feature").write_text(f"Feature: Own\n{body}")
    with pytest.raises(UsageError, match=problem):
        read_feature(tmp_path, "own.feature", "user", "user")
