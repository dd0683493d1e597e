"""Reads a table from CSV or XLSX as people save it: with any separator, title rows, empty rows and any letter case."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_bytes, read_text
from eulynx_model.profile.spelling import folded, quoted, suggestion
from eulynx_model.profile.workbooks import Grid, Unreadable, read_workbook

MAX_ROWS = 20_000
MAX_COLUMNS = 256
_HEADER_WITHIN = 100
_SEPARATORS = ",;\t|"
_NOTES = ("comment", "comments", "note", "notes", "remark", "remarks", "description")
_OLD_WORKBOOK = bytes.fromhex("d0cf11e0")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(frozen=True)
class SheetRow:
    place: str
    """The file and the row's number in it, to start a message with."""
    cells: dict[str, str]
    """Those that are not empty, by column."""


def read_table(
    path: Path,
    columns: Collection[str],
    required: Collection[str],
    *,
    aliases: Mapping[str, str] = {},
    sheet: str | None = None,
) -> list[SheetRow]:
    """Reads the rows below the header.

    `aliases` are other headings for `columns`. Columns of notes are left out. Raises UsageError.
    """
    known = {
        folded(heading): column for heading, column in {**aliases, **{column: column for column in columns}}.items()
    }
    data = read_bytes(path)
    if data.startswith(_OLD_WORKBOOK):
        raise UsageError(f"{path}: this is an old .xls file, or has a password; save it as plain .xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        source, grid = _sheet_of(path, read_workbook(path, data), sheet, known)
    else:
        text = read_text(path)
        separator = max(_SEPARATORS, key=lambda candidate: _header_of(_beginning(text, candidate), known)[0])
        source, grid = str(path), _records(path, text, separator)
    matches, header = _header_of(grid, known)
    if not matches:
        raise UsageError(f"{source}: no row names the columns; add one with {', '.join(columns)}")
    names = _columns(f"{source}, row {header}", grid[header], known, columns, required)
    headings = [_text(cell) for cell in grid[header]]
    return [
        row
        for number, cells in grid.items()
        if number > header and [_text(cell) for cell in cells] != headings  # a printed table repeats its header
        if (row := _row(f"{source}, row {number}", names, cells)).cells
    ]


def _text(cell: str | Unreadable) -> str:
    if isinstance(cell, Unreadable):
        return "?"
    text = _INVISIBLE.sub("", cell).replace("\u00a0", " ").strip()
    kept_as_text = re.fullmatch(r'="(.*)"', text)  # how a CSV file keeps Excel from making a number of it
    return kept_as_text[1] if kept_as_text else text


def _reader(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t", strict=strict)


def _beginning(text: str, separator: str) -> Grid:
    try:
        return dict(enumerate(islice(_reader(text[:100_000], separator, strict=False), _HEADER_WITHIN), 1))
    except csv.Error:
        return {}


def _records(path: Path, text: str, separator: str) -> Grid:
    # Spaces after a closing quote are harmless. A quote that is never closed would swallow the rows after it.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    grid: dict[int, Sequence[str]] = {}
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator, strict=True), 1):
            if any(cell.strip() for cell in cells):
                grid[number] = cells
            if len(grid) > MAX_ROWS or any(cells[MAX_COLUMNS:]):
                raise UsageError(f"{path}: it has more than {MAX_ROWS} rows or {MAX_COLUMNS} columns; shorten it")
    except csv.Error as error:
        raise UsageError(f"{path}, row {number + 1}: this is not CSV ({error}); check its quotes") from None
    return grid


def _header_of(grid: Grid, known: Mapping[str, str]) -> tuple[int, int]:
    """Returns how many columns the likeliest header names, and its row."""
    scores = (
        (len({folded(_text(cell)) for cell in cells[:MAX_COLUMNS]} & known.keys()), number)
        for number, cells in islice(grid.items(), _HEADER_WITHIN)
    )
    return max(scores, key=lambda score: score[0], default=(0, 0))


def _sheet_of(path: Path, sheets: Mapping[str, Grid], wanted: str | None, known: Mapping[str, str]) -> tuple[str, Grid]:
    if wanted:
        names = [name for name in sheets if folded(name) == folded(wanted)]
    else:
        scores = {name: _header_of(grid, known)[0] for name, grid in sheets.items()}
        names = [name for name in sheets if scores[name] >= 2] or sorted(sheets, key=lambda name: -scores[name])[:1]
    if not names:
        raise UsageError(f"{path}: there is no sheet {quoted(wanted)}; {suggestion(wanted or '', sheets)}")
    if len(names) > 1:
        choice = f"{path.name}#{names[0]}"
        raise UsageError(f"{path}: the sheets {', '.join(names)} each hold such a table; name one, as in {choice!r}")
    return f"{path}, sheet {names[0]!r}", sheets[names[0]]


def _columns(
    place: str,
    header: Sequence[str | Unreadable],
    known: Mapping[str, str],
    columns: Collection[str],
    required: Collection[str],
) -> list[str | None]:
    """Returns the name of each column: None for notes, and empty where it has no heading."""
    names: list[str | None] = []
    for heading in map(_text, header):
        name = known.get(folded(heading), None if heading else "")
        if name is None and folded(heading) not in _NOTES and not heading.startswith("#"):
            remedy = f"{suggestion(heading, columns)} (a column whose heading starts with # is left out)"
            raise UsageError(f"{place}: there is no column {quoted(heading)}; {remedy}")
        if name and name in names:
            raise UsageError(f"{place}: two columns hold the {name}; keep one")
        names.append(name)
    if missing := [column for column in required if column not in names]:
        raise UsageError(f"{place}: a column is missing; add {' and '.join(missing)}")
    return names


def _row(place: str, names: Sequence[str | None], cells: Sequence[str | Unreadable]) -> SheetRow:
    filled = [text for text in map(_text, cells) if text]
    values: dict[str, str] = {}
    if not filled or re.match(r"#(\s|$)", filled[0]):
        return SheetRow(place, values)
    for position, cell in enumerate(cells):
        name, text = names[position] if position < len(names) else "", _text(cell)
        if name is None or not text:
            continue
        if not name:
            remedy = "give the column a heading, or put a cell that holds the separator in quotes"
            raise UsageError(f"{place}: {quoted(text)} stands in column {position + 1}, which has no heading; {remedy}")
        if isinstance(cell, Unreadable):
            raise UsageError(f"{place}: {name}: {cell.problem}")
        values[name] = text
    return SheetRow(place, values)
