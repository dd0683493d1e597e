"""What the words of a step ask of the aspect table, so that a plan knows beforehand what a run will find."""

import re
from collections.abc import Iterable

from eulynx_model.errors import LacksMeansError
from eulynx_model.profile.signal import Signal
from eulynx_model.record import SkipReason
from eulynx_model.verdicts import Verdict
from eulynx_oracle.light_signal.aspects import own_lamp
from eulynx_steps.light_signal.words import aspect_named

_CONDITIONS = {"aspect-2": re.compile(r"\baspect 2\b"), "own-lamps": re.compile(r"\blamp needed for aspect 2\b")}
_ROLE = re.compile(r"(lamp needed for )?(aspect [12]\b|the most restrictive aspect)")
_QUOTED = re.compile(r'"[^"]*"')


def conditions_in(steps: Iterable[str]) -> tuple[str, ...]:
    """Returns the condition tags that these steps imply."""
    words = _words_of(steps)
    return tuple(name for name, pattern in _CONDITIONS.items() if pattern.search(words))


def lack_in(steps: Iterable[str], table: Signal) -> SkipReason | None:
    """Says why the roles, as the profile binds them, cannot serve these steps; None if they can."""
    try:
        for lamp, role in dict.fromkeys(_ROLE.findall(_words_of(steps))):
            aspect = aspect_named(table, role)
            if lamp:
                own_lamp(table, aspect)
    except LacksMeansError as error:
        return SkipReason(verdict=Verdict.NOT_RUN, reason=str(error))
    return None


def _words_of(steps: Iterable[str]) -> str:
    return _QUOTED.sub("", "\n".join(steps))
