"""Opens a run's evidence for more attempts. What it held must still be there, or a new seal would cover up the loss.

A resumed run writes new journals, and never touches the old ones. So `run.json` keeps their digests, which hold even
while there is no seal.
"""

from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import Attempt, Manifest, Resumption
from eulynx_model.text import some
from eulynx_reports.record.folder import (
    DamagedLineError,
    JournalLine,
    journal_lines,
    journals,
    read_manifest,
    write_manifest,
    write_whole,
)
from eulynx_reports.record.outlines import Outliner
from eulynx_reports.record.seal import SIGNATURE, SUMS, digest_of, set_seal_aside
from eulynx_reports.verification.verify import Verification
from eulynx_runner.campaign.terminal import say
from eulynx_runner.identity import tool_hash


def journal_digests(folder: Path) -> dict[str, str]:
    return {name: digest_of(folder / name) for name in journals(folder)}


class EarlierRun:
    """The evidence that `--resume` finds. Raises UsageError if it is not as the run left it."""

    def __init__(self, folder: Path, *, salvage: bool) -> None:
        self._folder = folder
        self.manifest = read_manifest(folder)
        is_sealed = (folder / SUMS).exists() or (folder / SIGNATURE).exists()
        self.verification = Verification(folder, tool_hash()) if is_sealed else None
        self._require_unchanged()
        self.attempts: list[Attempt] = []
        """As outlines."""
        self._damaged: list[JournalLine] = []
        outliner = Outliner()
        for line in journal_lines(folder):
            try:
                self.attempts.append(outliner.outline(line, line.attempt()))
            except DamagedLineError as error:
                if not salvage:
                    raise UsageError(
                        f"{error}. Restore the journal from a copy, or add --salvage to set its damaged lines aside "
                        "and run their scenarios again; the report will say so"
                    ) from None
                self._damaged.append(line)

    def _require_unchanged(self) -> None:
        digests = journal_digests(self._folder)
        problems = (self.verification and self.verification.problems) or [
            f"{name} has changed since the run ended"
            for name, digest in self.manifest.journals.items()
            if digests.get(name) != digest
        ]
        if problems:
            raise UsageError(
                f"{self._folder} is not as the run left it, so it cannot be resumed: {some(problems, 2)}. "
                "Remove what was added and restore the rest from a copy, or start a new run"
            )

    def reopen(self) -> Manifest:
        """Sets the seal and the damaged lines aside, and returns the manifest, which now says so."""
        folder, verification = self._folder, self.verification
        resumption = Resumption(
            started=datetime.now(UTC),
            seal=verification.seal if verification else None,
            signed_by=verification.signed_by if verification else None,
            damaged=tuple(f"{line.path.relative_to(folder).as_posix()}:{line.number}" for line in self._damaged),
        )
        manifest = self.manifest.model_copy(update={"resumed": (*self.manifest.resumed, resumption)})
        try:
            place = set_seal_aside(folder)
            if resumption.signed_by:
                say(f"The signature cannot cover new attempts. It is kept in {place}; sign the bundle again afterwards")
            write_manifest(folder, manifest)
            self._set_damage_aside()
        except OSError as error:
            raise UsageError(f"cannot write to {folder}: {error.strerror}; make room, then resume again") from None
        return manifest

    def _set_damage_aside(self) -> None:
        by_journal: dict[Path, dict[int, bytes]] = defaultdict(dict)
        for line in self._damaged:
            by_journal[line.path][line.number] = line.contents
        for path, damaged in by_journal.items():
            with path.with_suffix(".damaged").open("ab") as file:
                file.writelines(damaged.values())
            sound = (line for line in journal_lines(self._folder) if line.path == path and line.number not in damaged)
            write_whole(path, (line.contents for line in sound))
            say(f"Moved the damaged lines of {path} to {path.with_suffix('.damaged')}")
