"""Checks against limits of the user's own. They speak only for the requirements that their step cites."""

from pydantic import Field

from eulynx_model.checks import Quantity
from eulynx_model.expectations.base import Expectation
from eulynx_model.expectations.light_signal import ExpectsLamps, Reports


class ShowsInTime(ExpectsLamps):
    """The lamps came to show it soon enough after the stimulus. Whether they show it at all is for `Shows`."""

    KIND = "shows-in-time"

    limit_s: float = Field(ge=0)


class ReportsInTime(Reports):
    """The report left soon enough after the stimulus. Whether it came at all is for `Reports`."""

    KIND = "reports-in-time"

    limit_s: float = Field(ge=0)


class Measured(Expectation):
    """What a step has measured lies within its limits."""

    KIND = "measured"

    quantity: Quantity
