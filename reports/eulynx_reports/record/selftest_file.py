"""Reads the record of a self-test, to enclose it in a bundle."""

import hashlib
import json
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import SelftestNote
from eulynx_reports.record.folder import SELFTEST
from eulynx_reports.record.intake import MAX_FILE_BYTES


def read_selftest(path: Path) -> tuple[SelftestNote, bytes]:
    """Reads the record of a self-test. `path` is the file, or the folder that `selftest` wrote."""
    file = path / SELFTEST if path.is_dir() else path
    if not file.is_file() or file.stat().st_size > MAX_FILE_BYTES:
        raise UsageError(f"{file} is missing or too large; give the {SELFTEST} that `selftest --out DIR` writes")
    contents = file.read_bytes()
    try:
        record = json.loads(contents)
        summary = {key: record[key] for key in ("passed", "tool_hash", "summary")} | {
            "complete": record.get("complete", True)
        }
        return SelftestNote.model_validate(
            summary | {"sha256": hashlib.sha256(contents).hexdigest()}, strict=True
        ), contents
    except (ValueError, LookupError, TypeError, RecursionError):
        raise UsageError(f"{file} is no record of a self-test; `selftest --out DIR` writes one") from None
