"""Applies the rules that hold throughout every scenario. They register themselves with `@invariant(name)`.

An invariant yields a passing finding only for requirements that the trace really exercised, and nothing where it cannot
tell.
"""

from collections.abc import Callable, Iterable, Iterator

from eulynx_model.checks import Finding
from eulynx_model.kinds import Kind
from eulynx_oracle.standards import import_standards
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.troubles import weighed

Invariant = Callable[[Timeline], Iterable[Finding]]

_INVARIANTS: dict[str, Invariant] = {}
_KINDS: dict[str, Kind | None] = {}


def invariant(name: str, of: Kind | None = None) -> Callable[[Invariant], Invariant]:
    """Registers a rule for devices of one kind, or of every kind."""

    def register(rule: Invariant) -> Invariant:
        if _INVARIANTS.setdefault(name, rule) is not rule:
            raise ValueError(f"two invariants named {name!r}")
        _KINDS[name] = of
        return rule

    return register


def apply_invariants(timeline: Timeline) -> Iterator[Finding]:
    import_standards()
    for name in sorted(name for name in _INVARIANTS if _KINDS[name] in (None, timeline.profile.kind)):
        for finding in weighed(timeline, list(_INVARIANTS[name](timeline))):
            yield finding.model_copy(update={"invariant": name})
