"""What a user's steps have measured, laid out for a plot against its limits."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from eulynx_model.checks import Finding, Quantity
from eulynx_model.verdicts import Verdict, worst
from eulynx_reports.views.evidence import Case, Evidence
from eulynx_reports.views.html.plots import BOTTOM, LEFT, MOST_POINTS, RIGHT, TOP

_LABELS = {Verdict.PASS: "All within the limits", Verdict.FAIL: "Limit broken"}


@dataclass(frozen=True)
class Reading:
    case: Case
    finding: Finding
    quantity: Quantity

    @property
    def margin(self) -> float:
        """What is left to the nearer limit after the uncertainty."""
        quantity = self.quantity
        above = math.inf if quantity.at_least is None else quantity.value - quantity.at_least
        below = math.inf if quantity.at_most is None else quantity.at_most - quantity.value
        return min(above, below) - quantity.uncertainty


class QuantityPlot:
    """The value runs to the right. The scale is exact, since a step may measure picoamperes or gigahertz."""

    def __init__(self, readings: list[Reading]) -> None:
        self.quantity, self.count = readings[0].quantity, len(readings)
        cited = (name for reading in readings for name in reading.finding.requirements)
        self.requirement_ids = tuple(dict.fromkeys(cited))
        self.verdict = worst(reading.finding.verdict for reading in readings)
        self.label = _LABELS.get(self.verdict, "Not decided")
        values = [reading.quantity.value for reading in readings]
        self.least, self.most = min(values), max(values)
        closest = sorted(range(self.count), key=lambda position: readings[position].margin)
        self.worst = readings[closest[0]]
        self.readings = [readings[position] for position in sorted(closest[:MOST_POINTS])]
        limits = (self.quantity.at_least, self.quantity.at_most)
        ends = [Fraction(limit) for limit in limits if limit is not None]
        ends += [self._end(reading.quantity, side) for reading in readings for side in (-1, 1)]
        if min(ends) == max(ends):
            ends = [ends[0] + side * (abs(ends[0]) or Fraction(1)) / 10 for side in (-1, 1)]
        room = (max(ends) - min(ends)) / 8
        magnitude = Fraction(10) ** math.floor(math.log10(room.numerator) - math.log10(room.denominator))
        self._step = next(factor * magnitude for factor in (1, 2, 5, 10, 20) if factor * magnitude >= room)
        self._first = math.floor((min(ends) - room) / self._step)
        self._last = math.ceil((max(ends) + room) / self._step)

    @staticmethod
    def _end(quantity: Quantity, side: int) -> Fraction:
        return Fraction(quantity.value) + side * Fraction(quantity.uncertainty)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """The place and the label of each tick but those at the edges."""
        values = (number * self._step for number in range(self._first + 1, self._last))
        return [(self.x(value), f"{float(value):.12g}") for value in values if abs(value) < 1e308]

    def x(self, value: float | Fraction) -> float:
        share = (Fraction(value) / self._step - self._first) / (self._last - self._first)
        return round(LEFT + (RIGHT - LEFT) * float(share), 1)

    def span(self, quantity: Quantity) -> tuple[float, float]:
        return self.x(self._end(quantity, -1)), self.x(self._end(quantity, 1))

    def y(self, position: int) -> float:
        return round(TOP + 4 + (BOTTOM - TOP - 8) * (position + 0.5) / len(self.readings), 1)


def quantity_plots(evidence: Evidence) -> list[QuantityPlot]:
    """Makes a plot for each name, unit and pair of limits. What did not pass comes first."""
    groups = defaultdict(list)
    for case in evidence.cases:
        for finding in case.decisive.judgement.findings if case.decisive else ():
            if quantity := finding.quantity:
                key = quantity.name, quantity.unit, quantity.at_least, quantity.at_most
                groups[key].append(Reading(case, finding, quantity))
    return sorted(map(QuantityPlot, groups.values()), key=lambda plot: plot.verdict.rank)
