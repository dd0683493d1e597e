"""Each measured time against its limit, laid out for a plot."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from eulynx_model.checks import Finding, Measurement
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.catalogue import requirements
from eulynx_reports.views.evidence import Case, Citation, Evidence, IndexedAttempt

LEFT, RIGHT, TOP, BOTTOM = 16, 704, 22, 76
MOST_POINTS = 200
_BY_TIMES = {Verdict.PASS: "All within the limit", Verdict.FAIL: "Limit broken"}
_BY_REQUIREMENT = {Verdict.FAIL: "Requirement failed", Verdict.NOT_RUN: "Not shown in full"}


@dataclass(frozen=True)
class Point:
    case: Case
    indexed: IndexedAttempt
    finding: Finding
    measurement: Measurement

    @property
    def margin(self) -> float:
        """What is left to the limit after the uncertainty."""
        return self.measurement.margin - self.measurement.uncertainty


class DeadlineStatus:
    """The verdict of a limit's requirements. A reaction that never came fails them with no time to measure."""

    def __init__(self, evidence: Evidence, requirement_ids: tuple[str, ...]) -> None:
        self.requirement_ids = requirement_ids
        verdicts = [
            requirement.verdict for requirement in evidence.verdicts.requirements if requirement.id in requirement_ids
        ]
        self.verdict = worst(verdicts or [Verdict.PASS])
        citations = (
            citation for requirement in requirement_ids for citation in evidence.citations.get(requirement, ())
        )
        failures = (
            citation
            for citation in citations
            if citation.finding.verdict is Verdict.FAIL
            and set(requirement_ids).intersection(citation.finding.requirements)
            and not _was_measured(citation)
        )
        self.unmeasured: list[Citation] = list({id(citation.finding): citation for citation in failures}.values())


class Plot:
    """Time runs to the right. The points stand below each other in the order of their scenarios."""

    def __init__(self, requirement_ids: tuple[str, ...], points: list[Point], status: DeadlineStatus) -> None:
        first, values = points[0].measurement, [point.measurement.value for point in points]
        self.requirement_ids, self.count, self.limit, self.bound = (
            requirement_ids,
            len(points),
            first.limit,
            first.bound,
        )
        known = requirements().get(requirement_ids[0]) if requirement_ids else None
        self.of_the_standard = known is not None and known.limit_s == self.limit
        self.title = points[0].finding.expected if requirement_ids else "Reactions for which the profile sets the limit"
        if known and self.of_the_standard:
            self.title = known.summary
        measured = worst(point.finding.verdict for point in points)
        self.verdict, self.unmeasured = worst((measured, status.verdict)), status.unmeasured
        self.label = (_BY_TIMES if measured is self.verdict else _BY_REQUIREMENT).get(self.verdict, "Not decided")
        self.least, self.median, self.most = min(values), median(values), max(values)
        closest = sorted(range(len(points)), key=lambda position: points[position].margin)
        self.worst_first = [points[position] for position in closest]
        self.worst = self.worst_first[0]
        self.points = [points[position] for position in sorted(closest[:MOST_POINTS])]
        reach = max(
            self.limit * 1.15, *(point.measurement.value + point.measurement.uncertainty for point in points), 1e-3
        )
        magnitude = 10 ** math.floor(math.log10(reach / 5))
        step = next(factor * magnitude for factor in (1, 2, 5, 10) if reach / (factor * magnitude) <= 10)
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
    """Makes a plot for each limit.

    What did not pass comes first, then the standard's deadlines, then configured timers and declared limits.
    """
    groups, counted = defaultdict(list), set(evidence.counted_cases)
    for case in evidence.cases:
        for finding in case.decisive.judgement.findings if case.decisive else ():
            if case.decisive and (measured := finding.measurement):
                point = Point(case, case.decisive, finding, measured)
                for requirement_ids in _subjects(finding, measured):
                    if case in counted or requirements().keys().isdisjoint(requirement_ids):
                        groups[requirement_ids, measured.limit, measured.bound].append(point)
    made = [
        Plot(requirement_ids, points, DeadlineStatus(evidence, requirement_ids))
        for (requirement_ids, _, _), points in groups.items()
    ]
    return sorted(
        made,
        key=lambda plot: (
            plot.verdict is not Verdict.FAIL,
            not plot.of_the_standard,
            not plot.requirement_ids,
            plot.requirement_ids,
            plot.limit,
        ),
    )


def failed_unmeasured(evidence: Evidence) -> list[DeadlineStatus]:
    """Returns the standard's deadlines that failed with no measurement at all, and so have no plot."""
    measured = {deadline.id for deadline in evidence.verdicts.deadlines}
    unmeasured = (
        requirement.id
        for requirement in requirements().values()
        if requirement.limit_s is not None and requirement.id not in measured
    )
    return [
        status
        for requirement in unmeasured
        if (status := DeadlineStatus(evidence, (requirement,))).verdict is Verdict.FAIL
    ]


def _subjects(finding: Finding, measured: Measurement) -> list[tuple[str, ...]]:
    if not finding.measurement:
        return [()]
    known = [requirements()[requirement] for requirement in finding.requirements if requirement in requirements()]
    diagrams = {requirement.id for requirement in known if requirement.diagram}
    deadlines: list[tuple[str, ...]] = [
        (requirement.id,) for requirement in known if requirement.limit_s == measured.limit
    ]
    return deadlines or [
        tuple(requirement for requirement in finding.requirements if requirement not in diagrams)
        or finding.requirements
    ]


def _was_measured(citation: Citation) -> bool:
    """Says whether a fail has a time, or only notes that a reaction was overdue which another finding measured."""
    finding, indexed = citation.finding, citation.indexed
    if finding.measurement:
        return True
    for late in indexed.judgement.findings:
        time, same = late.measurement, set(late.requirements).intersection(finding.requirements)
        if time and same and late.verdict is Verdict.FAIL and late.events and finding.grounds:
            came = indexed.attempt.events[late.events[0]].latest
            if came - time.value - time.uncertainty <= finding.grounds.until <= came:
                return True
    return False
