"""The cells of an XLSX workbook, as the text that was typed into them, where that can still be known."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eulynx_model.errors import UsageError

MAX_UNPACKED_BYTES = 4 << 20
MAX_SPANNED_CELLS = 50_000
_MAX_COLUMNS = 256
_RANGE = re.compile(rb"""<(?:\w+:)?(?:mergeCell|hyperlink)\b[^<>]*?\bref\s*=\s*["']([^"']*)""")
_RETYPE = "format the column as text and type the cell again"


@dataclass(frozen=True)
class Unreadable:
    """A cell whose meaning is lost. That is an error only if its column is used."""

    problem: str


class Marked(str):
    """A cell that a reader of the sheet would not take as it stands."""

    how: str


Grid = Mapping[int, Sequence[str | Unreadable]]
"""The rows that are not empty, in order, by their numbers."""


def read_workbook(path: Path, data: bytes) -> dict[str, Grid]:
    """Reads every sheet, by its name. Raises UsageError."""
    import openpyxl

    try:
        _check_size(path, data)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=computed, rich_text=not computed)
                for computed in (True, False)
            )
        return {sheet.title: _grid(path, sheet, formulas[sheet.title]) for sheet in values.worksheets}
    except UsageError:
        raise
    except Exception:  # a damaged file makes openpyxl raise almost anything
        raise UsageError(f"{path}: this is no XLSX workbook, or a damaged one; save it again as .xlsx or CSV") from None


def _check_size(path: Path, data: bytes) -> None:
    """Refuses a workbook that would take too much memory.

    A small file can unpack to gigabytes, and openpyxl makes an object for each cell of a merged range.
    """
    from openpyxl.utils import range_boundaries

    too_large = UsageError(f"{path}: the workbook is too large; copy the table alone into a new one, or save it as CSV")
    spanned = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large
        for content in map(archive.read, archive.infolist()):
            content = content.replace(b"\0", b"")  # XML may be in UTF-16
            if b"<!ENTITY" in content:
                raise UsageError(f"{path}: it defines XML entities, which no spreadsheet does; save it again")
            for reference in _RANGE.findall(content):
                left, top, right, bottom = range_boundaries(reference.decode())
                spanned += (abs(right - left) + 1) * (abs(bottom - top) + 1)
    if spanned > MAX_SPANNED_CELLS:
        raise too_large


def _grid(path: Path, sheet: Any, formulas: Any) -> Grid:
    # The public iterators would fill in every cell up to the last one that has a format, which can be millions.
    cells = {place: _text(cell, formulas._cells.get(place)) for place, cell in sheet._cells.items()}
    for (row, column), text in cells.items():
        if text and isinstance(text, str) and (how := _marking(formulas, row, column)):
            cells[row, column] = marked = Marked(text)
            marked.how = how
    for merged in sheet.merged_cells.ranges:  # a cell that spans rows speaks for each of them
        for row in range(merged.min_row, merged.max_row + 1):
            cells[row, merged.min_col] = cells.get((merged.min_row, merged.min_col), "")
    grid: dict[int, list[str | Unreadable]] = {}
    for (row, column), text in sorted((item for item in cells.items() if item[1]), key=lambda item: item[0]):
        if column > _MAX_COLUMNS:
            raise UsageError(f"{path}: the sheet {sheet.title!r} has more than {_MAX_COLUMNS} columns; shorten it")
        line = grid.setdefault(row, [])
        line += [""] * (column - 1 - len(line)) + [text]
    return grid


def _marking(sheet: Any, row: int, column: int) -> str | None:
    if (cell := sheet._cells.get((row, column))) is None:
        return None
    runs = cell.value if isinstance(cell.value, list) else ()  # text in several fonts
    if cell.font.strike or any(getattr(getattr(run, "font", None), "strike", False) for run in runs):
        return "struck through"
    return "hidden" if row in sheet.row_dimensions and sheet.row_dimensions[row].hidden else None


def _text(cell: Any, as_formula: Any) -> str | Unreadable:
    value = cell.value
    if value is None:
        never_computed = as_formula is not None and as_formula.data_type == "f" and cell.data_type not in ("s", "str")
        return Unreadable("its formula has no result; open the workbook and save it again") if never_computed else ""
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}; mend its formula")
    if isinstance(value, str | bool):
        return str(value)
    if not isinstance(value, int | float):
        return Unreadable(f"the spreadsheet has turned this into a date or time ({value}); {_RETYPE}")
    if value != int(value) or abs(value) >= 10**15:
        return Unreadable(f"the spreadsheet has turned this into the number {value}; {_RETYPE}")
    return str(int(value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
