"""Runs the suite, and a user's own pytest-bdd tests, in the user's pytest run: one bench at a time, and no bundle."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from eulynx_fixtures.bench import Bench
from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_model.profile.secrets import without_secrets
from eulynx_model.record import Attempt, Entry
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_runner.campaign.plan import Plan, make_plan
from eulynx_runner.features.reading import with_unique_ids
from eulynx_runner.identity import new_manifest
from eulynx_runner.pytest_plugin import vocabulary
from eulynx_runner.pytest_plugin.collection import Collection, assign
from eulynx_runner.pytest_plugin.judging import ENTRY, BenchPlugin
from eulynx_runner.pytest_plugin.own_tests import OwnTests

_NAME = "eulynx-run"


def set_up(config: pytest.Config) -> None:
    """Registers the plugins, unless that has been done."""
    if config.pluginmanager.has_plugin(_NAME):
        return
    features = tempfile.TemporaryDirectory(prefix="eulynx-features-")
    config.add_cleanup(features.cleanup)
    with _as_usage_error():
        given = config.getoption("--eulynx-profile")
        profile = load_profile(Path(given)) if given else None
        plan = make_plan([profile] if profile else [], Path(features.name), select=config.getoption("--eulynx-select"))
    order = list(plan.profiles)
    selected = (entry for entry in plan.entries if entry.selected)
    entries = sorted(selected, key=lambda entry: order.index(entry.configuration))
    benches, run = _Benches(profile), _Run(config, plan, profile)
    config.add_cleanup(benches.close)
    config.pluginmanager.register(run, _NAME)
    for plugin in (vocabulary, Collection(entries, Path(features.name)), BenchPlugin(benches.bench_for, run.keep)):
        config.pluginmanager.register(plugin)


@contextmanager
def _as_usage_error() -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise pytest.UsageError(str(error)) from None


class _Run:
    """A plugin that adds the user's own scenarios to the plan, and tells Allure what became of it."""

    def __init__(self, config: pytest.Config, plan: Plan, profile: Profile | None) -> None:
        self._config, self._entries = config, list(plan.entries)
        self._own_tests = OwnTests(config, profile) if profile else None
        self._with_allure = bool(config.getoption("--alluredir", None))
        self._profiles = {name: without_secrets(planned) for name, planned in plan.profiles.items()}
        self._attempts: list[Attempt] = []

    @pytest.hookimpl(tryfirst=True)
    def pytest_bdd_apply_tag(self, tag: str, function: Callable[..., object]) -> None:
        """Declares a requirement of the user's own as a marker, which pytest-bdd then applies."""
        if "." in tag and tag not in self._config.getini("markers"):
            self._config.addinivalue_line("markers", tag)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        if self._own_tests is None:
            return
        with _as_usage_error():
            for item in items:
                if ENTRY not in item.stash and (entry := self._own_tests.entry_of(item)):
                    assign(item, entry)
                    if entry not in self._entries:  # two tests may run one scenario
                        self._entries.append(entry)
            with_unique_ids([entry.scenario for entry in self._entries])

    def keep(self, entry: Entry, attempt: Attempt) -> None:
        if self._with_allure:
            from eulynx_reports.views.allure.live import decorate

            decorate(entry.scenario, attempt, self._profiles[entry.configuration])
            self._attempts.append(attempt)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Reports the requirements. A worker of pytest-xdist has seen too little for that, and could hide a fail."""
        if not self._attempts or hasattr(self._config, "workerinput"):
            return
        from eulynx_reports.views.allure.live import report_requirements

        chosen = [item.stash[ENTRY] for item in session.items if ENTRY in item.stash]
        keys = {(entry.scenario.id, entry.configuration) for entry in chosen}
        entries = tuple(
            entry.model_copy(update={"selected": (entry.scenario.id, entry.configuration) in keys})
            for entry in self._entries
        )
        stopped = dict.fromkeys(self._profiles, "pytest did not run it")
        manifest = new_manifest((), profiles=self._profiles, entries=entries, stopped=stopped)
        report_requirements(manifest, self._attempts)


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
