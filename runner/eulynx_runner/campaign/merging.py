"""Joins the bundles of one device, from several benches, shards or days, into one."""

import filecmp
import shutil
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Manifest, Source
from eulynx_model.verdicts import Verdicts
from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.enclosures import carry_over, enclosed_in
from eulynx_reports.record.folder import FEATURES, SELFTEST, append_attempts, claim, write_manifest
from eulynx_reports.record.outlines import whole
from eulynx_reports.verification.verify import Verification
from eulynx_reports.views.basis import devices, laboratories
from eulynx_reports.views.evidence import Evidence
from eulynx_runner.campaign.gating import waivers_for
from eulynx_runner.campaign.profiles import unlike
from eulynx_runner.campaign.terminal import say
from eulynx_runner.identity import new_manifest, tool_hash


@dataclass(frozen=True)
class _Bundle:
    folder: Path
    evidence: Evidence
    sources: tuple[Source, ...]
    signed_by: str | None

    @property
    def manifest(self) -> Manifest:
        return self.evidence.manifest


def merge(
    folders: Sequence[Path], out: Path, argv: Sequence[str] = (), waivers: Path | None = None
) -> tuple[Manifest, Verdicts]:
    """Merges bundles into `out`.

    Raises UsageError before anything is written. Without `waivers`, those of the parts are kept.
    """
    if any(out.resolve().is_relative_to(path.resolve()) for path in folders):
        raise UsageError(f"{out} lies in one of the bundles, and would break its seal; choose another --out")
    parts = [_open(path) for path in folders]
    for one, other in combinations(parts, 2):
        if conflict := _conflict(one, other):
            raise UsageError(f"{one.folder} and {other.folder} cannot be merged: {conflict}")
    manifest = _manifest(parts, argv)
    if waivers:
        if manifest.certification:
            raise UsageError("these are certification runs, which refuse --waivers")
        manifest = manifest.model_copy(update={"waivers": waivers_for(waivers, manifest.entries)})
    claim(out)
    manifest = manifest.model_copy(update={"entries": _entries(parts, _copy_features(parts, out))})
    if enclosing := next((part for part in parts if part.manifest.selftest), None):
        shutil.copyfile(enclosing.folder / SELFTEST, out / SELFTEST)
    lanes = defaultdict(list)
    for number, part in enumerate(parts):
        for indexed in part.evidence.attempts:
            lanes[number, indexed.attempt.lane].append(indexed.attempt)
    for lane, attempts in enumerate(lanes.values(), 1):  # numbered anew, since a lane's name becomes that of a file
        append_attempts(out, (whole(attempt).model_copy(update={"lane": str(lane)}) for attempt in attempts))
    for number, part in enumerate(parts, 1):
        carry_over(part.folder, out, number)
    manifest = manifest.model_copy(update={"enclosed": enclosed_in(out)})
    write_manifest(out, manifest)
    for part in parts:
        if part.signed_by:
            say(f"{part.folder} is signed, but its signature does not cover {out}; keep it, and sign that too")
    return manifest, write_bundle(out)


def missing_shards(manifest: Manifest) -> list[str]:
    held = {source.shard for source in manifest.merged_from if source.shard}
    totals = sorted({total for _, total in held})
    return [
        f"{part}/{total}" for total in totals for part in range(1, min(total, 10**6) + 1) if (part, total) not in held
    ]


def _open(folder: Path) -> _Bundle:
    verification = Verification(folder, tool_hash())
    evidence = verification.sound_evidence()
    manifest = evidence.manifest
    if manifest.kind not in ("run", "merge"):
        raise UsageError(f"{folder} holds the evidence of `{manifest.kind}`; only runs can be merged")
    if verification.foreign:
        raise UsageError(f"{folder} was made by other code (release {manifest.tool_version}); merge with that release")
    own = Source(
        id=manifest.id,
        seal=verification.seal,
        command=manifest.command,
        seed=manifest.seed,
        shard=manifest.shard,
        started=manifest.started,
        finished=manifest.finished,
        devices=tuple(devices(evidence)),
        laboratories=tuple(laboratories(evidence)),
        signed_by=verification.signed_by,
    )
    return _Bundle(folder, evidence, manifest.merged_from or (own,), verification.signed_by)


