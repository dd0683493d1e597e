"""What the profile's aspect table implies: degradation, outputs, and which lamp to break for a purpose."""

from collections.abc import Collection, Iterable

from eulynx_model.errors import LacksMeansError
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_model.rig import View

NO_INFORMATION = 0xFE


def degraded(
    signal: Signal, aspect: Aspect, broken: Collection[str], information: int = NO_INFORMATION
) -> Aspect | None:
    """Returns what `aspect` degrades to with these lamps broken; None is no aspect (Eu.Doc.10, 6.1.4)."""
    while not aspect.depends_on.isdisjoint(broken):
        if aspect == signal.most_restrictive:
            return None
        by_rule = (
            rule.to
            for rule in aspect.degradation_rules
            if (rule.lamp is None or rule.lamp in broken) and rule.information in (None, information)
        )
        name = next(by_rule, aspect.degrades_to) if signal.degradation == "stepwise" else None
        aspect = signal.aspect(name) if name else signal.most_restrictive
    return aspect


def degradations(
    signal: Signal, aspects: Iterable[Aspect], broken: Collection[str] | None = None, *, stepwise: bool = False
) -> list[Aspect]:
    """Lists these aspects, and all that they may degrade to if `broken` lamps fail; with None, if any lamp does."""
    found = {aspect.name: aspect for aspect in aspects}
    waiting = list(found.values())
    while waiting:
        aspect = waiting.pop()
        if broken is None or not aspect.depends_on.isdisjoint(broken):
            by_rules = aspect.successors() if stepwise or signal.degradation == "stepwise" else ()
            directly = signal.degradation == "direct" or not aspect.degrades_to
            for name in {*by_rules, *[signal.roles.most_restrictive] * directly} - found.keys():
                found[name] = signal.aspect(name)
                waiting.append(found[name])
    return list(found.values())


def lamps_of_aspect(aspect: Aspect) -> tuple[frozenset[str], frozenset[str]]:
    return frozenset(aspect.lamps), frozenset(aspect.flashing)


def aspects_showing(signal: Signal, view: View) -> list[Aspect]:
    """Returns the aspects that have a view's lamps.

    Aspects that differ only in their outputs or their vector have the same lamps.
    """
    lamps = (frozenset(view.lamps), frozenset(view.flashing))
    return [aspect for aspect in signal.aspects if lamps_of_aspect(aspect) == lamps]


def outputs_of(aspect: Aspect, route: int = NO_INFORMATION) -> dict[str, str]:
    by_route = next((rule.outputs for rule in aspect.route_rules if rule.route == route), {})
    return {name: value for name, value in (aspect.outputs | by_route).items() if value != "off"}


def role_aspects(signal: Signal) -> list[Aspect]:
    return [signal.aspect(name) for _, name in signal.roles if name]


def own_lamp(signal: Signal, aspect: Aspect) -> str:
    """Finds a lamp whose failure is what the standard's model calls a fault of this aspect's lamps, and nothing more.

    No other role may need it, and aspect 1 must go on to aspect 2 and from there to the most restrictive aspect. Raises
    LacksMeansError, naming what the shared lamps make impossible.
    """
    others = [other for other in role_aspects(signal) if other != aspect]
    candidates = sorted(aspect.needs.difference(*(other.needs for other in others)))
    if not candidates:
        sharing = " and ".join(repr(other.name) for other in others if other.needs & aspect.needs)
        raise LacksMeansError(
            f"every lamp of {aspect.name!r} also serves {sharing}, so none can fail alone; "
            "bind [signal.roles] to aspects that each have a lamp of their own"
        )
    expected: Aspect | None = None if aspect == signal.most_restrictive else signal.most_restrictive
    if aspect.name == signal.roles.aspect_1 and signal.roles.aspect_2 and signal.degradation == "stepwise":
        expected = signal.aspect(signal.roles.aspect_2)
    for lamp in candidates:
        if degraded(signal, aspect, {lamp}) == expected:
            return lamp
    raise LacksMeansError(
        f"no lamp of its own makes {aspect.name!r} degrade to {expected.name if expected else 'no aspect'!r} as in the "
        "standard's model; bind [signal.roles] so that aspect_1 degrades to aspect_2, and that to most_restrictive, "
        "or leave aspect_2 out if the table has no such aspects"
    )
