"""The signal vectors in a row of the aspect table: in one cell or six, in either base, and with wildcards."""

import re
from collections.abc import Iterator, Mapping
from itertools import product

from eulynx_model.errors import UsageError
from eulynx_model.profile.spelling import quoted
from eulynx_model.profile.table_layout import TableLayout
from eulynx_model.profile.tables import SheetRow

BYTE_COLUMNS = ("basic_aspect", "extension", "speed", "speed_announcement", "direction", "direction_announcement")
"""In place of `vector`, each of its bytes may have a column."""
_RETYPE = 'format the column as text and type it again with spaces, as in "01 FF FF FF FF FF"'
_RANGE = re.compile(r"\s*(?:-|\u2013|\.{2,3})\s*")

Choice = Mapping[str, int]
"""A value for each wildcard of a row."""


class Vectors:
    """Raises UsageError, naming the row or the key."""

    def __init__(self, layout: TableLayout) -> None:
        self._is_decimal = layout.bytes == "decimal"
        self._wildcards = {word.casefold(): self._values(word, texts) for word, texts in layout.wildcards.items()}

    def of(self, row: SheetRow) -> Iterator[tuple[str, Choice]]:
        """Yields each vector for which the row stands, in hexadecimal."""
        if (parts := self._parts(row)) is None:
            yield _restored(row, row.cells["vector"].removeprefix("'")), {}
            return
        words = list(dict.fromkeys(part.casefold() for part in parts if part.casefold() in self._wildcards))
        for values in product(*(self._wildcards[word] for word in words)):
            choice = dict(zip(words, values, strict=True))
            numbers = (choice.get(part.casefold(), self._byte(part)) for part in parts)
            vector = [number for number in numbers if number is not None]
            if len(vector) < len(parts):
                wrong = next(part for part in parts if part.casefold() not in choice and self._byte(part) is None)
                raise UsageError(f"{row.place}: vector: {quoted(wrong)} is no byte; {self._remedy(wrong)}")
            yield bytes(vector).hex(" "), choice

    def _parts(self, row: SheetRow) -> list[str] | None:
        """Returns the six bytes as written. None for a cell in any other of the forms that bytes may have."""
        cells = row.cells
        if "vector" in cells:
            if not cells.keys().isdisjoint(BYTE_COLUMNS):
                raise UsageError(f"{row.place}: it gives both the vector and single bytes of it; keep one")
            text = cells["vector"].removeprefix("'")
            parts = re.findall(r"[^\s,;:./\[\]()-]+", text)
            if len(parts) == 1 and len(text) == 12 and not self._is_decimal and not re.search("[.,+]", text):
                parts = re.findall("..", text)
            if self._is_decimal and len(parts) != 6:
                raise UsageError(f"{row.place}: vector: write six decimal numbers with spaces, not {quoted(text)}")
            is_plain = not self._is_decimal and all(
                self._byte(part) is not None and part.casefold() not in self._wildcards for part in parts
            )
            return None if is_plain or len(parts) != 6 else parts
        if missing := [column for column in BYTE_COLUMNS if column not in cells]:
            lacking = "vector" if len(missing) == len(BYTE_COLUMNS) else missing[0]
            remedy = (
                'write all six bytes, with FF for a part that shows nothing; if the row is a note, start it with "# "'
            )
            raise UsageError(f"{row.place}: {lacking}: this is missing; {remedy}")
        return [re.sub(r"^'|[.,]0+$", "", cells[column]) for column in BYTE_COLUMNS]

    def _byte(self, text: str) -> int | None:
        if marked := re.fullmatch(r"(?i)(?:0x|\$|16#)([0-9a-f]{1,2})|([0-9a-f]{1,2})h", text):
            return int(marked[1] or marked[2], 16)
        if self._is_decimal:
            return int(text) if re.fullmatch("[0-9]{1,3}", text) and int(text) < 256 else None
        return int(text, 16) if re.fullmatch("[0-9a-fA-F]{1,2}", text) else None

    def _remedy(self, text: str) -> str:
        if re.fullmatch(r"[0-9a-fA-F]+", text):
            if self._is_decimal:
                return "decimal bytes go from 0 to 255, and a hexadecimal one starts with 0x"
            return 'if the table is decimal, write bytes = "decimal" under [signal.table]'
        return f'if it stands for several, write wildcards."{text[:20]}" = ["04", "06-0A"] under [signal.table]'

    def _values(self, word: str, texts: tuple[str, ...]) -> list[int]:
        values: list[int] = []
        if self._byte(word) is not None or not texts:
            raise UsageError(f"table.wildcards.{word}: a wildcard is a word that is no byte, with one value or more")
        for text in map(str.strip, ",".join(texts).split(",")):
            first, last = (self._byte(end) for end in (_RANGE.split(text, maxsplit=1) * 2)[:2])
            if first is None or last is None or first > last:
                raise UsageError(f'table.wildcards.{word}: {quoted(text)} is no byte, and no range such as "01-09"')
            values += range(first, last + 1)
        return list(dict.fromkeys(values))


def _restored(row: SheetRow, text: str) -> str:
    """Restores a vector's leading zero.

    A spreadsheet takes 010203040506 for a number and drops its zero. It does the same to 0102030405E2.
    """
    if re.fullmatch(r"\d{10}[1-9](\.0)?", text):  # the last digit shows that no exponent was applied
        return "0" + text[:11]
    if re.fullmatch(r"\d{1,11}(\.0)?|\d+([.,]\d+)?[eE][+-]\d+|\d+[.,]\d+", text):
        raise UsageError(f"{row.place}: vector: a spreadsheet has turned this into the number {text}; {_RETYPE}")
    return text
