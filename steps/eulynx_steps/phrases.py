"""How steps are defined. One phrase serves after any keyword: the keyword decides what its checks mean.

Any step may end in a citation such as `[Eu.LS.6852, Eu.LS.6091]`, which its checks then carry. The same brackets
may say where the step stands in its sequence diagram, as in `[step 3, Eu.LS.8090]`. That stays in the step's text, and
so in the evidence.
"""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeVar

from eulynx_fixtures.bench import Bench
from eulynx_model.discovery import import_modules
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.rig import Capability

F = TypeVar("F", bound=Callable[..., None])
T = TypeVar("T")

_CITATION = re.compile(r"\s+\[([^\[\]]+)\]$")
_THE_ELEMENT = re.compile(r'\bthe element\b(?=[^"]*(?:"[^"]*"[^"]*)*$)')
"""Outside quotes, it stands for `the signal`."""
_PLACE = re.compile(r"(?:step|arrow)s? [0-9][0-9a-z.-]*|precondition|postcondition|part 2|loop|no other arrow")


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
    places: tuple[str, ...] = ()
    """Where the step stands in its sequence diagram."""

    def perform(self, bench: Bench) -> None:
        bench.cite(self.citing)
        self.phrase.function(bench, **self.arguments)


_PHRASES: list[Phrase] = []


def phrase(pattern: str, *, needs: Sequence[Capability] = (), restarts: bool = False) -> Callable[[F], F]:
    """Defines a step as `function(bench, **named_groups)`. A group that did not match is not passed.

    Without the capabilities in `needs`, a scenario with this step is not run. `restarts` says that it reboots the
    device.
    """

    def register(function: F) -> F:
        if inspect.iscoroutinefunction(function) or inspect.isgeneratorfunction(function):
            raise UsageError(
                f"the step {function.__name__} would never run; make it a plain function that uses bench.call"
            )
        _PHRASES.append(Phrase(re.compile(pattern), function, tuple(needs), restarts))
        _fitting.cache_clear()
        return function

    return register


def earlier(remembered: T | None, step: str) -> T:
    """Returns what an earlier step left in the bench's memory. `step` says what that step does."""
    if remembered is None:
        raise BenchError(f"this step needs an earlier one that {step}")
    return remembered


def phrases() -> Sequence[Phrase]:
    import_modules(__package__)
    return _PHRASES


@lru_cache(maxsize=8192)
def _fitting(text: str) -> list[tuple[Phrase, re.Match[str]]]:
    return [(phrase, match) for phrase in phrases() if (match := phrase.pattern.fullmatch(text))]


def find(text: str) -> Match | None:
    """Returns the phrase that fits a step's text, if one does. Raises UsageError if two phrases fit."""
    citation = _CITATION.search(text)
    notes = [note.strip() for note in citation[1].split(",")] if citation else []
    places = tuple(note for note in notes if _PLACE.fullmatch(note))
    citing = tuple(note for note in notes if note not in places)
    bare = text[: citation.start()] if citation else text
    bare = _THE_ELEMENT.sub("the signal", bare)
    fitting = _fitting(bare)
    if len(fitting) > 1:
        names = " and ".join(f"{phrase.function.__module__}.{phrase.function.__name__}" for phrase, _ in fitting)
        raise UsageError(f"the step {text!r} is ambiguous: it fits {names}")
    if not fitting:
        return None
    found, match = fitting[0]
    arguments = {name: value for name, value in match.groupdict().items() if value is not None}
    return Match(found, arguments, citing, places)


def perform(bench: Bench, text: str) -> None:
    """Carries out another step, given by its words, as part of the present one. Raises BenchError if none fits."""
    if (match := find(text)) is None:
        raise BenchError(f"no step is defined for {text!r}")
    replace(match, citing=bench.script.citing + match.citing).perform(bench)
