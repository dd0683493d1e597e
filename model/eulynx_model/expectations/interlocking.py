"""Checks on an interlocking: its side of the PDI connection (Eu.Doc.119), its commands and what it believes."""

from typing import Literal, Self

from pydantic import Field, model_validator

from eulynx_model.expectations.base import Expectation
from eulynx_model.rig import Luminosity, PrimaryState

PdiCommand = Literal[
    "Cd_PDI_Version_Check",
    "Cd_Initialisation_Request",
    "Cd_Release_PDI_for_Maintenance",
    "NORMAL_CLOSE",
    "OTHER_VERSION_REQUIRED",
    "TIMEOUT",
    "PROTOCOL_ERROR",
    "FORMAL_TELEGRAM_ERROR",
    "CONTENT_TELEGRAM_ERROR",
]
"""A generic telegram by its name, and Cd_Close_PDI by its reason."""


class SendsInTurn(Expectation):
    """These are its next generic telegrams, each in time. With none, it sends none."""

    KIND = "il-sends"

    telegrams: tuple[PdiCommand, ...] = ()
    or_nothing: bool = Field(False, description="It may also drop what it got, in silence")
    no_command: bool = Field(False, description="Nor may it command an aspect or a luminosity")


class GivesUpEstablishing(Expectation):
    """It closes with the reason timeout once Con_tmax_PDI_Connection has run out, and starts again."""

    KIND = "il-gives-up"


class IsInState(Expectation):
    """The connection comes to this state. Without a rig that sees it, the interlocking is only given its time."""

    KIND = "il-state"

    state: PrimaryState
    lasting: bool = Field(False, description="It must still be in it when its time is up")
    by_way_of: PrimaryState | None = Field(None, description="The only other state that a rig may see meanwhile")


class _OfAnIndication(Expectation):
    aspect: str | None = None
    dark: bool = False
    luminosity: Luminosity | None = None

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if ("aspect" in self.model_fields_set) == (self.luminosity is not None):
            raise ValueError("its keys: give either aspect or luminosity")
        return self


class Commands(_OfAnIndication):
    """It commands the `aspect`, or else the `luminosity`."""

    KIND = "il-commands"


class Believes(_OfAnIndication):
    """It comes to take the signal to show the `aspect`, or else the `luminosity`. None is no aspect."""

    KIND = "il-believes"

    never: bool = Field(False, description="On the contrary, it must not believe that at any time")
