"""Records and bundles for tests, played against the reference device on the simulated clock."""

from datetime import UTC, date, datetime
from functools import cache

from eulynx_model.events import OpcUa
from eulynx_model.profile.secrets import without_secrets
from eulynx_model.record import Entry
from eulynx_model.waivers import Waiver
from eulynx_reference.profiles import reference_profile
from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.folder import append_attempt, claim, write_manifest
from eulynx_reports.record.seal import SUMS, digest_of, format_sums
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios
from eulynx_runner.identity import new_manifest

CONFIGURATION = "day-changeable-stepwise-dark"
FEW = ("LS SD 1.3.1", "LS SD 2.1.1", "LS SD 2.1.4")
FAULT = "late-degradation-report"
"""Of FEW, it fails LS SD 2.1.4 alone, by Eu.LS.734."""
HOSTILE = (
    "=1+1\"'></title></script><script>alert(1)</script><img src=x onerror=alert(2)>]]>&amp; {{7*7}} | `a` *b* _c_ "
    "~~d~~ [e](f) ![g](h) \\ \x00\x1b[2J\u202e\ufffe\r\nResult=passed\n# \u4fe1\u53f7"
)


@cache
def _scenarios():
    return {suite_scenario.id: suite_scenario for suite_scenario in suite_scenarios()}


def record(ids=FEW, faults=(), *, profile=None, only=None, **contents):
    """A manifest that plans `ids`, and an attempt at each of them that is in `only`."""
    profile = profile or reference_profile(CONFIGURATION)
    entries = [
        Entry(scenario=_scenarios()[each], configuration=profile.configuration, selected=only is None or each in only)
        for each in ids
    ]
    manifest = new_manifest(["run"], profiles={profile.configuration: without_secrets(profile)}, entries=tuple(entries))
    attempts = []
    for entry in entries:
        if entry.selected:
            with simulated_bench(profile, faults) as bench:
                attempts.append(play(bench, entry.scenario))
    ending = {"finished": datetime.now(UTC), "wall_s": sum(attempt.end - attempt.start for attempt in attempts)}
    return manifest.model_copy(update=ending | contents), attempts


def write_record(folder, manifest, attempts):
    """Returns `folder`, which now holds the bundle."""
    claim(folder)
    write_manifest(folder, manifest)
    for attempt in attempts:
        append_attempt(folder, attempt)
    write_bundle(folder)
    return folder


def bundle(folder, *arguments, **options):
    return write_record(folder, *record(*arguments, **options))


def write_shard(folder, whole, part, parts):
    manifest, attempts = whole
    entries = [each.model_copy(update={"selected": n % parts == part - 1}) for n, each in enumerate(manifest.entries)]
    contents = {"id": f"shard {part}", "entries": tuple(entries), "shard": (part, parts)}
    return write_record(folder / str(part), manifest.model_copy(update=contents), attempts[part - 1 :: parts])


def edit(path, old, new):
    contents, old, new = path.read_bytes(), *(each.encode() if isinstance(each, str) else each for each in (old, new))
    assert old in contents
    path.write_bytes(contents.replace(old, new, 1))


def reseal(folder):
    """As somebody would who has changed a file and wants `sha256sum -c` to agree."""
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith(SUMS))
    (folder / SUMS).write_bytes(format_sums({path.relative_to(folder).as_posix(): digest_of(path) for path in files}))


def hostile(manifest, attempts):
    """The record with HOSTILE wherever a device, a rig, a profile or a user's own files could have put text."""

    def spoilt(value, *keys, **others):
        return value.model_copy(update=dict.fromkeys(keys, HOSTILE) | others)

    def scenario_of(name):
        return name + HOSTILE

    def attempt_of(attempt):
        findings = tuple(spoilt(finding, "observed", remarks=(HOSTILE,)) for finding in attempt.judgement.findings)
        judgement = spoilt(attempt.judgement, *["reason"] * bool(attempt.judgement.reason), findings=findings)
        rigs = tuple(spoilt(rig, info=spoilt(rig.info, "name", "calibration")) for rig in attempt.rigs)
        told = OpcUa(index=len(attempt.events), t=attempt.end, operation="write", name=HOSTILE, value=HOSTILE)
        changes = {"scenario": scenario_of(attempt.scenario), "events": (*attempt.events, told), "rigs": rigs}
        return spoilt(attempt, "configuration", judgement=judgement, **changes)

    (profile,) = manifest.profiles.values()
    device = spoilt(profile.device, "manufacturer", "product", "serial", "firmware")
    profile = spoilt(profile, "configuration", device=device, laboratory=spoilt(profile.laboratory, "name", "operator"))
    entries = tuple(
        spoilt(
            entry,
            "configuration",
            scenario=spoilt(entry.scenario, "title", "feature", id=scenario_of(entry.scenario.id)),
        )
        for entry in manifest.entries
    )
    waivers = (Waiver(requirement="Eu.LS.734", reason=HOSTILE, owner=HOSTILE, expires=date.max),)
    contents = {"profiles": {HOSTILE: profile}, "entries": entries, "waivers": waivers, "command": (HOSTILE,)}
    return spoilt(manifest, selection=(HOSTILE,), **contents), [attempt_of(attempt) for attempt in attempts]
