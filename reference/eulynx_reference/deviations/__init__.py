"""All faults and legal variations: every `Deviation` that a module of this package holds, alone or in a list."""

import difflib
from collections.abc import Iterator, Mapping

from eulynx_model.discovery import import_modules
from eulynx_model.errors import UsageError
from eulynx_reference.deviation import Deviation

__all__ = ["FAULTS", "VARIATIONS", "Deviation", "find"]


def _discover() -> Iterator[Deviation]:
    for module in import_modules(__name__):
        for value in vars(module).values():
            members = value if isinstance(value, list | tuple) else [value]
            yield from (member for member in members if isinstance(member, Deviation))


def _by_name() -> dict[str, Deviation]:
    found: dict[str, Deviation] = {}
    for deviation in _discover():
        if found.setdefault(deviation.name, deviation) is not deviation:
            raise ValueError(f"two deviations are named {deviation.name}")
    return dict(sorted(found.items()))


_ALL = _by_name()
FAULTS: Mapping[str, Deviation] = {name: deviation for name, deviation in _ALL.items() if deviation.breaks}
VARIATIONS: Mapping[str, Deviation] = {name: deviation for name, deviation in _ALL.items() if not deviation.breaks}


def find(name: str, among: Mapping[str, Deviation] = _ALL, noun: str = "fault or variation") -> Deviation:
    """Returns the deviation of that name. Raises UsageError, with the nearest names."""
    if name in among:
        return among[name]
    if name in _ALL:
        raise UsageError(f"{name!r} is a {'fault' if name in FAULTS else 'legal variation'}, not a {noun}")
    nearest = difflib.get_close_matches(name, among, n=3, cutoff=0.5)
    advice = f"did you mean {' or '.join(nearest)}?" if nearest else "see --list-faults and --list-variations"
    raise UsageError(f"there is no {noun} {name!r}; {advice}")
