"""`aspects = "FILE"` in `[signal]`: the aspect table from CSV or XLSX, one aspect a row."""

import re
from pathlib import Path
from typing import Any

from eulynx_model.errors import UsageError
from eulynx_model.profile.signal import Aspect
from eulynx_model.profile.spelling import quoted
from eulynx_model.profile.tables import SheetRow, read_table
from eulynx_model.profile.validation import validated

BYTE_COLUMNS = ("basic_aspect", "extension", "speed", "speed_announcement", "direction", "direction_announcement")
"""In place of `vector`, each of its bytes may have a column."""
COLUMNS = (*Aspect.model_fields, *BYTE_COLUMNS)
_ALIASES = {"aspect": "name", "aspect name": "name", "signal vector": "vector"} | {
    f"byte {number}": column for number, column in enumerate(BYTE_COLUMNS, 43)
}
_NOTHING = ("-", "\u2013", "\u2014", "n/a", "none", "null")
_RETYPE = 'format the column as text and type it again with spaces, as in "01 FF FF FF FF FF"'


def read_aspects(reference: str, folder: Path) -> list[dict[str, Any]]:
    """Reads the aspect table.

    `reference` is a file, and for a workbook perhaps `#` and a sheet. Raises UsageError, naming the row.
    """
    parts = re.fullmatch(r"(.*\.xls[xm])#(.+)", reference, re.IGNORECASE)
    name, sheet = parts.groups() if parts else (reference, None)
    path = folder / Path(name).expanduser()
    rows = read_table(path, COLUMNS, ["name"], aliases=_ALIASES, sheet=sheet)
    if not rows:
        raise UsageError(f"{path}: the table has no aspects; add a row for each below the header")
    return [validated(Aspect, _aspect(row), row.place).model_dump(mode="json") for row in rows]


def _aspect(row: SheetRow) -> dict[str, object]:
    aspect: dict[str, object] = {"vector": _vector(row)}
    for column, text in row.cells.items():
        if column != "name" and text.lower() in _NOTHING:
            continue
        match column:
            case "name" | "degrades_to":
                aspect[column] = text
            case "lamps" | "flashing" | "no_more_permissive_than":
                aspect[column] = _split(text, r"[,;|+\n]")
            case "outputs":
                aspect[column] = _pairs(row, column, text.replace(";", ","))
            case "degradation_rules":
                aspect[column] = [_pairs(row, column, rule) for rule in _split(text, r"[;|\n]")]
            case "route_rules":
                aspect[column] = [_route_rule(_pairs(row, column, rule)) for rule in _split(text, r"[;|\n]")]
    return aspect


def _vector(row: SheetRow) -> str:
    cells = row.cells
    if "vector" in cells:
        if not cells.keys().isdisjoint(BYTE_COLUMNS):
            raise UsageError(f"{row.place}: it gives both the vector and single bytes of it; keep one")
        return _restored(row, cells["vector"].removeprefix("'"))
    if missing := [column for column in BYTE_COLUMNS if column not in cells]:
        lacking = "vector" if len(missing) == len(BYTE_COLUMNS) else missing[0]
        remedy = 'write all six bytes, with FF for a part that shows nothing; if the row is a note, start it with "# "'
        raise UsageError(f"{row.place}: {lacking}: this is missing; {remedy}")
    # Every byte is hexadecimal, so a spreadsheet that took one for a number has only dropped its zero.
    return " ".join(re.sub(r"^0[xX]|\.0$", "", cells[column]).zfill(2) for column in BYTE_COLUMNS)


def _restored(row: SheetRow, text: str) -> str:
    """Restores a vector's leading zero.

    A spreadsheet takes 010203040506 for a number and drops its zero. It does the same to 0102030405E2.
    """
    if re.fullmatch(r"\d{10}[1-9](\.0)?", text):  # the last digit shows that no exponent was applied
        return "0" + text[:11]
    if re.fullmatch(r"\d{1,11}(\.0)?|\d+([.,]\d+)?[eE][+-]\d+|\d+[.,]\d+", text):
        raise UsageError(f"{row.place}: vector: a spreadsheet has turned this into the number {text}; {_RETYPE}")
    return text


def _split(text: str, separators: str) -> list[str]:
    return [part.strip() for part in re.split(separators, text) if part.strip()]


def _pairs(row: SheetRow, column: str, text: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in _split(text, r"[,\n]"):
        key, _, value = (side.strip() for side in pair.partition("="))
        if not (key and value) or key in pairs:
            raise UsageError(f"{row.place}: {column}: cannot read {quoted(pair)}; write key=value, with each key once")
        pairs[key] = value
    return pairs


def _route_rule(pairs: dict[str, str]) -> dict[str, object]:
    route: dict[str, object] = {key: value for key, value in pairs.items() if key.lower() == "route"}
    return route | {"outputs": {key: value for key, value in pairs.items() if key not in route}}
