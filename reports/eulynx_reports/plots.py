"""Each measured time against its limit, laid out for a plot."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from eulynx_model.checks import Finding, Measurement
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.catalogue import requirements
from eulynx_reports.evidence import Case, Evidence, Testimony

LEFT, RIGHT, TOP, BOTTOM = 16, 704, 22, 76
_MOST_POINTS = 200
_BY_TIMES = {Verdict.PASS: "All within the limit", Verdict.FAIL: "Limit broken"}
_BY_REQUIREMENT = {Verdict.FAIL: "Requirement failed", Verdict.NOT_RUN: "Not shown in full"}


@dataclass(frozen=True)
class Point:
    case: Case
    finding: Finding
    measurement: Measurement


class Standing:
    """How some requirements stand. A reaction that never came fails its deadline, and leaves no time to measure."""

    def __init__(self, evidence: Evidence, rows: tuple[str, ...]) -> None:
        self.rows = rows
        verdicts = [row.verdict for row in evidence.verdicts.requirements if row.id in rows]
        self.verdict = worst(verdicts or [Verdict.PASS])
        said = (each for row in rows for each in evidence.testimonies.get(row, ()))
        failures = (each for each in said if each.finding.verdict is Verdict.FAIL and not each.finding.measurement)
        self.unmeasured: list[Testimony] = list({id(each.finding): each for each in failures}.values())


class Plot:
    """Time runs to the right. The points stand below each other in the order of their scenarios."""

    def __init__(self, rows: tuple[str, ...], points: list[Point], standing: Standing) -> None:
        first, values = points[0].measurement, [each.measurement.value for each in points]
        self.rows, self.count, self.limit, self.bound = rows, len(points), first.limit, first.bound
        known = requirements().get(rows[0]) if rows else None
        self.of_the_standard = known is not None and known.limit_s == self.limit
        self.title = known.summary if known and self.of_the_standard else points[0].finding.expected
        measured = worst(each.finding.verdict for each in points)
        self.verdict, self.unmeasured = worst((measured, standing.verdict)), standing.unmeasured
        self.label = (_BY_TIMES if measured is self.verdict else _BY_REQUIREMENT).get(self.verdict, "Not decided")
        self.least, self.median, self.most = min(values), median(values), max(values)
        closest = sorted(range(len(points)), key=lambda position: _margin(points[position]))
        self.worst = points[closest[0]]
        self.margin = _margin(self.worst)
        self.points = [points[position] for position in sorted(closest[:_MOST_POINTS])]
        reach = max(
            self.limit * 1.15, *(each.measurement.value + each.measurement.uncertainty for each in points), 1e-3
        )
        magnitude = 10 ** math.floor(math.log10(reach / 5))
        step = next(each * magnitude for each in (1, 2, 5, 10) if reach / (each * magnitude) <= 10)
        self.ticks = [step * number for number in range(math.ceil(reach / step) + 1)]

    def x(self, seconds: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * min(max(seconds, 0) / self.ticks[-1], 1), 1)

    def y(self, position: int) -> float:
        return round(TOP + 4 + (BOTTOM - TOP - 8) * (position + 0.5) / len(self.points), 1)

    @property
    def forbidden(self) -> tuple[float, float]:
        """The left edge and the width of the times that break the limit."""
        limit = self.x(self.limit)
        return (limit, round(RIGHT - limit, 1)) if self.bound == "upper" else (LEFT, round(limit - LEFT, 1))


def plots(evidence: Evidence) -> list[Plot]:
    """What did not pass comes first, then the standard's deadlines, then configured timers and declared limits."""
    groups = defaultdict(list)
    for case in evidence.cases:
        for finding in case.decisive.judgement.findings if case.decisive else ():
            if measured := finding.measurement:
                for rows in _subjects(finding, measured):
                    groups[rows, measured.limit, measured.bound].append(Point(case, finding, measured))
    made = [Plot(rows, points, Standing(evidence, rows)) for (rows, _, _), points in groups.items()]
    return sorted(made, key=lambda each: (each.verdict is not Verdict.FAIL, not each.of_the_standard, each.rows))


def failed_unmeasured(evidence: Evidence) -> list[Standing]:
    """The standard's deadlines that failed with no measurement at all, and so have no plot."""
    measured = {each.id for each in evidence.verdicts.deadlines}
    unmeasured = (row.id for row in requirements().values() if row.limit_s is not None and row.id not in measured)
    return [each for row in unmeasured if (each := Standing(evidence, (row,))).verdict is Verdict.FAIL]


def _subjects(finding: Finding, measured: Measurement) -> list[tuple[str, ...]]:
    known = [requirements()[row] for row in finding.requirements if row in requirements()]
    diagrams = {row.id for row in known if row.diagram}
    deadlines: list[tuple[str, ...]] = [(row.id,) for row in known if row.limit_s == measured.limit]
    return deadlines or [tuple(row for row in finding.requirements if row not in diagrams) or finding.requirements]


def _margin(point: Point) -> float:
    return point.measurement.margin - point.measurement.uncertainty
