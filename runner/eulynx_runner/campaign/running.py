"""The main job from end to end: plan, run, and leave the evidence."""

import shutil
import socket
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from eulynx_model.errors import ConformanceError, UsageError
from eulynx_model.kinds import Kind
from eulynx_model.profile import Profile
from eulynx_model.profile.secrets import without_secrets
from eulynx_model.record import Attempt, Entry, Manifest
from eulynx_model.text import as_utf8, counted, printable, require_utf8
from eulynx_model.verdicts import Verdict, Verdicts
from eulynx_oracle.roll_up import judgement_of
from eulynx_reports.bundle import write_bundle
from eulynx_reports.gate.status import Gate
from eulynx_reports.record.enclosures import enclose, enclosed_in
from eulynx_reports.record.folder import (
    FEATURES,
    JOURNALS,
    SELFTEST,
    claim,
    read_manifest,
    write_manifest,
)
from eulynx_reports.record.selftest_file import read_selftest
from eulynx_runner.bench.locking import exclusive_devices, exclusive_folder
from eulynx_runner.campaign.configuring import told_apart
from eulynx_runner.campaign.forecast import forecast
from eulynx_runner.campaign.gating import waivers_for
from eulynx_runner.campaign.lacks import lacks_of
from eulynx_runner.campaign.lane import AtFailure
from eulynx_runner.campaign.lanes import Campaign, CampaignResult
from eulynx_runner.campaign.narrowing import narrowed
from eulynx_runner.campaign.plan import Plan, make_plan
from eulynx_runner.campaign.profiles import differences, load_profiles, one_of_each, unlike
from eulynx_runner.campaign.reopening import EarlierRun, journal_digests
from eulynx_runner.campaign.terminal import Progress, say
from eulynx_runner.features.user_features import add_features, own_requirements, require_unambiguous
from eulynx_runner.identity import new_manifest, tool_hash
from eulynx_runner.live.server import live_page
from eulynx_transport.system import Endings


@dataclass(frozen=True)
class Request:
    out: Path
    argv: Sequence[str] = ()
    profiles: Sequence[Path] = ()
    kind: Kind | None = None
    select: Sequence[str] = ()
    features: Sequence[Path] = ()
    shard: tuple[int, int] | None = None
    certification: bool = False
    once: bool = False
    lanes: int | None = None
    seed: int | None = None
    waivers: Path | None = None
    selftest: Path | None = None
    salvage: bool = False
    exclude: Sequence[str] = ()
    failed_in: Path | None = None
    at_failure: AtFailure | None = None
    enclose: Sequence[Path] = ()
    live: socket.socket | None = None
    """Where the live page is to be served."""
    began: float | None = None
    """When the program started, on `time.monotonic`."""


@dataclass(frozen=True)
class RunResult:
    verdicts: Verdicts
    interrupted: bool
    gate: Gate
    lacks: Sequence[str] = ()
    """What kept a certification run from `passed`."""


def start(request: Request) -> RunResult:
    """Starts a run. Nothing is written to `out` until the profiles, features and selection are known to be sound."""
    began = request.began or time.monotonic()
    benches = load_profiles(request.profiles)
    require_utf8(path.resolve() for path in request.profiles)
    with exclusive_devices(benches):
        return _start(request, benches, began)


def _start(request: Request, benches: Sequence[Profile], began: float) -> RunResult:
    once = request.once and bool(benches) and not request.failed_in  # a failure is repeated where it happened
    with tempfile.TemporaryDirectory(prefix="eulynx-features-") as scratch:
        features = Path(scratch)
        added = add_features(request.features, features)
        require_utf8(path.relative_to(features) for path in features.rglob("*"))
        plan = make_plan(
            one_of_each(benches),
            features,
            select=request.select,
            shard=request.shard,
            added=added,
            once=once,
            kind=request.kind,
        )
        plan = narrowed(plan, request.exclude, request.failed_in)
        if request.certification and request.features:
            require_unambiguous(entry.scenario for entry in plan.due)
        waivers = waivers_for(request.waivers, plan.entries)
        selftest, selftest_contents = read_selftest(request.selftest) if request.selftest else (None, b"")
        claim(request.out)
        with _emptied_on_error(request.out):
            if selftest:
                (request.out / SELFTEST).write_bytes(selftest_contents)
            _copy_files(features, request.out / FEATURES)
    manifest = new_manifest(
        request.argv,
        seed=request.seed,
        certification=request.certification,
        once=once,
        selection=tuple(request.select),
        excluded=tuple(request.exclude),
        failed_in=request.failed_in and as_utf8(request.failed_in),
        shard=request.shard,
        profiles={name: without_secrets(profile) for name, profile in plan.profiles.items()},
        profile_files=tuple(str(path.resolve()) for path in request.profiles),
        entries=plan.entries,
        own_requirements=own_requirements(request.out / FEATURES),
        waivers=waivers,
        selftest=selftest,
    )
    if request.certification:
        say("\n".join([*forecast(plan, certification=True).lines(), ""]))
    with exclusive_folder(request.out):
        with _emptied_on_error(request.out):
            write_manifest(request.out, manifest)
        return _carry_out(request, manifest, plan.due, benches, began)


