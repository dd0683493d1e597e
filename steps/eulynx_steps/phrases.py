"""How steps are defined. One phrase serves after any keyword: the keyword decides what its checks mean.

Any step may end in a citation such as `[Eu.LS.6852, Eu.LS.6091]`, which its checks then carry.
"""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from eulynx_fixtures.bench import Bench
from eulynx_model.errors import UsageError
from eulynx_model.rig import Capability

F = TypeVar("F", bound=Callable[..., None])

_CITATION = re.compile(r"\s+\[([^\[\]]+)\]$")


@dataclass(frozen=True)
class Phrase:
    pattern: re.Pattern[str]
    function: Callable[..., None]
    needs: tuple[Capability, ...]
    restarts: bool


@dataclass(frozen=True)
class Match:
    phrase: Phrase
    arguments: dict[str, Any]
    citing: tuple[str, ...]

    def perform(self, bench: Bench) -> None:
        bench.citing = self.citing
        self.phrase.function(bench, **self.arguments)


_PHRASES: list[Phrase] = []


def phrase(pattern: str, *, needs: Sequence[Capability] = (), restarts: bool = False) -> Callable[[F], F]:
    """Define a step as `function(bench, **named_groups)`. A group that did not match is not passed.

    Without the capabilities in `needs`, a scenario with this step is not run. `restarts` says that it reboots
    the device.
    """

    def register(function: F) -> F:
        if inspect.iscoroutinefunction(function) or inspect.isgeneratorfunction(function):
            raise UsageError(
                f"the step {function.__name__} would never run; make it a plain function that uses bench.call"
            )
        _PHRASES.append(Phrase(re.compile(pattern), function, tuple(needs), restarts))
        return function

    return register


@cache
def _import_step_modules() -> None:
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name != "bdd":  # it loads pytest
            importlib.import_module(f"{__package__}.{module.name}")


def phrases() -> Sequence[Phrase]:
    _import_step_modules()
    return _PHRASES


def find(text: str) -> Match | None:
    """Raises UsageError if two phrases fit."""
    citation = _CITATION.search(text)
    citing = tuple(row.strip() for row in citation[1].split(",")) if citation else ()
    bare = text[: citation.start()] if citation else text
    fitting = [(each, match) for each in phrases() if (match := each.pattern.fullmatch(bare))]
    if len(fitting) > 1:
        names = " and ".join(f"{each.function.__module__}.{each.function.__name__}" for each, _ in fitting)
        raise UsageError(f"the step {text!r} is ambiguous: it fits {names}")
    if not fitting:
        return None
    found, match = fitting[0]
    return Match(found, {name: value for name, value in match.groupdict().items() if value is not None}, citing)