def _conflict(one: _Bundle, other: _Bundle) -> str | None:
    if shared := {source.id for source in one.sources} & {source.id for source in other.sources}:
        return f"both hold the run {shared.pop()}"
    if len({indexed.attempt.clock for part in (one, other) for indexed in part.evidence.attempts}) > 1:
        return "one ran on the real clock, and one on the simulated"
    for ours in one.manifest.profiles.values():
        for theirs in other.manifest.profiles.values():
            if conflict := unlike(ours, theirs):
                return conflict
    planned = {(entry.scenario.id, entry.configuration): entry.scenario for entry in one.manifest.entries}
    for entry in other.manifest.entries:
        scenario = planned.get((entry.scenario.id, entry.configuration), entry.scenario)
        if scenario.model_copy(update={"feature": entry.scenario.feature}) != entry.scenario:
            return f"{scenario.id} is not the same scenario in both"
    return None


def _manifest(parts: Sequence[_Bundle], argv: Sequence[str]) -> Manifest:
    manifests, entries = [part.manifest for part in parts], _entries(parts, {})
    attempted = {
        (indexed.attempt.scenario, indexed.attempt.configuration)
        for part in parts
        for indexed in part.evidence.attempts
    }
    due = (entry for entry in entries if entry.selected and not entry.ruling)
    unfinished = {entry.configuration for entry in due if (entry.scenario.id, entry.configuration) not in attempted}
    selections = [manifest.selection for manifest in manifests]
    profiles: dict[str, Profile] = {}
    for earlier in manifests:
        profiles |= {name: profile for name, profile in earlier.profiles.items() if name not in profiles}
    manifest = new_manifest(
        argv,
        kind="merge",
        finished=max(manifest.finished or manifest.started for manifest in manifests),
        wall_s=max(manifest.wall_s for manifest in manifests),
        certification=all(manifest.certification for manifest in manifests),
        once=any(manifest.once for manifest in manifests),
        selection=tuple(dict.fromkeys(text for selection in selections for text in selection))
        if all(selections)
        else (),
        profiles=profiles,
        entries=entries,
        own_requirements=tuple({own.id: own for manifest in manifests for own in manifest.own_requirements}.values()),
        stopped={
            name: reason for manifest in manifests for name, reason in manifest.stopped.items() if name in unfinished
        },
        resumed=tuple(resumption for manifest in manifests for resumption in manifest.resumed),
        merged_from=tuple(source for part in parts for source in part.sources),
        waivers=tuple(dict.fromkeys(waiver for manifest in manifests for waiver in manifest.waivers)),
        selftest=next((manifest.selftest for manifest in manifests if manifest.selftest), None),
    )
    return manifest.model_copy(update={"started": min(manifest.started for manifest in manifests)})


def _entries(parts: Sequence[_Bundle], moved: dict[tuple[Path, str], str]) -> tuple[Entry, ...]:
    entries: dict[tuple[str, str], Entry] = {}
    for part in parts:
        for entry in part.manifest.entries:
            scenario, key = entry.scenario, (entry.scenario.id, entry.configuration)
            if scenario.origin != "suite" and (feature := moved.get((part.folder, scenario.feature))):
                entry = entry.model_copy(update={"scenario": scenario.model_copy(update={"feature": feature})})
            first = entries.setdefault(key, entry)
            entries[key] = first.model_copy(update={"selected": first.selected or entry.selected})
    return tuple(entries.values())


def _copy_features(parts: Sequence[_Bundle], out: Path) -> dict[tuple[Path, str], str]:
    """Returns the new names of files whose own name an earlier part has taken for other contents."""
    moved = {}
    for part in parts:
        for path in sorted(path for path in (part.folder / FEATURES).rglob("*") if path.is_file()):
            name = own = path.relative_to(part.folder / FEATURES).as_posix()
            while (target := out / FEATURES / name).exists() and not filecmp.cmp(path, target, shallow=False):
                name = moved[part.folder, own] = f"merged/{name}"
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    return moved