def _copy_files(source: Path, target: Path) -> None:
    """Copies files without their permissions, and stopping at the first error."""
    target.mkdir(exist_ok=True)
    for path in source.iterdir():
        (_copy_files if path.is_dir() else shutil.copyfile)(path, target / path.name)


@contextmanager
def _emptied_on_error(out: Path) -> Iterator[None]:
    """Empties the folder if writing fails.

    A folder without its manifest could be neither resumed nor given as `--out` again.
    """
    try:
        yield
    except OSError as error:
        for name in (FEATURES, JOURNALS):
            shutil.rmtree(out / name, ignore_errors=True)
        (out / SELFTEST).unlink(missing_ok=True)
        raise UsageError(
            f"cannot keep evidence in {out}: {error.strerror}; make room, or choose another --out"
        ) from None


def resume(request: Request) -> RunResult:
    """Goes on with what has no verdict yet, or an inconclusive one. Profiles, if given, say where the device is now."""
    began = request.began or time.monotonic()
    manifest = _own_run(request.out)
    benches = load_profiles(request.profiles or [Path(profile_file) for profile_file in manifest.profile_files])
    if benches and not manifest.profile_files:
        raise UsageError(f"{request.out} ran against the reference device; leave --profile out")
    for profile in benches:
        before = manifest.profiles.get(profile.configuration)
        if changed := differences(before, without_secrets(profile)) if before else ["configuration"]:
            raise UsageError(
                f"the profile differs in {', '.join(changed)} from the one that {request.out} was begun with"
            )
    with exclusive_folder(request.out), exclusive_devices(benches):
        earlier = EarlierRun(request.out, salvage=request.salvage)
        complete = {(attempt.scenario, attempt.configuration) for attempt in earlier.attempts if _is_complete(attempt)}
        due = [
            entry
            for entry in manifest.entries
            if entry.selected and not entry.ruling and (entry.scenario.id, entry.configuration) not in complete
        ]
        if earlier.verification and not due and not request.enclose:
            say("Nothing is left to run, so the bundle stays as it is")
            verdicts = earlier.verification.sound_evidence().verdicts
            return RunResult(verdicts, False, Gate.of_run(verdicts, earlier.manifest))
        return _carry_out(request, earlier.reopen(), due, benches, began)


def extend(request: Request) -> RunResult:
    """Adds configurations to a run, with its selection and its user's features, and runs those."""
    began = request.began or time.monotonic()
    manifest = _own_run(request.out)
    benches = load_profiles(request.profiles)
    _require_further(benches, manifest, request.out)
    require_utf8(path.resolve() for path in request.profiles)
    with exclusive_folder(request.out), exclusive_devices(benches), tempfile.TemporaryDirectory() as scratch:
        earlier = EarlierRun(request.out, salvage=False)
        passed = {
            (attempt.scenario, attempt.configuration)
            for attempt in earlier.attempts
            if judgement_of(attempt).verdict is Verdict.PASS
        }
        shown = tuple(entry for entry in manifest.entries if (entry.scenario.id, entry.configuration) in passed)
        own = {entry.scenario.id: entry.scenario for entry in manifest.entries if entry.scenario.origin == "user"}
        plan = make_plan(
            one_of_each(benches),
            Path(scratch),
            select=manifest.selection,
            added=list(own.values()),
            once=request.once or manifest.once,
            earlier=Plan(manifest.profiles, shown),
        )
        plan = narrowed(plan, manifest.excluded, None)
        additions = {
            "once": request.once or manifest.once,
            "profiles": manifest.profiles | {name: without_secrets(one) for name, one in plan.profiles.items()},
            "profile_files": (*manifest.profile_files, *(str(path.resolve()) for path in request.profiles)),
            "entries": (*manifest.entries, *plan.entries),
        }
        manifest = earlier.reopen().model_copy(update=additions)
        try:
            _copy_files(Path(scratch), request.out / FEATURES)
            write_manifest(request.out, manifest)
        except OSError as error:
            raise UsageError(f"cannot write to {request.out}: {error.strerror}; make room, then try again") from None
        return _carry_out(request, manifest, plan.due, benches, began)


