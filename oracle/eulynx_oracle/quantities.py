"""Holds what a user's step has measured against its limits, by the same decision rule as a time."""

from eulynx_model.checks import Measurement, Quantity
from eulynx_model.expectations.national import Measured
from eulynx_model.verdicts import worst
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import decide
from eulynx_oracle.window import Outcome, Window


@judges(Measured)
def measured(window: Window, check: Measured) -> Outcome:
    quantity = check.quantity
    reading = {"value": quantity.value, "uncertainty": quantity.uncertainty}
    verdict = worst(
        decide(Measurement.model_validate(reading | {"limit": limit, "bound": bound}))
        for bound, limit in (("lower", quantity.at_least), ("upper", quantity.at_most))
        if limit is not None
    )
    observed = f"{quantity.value:g} ± {quantity.uncertainty:g} {quantity.unit}".strip()
    return [window.finding(verdict, (), f"{quantity.name} {_limits(quantity)}", observed, quantity=quantity)]


def _limits(quantity: Quantity) -> str:
    if quantity.at_least is None:
        words = f"of at most {quantity.at_most:g}"
    elif quantity.at_most is None:
        words = f"of at least {quantity.at_least:g}"
    else:
        words = f"from {quantity.at_least:g} to {quantity.at_most:g}"
    return f"{words} {quantity.unit}".strip()
