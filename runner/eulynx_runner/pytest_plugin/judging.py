"""The pytest plugin that runs scenarios on a bench, and gives each the oracle's verdict."""

from collections.abc import Callable, Generator

import pytest
from pytest_bdd.parser import Step

from eulynx_fixtures.bench import Bench
from eulynx_model.errors import BenchError
from eulynx_model.record import Attempt, Entry
from eulynx_model.verdicts import Verdict

ENTRY = pytest.StashKey[Entry]()
"""Set on each item by whoever collects it."""


class InconclusiveError(Exception):
    """Ends an inconclusive test. It is no AssertionError, so that Allure shows it as broken, not failed."""


class BenchPlugin:
    """Runs each scenario on a bench. `on_attempt` gets each judged attempt while its test is still running."""

    def __init__(self, bench_for: Callable[[Entry], Bench], on_attempt: Callable[[Entry, Attempt], None]) -> None:
        self._bench_for = bench_for
        self._on_attempt = on_attempt

    @pytest.fixture(name="bench")
    def bench_fixture(self, request: pytest.FixtureRequest) -> Bench:
        if ENTRY not in request.node.stash:
            pytest.fail(
                "the fixture `bench` is for pytest-bdd scenarios. If this is one, and its feature has no built-in "
                'step, mark it with `pytest.mark.usefixtures("bench")`',
                pytrace=False,
            )
        return self._bench_for(request.node.stash[ENTRY])

    def pytest_bdd_before_step(self, request: pytest.FixtureRequest, step: Step) -> None:
        if ENTRY in request.node.stash:
            self._bench.begin_step(step.type, step.keyword, step.name)  # type: ignore[arg-type]

    def pytest_bdd_before_step_call(
        self, request: pytest.FixtureRequest, step: Step, step_func_args: dict[str, object]
    ) -> None:
        for argument in ("datatable", "docstring") if ENTRY in request.node.stash else ():
            if getattr(step, argument) is not None and argument not in step_func_args:
                raise BenchError(f"the step {step.name!r} has no argument `{argument}`, so that would go unchecked")

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        __tracebackhide__ = True
        entry = item.stash.get(ENTRY, None)
        if entry is None:
            return (yield)
        self._bench = self._bench_for(entry)
        if self._bench.stopped:
            raise InconclusiveError(self._bench.stopped)
        self._bench.begin(entry.scenario)
        error: BaseException | None = None
        try:
            yield
        except BaseException as raised:  # even `pytest.skip` and `assert` in a step decide no verdict
            error = raised
        attempt = self._bench.finish(error)
        self._on_attempt(entry, attempt)
        if isinstance(error, KeyboardInterrupt):
            raise error
        assert attempt.judgement
        verdict, reason = attempt.judgement.verdict, attempt.judgement.reason or ""
        if verdict is Verdict.FAIL:
            pytest.fail(reason, pytrace=False)
        if verdict is Verdict.INCONCLUSIVE:
            is_public = self._bench.secrets.withhold(str(error)) == str(error)  # Allure keeps the traceback
            raise InconclusiveError(reason) from (error if is_public else None)
        if verdict is not Verdict.PASS:
            pytest.skip(f"{verdict}: {reason}")
        return None