def _own_run(folder: Path) -> Manifest:
    manifest = read_manifest(folder)
    if manifest.kind != "run":
        raise UsageError(f"{folder} holds the evidence of `{manifest.kind}`, which cannot be resumed or extended")
    if manifest.tool_hash != tool_hash():
        raise UsageError(f"{folder} was started by another build (release {manifest.tool_version}); start a new run")
    return manifest


def _require_further(benches: Sequence[Profile], manifest: Manifest, folder: Path) -> None:
    if not benches:
        raise UsageError("--extend needs the --profile of the configuration to add")
    if not manifest.profile_files:
        raise UsageError(f"{folder} ran against the reference device without a profile, so it cannot be extended")
    if manifest.shard or manifest.failed_in:
        raise UsageError(f"{folder} is only a part of a run; run the new configuration by itself, and `merge` them")
    for profile in benches:
        if profile.configuration in manifest.profiles:
            remedy = "give the new one its own name, or go on with `run --resume`"
            raise UsageError(f"{folder} already has the configuration {profile.configuration!r}; {remedy}")
        for other in manifest.profiles.values():
            if conflict := unlike(other, profile):
                raise UsageError(f"{profile.configuration!r} cannot join {other.configuration!r}: {conflict}")


def _is_complete(attempt: Attempt) -> bool:
    interrupted = attempt.ruling is not None and attempt.ruling.interrupted
    verdict = judgement_of(attempt).verdict
    return verdict is Verdict.FAIL or not (interrupted or verdict is Verdict.INCONCLUSIVE)


def _carry_out(
    request: Request, manifest: Manifest, due: list[Entry], benches: Sequence[Profile], began: float
) -> RunResult:
    configurations = len({entry.configuration for entry in due})
    against = "" if benches else " against the reference device"
    say(f"Running {counted(len(due), 'scenario')} in {counted(configurations, 'configuration')}{against}")
    benches = told_apart(benches, manifest.profiles.values())
    progress = Progress(due, manifest.profiles)
    with live_page(request.live, manifest, due, request.out) as live:
        campaign = Campaign(
            request.out,
            due,
            manifest.profiles,
            benches,
            progress,
            max_lanes=request.lanes,
            seed=manifest.seed,
            manifest=manifest,
            at_failure=request.at_failure,
            feed=live.feed,
        )
        with Endings(campaign.interrupt):  # the lanes tidy up, and then nothing keeps the evidence from being written
            result = _conclude(request, manifest, campaign.run(), benches, began)
        live.result = "interrupted" if result.interrupted else result.verdicts.result
    return result


def _conclude(
    request: Request, manifest: Manifest, outcome: CampaignResult, benches: Sequence[Profile], began: float
) -> RunResult:
    used = {} if benches else {name: without_secrets(profile) for name, profile in outcome.profiles.items()}
    for problem in enclose(request.enclose, request.out):
        say(printable(f"Not enclosed: {problem}. Add it with `run --resume {request.out} --enclose`"))
    ran = {profile.configuration for profile in benches} or manifest.profiles.keys()
    ending = {
        "enclosed": enclosed_in(request.out),
        "profiles": manifest.profiles | used,
        "stopped": {name: why for name, why in manifest.stopped.items() if name not in ran} | outcome.stopped,
        "journals": journal_digests(request.out),
        "finished": datetime.now(UTC),
        "wall_s": manifest.wall_s + time.monotonic() - began,
    }
    manifest = manifest.model_copy(update=ending)
    try:
        write_manifest(request.out, manifest)
        verdicts = write_bundle(request.out)
    except OSError as error:
        problem = f"the bundle could not be written: {error.strerror}. No finished verdict is lost"
        raise ConformanceError(f"{problem}; make room, then `run --resume {request.out}`") from None
    lacks = lacks_of(manifest, verdicts) if manifest.certification else ()
    return RunResult(verdicts, outcome.interrupted, Gate.of_run(verdicts, manifest), lacks)
