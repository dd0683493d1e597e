"""Makes the evidence bundle from the record in its folder."""

from pathlib import Path

from eulynx_model.verdicts import Verdicts
from eulynx_oracle.conclusion import conclude
from eulynx_reports.folder import read_attempts, read_manifest


def write_bundle(folder: Path) -> Verdicts:
    """Called again after a resumed run, it replaces every view."""
    verdicts = conclude(read_manifest(folder), read_attempts(folder))
    (folder / "verdicts.json").write_text(verdicts.model_dump_json(indent=1) + "\n", encoding="utf-8")
    return verdicts
