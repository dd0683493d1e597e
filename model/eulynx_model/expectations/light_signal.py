"""Checks on what a light signal shows and reports (Eu.Doc.32). An aspect goes by its name, and None is no aspect."""

from typing import Literal, Self

from pydantic import Field, model_validator

from eulynx_model.expectations.base import Expectation
from eulynx_model.rig import Luminosity


class ExpectsLamps(Expectation):
    """Expects the lamps of an `aspect`, or of a `national` aspect with its `lamps`."""

    aspect: str | None = None
    dark: bool = False
    luminosities: tuple[Luminosity, ...] = Field((), description="Those accepted; by default the one last reported")
    national: Literal["fallback", "no voltage"] | None = None
    lamps: tuple[str, ...] | None = Field(None, description="None if the profile does not declare them")

    @model_validator(mode="after")
    def _names_what_is_shown(self) -> Self:
        if ("aspect" in self.model_fields_set) == (self.national is not None):
            raise ValueError("its keys: give either aspect or national")
        return self


class Shows(ExpectsLamps):
    """The lamps come to show it in time."""

    KIND = "shows"

    at_rest: bool = Field(False, description="It must also last until the time for every stimulus has run out")


class KeepsShowing(ExpectsLamps):
    """The lamps go on showing it for as long as a reaction could take."""

    KIND = "keeps-showing"


class Reports(Expectation):
    """The last report of its type gives the `aspect`, or else the `luminosity`."""

    KIND = "reports"

    aspect: str | None = None
    dark: bool = False
    luminosity: Luminosity | None = None
    timed: bool = Field(False, description="A pass speaks for Eu.LS.734 too")
    if_changed: bool = Field(False, description="No report is due if the last one said the same")

    @model_validator(mode="after")
    def _names_what_is_reported(self) -> Self:
        if ("aspect" in self.model_fields_set) == (self.luminosity is not None):
            raise ValueError("its keys: give either aspect or luminosity")
        return self


class TakesPermittedValue(Reports):
    """A command with a field that is "not applicable" is obeyed."""

    KIND = "pdi-permitted"

    may_refuse: bool = Field(description="The signal uses that field, so it may find the value invalid")


class GivesInitialStatus(Expectation):
    """A PDI connection comes about, with this status."""

    KIND = "initial-status"

    aspect: str | None
    luminosities: tuple[Luminosity, ...] = Field(min_length=1)


class SendsNothingElse(Expectation):
    """No telegram comes but those that the other checks on the same stimulus expect."""

    KIND = "nothing-else"

    for_s: float | None = Field(None, ge=0, description="For this long, and not for as long as a report could come")


class Settles(Expectation):
    """Gives a stimulus that only prepares a scenario its time."""

    KIND = "settled"
    ONLY_OBSERVES = True

    connected: bool = Field(description="Whether a report may follow")


class OutputsFollow(Expectation):
    """Indicators, Eurobalises and legacy train protection take the values of the aspect and the route."""

    KIND = "outputs"

    aspect: str
    route: int = 0xFE


class FollowsTables(Expectation):
    """The signal comes to rest, and all that it has done is legal by the state tables."""

    KIND = "follows-tables"

    transition: str | None = Field(None, description="The transition that the stimulus aims at")
    at_rest: bool = Field(False, description="Watch until the time for every stimulus has run out")


class LastReportsAreTrue(Expectation):
    """Once the signal is at rest, its last reports of aspect and luminosity fit the lamps."""

    KIND = "last-reports"


class ObeysEachCommand(Expectation):
    """Each aspect of a series of commands is shown and reported, in time."""

    KIND = "each-command"

    commands: int = Field(ge=1, description="How many the series has. The bench stops at one that is not obeyed")
