"""The suite in a user's own pytest run: one bench at a time, and no evidence bundle."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.plugin import BenchPlugin
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_model.record import Attempt, Entry
from eulynx_runner.benches import real_bench, reference_device
from eulynx_runner.collection import Collection
from eulynx_runner.plan import make_plan
from eulynx_steps import bdd


def set_up(config: pytest.Config) -> None:
    given = config.getoption("--eulynx-profile")
    profile = load_profile(Path(given)) if given else None
    features = tempfile.TemporaryDirectory(prefix="eulynx-features-")
    config.add_cleanup(features.cleanup)
    plan = make_plan([profile] if profile else [], Path(features.name), select=config.getoption("--eulynx-select"))
    order = list(plan.profiles)
    entries = sorted((each for each in plan.entries if each.selected), key=lambda each: order.index(each.configuration))
    benches = _Benches(profile)
    config.add_cleanup(benches.close)

    def on_attempt(entry: Entry, attempt: Attempt) -> None:
        if config.getoption("--alluredir", None):
            from eulynx_reports.allure_live import decorate

            decorate(entry.scenario, attempt, plan.profiles[entry.configuration])

    for plugin in (bdd, Collection(entries, Path(features.name)), BenchPlugin(benches.bench_for, on_attempt)):
        config.pluginmanager.register(plugin)


class _Benches:
    def __init__(self, profile: Profile | None) -> None:
        self._profile = profile
        self._stack = ExitStack()
        self._bench: Bench | None = None

    def bench_for(self, entry: Entry) -> Bench:
        if self._bench is None or self._bench.profile.configuration != entry.configuration:
            self.close()
            profile = self._profile or self._stack.enter_context(reference_device(entry.configuration, method="spawn"))
            self._bench = self._stack.enter_context(real_bench(profile))
        return self._bench

    def close(self) -> None:
        self._bench = None
        self._stack.close()
