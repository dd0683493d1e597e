"""Opens a bundle that somebody else made. Only regular files that really lie in its folder are ever read."""

import os
from collections import Counter
from datetime import datetime
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt, Manifest
from eulynx_reports.record.folder import JOURNALS, MANIFEST, TRAFFIC, DamagedLineError, journal_lines, read_manifest
from eulynx_reports.record.outlines import Outliner
from eulynx_reports.record.seal import SUMS

MAX_FILES = 200_000
MAX_DEPTH = 32
MAX_FILE_BYTES = 256 << 20
"""Of a file that is read whole."""
MAX_JOURNAL_BYTES = 1 << 30
"""Of all journals together. The default run has about a twentieth of it."""
MAX_CAPTURE_BYTES = 16 << 30


class DamageError(UsageError):
    """The folder is a bundle, but its record cannot be used."""


class Intake:
    def __init__(self, folder: Path) -> None:
        """Lists the folder's files. Raises UsageError if the folder is no bundle, or is beyond a limit."""
        if not folder.is_dir():
            advice = "give the folder of the evidence, unpacked" if folder.exists() else "there is no such folder"
            raise UsageError(f"{folder}: {advice}")
        if not any(os.path.lexists(folder / name) for name in (SUMS, MANIFEST)):
            raise UsageError(f"{folder} holds no evidence: it has neither {SUMS} nor {MANIFEST}")
        self.folder = folder
        self.sizes: dict[str, int] = {}
        """Of the regular files, by their paths in the bundle."""
        self.irregular: list[str] = []
        """Links, pipes and devices."""
        self._entries = 0
        self._list("", 0)
        if sum(size for name, size in self.sizes.items() if name.startswith(f"{JOURNALS}/")) > MAX_JOURNAL_BYTES:
            raise UsageError(f"{folder}: its journals are larger than the limit of {MAX_JOURNAL_BYTES >> 20} MiB")

    def _list(self, prefix: str, depth: int) -> None:
        with os.scandir(self.folder / prefix) as entries:
            for entry in entries:
                name, self._entries = prefix + entry.name, self._entries + 1
                if self._entries > MAX_FILES or depth > MAX_DEPTH:
                    raise UsageError(
                        f"{self.folder} is beyond the limit of {MAX_FILES} files, {MAX_DEPTH} folders deep"
                    )
                if entry.is_dir(follow_symlinks=False):
                    self._list(f"{name}/", depth + 1)
                elif entry.is_file(follow_symlinks=False):
                    self.sizes[name] = entry.stat(follow_symlinks=False).st_size
                    self._require_size(name)
                else:
                    self.irregular.append(name)

    def _require_size(self, name: str) -> None:
        limit = MAX_CAPTURE_BYTES if name == TRAFFIC else MAX_FILE_BYTES
        if self.sizes[name] > limit and not name.startswith(f"{JOURNALS}/"):
            raise UsageError(f"{self.folder / name} is larger than the limit of {limit >> 20} MiB")

    def read(self, name: str) -> bytes | None:
        return (self.folder / name).read_bytes() if name in self.sizes else None

    def record(self) -> tuple[Manifest, list[Attempt]]:
        """Reads the manifest, and the attempts as outlines. Raises DamageError."""
        if links := [name for name in self.irregular if name.split("/")[0] in (MANIFEST, JOURNALS)]:
            raise DamageError(f"{links[0]} is not a regular file, so the record was not read")
        try:
            manifest, outliner, outlines = read_manifest(self.folder), Outliner(), []
            planned = Counter((entry.scenario.id, entry.configuration) for entry in manifest.entries)
            _refuse(_flaw_of_plan(manifest, planned))
            for line in journal_lines(self.folder):
                attempt = line.attempt()
                _refuse(_flaw_of_attempt(manifest, planned, attempt))
                outlines.append(outliner.outline(line, attempt))
        except DamagedLineError as error:
            raise DamageError(f"{error}; restore it from a copy, or after a crash use `run --resume`") from None
        except (UsageError, OSError) as error:
            raise DamageError(str(error)) from None
        return manifest, outlines


def _refuse(flaw: str | None) -> None:
    if flaw:
        raise DamageError(f"the record contradicts itself: {flaw}")


def _flaw_of_plan(manifest: Manifest, planned: Counter[tuple[str, str]]) -> str | None:
    if twice := [scenario for (scenario, _), count in planned.items() if count > 1]:
        return f"{twice[0]} is planned twice"
    return _flaw_of_date(manifest.started) or _flaw_of_date(manifest.finished or manifest.started)


def _flaw_of_date(moment: datetime) -> str | None:
    is_sound = moment.tzinfo is not None and 1970 <= moment.year < 2500
    return None if is_sound else "a date has no time zone, or cannot be true"


def _flaw_of_attempt(manifest: Manifest, planned: Counter[tuple[str, str]], attempt: Attempt) -> str | None:
    name = f"an attempt at {attempt.scenario} ({attempt.configuration})"
    if (attempt.scenario, attempt.configuration) not in planned:
        return f"{name} was not planned"
    if (attempt.clock == "capture") != (manifest.kind == "check"):
        return f"{name} has the clock {attempt.clock!r} in the record of `{manifest.kind}`"
    if attempt.clock != "capture" and attempt.configuration not in manifest.profiles:
        return f"{name} has no profile"
    if attempt.judgement is None:
        return f"{name} has no judgement"
    if any(event.index != position for position, event in enumerate(attempt.events)):
        return f"in {name}, events are missing or out of order"
    if any(abs(time - attempt.start) > 1e9 for time in (attempt.end, *(event.t for event in attempt.events))):
        return f"in {name}, a time cannot be true"
    return _flaw_of_date(attempt.started)
