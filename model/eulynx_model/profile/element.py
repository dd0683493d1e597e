"""`[element]` and `[[other_elements]]`: field elements whose own telegrams only the profile knows."""

from collections import Counter
from functools import cache
from typing import Literal, Self

from pydantic import Field, model_validator

from eulynx_codecs import sci
from eulynx_codecs.sci.protocols import GENERIC_LAYOUTS, OwnType
from eulynx_model.base import Hex, Record
from eulynx_model.kinds import PROTOCOL_TYPES, GenericKind
from eulynx_model.profile.identity import Subsystem
from eulynx_model.profile.signal import Aspect, Roles, Signal
from eulynx_model.profile.values import Identifier

NO_SIGNAL = Signal(
    default_luminosity="day",
    luminosity_changeable=False,
    degradation="direct",
    optics=False,
    roles=Roles(most_restrictive="none"),
    aspects=(Aspect(name="none", vector=bytes([1] * 6)),),
)
"""What stands for `[signal]` where the device has none: nothing to light, and nothing to command."""


class OwnTelegram(Record):
    name: str = Field(min_length=1)
    type: int = Field(ge=0, le=0xFFFF, description="The message type")
    sender: Literal["interlocking", "element"] = "element"
    length: int = Field(ge=sci.HEADER_LENGTH, le=sci.MAX_LENGTH, description="In bytes, with the header's 43")
    longest: int | None = Field(None, le=sci.MAX_LENGTH, description="If the length varies, from `length` up to this")
    status: bool = Field(False, description="The element sends it in every initialisation")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if generic := GENERIC_LAYOUTS.get(self.type):
            raise ValueError(f"{self.name}: 0x{self.type:04X} is the type of {generic.telegram.NAME}; leave it out")
        if not self.lengths:
            raise ValueError(f"{self.name}: longest is below length")
        if self.status and self.sender == "interlocking":
            raise ValueError(f"{self.name}: only a telegram of the element can be a part of its status")
        return self

    @property
    def lengths(self) -> range:
        return range(self.length, (self.length if self.longest is None else self.longest) + 1)


class HarmlessCommand(Record):
    """The only command of its own that the element is ever sent."""

    command: str = Field(description="Its name in `telegrams`")
    payload: Hex = Field(b"", description="Its bytes from 43 on")
    answer: str = Field(description="The name of the telegram that always follows, within limits.answer_s")


class Element(Record):
    telegrams: tuple[OwnTelegram, ...] = Field(min_length=1, description="All that it may send, and any command")
    harmless: HarmlessCommand | None = None
    further_operational_ids: tuple[Identifier, ...] = Field(
        (), description="Other names that its own telegrams bear, such as those of further sections or channels"
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for what, values in (
            ("name", [own.name for own in self.telegrams]),
            ("type", [own.type for own in self.telegrams]),
        ):
            if twice := [value for value, count in Counter[object](values).items() if count > 1]:
                raise ValueError(f"two telegrams have the {what} {twice[0]!r}")
        if harmless := self.harmless:
            command = self._named(harmless.command, "interlocking")
            self._named(harmless.answer, "element")
            if (length := sci.HEADER_LENGTH + len(harmless.payload)) not in command.lengths:
                raise ValueError(
                    f"harmless.payload makes {command.name} {length} bytes long, but it has {command.length}"
                )
        return self

    def _named(self, name: str, sender: str) -> OwnTelegram:
        known = {own.name: own for own in self.telegrams if own.sender == sender}
        if name not in known:
            raise ValueError(f'harmless: no telegram with sender = "{sender}" is named {name!r}')
        return known[name]


class OtherElement(Subsystem):
    """A field element of another kind, on the same RaSTA connection (Eu.Doc.10, 6.6)."""

    kind: GenericKind
    pdi_version: int = Field(ge=1, le=0xFE)
    element: Element


@cache
def protocol_of(kind: str, element: Element) -> sci.Protocol:
    own = (OwnType(own.name, own.type, own.sender == "interlocking", own.lengths) for own in element.telegrams)
    return sci.Protocol(PROTOCOL_TYPES[kind], tuple(own))
