"""Names as people type them."""

import difflib
import re
import reprlib
from collections.abc import Collection, Iterable

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_MAX_CHOICES = 30


def folded(name: str) -> str:
    """Folds a name, so that `Default Luminosity`, `default-luminosity` and `default_luminosity` become equal."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def spelt_as(name: str, known: Iterable[str]) -> str | None:
    """Returns the known name that differs at most in case and separators, if there is just one."""
    alike = [candidate for candidate in known if folded(candidate) == folded(name)]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def nearest(name: str, known: Iterable[str]) -> str | None:
    by_folded = {folded(candidate): candidate for candidate in known}
    return next(
        (by_folded[close_match] for close_match in difflib.get_close_matches(folded(name[:100]), by_folded, n=1)),
        None,
    )


def suggestion(name: str, known: Collection[str]) -> str:
    """Returns the remedy for a name that is not known."""
    if close := nearest(name, known):
        return f"did you mean {close}?"
    more = ", ..." * (len(known) > _MAX_CHOICES)
    return f"choose from {', '.join(list(known)[:_MAX_CHOICES])}{more}" if known else "there are none"


def quoted(value: object) -> str:
    """Quotes a value, shortened to fit a message."""
    return _SHORT.repr(value)
