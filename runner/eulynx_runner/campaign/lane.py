"""A lane: one process with one profile, one device and one journal."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import pytest

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.recorder import Recorder
from eulynx_fixtures.rigs.group import RigGroup
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_fixtures.switchboard import Switchboard
from eulynx_model.errors import ConformanceError
from eulynx_model.profile import Profile
from eulynx_model.profile.secrets import Secrets
from eulynx_model.record import Attempt, Entry, Manifest
from eulynx_model.verdicts import ScenarioVerdict, Verdict
from eulynx_oracle.roll_up import scenario_verdict
from eulynx_oracle.troubles import ATTEMPTS
from eulynx_reports.gate.status import is_waived
from eulynx_reports.record.folder import FEATURES, append_attempt
from eulynx_runner.bench.real import reference_device, reserved_bench
from eulynx_runner.campaign.configuring import ensure_configuration
from eulynx_runner.campaign.device_log import DeviceLogs, device_logs
from eulynx_runner.campaign.messages import Judged, Ready, Stopped
from eulynx_runner.campaign.overload import was_held_up
from eulynx_runner.campaign.pause import pause
from eulynx_runner.features.user_features import step_modules
from eulynx_runner.live.feed import Began, Feed, Finished, Waiting
from eulynx_runner.pytest_plugin import vocabulary
from eulynx_runner.pytest_plugin.collection import SUITE_FILE, Collection
from eulynx_runner.pytest_plugin.judging import ENTRY, BenchPlugin
from eulynx_transport.system import WAKE_S, Endings, end_on_request, interrupt, leave_the_terminal_to_the_parent, run


@dataclass(frozen=True)
class AtFailure:
    """What a lane does when a scenario fails. It just goes on after a failure that the run's waivers cover."""

    stop: bool = False
    pause: bool = False


@dataclass(frozen=True)
class Lane:
    name: str
    configuration: str
    profile: Profile | None
    """None for a reference device of the lane's own."""
    folder: Path
    entries: Sequence[Entry]
    taken: Any
    """One shared flag for each entry. Lanes of one configuration each take the next that is free."""
    deviations: tuple[str, ...] = ()
    manifest: Manifest | None = None
    """None in the self-test, whose failures nobody reads."""
    at_failure: AtFailure = AtFailure()
    feed: Path | None = None
    """The folder from which the live page is made."""


def work(lane: Lane, pipe: Connection, ending: Connection) -> None:
    """Runs a lane in its own process, until it is done, `ending` asks it to end, or the campaign is killed.

    It tells the campaign its profile, `Ready`, each `Judged`, and perhaps `Stopped`.
    """
    _listen_to_the_campaign()
    try:
        with ExitStack() as stack:
            profile = lane.profile or stack.enter_context(reference_device(lane.configuration, lane.deviations))
            end_on_request(ending.poll)
            pipe.send(profile)
            bench = stack.enter_context(reserved_bench(profile, lane.name, may_be_shared=lane.profile is not None))
            logs = stack.enter_context(device_logs(bench, lane.folder))
            feed = stack.enter_context(closing(Feed(lane.feed, bench))) if lane.feed else None
            stack.callback(signal.signal, signal.SIGTERM, signal.SIG_IGN)  # nothing may interrupt the tidying up
            ensure_configuration(bench)
            problem = _Worker(lane, bench, logs, feed, pipe).run()
    except KeyboardInterrupt:
        problem = None
    except Exception as error:
        problem = str(error) if isinstance(error, ConformanceError) else f"the tester failed: {error!r}"
    if problem:
        with suppress(OSError):
            pipe.send(Stopped(Secrets(lane.profile).withhold(problem) if lane.profile else problem))


def clear_rig(profile: Profile, pipe: Connection) -> None:
    """Does, in a process of its own, what a lane that was killed could not. Sends what went wrong, or None."""

    async def clear() -> None:
        recorder = Recorder()
        rigs = RigGroup(make_rigs(profile), recorder)
        try:
            await rigs.open()
            await Switchboard(profile, rigs, recorder).undo_everything()
        finally:
            await rigs.close()

    _listen_to_the_campaign()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        run(clear())
    except Exception as error:
        pipe.send(Secrets(profile).withhold(str(error) or repr(error)))
    else:
        pipe.send(None)


