"""Holds a record of any size in little memory.

An outline is an attempt whose events and checks stay in its journal, and are read again whenever somebody looks at
them. It serves wherever an attempt is only read. To write or compare it, make it `whole`.
"""

import hashlib
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from eulynx_model.checks import Finding, Judgement
from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt
from eulynx_reports.record.folder import JournalLine, journal_lines

T = TypeVar("T", bound=Hashable)

_LOADED = 8
"""How many attempts are kept whole at a time."""
_FINDING_FIELDS = set(Finding.model_fields)


class _Place(NamedTuple):
    path: Path
    offset: int
    size: int
    digest: bytes


@lru_cache(maxsize=_LOADED)
def _load(place: _Place) -> Attempt:
    with place.path.open("rb") as file:
        file.seek(place.offset)
        contents = file.read(place.size)
    if hashlib.sha256(contents).digest() != place.digest:
        raise UsageError(f"{place.path} changed while it was being read; try again when nothing writes to it")
    return Attempt.model_validate_json(contents)


class _Stored(Sequence[Any]):
    """The events or the checks of an attempt, in its journal."""

    def __init__(self, place: _Place, field: str, length: int) -> None:
        self._place, self._field, self._length = place, field, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int | slice) -> Any:
        return getattr(_load(self._place), self._field)[index]

    def __iter__(self) -> Iterator[Any]:
        values: tuple[Any, ...] = getattr(_load(self._place), self._field)
        return iter(values)


class Outliner:
    """Makes outlines. They share equal values, since most findings repeat the words and requirements of others."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Hashable] = {}

    def outline(self, line: JournalLine, attempt: Attempt) -> Attempt:
        """Returns the outline of the attempt that was parsed from this line."""
        place = _Place(line.path.absolute(), line.offset, len(line.contents), hashlib.sha256(line.contents).digest())
        return attempt.model_copy(
            update={
                "events": _Stored(place, "events", len(attempt.events)),
                "checks": _Stored(place, "checks", len(attempt.checks)),
                "rigs": self._shared(attempt.rigs),
                "laboratory": self._shared(attempt.laboratory),
                "judgement": attempt.judgement and self.compact(attempt.judgement),
            }
        )

    def compact(self, judgement: Judgement) -> Judgement:
        """Returns an equal judgement that takes less memory."""
        return judgement.model_copy(update={"findings": tuple(map(self._finding, judgement.findings))})

    def _finding(self, finding: Finding) -> Finding:
        values = {key: self._shared(value) if type(value) in (str, tuple) else value for key, value in finding}
        return Finding.model_construct(_FINDING_FIELDS, **values)

    def _shared(self, value: T) -> T:
        return cast(T, self._values.setdefault(value, value))


def read_outlines(folder: Path) -> list[Attempt]:
    outliner = Outliner()
    return [outliner.outline(line, line.attempt()) for line in journal_lines(folder)]


def whole(attempt: Attempt) -> Attempt:
    return attempt.model_copy(update={"events": tuple(attempt.events), "checks": tuple(attempt.checks)})
