"""The decision rule for times: a guard band as wide as the uncertainty, on both sides of the limit."""

from collections import defaultdict
from collections.abc import Iterable
from math import ulp
from statistics import median

from eulynx_model.checks import Finding, Measurement
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Deadline, Verdict
from eulynx_oracle.catalogue import requirements

DECISION_RULE = (
    "A time passes if value + uncertainty <= limit, fails if value - uncertainty > limit, "
    "and is inconclusive otherwise. For a lower limit the rule is mirrored."
)


WIDEST_TOLERANCE_S = 0.75
"""Configurable timers count whole seconds, so one that is further off than this may be the wrong one."""


def unless_too_far_off(verdict: Verdict, time: Measurement, timer_s: float, widest_s: float) -> Verdict:
    """Withholds a pass that only a declared tolerance beyond `widest_s` would give. A declaration moves no limit."""
    too_far = abs(time.value - timer_s) + time.uncertainty > widest_s
    return Verdict.INCONCLUSIVE if verdict is Verdict.PASS and too_far else verdict


def decide(measurement: Measurement) -> Verdict:
    rounding = 4 * ulp(max(abs(measurement.value), abs(measurement.limit)))  # in binary, 0.2 + 0.1 exceeds 0.3
    if measurement.margin + rounding >= measurement.uncertainty:
        return Verdict.PASS
    return Verdict.FAIL if measurement.margin + rounding < -measurement.uncertainty else Verdict.INCONCLUSIVE


def between(least: float, most: float, limit: float) -> Measurement:
    """Measures a duration known to lie between two bounds, against an upper limit. What came early took no time."""
    least, most = max(least, 0), max(most, 0)
    return Measurement(value=round((least + most) / 2, 6), uncertainty=round((most - least) / 2, 6), limit=limit)


def grounds_of(time: Measurement, since: float, at: float, stimuli: tuple[int, ...] = ()) -> Grounds:
    """Returns what a failed time rests on, if it was counted from `since` and ended `at` that moment."""
    excess_s = -time.margin - time.uncertainty
    if time.bound == "lower":  # no delay on the way of a stimulus makes its effect come too soon
        return Grounds(basis=Basis.TIME, since=since, until=at)
    return Grounds(basis=Basis.TIME, since=since, until=at - excess_s, excess_s=excess_s, stimuli=stimuli)


def in_words(measurement: Measurement) -> str:
    value, uncertainty = measurement.value * 1000, measurement.uncertainty * 1000
    return f"{value:.0f} ± {uncertainty:.1f} ms (limit {measurement.limit * 1000:.0f} ms)"


def statistics_of(findings: Iterable[Finding]) -> tuple[Deadline, ...]:
    """Sums up the measurements of each requirement that sets a deadline."""
    measured: dict[str, list[Measurement]] = defaultdict(list)
    catalogue = requirements()
    for finding in findings:
        for requirement in finding.requirements if finding.measurement else ():
            if (
                finding.measurement
                and requirement in catalogue
                and catalogue[requirement].limit_s == finding.measurement.limit
            ):
                measured[requirement].append(finding.measurement)
    return tuple(
        _statistics(requirement, measured[requirement]) for requirement in catalogue if requirement in measured
    )


def _statistics(requirement: str, measurements: list[Measurement]) -> Deadline:
    values = [measurement.value for measurement in measurements]
    worst = max(measurements, key=lambda measurement: measurement.value + measurement.uncertainty)
    return Deadline(
        id=requirement,
        limit_s=worst.limit,
        measurements=len(values),
        minimum_s=min(values),
        median_s=round(median(values), 6),
        worst_s=worst.value,
        uncertainty_s=worst.uncertainty,
        margin_s=round(worst.margin - worst.uncertainty, 6),
    )
