"""Reads a table from CSV or XLSX as people save it: with any separator, title rows, empty rows and any letter case."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_bytes, read_text
from eulynx_model.profile.spelling import folded, quoted, suggestion
from eulynx_model.profile.workbooks import Grid, Marked, Unreadable, read_workbook

MAX_ROWS = 20_000
MAX_COLUMNS = 256
_HEADER_WITHIN = 100
_SEPARATORS = ",;\t|"
_NOT_READ = re.compile(
    r"(comment|note|remark|description|commentaire|remarque)s?|(be|an)merkung(en)?|kommentare?|hinweise?|beschreibung"
    r"|merknad(er)?|opmerking(en)?|(lfd\.?_?)?(nr|no|pos)\.?|n\u00b0"
)
"""The folded headings of notes and running numbers."""
_OTHER_COLUMNS = "(under [signal.table], columns maps your headings to ours, and leave_out passes over a column)"
_OLD_WORKBOOK = bytes.fromhex("d0cf11e0")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(frozen=True)
class SheetRow:
    place: str
    """The file and the row's number in it, to start a message with."""
    cells: dict[str, str]
    """Those that are not empty, by column."""
    remark: str = ""
    """What a reader of the sheet would see and we do not heed, such as that the row is struck through."""


class Column(NamedTuple):
    heading: str
    texts: list[str]
    """Its cells that are not empty."""


@dataclass(frozen=True)
class Headings:
    """Says which column a heading stands for."""

    columns: Collection[str]
    required: Collection[str]
    aliases: Mapping[str, str]
    own: Mapping[str, str]
    """The user's headings. They go before ours, and the table must have each."""
    left_out: Collection[str]
    name_other: Callable[[Column, list[str]], str | None]
    """Is asked about each unknown column, with the names of the known ones."""

    @property
    def known(self) -> dict[str, str]:
        named = {**self.aliases, **{column: column for column in self.columns}}
        known = {folded(heading): column for heading, column in named.items()}
        return known | {folded(heading): column for heading, column in self.own.items()}


def read_table(path: Path, headings: Headings, *, sheet: str | None = None) -> list[SheetRow]:
    """Reads the rows below the header. Columns of notes and running numbers are left out. Raises UsageError."""
    known = headings.known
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
        remedy = f"add one with {', '.join(headings.columns)}; or give your own headings as columns in [signal.table]"
        raise UsageError(f"{source}: no row names the columns; {remedy}")
    titles = [_text(cell) for cell in grid[header]]
    body = {
        number: cells
        for number, cells in grid.items()
        if number > header and not _is_a_note(texts := [_text(cell) for cell in cells])
        if texts != titles  # a printed table repeats its header
    }
    names = _names(f"{source}, row {header}", list(_columns(titles, body)), headings)
    return [row for number, cells in body.items() if (row := _row(f"{source}, row {number}", names, cells)).cells]


def _is_a_note(texts: Sequence[str]) -> bool:
    return re.match(r"#(\s|$)", next(filter(None, texts), "#")) is not None


def _text(cell: str | Unreadable) -> str:
    if isinstance(cell, Unreadable):
        return "?"
    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ").strip()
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
    """Returns how many columns the likeliest header names, and its row.

    Of a header of two rows, as with "Lamps" above the lamps' names, that is the lower one.
    """
    rows = {
        number: {folded(_text(cell)) for cell in cells[:MAX_COLUMNS]} - {""}
        for number, cells in islice(grid.items(), _HEADER_WITHIN)
    }
    scores = {number: len(texts & known.keys()) for number, texts in rows.items()}
    best = max(scores, key=scores.__getitem__, default=0)
    while scores.get(best + 1, 0) >= 2 and len(rows[best + 1]) > len(rows[best]):
        best += 1
    return scores.get(best, 0), best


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


def _columns(titles: Sequence[str], body: Grid) -> Iterator[Column]:
    for position, title in enumerate(titles):
        texts = (_text(cells[position]) for cells in body.values() if position < len(cells))
        yield Column(title, list(filter(None, texts)))


def _names(place: str, columns: Sequence[Column], headings: Headings) -> list[str | None]:
    """Returns the name of each column: None if it is left out, and empty where it has no heading."""
    known, left_out = headings.known, set(map(folded, headings.left_out))
    present = [folded(column.heading) for column in columns]
    if lacking := [heading for heading in headings.own if folded(heading) not in present]:
        remedy = suggestion(lacking[0], [column.heading for column in columns if column.heading])
        raise UsageError(f"{place}: it has no heading {quoted(lacking[0])}, which [signal.table] names; {remedy}")
    others = [known[key] for key in present if key in known and key not in left_out]
    first = next((column for column in columns if column.texts), None)
    names: list[str | None] = []
    for key, column in zip(present, columns, strict=True):
        name = None if key in left_out else known.get(key)
        if not (name or key in left_out or column.heading.startswith("#") or _NOT_READ.fullmatch(key)):
            name = headings.name_other(column, others) if key else None
            if name is None and not (column is first and _is_running_number(column)):
                if key:
                    remedy = f"{suggestion(column.heading, headings.columns)} {_OTHER_COLUMNS}"
                    raise UsageError(f"{place}: there is no column {quoted(column.heading)}; {remedy}")
                name = ""
        if name and name in names:
            raise UsageError(f"{place}: two columns hold the {name}; keep one")
        names.append(name)
    if missing := [column for column in headings.required if column not in names]:
        raise UsageError(f"{place}: a column is missing; add {' and '.join(missing)}")
    return names


def _is_running_number(column: Column) -> bool:
    numbers = [int(match[1]) for text in column.texts if (match := re.fullmatch(r"([0-9]{1,6})\.?0?", text))]
    return len(numbers) == len(column.texts) > 1 and numbers == sorted(set(numbers))


def _row(place: str, names: Sequence[str | None], cells: Sequence[str | Unreadable]) -> SheetRow:
    values: dict[str, str] = {}
    remarks: dict[str, str] = {}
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
        if isinstance(cell, Marked):
            remarks[name] = cell.how
    if not remarks:
        return SheetRow(place, values)
    name, how = next(iter(remarks.items()))
    return SheetRow(place, values, f"{'the row' if len(remarks) == len(values) else quoted(values[name])} is {how}")
