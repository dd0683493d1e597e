"""The 40 sequence diagrams of Eu.Doc.32 in the words of `reference_bench`, for a default luminosity of day."""

import re
from itertools import groupby
from typing import NamedTuple

from support.reference_bench import Bench

FALLBACK = "white"


class Diagram(NamedTuple):
    applies: str
    given: str
    when: str
    telegrams: str
    shown: str


def _starting(applies, given, when, shown, status):
    """What the signal would tell an interlocking shows whether it has fallen back."""
    answer = "not-available" if shown == FALLBACK else f"match start {status} completed {status}"
    return Diagram(applies, given, f"{when} wait connect", answer, shown)


DIAGRAMS = {
    "1.3.1": Diagram("", "", "connect", "match start MR Day completed MR Day", "MR day"),
    "1.4.1": Diagram("", "off", "on", "", "MR day"),
    "1.4.2": Diagram("", "off on!", "wait", "", "MR day"),
    "1.4.3": _starting("changeable", "off +DAY", "on", "MR night", "MR Night"),
    "1.4.4": _starting("", "off +DAY +NIGHT", "on", FALLBACK, ""),
    "1.4.5": _starting("", "off +red", "on", "dark", "NONE Day"),
    "1.4.6": _starting("", "", "+red", "dark", "NONE Day"),
    "1.4.7": _starting("changeable", "", "+DAY", "MR night", "MR Night"),
    "1.4.8": _starting("", "+NIGHT", "+DAY", FALLBACK, ""),
    "1.4.9": _starting("", "+red", "+NIGHT +DAY", FALLBACK, ""),
    "1.4.10": _starting("", "+red", "-red", "MR day", "MR Day"),
    "1.4.11": _starting("changeable", "+red +DAY", "-red", "MR night", "MR Night"),
    "1.4.12": _starting("", "+red", "+NIGHT +DAY -red", FALLBACK, ""),
    "2.1.1": Diagram("", "connect", "A1", "A1", "A1 day"),
    "2.1.2": Diagram("", "connect A1 +yellow", "A2", "MR", "MR day"),
    "2.1.3": Diagram("", "connect A1 +yellow +red", "A2", "NONE", "dark"),
    "2.1.4": Diagram("", "connect A1", "+green", "A2", "A2 day"),
    "2.1.5": Diagram("", "connect A2 +red", "+yellow", "NONE", "dark"),
    "2.1.6": Diagram("", "connect A2 +red +yellow -yellow", "-red", "MR", "MR day"),
    "2.1.7": Diagram("dark", "connect", "A1*", "A1* A1*", "dark"),
    "2.1.8": Diagram("dark", "connect", "MR*", "MR*", "dark"),
    "2.1.9": Diagram("dark", "connect MR*", "A1*", "A1*", "dark"),
    "2.1.10": Diagram("dark", "connect MR*", "MR", "MR", "MR day"),
    "2.1.11": Diagram("", "connect", "MR", "", "MR day"),
    "2.1.12": Diagram("", "connect +yellow", "A2", "", "MR day"),
    "2.2.1": Diagram("changeable", "connect A1", "Night", "Night", "A1 night"),
    "2.2.2": Diagram("fixed", "connect", "Night", "", "MR day"),
    "2.2.3": Diagram("changeable", "connect", "+NIGHT +DAY Night", "NONE", "dark"),
    "2.2.4": Diagram("changeable", "connect A1", "+DAY", "Night", "A1 night"),
    "2.2.5": Diagram("changeable", "connect +NIGHT", "+DAY", "NONE", "dark"),
    "2.2.6": Diagram("fixed", "connect", "+DAY", "NONE", "dark"),
    "2.2.7": Diagram("", "connect", "Day", "", "MR day"),
    "2.2.8": Diagram("changeable", "connect +NIGHT", "Night", "", "MR day"),
    "2.2.9": Diagram("changeable", "connect A1 Night +DAY +NIGHT", "-NIGHT", "MR", "MR night"),
    "2.2.10": Diagram("changeable", "connect A1 Night +DAY +NIGHT", "-DAY", "MR Day", "MR day"),
    "2.2.11": Diagram("fixed", "connect A1 +DAY", "-DAY", "MR", "MR day"),
    "2.3.1": Diagram("", "connect A1", "fallback connect", "not-available", FALLBACK),
    "2.3.2": Diagram("", "connect A1 Night", "close", "", "MR day"),
    "2.3.3": Diagram("", "connect A1 Night", "reset", "not-available available", "MR day"),
    "2.3.4": Diagram("", "connect A1", "off", "down", "dark"),
}

_SWAPPED = {"day": "night", "Day": "Night", "DAY": "NIGHT"}
_SWAPPED |= {night: day for day, night in _SWAPPED.items()}


def diagram_in(number, configuration):
    """None where it does not apply."""
    diagram, words = DIAGRAMS[number], configuration.split("-")
    if diagram.applies and diagram.applies not in words:
        return None
    if number == "2.1.4" and "direct" in words:
        diagram = diagram._replace(telegrams="MR", shown="MR day")
    if "night" in words:
        diagram = Diagram(*(re.sub("|".join(_SWAPPED), lambda found: _SWAPPED[found[0]], text) for text in diagram))
    return diagram


class Outcome(NamedTuple):
    before: str
    telegrams: str
    shown: str
    on_the_way: tuple
    prompt: bool


def run(diagram, configuration, deviations=(), **options):
    with Bench(configuration, deviations, **options) as bench:
        bench.play(diagram.given)
        before, seen, start = bench.shown(), len(bench.observations), bench.now
        telegrams = bench.play(diagram.when)
        lamps = (observation.view.model_copy(update={"outputs": {}}) for observation in bench.observations[seen:])
        first = next((at for at, _ in bench.interlocking.received if at >= start), start)
        views = tuple(view for view, _ in groupby(lamps))
        return Outcome(before, telegrams, bench.shown(), views, first - start < 0.85)
