"""Says which roles of the standard's model an aspect table could fill, however the profile has bound them.

A scenario does not apply to a table that has no aspects for its roles. If the table has them and the profile binds
others, the scenario is `not-run`: no choice of roles takes a test away.
"""

from collections.abc import Iterator

from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.light_signal.aspects import degraded


def could_bind_aspect_2(signal: Signal) -> bool:
    return bool(signal.roles.aspect_2) or next(_pairs(signal), None) is not None


def could_have_own_lamps(signal: Signal) -> bool:
    """Says whether, in some binding, a lamp of aspect 2 can fail while aspect 1 stays."""
    stop = signal.most_restrictive
    roles = signal.roles
    bound = (
        [(signal.aspect(roles.aspect_1), signal.aspect(roles.aspect_2))] if roles.aspect_1 and roles.aspect_2 else []
    )
    return any(
        degraded(signal, second, {lamp}) == stop
        for pairs in (bound, _pairs(signal))
        for first, second in pairs
        for lamp in second.needs - first.needs - stop.needs
    )


def _pairs(signal: Signal) -> Iterator[tuple[Aspect, Aspect]]:
    """Yields each aspect 1 and aspect 2 for which the model holds."""
    stop = signal.most_restrictive
    others = [aspect for aspect in signal.aspects if aspect != stop]
    for first in others:
        own = first.needs - stop.needs
        if signal.degradation == "direct" or not signal.optics:
            yield from ((first, second) for second in others if second != first and (own - second.needs or not own))
        else:
            lesser = (degraded(signal, first, {lamp}) for lamp in sorted(own))
            yield from ((first, second) for second in lesser if second and second != stop)
