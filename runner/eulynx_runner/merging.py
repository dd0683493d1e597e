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
from eulynx_reports.basis import devices, laboratories
from eulynx_reports.bundle import write_bundle
from eulynx_reports.evidence import Evidence
from eulynx_reports.folder import FEATURES, SELFTEST, append_attempts, claim, write_manifest
from eulynx_reports.verification import Verification
from eulynx_runner.gating import waivers_for
from eulynx_runner.identity import new_manifest, tool_hash
from eulynx_runner.profiles import differences


@dataclass(frozen=True)
class _Part:
    folder: Path
    evidence: Evidence
    sources: tuple[Source, ...]

    @property
    def manifest(self) -> Manifest:
        return self.evidence.manifest


def merge(
    folders: Sequence[Path], out: Path, argv: Sequence[str] = (), waivers: Path | None = None
) -> tuple[Manifest, Verdicts]:
    """Raises UsageError before anything is written. Without `waivers`, those of the parts are kept."""
    if any(out.resolve().is_relative_to(each.resolve()) for each in folders):
        raise UsageError(f"{out} lies in one of the bundles, and would break its seal; choose another --out")
    parts = [_open(each) for each in folders]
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
        for trial in part.evidence.trials:
            lanes[number, trial.attempt.lane].append(trial.attempt)
    for lane, attempts in enumerate(lanes.values(), 1):  # numbered anew, since a lane's name becomes that of a file
        append_attempts(out, [each.model_copy(update={"lane": str(lane)}) for each in attempts])
    write_manifest(out, manifest)
    return manifest, write_bundle(out)


def missing_shards(manifest: Manifest) -> list[str]:
    held = {source.shard for source in manifest.merged_from if source.shard}
    totals = sorted({total for _, total in held})
    return [
        f"{part}/{total}" for total in totals for part in range(1, min(total, 10**6) + 1) if (part, total) not in held
    ]


def _open(folder: Path) -> _Part:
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
    )
    return _Part(folder, evidence, manifest.merged_from or (own,))


def _conflict(one: _Part, other: _Part) -> str | None:
    if shared := {each.id for each in one.sources} & {each.id for each in other.sources}:
        return f"both hold the run {shared.pop()}"
    if len({trial.attempt.clock for part in (one, other) for trial in part.evidence.trials}) > 1:
        return "one ran on the real clock, and one on the simulated"
    for ours in one.manifest.profiles.values():
        for theirs in other.manifest.profiles.values():
            if conflict := _unlike(ours, theirs):
                return conflict
    planned = {(each.scenario.id, each.configuration): each.scenario for each in one.manifest.entries}
    for entry in other.manifest.entries:
        scenario = planned.get((entry.scenario.id, entry.configuration), entry.scenario)
        if scenario.model_copy(update={"feature": entry.scenario.feature}) != entry.scenario:
            return f"{scenario.id} is not the same scenario in both"
    return None


def _unlike(ours: Profile, theirs: Profile) -> str | None:
    """Several benches hold several units, so serial numbers may differ. The report lists them all."""
    for key in ("manufacturer", "product", "firmware", "reference"):
        if (one := getattr(ours.device, key)) != (other := getattr(theirs.device, key)):
            return (
                f"they are of different {'firmware' if key == 'firmware' else 'devices'} ({key} {one!r} and {other!r})"
            )
    if ours.configuration == theirs.configuration:
        sections = differences(ours, theirs) or ["rasta.md4_key"] * (ours.rasta.md4_key != theirs.rasta.md4_key)
        if sections:
            return f"their profiles for {ours.configuration!r} differ in {', '.join(sections)}"
    elif not ours.device.product and ours.sci.technical_id != theirs.sci.technical_id:
        return "their technical identifiers differ, and no product under [device] says that they are of one device"
    return None


def _manifest(parts: Sequence[_Part], argv: Sequence[str]) -> Manifest:
    manifests, entries = [part.manifest for part in parts], _entries(parts, {})
    attempted = {(each.attempt.scenario, each.attempt.configuration) for part in parts for each in part.evidence.trials}
    due = (each for each in entries if each.selected and not each.ruling)
    unfinished = {each.configuration for each in due if (each.scenario.id, each.configuration) not in attempted}
    selections = [each.selection for each in manifests]
    profiles: dict[str, Profile] = {}
    for each in manifests:
        profiles |= {name: profile for name, profile in each.profiles.items() if name not in profiles}
    manifest = new_manifest(
        argv,
        kind="merge",
        finished=max(each.finished or each.started for each in manifests),
        wall_s=max(each.wall_s for each in manifests),
        certification=all(each.certification for each in manifests),
        selection=tuple(dict.fromkeys(text for each in selections for text in each)) if all(selections) else (),
        profiles=profiles,
        entries=entries,
        stopped={name: reason for each in manifests for name, reason in each.stopped.items() if name in unfinished},
        merged_from=tuple(source for part in parts for source in part.sources),
        waivers=tuple(dict.fromkeys(waiver for each in manifests for waiver in each.waivers)),
        selftest=next((each.selftest for each in manifests if each.selftest), None),
    )
    return manifest.model_copy(update={"started": min(each.started for each in manifests)})


def _entries(parts: Sequence[_Part], moved: dict[tuple[Path, str], str]) -> tuple[Entry, ...]:
    entries: dict[tuple[str, str], Entry] = {}
    for part in parts:
        for entry in part.manifest.entries:
            scenario, key = entry.scenario, (entry.scenario.id, entry.configuration)
            if scenario.origin != "suite" and (feature := moved.get((part.folder, scenario.feature))):
                entry = entry.model_copy(update={"scenario": scenario.model_copy(update={"feature": feature})})
            first = entries.setdefault(key, entry)
            entries[key] = first.model_copy(update={"selected": first.selected or entry.selected})
    return tuple(entries.values())


def _copy_features(parts: Sequence[_Part], out: Path) -> dict[tuple[Path, str], str]:
    """Returns the new names of files whose own name an earlier part has taken for other contents."""
    moved = {}
    for part in parts:
        for path in sorted(each for each in (part.folder / FEATURES).rglob("*") if each.is_file()):
            name = own = path.relative_to(part.folder / FEATURES).as_posix()
            while (target := out / FEATURES / name).exists() and not filecmp.cmp(path, target, shallow=False):
                name = moved[part.folder, own] = f"merged/{name}"
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    return moved
