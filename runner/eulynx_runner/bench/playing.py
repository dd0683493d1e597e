"""Plays a scenario on a bench without pytest, for self-checks that run thousands of them."""

from collections.abc import Iterable, Iterator

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.script import StepKind
from eulynx_model.record import Attempt, Scenario
from eulynx_oracle.roll_up import decisive, judgement_of
from eulynx_oracle.troubles import ATTEMPTS
from eulynx_steps.phrases import perform

_KINDS: dict[str, StepKind] = {"Given": "given", "When": "when", "Then": "then"}


def play(bench: Bench, scenario: Scenario) -> Attempt:
    """Plays a scenario as `run` would, and returns the attempt that decides it."""
    return decisive(list(attempts_at(bench, scenario)))


def attempts_at(bench: Bench, scenario: Scenario) -> Iterator[Attempt]:
    """Tries again for as long as trouble of the bench or the network keeps an attempt from deciding."""
    for _ in range(ATTEMPTS):
        attempt = play_once(bench, scenario)
        yield attempt
        if not judgement_of(attempt).repeat or bench.stopped:
            return


def play_once(bench: Bench, scenario: Scenario) -> Attempt:
    bench.begin(scenario)
    try:
        for kind, keyword, text in parts_of(scenario.steps):
            play_step(bench, kind, keyword, text)
    except Exception as error:
        return bench.finish(error)
    return bench.finish()


def play_step(bench: Bench, kind: StepKind, keyword: str, text: str) -> None:
    bench.begin_step(kind, keyword, text)
    perform(bench, text)


def parts_of(steps: Iterable[str]) -> Iterator[tuple[StepKind, str, str]]:
    """Yields the kind, keyword and text of each of `Scenario.steps`."""
    kind: StepKind = "given"
    for step in steps:
        keyword, text = step.split(" ", 1)
        kind = _KINDS.get(keyword, kind)
        yield kind, keyword, text
