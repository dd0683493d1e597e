"""A named departure from the plain reference device: a fault, or a variation that the standard allows.

A deviation is a subclass of one of the device's parts, with its summary as the docstring:

    @fault("never-dark", breaks=["Eu.LS.6510"], diagrams=["LS SD 2.1.8"])
    class NeverDark(LightSignal):
        '''Stays lit when commanded dark.'''

The decorator turns the class into a `Deviation`. `along` names the subclasses of further parts that it needs.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

DEFAULT_CONFIGURATION = "day-changeable-stepwise-dark"


@dataclass(frozen=True, slots=True)
class Deviation:
    name: str
    summary: str
    parts: tuple[type, ...]
    """Subclasses that stand in for parts of the device (see `eulynx_reference.parts`)."""
    breaks: tuple[str, ...] = ()
    """The requirements that it violates. A legal variation has none."""
    configuration: str = DEFAULT_CONFIGURATION
    """A name for `reference_profile` in which it shows."""
    diagrams: tuple[str, ...] = ()
    """Sequence diagrams whose precondition can still be reached, but which it does not follow."""


def fault(
    name: str,
    *,
    breaks: Sequence[str],
    configuration: str = DEFAULT_CONFIGURATION,
    diagrams: Sequence[str] = (),
    along: Sequence[type] = (),
) -> Callable[[type], Deviation]:
    return lambda part: Deviation(name, _summary(part), (part, *along), tuple(breaks), configuration, tuple(diagrams))


def variation(
    name: str, *, configuration: str = DEFAULT_CONFIGURATION, along: Sequence[type] = ()
) -> Callable[[type], Deviation]:
    return lambda part: Deviation(name, _summary(part), (part, *along), (), configuration)


def _summary(part: type) -> str:
    return " ".join((inspect.getdoc(part) or "").split())
