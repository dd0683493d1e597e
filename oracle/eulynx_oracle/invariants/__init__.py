"""Rules that hold over all traffic of every scenario. Each module here registers its own with `@invariant(name)`.

An invariant yields a passing finding only for rows that the trace really exercised, and nothing where it cannot tell.
"""

from collections.abc import Callable, Iterable, Iterator

from eulynx_model.checks import Finding
from eulynx_oracle.discovery import import_modules
from eulynx_oracle.trace import Trace

Invariant = Callable[[Trace], Iterable[Finding]]

_INVARIANTS: dict[str, Invariant] = {}


def invariant(name: str) -> Callable[[Invariant], Invariant]:
    def register(rule: Invariant) -> Invariant:
        if _INVARIANTS.setdefault(name, rule) is not rule:
            raise ValueError(f"two invariants named {name!r}")
        return rule

    return register


def apply_invariants(trace: Trace) -> Iterator[Finding]:
    import_modules(__name__)
    for name in sorted(_INVARIANTS):
        for finding in _INVARIANTS[name](trace):
            yield finding.model_copy(update={"invariant": name})
