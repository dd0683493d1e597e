"""Records and bundles for tests, played against the reference device on the simulated clock."""

from datetime import UTC, datetime
from functools import cache

from eulynx_model.profile.secrets import without_secrets
from eulynx_model.record import Entry
from eulynx_reference.profiles import reference_profile
from eulynx_reports.bundle import write_bundle
from eulynx_reports.folder import append_attempt, claim, write_manifest
from eulynx_runner.identity import new_manifest
from eulynx_runner.playing import play
from eulynx_runner.scenarios import suite_scenarios
from eulynx_runner.simulation import simulated_bench

CONFIGURATION = "day-changeable-stepwise-dark"
FEW = ("LS SD 1.3.1", "LS SD 2.1.1", "LS SD 2.1.4")


@cache
def _scenarios():
    return {each.id: each for each in suite_scenarios()}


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
    ending = {"finished": datetime.now(UTC), "wall_s": sum(each.end - each.start for each in attempts)}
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
