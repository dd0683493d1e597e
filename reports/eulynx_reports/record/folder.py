"""The record on disk: `run.json` and one append-only journal for each lane. All other evidence is made from them."""

import os
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt, Manifest

MANIFEST = "run.json"
JOURNALS = "journals"
TRAFFIC = "traffic.pcapng"
SELFTEST = "selftest.json"
FEATURES = "features"
"""Holds the run's generated and added feature files."""
ENCLOSED = "enclosed"
"""Holds files that are sealed with the record, and from which no verdict is made."""
LOGS = f"{ENCLOSED}/logs"


class DamagedLineError(UsageError):
    """A line of a journal is no attempt."""


def claim(folder: Path) -> None:
    """Makes the folder for a new record. Raises UsageError if it holds anything."""
    ensure_empty(folder)
    (folder / JOURNALS).mkdir()


def ensure_empty(folder: Path) -> None:
    try:
        if folder.exists() and any(folder.iterdir()):
            resumable = (folder / MANIFEST).exists()
            advice = f", or go on with `run --resume {folder}`" if resumable else ""
            raise UsageError(f"{folder} is not empty, and evidence is never overwritten; choose another --out{advice}")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot keep evidence in {folder}: {error.strerror}; choose another --out") from None


def write_manifest(folder: Path, manifest: Manifest) -> None:
    write_whole(folder / MANIFEST, [manifest.model_dump_json(indent=1).encode()])


def write_whole(path: Path, contents: Iterable[bytes]) -> None:
    """Replaces a file in one step, so that neither a crash nor a full disk leaves a part of it."""
    partial = path.with_name(f".{path.name}")
    try:
        with partial.open("wb") as file:
            file.writelines(contents)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_manifest(folder: Path) -> Manifest:
    try:
        return Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except OSError as error:
        raise UsageError(f"{folder} holds no evidence: {MANIFEST}: {error.strerror}") from None
    except ValidationError as error:
        raise UsageError(f"{folder / MANIFEST} is damaged: {error.errors()[0]['msg']}") from None


def append_attempt(folder: Path, attempt: Attempt) -> int:
    """Appends an attempt to its lane's journal, and returns its offset there. It is on disk when this returns."""
    journal = folder / JOURNALS / f"{attempt.lane}.jsonl"
    offset = journal.stat().st_size if journal.exists() else 0
    append_attempts(folder, [attempt])
    return offset


def append_attempts(folder: Path, attempts: Iterable[Attempt]) -> None:
    """Appends many attempts at once, each to its lane's journal."""
    for lane, of_lane in groupby(attempts, key=lambda attempt: attempt.lane):
        with (folder / JOURNALS / f"{lane}.jsonl").open("ab") as file:
            file.writelines(attempt.model_dump_json().encode() + b"\n" for attempt in of_lane)
            file.flush()
            os.fsync(file.fileno())


def lanes(folder: Path) -> list[str]:
    return sorted((path.stem for path in (folder / JOURNALS).glob("*.jsonl")), key=lambda name: (len(name), name))


def journals(folder: Path) -> list[str]:
    """Returns the paths of the journals in the bundle."""
    return [f"{JOURNALS}/{lane}.jsonl" for lane in lanes(folder)]


class JournalLine(NamedTuple):
    path: Path
    number: int
    offset: int
    contents: bytes

    def attempt(self) -> Attempt:
        """Parses the line. Raises DamagedLineError."""
        try:
            return Attempt.model_validate_json(self.contents)
        except ValidationError as error:
            raise DamagedLineError(f"{self.path}:{self.number} is damaged: {error.errors()[0]['msg']}") from None


def journal_lines(folder: Path) -> Iterator[JournalLine]:
    """Reads the journals.

    A last line without its end was cut off by a crash or a full disk, and never counted as finished.
    """
    for name in journals(folder):
        with (path := folder / name).open("rb") as file:
            offset = 0
            for number, contents in enumerate(file, 1):
                if contents.endswith(b"\n"):
                    yield JournalLine(path, number, offset, contents)
                offset += len(contents)


def read_attempts(folder: Path) -> Iterator[Attempt]:
    return (line.attempt() for line in journal_lines(folder))
