"""Reads a waiver file as people save it."""

import difflib
import re
from collections.abc import Collection, Iterable
from datetime import date, datetime
from pathlib import Path

from eulynx_model.base import Record
from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_toml
from eulynx_model.profile.validation import validated
from eulynx_model.waivers import Waiver
from eulynx_oracle.gaps import GAPS

_ISO_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]00:00(?::00)?Z?)?")


class _File(Record):
    waivers: tuple[Waiver, ...] = ()


def read_waivers(path: Path) -> tuple[Waiver, ...]:
    """Reads a waiver file. Raises UsageError, naming file, key and remedy."""
    document = read_toml(path)
    tables = [document.pop(key) for key in list(document) if key.strip().lower() in ("waiver", "waivers")]
    listed = [waiver for table in tables for waiver in (table if isinstance(table, list) else [table])]
    tidied = [_tidied(waiver, f"{path}: waivers[{number}]") for number, waiver in enumerate(listed)]
    return validated(_File, document | {"waivers": tidied}, path).waivers


def _tidied(table: object, place: str) -> object:
    if not isinstance(table, dict):
        return table
    return {
        key: _day(value, place)
        if key.strip().lower() == "expires"
        else " ".join(value.split())
        if isinstance(value, str)
        else value
        for key, value in table.items()
    }


def _day(value: object, place: str) -> date:
    """Reads a date that starts with its year: 01/02/2030 is one day in Berlin and another in Boston."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        if match := _ISO_DATE.fullmatch(str(value).strip()):
            return date(*map(int, match.groups()))
    except ValueError as error:
        raise UsageError(f"{place}.expires: {value!r} is no date: {error}") from None
    raise UsageError(f"{place}.expires: write {str(value)[:40]!r} as year-month-day, such as 2030-06-30")


def resolved(
    waivers: Iterable[Waiver],
    *,
    scenario: Collection[str],
    requirement: Collection[str],
    configuration: Collection[str],
) -> tuple[Waiver, ...]:
    """Returns the waivers with each name spelt as the run has it.

    One that names nothing there would never hold or go stale.
    """
    known = {"scenario": scenario, "requirement": requirement, "configuration": configuration, "gap": GAPS}
    return tuple(
        waiver.model_copy(update={key: _name(key, getattr(waiver, key), names) for key, names in known.items()})
        for waiver in waivers
    )


def _name(noun: str, given: str | None, names: Collection[str]) -> str | None:
    if given is None or given in names:
        return given
    if len(alike := {name for name in names if name.casefold() == given.casefold()}) == 1:
        return alike.pop()
    if noun == "gap":
        raise UsageError(f"a waiver names the gap {given!r}; choose from {', '.join(names)}")
    nearest = "".join(
        f"; did you mean {close_match!r}?" for close_match in difflib.get_close_matches(given, names, n=1)
    )
    raise UsageError(f"a waiver names the {noun} {given!r}, which this run does not have{nearest}")
