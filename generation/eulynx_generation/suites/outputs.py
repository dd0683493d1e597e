"""Suite `outputs`: indicators, Eurobalises and legacy train protection follow the aspect shown and the route."""

from collections.abc import Iterator

from eulynx_generation.gherkin import Draft, feature_text, id_part
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.light_signal.aspects import degraded, outputs_of
from eulynx_oracle.light_signal.outputs import ATTACHED_SYSTEMS, KINDS, ROUTE_INFORMATION

SUITE = "outputs"
CONFIGURATIONS = ("day-changeable-stepwise-dark-outputs",)
ONCE = True

_STOP = "the most restrictive aspect"


def features(profile: Profile) -> dict[str, str]:
    signal = profile.signal
    aspects = [aspect for aspect in signal.aspects if aspect != signal.most_restrictive]
    if not signal.outputs or not aspects:
        return {}
    tags = [ATTACHED_SYSTEMS, *(KINDS[kind].function for kind in signal.outputs.values() if kind != "legacy")]
    drafts = [draft for aspect in aspects for draft in _of_aspect(signal, aspect, tags)]
    if routed := [aspect for aspect in aspects if aspect.route_rules]:
        drafts += _of_the_route(signal, routed, [*tags, ROUTE_INFORMATION])
    purpose = "The values of each output channel are national, so the profile gives them for each aspect and route."
    return {"outputs.feature": feature_text("Adjacent systems", purpose, drafts)}


def _of_aspect(signal: Signal, aspect: Aspect, tags: list[str]) -> Iterator[Draft]:
    name, part = f'"{aspect.name}"', id_part(aspect.name)
    start = ["Given the signal is operational"]
    there = [f"When the interlocking commands {name}", *_then(signal, name)]
    back = [f"When the interlocking commands {_STOP}", *_then(signal, _STOP)]
    yield Draft(f"LS OP aspect/{part}", f"The outputs follow {name} and its end", tags, [*start, *there, *back])

    for rule in aspect.route_rules:
        steps = [*start, *_routed(signal, aspect, rule.route), *back, *there[:-1], f"{there[-1]} [{ROUTE_INFORMATION}]"]
        title = f"The outputs follow route {rule.route} at {name}, and forget it afterwards"
        yield Draft(f"LS OP route/{part}/{rule.route}", title, [*tags, ROUTE_INFORMATION], steps)

    if outputs_of(aspect) == outputs_of(signal.most_restrictive):
        return
    closing = [
        "When the interlocking closes the PDI connection",
        *[f"Then the signal shows {_STOP} in the default luminosity"] * signal.optics,
    ]
    steps = [*start, *there, *closing, f"Then its outputs follow {_STOP}"]
    yield Draft(f"LS OP close/{part}", f"The outputs leave {name} when the connection ends", tags, steps)
    lamp = min(aspect.needs - signal.most_restrictive.needs, default=None)
    if lamp and (lesser := degraded(signal, aspect, {lamp})):
        steps = [*start, *there, f'When the lamp "{lamp}" fails', *_then(signal, f'"{lesser.name}"')]
        yield Draft(f"LS OP degrade/{part}", f"The outputs follow the degradation of {name}", tags, steps)


def _of_the_route(signal: Signal, aspects: list[Aspect], tags: list[str]) -> Iterator[Draft]:
    """Drafts the rarer ways in which a route begins and ends, each for one aspect."""
    aspect, start = max(aspects, key=lambda aspect: len(aspect.route_rules)), ["Given the signal is operational"]
    name, (route, *others) = f'"{aspect.name}"', [rule.route for rule in aspect.route_rules]
    first, unrouted = _routed(signal, aspect, route), f"Then its outputs follow {name} [{ROUTE_INFORMATION}]"
    steps = [*start, *first]
    for other in others[:1]:
        steps += [f"When the interlocking commands {name} with route information {other}"]
        steps += [f"Then its outputs follow {name} and route information {other}"]
    steps += [f"When the interlocking commands {name}", unrouted]
    yield Draft("LS OP reroute/command", f"The route changes while {name} is shown", tags, steps)

    steps = [*start, *first, "Given the interlocking has closed the PDI connection"]
    steps += ["When the interlocking asks for a PDI connection", "Then the signal accepts the connection"]
    steps += [f"When the interlocking commands {name}", *_then(signal, name)[:-1], unrouted]
    yield Draft("LS OP reroute/close", "The route ends with the connection", tags, steps)

    for aspect in aspects:
        lamp = min(aspect.needs - signal.most_restrictive.needs, default=None)
        if lamp and (lesser := degraded(signal, aspect, {lamp})) and lesser.route_rules:
            route = lesser.route_rules[0].route
            command, *_ = _routed(signal, aspect, route)
            reaction = _then(signal, f'"{lesser.name}"', route)
            steps = [*start, *_routed(signal, aspect, route), f'When the lamp "{lamp}" fails', *reaction]
            steps += [f"When the interlocking commands {_STOP}", *_then(signal, _STOP), command, *reaction]
            yield Draft("LS OP reroute/degraded", f'The route holds for what "{aspect.name}" degrades to', tags, steps)
            return


def _routed(signal: Signal, aspect: Aspect, route: int) -> list[str]:
    name = f'"{aspect.name}"'
    return [f"When the interlocking commands {name} with route information {route}", *_then(signal, name, route)]


def _then(signal: Signal, words: str, route: int | None = None) -> list[str]:
    shown = [f"Then the signal shows {words}"] * signal.optics
    routed = f" and route information {route}" if route else ""
    return [*shown, f"Then the signal reports {words}", f"Then its outputs follow that aspect{routed}"]
