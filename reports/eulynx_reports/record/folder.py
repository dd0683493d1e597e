"""The record on disk: `run.json` and one append-only journal for each lane. All other evidence is made from them."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt, Manifest

MANIFEST = "run.json"
JOURNALS = "journals"
TRAFFIC = "traffic.pcapng"
SELFTEST = "selftest.json"
FEATURES = "features"
"""Holds the run's generated and added feature files."""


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
    partial = folder / f".{MANIFEST}"
    try:
        with partial.open("w", encoding="utf-8") as file:
            file.write(manifest.model_dump_json(indent=1))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(folder / MANIFEST)
    finally:
        partial.unlink(missing_ok=True)


def read_manifest(folder: Path) -> Manifest:
    try:
        return Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except OSError as error:
        raise UsageError(f"{folder} holds no evidence: {MANIFEST}: {error.strerror}") from None
    except ValidationError as error:
        raise UsageError(f"{folder / MANIFEST} is damaged: {error.errors()[0]['msg']}") from None


def append_attempt(folder: Path, attempt: Attempt) -> None:
    """Appends an attempt to its lane's journal. It is on disk when this returns."""
    append_attempts(folder, [attempt])


def append_attempts(folder: Path, attempts: Sequence[Attempt]) -> None:
    """Appends many attempts of one lane at once."""
    with (folder / JOURNALS / f"{attempts[0].lane}.jsonl").open("ab") as file:
        file.writelines(attempt.model_dump_json().encode() + b"\n" for attempt in attempts)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def without_collection() -> Iterator[None]:
    """Suspends garbage collection.

    A record is many small objects with no cycles, which Python's collector would walk again and again.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def lanes(folder: Path) -> list[str]:
    return sorted((path.stem for path in (folder / JOURNALS).glob("*.jsonl")), key=lambda name: (len(name), name))


def read_attempts(folder: Path) -> Iterator[Attempt]:
    """Reads the journals.

    A last line without its end was cut off by a crash or a full disk, and never counted as finished.
    """
    for lane in lanes(folder):
        path = folder / JOURNALS / f"{lane}.jsonl"
        with path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    if line.endswith(b"\n"):
                        yield Attempt.model_validate_json(line)
                except ValidationError as error:
                    raise UsageError(f"{path}:{number} is damaged: {error.errors()[0]['msg']}") from None
