"""`verify` on a bundle in which one file was replaced, under a seal made to fit: it never verifies with other verdicts.

An input is the file's name, a line end, and its new contents.
"""

from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry
from eulynx_reports.bundle import JUNIT, VERDICTS, write_bundle
from eulynx_reports.record.folder import JOURNALS, MANIFEST, TRAFFIC, append_attempt, claim, write_manifest
from eulynx_reports.record.seal import SUMS, digest_of, format_sums, parse_sums
from eulynx_reports.verification.verify import Verification
from eulynx_runner.identity import new_manifest, tool_hash
from fuzz.samples import PROFILE, played, scratch

_FILES = (f"{JOURNALS}/1.jsonl", MANIFEST, VERDICTS, JUNIT, TRAFFIC, SUMS)


def seeds() -> list[bytes]:
    return [name.encode() + b"\n" + (_bundle() / name).read_bytes() for name in _FILES]


def check(data: bytes) -> bool:
    heading, _, contents = data.partition(b"\n")
    name, folder = heading.decode("latin-1"), _bundle()
    if name not in _FILES:
        return False
    before = {each: (folder / each).read_bytes() for each in (name, SUMS)}
    try:
        (folder / name).write_bytes(contents)
        if name != SUMS:
            (folder / SUMS).write_bytes(format_sums(parse_sums(before[SUMS])[0] | {name: digest_of(folder / name)}))
        found = Verification(folder, tool_hash())
    except UsageError:
        return False
    finally:
        for each, original in before.items():
            (folder / each).write_bytes(original)
    if found.problems or found.now_different:
        return False
    assert [scenario.verdict for scenario in found.sound_evidence().verdicts.scenarios] == ["pass"]
    assert name in (MANIFEST, SUMS, _FILES[0]) or contents == before[name]
    return True


@cache
def _bundle() -> Path:
    (scenario, attempt), folder, day = played(), scratch() / "bundle", datetime(2026, 1, 1, tzinfo=UTC)
    entries = (Entry(scenario=scenario, configuration=PROFILE.configuration, selected=True),)
    manifest = new_manifest(["run"], profiles={PROFILE.configuration: PROFILE}, entries=entries)
    claim(folder)
    write_manifest(folder, manifest.model_copy(update={"started": day, "finished": day}))
    append_attempt(folder, attempt.model_copy(update={"started": day}))
    write_bundle(folder)
    return folder
