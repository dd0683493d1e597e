"""The table in docs/limits.md gives the limits that the code has."""

import pkgutil
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parent.parent / "docs/limits.md").read_text()
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in re.findall(r"(?m)^\| .*", PAGE)[1:]]
UNITS = {"": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}


@pytest.mark.parametrize(("what", "limit", "past", "constant"), ROWS, ids=[row[0] for row in ROWS])
def test_a_limit_is_the_constant(what, limit, past, constant):
    number, _, unit = limit.partition(" ")
    assert pkgutil.resolve_name(constant.strip("`")) == int(number.replace(",", "")) * UNITS[unit]


def test_the_table_was_found():
    assert len(ROWS) > 30