class _Worker:
    """Runs a lane's scenarios through pytest, as its plugin."""

    def __init__(self, lane: Lane, bench: Bench, logs: DeviceLogs, feed: Feed | None, pipe: Connection) -> None:
        self._lane, self._bench, self._logs, self._pipe = lane, bench, logs, pipe
        self._post = feed.post if feed else lambda message: None
        bench.holds_at_a_fail = lane.at_failure.pause
        self._positions = {entry.scenario.id: position for position, entry in enumerate(lane.entries)}
        self._round = 1
        self._to_repeat: list[Entry] = []
        self._problem: str | None = None
        self._last_kept = ""
        self._begun: Entry | None = None

    def run(self) -> str | None:
        """Returns why it could not finish. A scenario that trouble kept from deciding is tried again."""
        entries, manifest = self._lane.entries, self._lane.manifest
        if not (manifest and manifest.counts_apart):
            return self._run_rounds(entries, with_own_steps=True)
        # A user's scenario that halts the device, or a step that replaces one of ours, must not touch the suite's.
        suite = [entry for entry in entries if entry.scenario.origin != "user"]
        added = [entry for entry in entries if entry.scenario.origin == "user"]
        return self._run_rounds(suite, with_own_steps=False) or self._run_rounds(added, with_own_steps=True)

    def _run_rounds(self, entries: Sequence[Entry], *, with_own_steps: bool) -> str | None:
        self._round = 1
        while entries and not self._problem:
            self._to_repeat = []
            status = self._run_pytest(entries, with_own_steps=with_own_steps)
            self._problem = self._problem or self._bench.stopped
            if status == pytest.ExitCode.INTERRUPTED and not self._problem:
                raise KeyboardInterrupt
            entries, self._round = self._to_repeat, self._round + 1
        return self._problem

    def _run_pytest(self, entries: Sequence[Entry], *, with_own_steps: bool) -> int:
        for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
            os.environ.pop(name, None)
        features, root = self._lane.folder.resolve() / FEATURES, str(SUITE_FILE.parent)
        ours = [self, vocabulary, Collection(entries, features), BenchPlugin(self._begin, self._keep)]
        within = ["--rootdir", root, "--confcutdir", root]  # or it lists every folder from the root of the drive down
        alone = ["-c", os.devnull, *within, "--noconftest", "--disable-plugin-autoload", "--assert=plain"]
        quiet = ["-s", "-p", "no:terminal", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
        quiet += ["-p", "no:unraisableexception"]  # or `Endings` would not learn of a request that Python dropped
        arguments = [*alone, *quiet, "-p", "pytest_bdd.plugin", str(SUITE_FILE)]
        return pytest.main(arguments, [*ours, *(step_modules(features) if with_own_steps else ())])

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> bool | None:
        """Claims a scenario for this lane. True passes over one that another lane has taken."""
        if self._problem or self._bench.stopped:
            return True
        self._bench.expect_next(nextitem.stash[ENTRY].scenario if nextitem else None)
        position, taken = self._positions[item.stash[ENTRY].scenario.id], self._lane.taken
        with taken.get_lock():
            was_taken, taken[position] = taken[position], True
        return True if was_taken and self._round == 1 else None

    def pytest_collection_finish(self) -> None:
        if self._round == 1:
            self._await_the_campaign()

    def _await_the_campaign(self) -> None:
        self._pipe.send(Ready())
        while not self._pipe.poll(WAKE_S):
            pass
        self._pipe.recv()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._problem = f"the scenarios could not be collected: {report.longreprtext.splitlines()[-1]}"

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> bool:
        self._problem = f"the tester failed: {excinfo.value!r}"
        return True

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and item.stash[ENTRY].scenario.id != self._last_kept and not self._problem:
            self._problem = f"the tester failed in {item.stash[ENTRY].scenario.id}: {call.excinfo.value!r}"

    def _begin(self, entry: Entry) -> Bench:
        """Gives a scenario the bench, which pytest asks for more than once."""
        if self._begun is not entry:
            self._begun = entry
            self._post(Began(scenario=entry.scenario.id, configuration=entry.configuration))
        return self._bench

    def _keep(self, entry: Entry, attempt: Attempt) -> None:
        assert attempt.judgement
        try:
            offset = append_attempt(self._lane.folder, self._logs.join(attempt))
        except OSError as error:
            self._problem = f"the journal could not be written: {error.strerror}; make room, then `run --resume`"
            return
        self._last_kept, self._begun = attempt.scenario, None
        again = self._round < ATTEMPTS and attempt.judgement.repeat
        self._to_repeat += [entry] * again
        verdict, reason = attempt.judgement.verdict, attempt.judgement.reason
        seconds, held_up = attempt.end - attempt.start, was_held_up(attempt.judgement)
        manifest = self._lane.manifest
        failure = scenario_verdict(manifest, entry, [attempt]) if manifest and verdict is Verdict.FAIL else None
        self._pipe.send(Judged(attempt.scenario, verdict, reason, seconds, not again, held_up, failure))
        self._post(Finished(verdict=verdict, seconds=seconds, final=not again, failure=failure, offset=offset))
        if manifest and failure and not is_waived(failure, manifest.waivers, datetime.now(UTC).date()):
            self._react_to(failure)
        elif self._bench.held:
            self._bench.release()

    def _react_to(self, failure: ScenarioVerdict) -> None:
        reason = f"{failure.id} failed, and --fail-fast ended the run" if self._lane.at_failure.stop else None
        if self._lane.at_failure.pause:
            self._await_the_campaign()
            self._post(Waiting(type="paused"))
            try:
                if not self._bench.call(pause(self._bench)):
                    reason = reason or f"the run was ended at the console, after {failure.id} had failed"
            finally:
                self._bench.release()
        if reason:
            self._problem = f"{reason}; go on with `run --resume`"
            self._pipe.send(Stopped(self._problem, whole_run=True))


def _listen_to_the_campaign() -> None:
    """Makes SIGTERM interrupt the lane.

    Ctrl-C reaches the campaign, which asks its lanes to end. The terminal stays open to them for prompts.
    """
    leave_the_terminal_to_the_parent()
    signal.signal(signal.SIGTERM, interrupt)  # even if the campaign was started with it ignored
    sys.unraisablehook = lambda dropped: None  # a library's failing finaliser is nothing for the bench's terminal
    Endings(interrupt).__enter__()
    with suppress(OSError):
        sys.stdin = open(0, closefd=False)  # noqa: SIM115
