"""The decision rule for times: a guard band as wide as the uncertainty, on both sides of the limit."""

from eulynx_model.checks import Measurement
from eulynx_model.verdicts import Verdict

DECISION_RULE = (
    "A time passes if value + uncertainty <= limit, fails if value - uncertainty > limit, "
    "and is inconclusive otherwise. For a lower limit the rule is mirrored."
)


def decide(measurement: Measurement) -> Verdict:
    if measurement.margin >= measurement.uncertainty:
        return Verdict.PASS
    return Verdict.FAIL if measurement.margin < -measurement.uncertainty else Verdict.INCONCLUSIVE


def between(least: float, most: float, limit: float) -> Measurement:
    """A duration known to lie between two bounds, against an upper limit."""
    return Measurement(value=round((least + most) / 2, 6), uncertainty=round((most - least) / 2, 6), limit=limit)


def in_words(measurement: Measurement) -> str:
    value, uncertainty = measurement.value * 1000, measurement.uncertainty * 1000
    return f"{value:.0f} ± {uncertainty:.1f} ms (limit {measurement.limit * 1000:.0f} ms)"
