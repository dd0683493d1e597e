"""`aspects = "FILE"` in `[signal]`: the aspect table from CSV or XLSX, one aspect a row."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from eulynx_model.errors import UsageError
from eulynx_model.profile.signal import MAX_ASPECTS, Aspect
from eulynx_model.profile.spelling import folded, quoted, spelt_as, suggestion
from eulynx_model.profile.table_layout import TableLayout
from eulynx_model.profile.table_vectors import BYTE_COLUMNS, Choice, Vectors
from eulynx_model.profile.tables import Column, Headings, SheetRow, read_table
from eulynx_model.profile.validation import validated

COLUMNS = (*Aspect.model_fields, *BYTE_COLUMNS)
_ALIASES = {"aspect": "name", "aspect name": "name", "signal vector": "vector"} | {
    f"byte {number}": column for number, column in enumerate(BYTE_COLUMNS, 43)
}
_NOTHING = ("-", "\u2013", "\u2014", "n/a", "none", "null")
_DARK = (*_NOTHING, "0", "off", "\u25cb")
_LAMP = "lamp "
"""With a heading, it names the column of one lamp."""


def read_aspects(
    reference: str, folder: Path, layout: TableLayout | None = None, warn: Callable[[str], None] = lambda _: None
) -> list[dict[str, Any]]:
    """Reads the aspect table.

    `reference` is a file, and for a workbook perhaps `#` and a sheet. Raises UsageError, naming the row.
    """
    parts = re.fullmatch(r"(.*\.xls[xm])#(.+)", reference, re.IGNORECASE)
    name, sheet = parts.groups() if parts else (reference, None)
    path, layout = folder / Path(name).expanduser(), layout or TableLayout()
    vectors = Vectors(layout)
    rows = read_table(path, _headings(layout), sheet=sheet)
    if not rows:
        raise UsageError(f"{path}: the table has no aspects; add a row for each below the header")
    for row in rows:
        if row.remark:
            warn(f"{row.place}: {row.remark}, but is read like the rest; delete what no longer holds")
    expanded = list(islice(((row, *vector) for row in rows for vector in vectors.of(row)), MAX_ASPECTS + 1))
    if len(expanded) > MAX_ASPECTS:
        raise UsageError(f"{expanded[-1][0].place}: with this row, the table has more than {MAX_ASPECTS} aspects")
    wildcards = {row.cells.get("name", "").casefold(): list(choice) for row, _, choice in expanded if choice}
    return [
        validated(Aspect, _aspect(row, vector, choice, wildcards, layout), row.place).model_dump(mode="json")
        for row, vector, choice in expanded
    ]


def _headings(layout: TableLayout) -> Headings:
    own = {}
    for given, heading in layout.columns.items():
        if (column := spelt_as(given, [*COLUMNS, *_ALIASES])) is None:
            turned = spelt_as(heading, [*COLUMNS, *_ALIASES])
            remedy = f'write ours first, as in {turned} = "{given}"' if turned else suggestion(given, COLUMNS)
            raise UsageError(f"table.columns: there is no column {quoted(given)}; {remedy}")
        own[heading] = _ALIASES.get(column, column)
    own |= {heading: _LAMP + heading for heading in layout.lamp_columns or ()}

    def as_lamp(column: Column, others: list[str]) -> str | None:
        if layout.lamp_columns is not None or "lamps" in others:
            return None
        states = [_state(text, layout) for text in column.texts]
        is_lamp = all(states) or (any(state in ("lamps", "flashing") for state in states) and "1" not in column.texts)
        return _LAMP + column.heading if is_lamp else None

    return Headings(COLUMNS, ("name",), _ALIASES, own, layout.leave_out, as_lamp)


def _state(mark: str, layout: TableLayout) -> str | None:
    """Returns the key of an aspect that a lamp with this mark belongs in, or "dark". None if it is no mark."""
    marks = (("lamps", layout.steady), ("flashing", layout.flashing), ("dark", _DARK))
    return next((state for state, known in marks if mark.casefold() in map(str.casefold, known)), None)


def _aspect(
    row: SheetRow, vector: str, choice: Choice, wildcards: Mapping[str, list[str]], layout: TableLayout
) -> dict[str, object]:
    """`wildcards` has those of each row, by its name. A row that names another means the one with its own values."""

    def named(text: str) -> str:
        words = [word for word in wildcards.get(text.casefold(), ()) if f"{{{word}}}" not in text.casefold()]
        suffix = "".join(f" {choice[word]}" for word in words) if choice.keys() >= set(words) else ""
        return filled(text) + suffix

    def filled(text: str) -> str:
        return re.sub(r"\{([^{}]+)\}", lambda match: str(choice.get(match[1].casefold(), match[0])), text)

    aspect: dict[str, Any] = {"vector": vector}
    for column, text in row.cells.items():
        if column != "name" and text.lower() in _NOTHING:
            continue
        match column:
            case "name" | "degrades_to":
                aspect[column] = named(text)
            case "lamps" | "flashing":
                aspect[column] = _split(filled(text), r"[,;|+\n]")
            case "no_more_permissive_than":
                aspect[column] = [named(name) for name in _split(text, r"[,;|+\n]")]
            case "outputs":
                aspect[column] = _pairs(row, column, filled(text).replace(";", ","))
            case "degradation_rules":
                rules = (_pairs(row, column, rule) for rule in _split(text, r"[;|\n]"))
                aspect[column] = [
                    {key: (named if folded(key) == "to" else filled)(value) for key, value in rule.items()}
                    for rule in rules
                ]
            case "route_rules":
                aspect[column] = [_route_rule(_pairs(row, column, rule)) for rule in _split(filled(text), r"[;|\n]")]
    for lamp, state in _marked_lamps(row, layout):
        aspect.setdefault(state, []).append(filled(lamp))
    return aspect


def _marked_lamps(row: SheetRow, layout: TableLayout) -> Iterator[tuple[str, str]]:
    for column, mark in row.cells.items():
        if column.startswith(_LAMP) and (state := _state(mark, layout)) != "dark":
            lamp = " ".join(column.removeprefix(_LAMP).split())
            if state is None:
                remedy = "under [signal.table], add it to steady or flashing, or add the column to leave_out"
                raise UsageError(f"{row.place}: {lamp}: {quoted(mark)} is no mark of a lamp; {remedy}")
            yield lamp, state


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
