"""Inputs of the kinds that the parsers once mishandled."""

import re

import pytest
from fuzz.samples import PROFILE

from eulynx_model.errors import UsageError
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_runner.features.reading import read_feature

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


def with_empty(key, folder):
    (folder / "p.toml").write_text(re.sub(rf'\b{key} = "[^"]*"', f'{key} = ""', dump_profile(PROFILE)))
    return load_profile(folder / "p.toml").signal


def test_an_empty_name_is_refused_or_is_none(tmp_path):
    with pytest.raises(UsageError, match=r"roles\.most_restrictive"):
        with_empty("most_restrictive", tmp_path)
    assert with_empty("aspect_2", tmp_path).roles.aspect_2 is None
    assert {aspect.degrades_to for aspect in with_empty("degrades_to", tmp_path).aspects} == {None}
