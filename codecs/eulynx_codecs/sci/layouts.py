"""Where each field of each telegram lies, which values it may hold, and which requirement says so.

The tables follow chapter 3 of Eu.Doc.93 and of Eu.Doc.33. They cite only entries of type Req, never Info.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import construct

from eulynx_codecs.sci import telegrams as t

PROTOCOL_TYPE = 0x30
PDI_VERSION = 0x05  # Eu.SCI-LS.PDI.385
IDENTIFIER_LENGTH = 20
IDENTIFIER_ENCODING = "iso-8859-1"
IDENTIFIER_PADDING = "_"
HEADER_LENGTH = 43
MAX_LENGTH = 1024

DEFINED_TELEGRAMS_ONLY = "Eu.SCI-XX.PDI.48"
PROTOCOL_TYPE_REQUIREMENT = "Eu.SCI-XX.PDI.53"
BYTE_ORDER_REQUIREMENT = "Eu.SCI.257"
IDENTIFIERS_REQUIREMENT = "Eu.SCI-XX.PDI.60"
NO_CHECKSUM_ON_MISMATCH = ("Eu.SCI-XX.PDI.92", "Eu.SCI-XX.PDI.94")

HEADER = construct.Struct(
    "protocol_type" / construct.Int8ul,
    "message_type" / construct.Int16ul,
    "sender" / construct.Bytes(IDENTIFIER_LENGTH),
    "receiver" / construct.Bytes(IDENTIFIER_LENGTH),
)


class Codes(NamedTuple):
    """A run of permitted values for one byte."""

    low: int
    high: int
    meaning: str
    requirement: str | None = None


@dataclass(frozen=True)
class Field:
    """A payload field. One byte is a number, more are a byte string; size None takes the rest of the telegram."""

    name: str
    requirement: str
    codes: tuple[Codes, ...] = ()  # none: any byte is permitted
    size: int | None = 1
    enum: type[IntEnum] | None = None

    def codes_of(self, byte: int) -> Codes | None:
        return next((codes for codes in self.codes if codes.low <= byte <= codes.high), None)

    @property
    def format(self) -> "construct.Construct[Any, Any]":
        if self.size is None:
            return construct.GreedyBytes
        return construct.Int8ul if self.size == 1 else construct.Bytes(self.size)


@dataclass(frozen=True)
class Layout:
    """One telegram's definition, with the ID of each requirement that states a part of it."""

    telegram: type[t.SciTelegram]
    permitted_values_requirement: str
    message_type_requirement: str
    sender_requirement: str
    receiver_requirement: str
    partners_requirement: str | None = None  # Eu.Doc.33 gives the direction only in an Info table
    payload: tuple[Field, ...] = ()
    lengths: range | None = None
    """For a payload that we cannot read, the lengths that the telegram may have."""

    @cached_property
    def format(self) -> "construct.Construct[Any, Any]":
        return construct.Struct(*HEADER.subcons, *(field.name / field.format for field in self.payload))

    @cached_property
    def fixed_length(self) -> int:
        """Returns the length without a checksum."""
        return HEADER_LENGTH + sum(field.size or 0 for field in self.payload)

    @cached_property
    def format_requirements(self) -> frozenset[str]:
        """Returns the requirements that every well-formed instance shows to hold, whatever its values and ends."""
        return frozenset(
            {
                DEFINED_TELEGRAMS_ONLY,
                PROTOCOL_TYPE_REQUIREMENT,
                BYTE_ORDER_REQUIREMENT,
                self.permitted_values_requirement,
                self.message_type_requirement,
            }
            | {field.requirement for field in self.payload if field.size}
        )

    @cached_property
    def requirements(self) -> frozenset[str]:
        """Returns every requirement that this telegram is subject to."""
        requirements = {self.sender_requirement, self.receiver_requirement, self.partners_requirement}
        requirements.update(field.requirement for field in self.payload)
        requirements.update(codes.requirement for field in self.payload for codes in field.codes)
        if self.telegram is t.MsgPdiVersionCheck:
            requirements.update(NO_CHECKSUM_ON_MISMATCH)
        return self.format_requirements | {requirement for requirement in requirements if requirement}


def _xx(number: int) -> str:
    return f"Eu.SCI-XX.PDI.{number}"


def _ls(number: int) -> str:
    return f"Eu.SCI-LS.PDI.{number}"


def _choice(name: str, requirement: str, enum: type[IntEnum], requirements: Sequence[str]) -> Field:
    """Makes a field whose codes are an enumeration's members; `requirements` is in the members' order."""
    codes = (
        Codes(code, code, code.name.lower().replace("_", " "), cited)
        for code, cited in zip(enum, requirements, strict=True)
    )
    return Field(name, requirement, tuple(codes), enum=enum)


def _national(name: str, number: int, codes: Sequence[int], *, highest: int = 0xFD, size: int = 1) -> Field:
    runs = ((0x01, highest, "national value"), (0xFE, 0xFE, "no information"), (0xFF, 0xFF, "not applicable"))
    return Field(name, _ls(number), tuple(Codes(*run, _ls(code)) for run, code in zip(runs, codes, strict=False)), size)


VECTOR_PARTS = ("basic_aspect", "extension", "speed", "speed_announcement", "direction", "direction_announcement")


def _vector(first_number: int) -> tuple[Field, ...]:
    return tuple(Field(name, _ls(number)) for number, name in enumerate(VECTOR_PARTS, first_number))


_ASPECT_COMMAND = (
    *_vector(191),
    _national("downgrade", 298, (307, 365, 310), highest=0x7F),
    _national("route", 299, (312, 368, 323)),
    _choice("intentionally_dark", _ls(300), t.Darkness, (_ls(325), _ls(326), _ls(369))),
    _national("national", 301, (304, 370), size=9),
)
_ASPECT_MESSAGE = (
    *_vector(286),
    _national("downgrade", 292, (336, 373, 339), highest=0x7F),
    _national("route", 331, (341, 376, 352)),
    _choice("intentionally_dark", _ls(332), t.Darkness, (_ls(354), _ls(355), _ls(374))),
    _national("national", 333, (357, 377), size=9),
)
_LUMINOSITY_COMMAND = (_choice("luminosity", _ls(200), t.Luminosity, (_ls(278), _ls(280))),)
_LUMINOSITY_MESSAGE = (_choice("luminosity", _ls(276), t.Luminosity, (_ls(360), _ls(361))),)
_VERSION_COMMAND = (Field("pdi_version", _xx(76), (Codes(0x01, 0xFE, "the sender's PDI version"),)),)
_VERSION_MESSAGE = (
    _choice("result", _xx(84), t.VersionResult, (_xx(86), _xx(87))),
    Field("pdi_version", _xx(88), (Codes(0x01, 0xFE, "the sender's PDI version", _xx(90)),)),
    Field("checksum_length", _xx(91)),
    Field("checksum", _xx(93), size=None),
)
_CLOSE = (_choice("reason", _xx(202), t.CloseReason, [_xx(number) for number in range(203, 210)]),)
_RESET = (_choice("reason", _xx(197), t.ResetReason, (_xx(199), _xx(200), _xx(201))),)

# Columns: permitted values, message type, sender, receiver, interfacing partners.
_TABLE = (
    Layout(t.CdPdiVersionCheck, _xx(72), _xx(73), _xx(74), _xx(75), _xx(124), _VERSION_COMMAND),
    Layout(t.MsgPdiVersionCheck, _xx(80), _xx(81), _xx(82), _xx(83), _xx(125), _VERSION_MESSAGE),
    Layout(t.CdInitialisationRequest, _xx(98), _xx(99), _xx(100), _xx(101), _xx(126)),
    Layout(t.MsgStartInitialisation, _xx(105), _xx(106), _xx(107), _xx(108), _xx(127)),
    Layout(t.MsgInitialisationCompleted, _xx(112), _xx(113), _xx(114), _xx(115), _xx(128)),
    Layout(t.CdClosePdi, _xx(160), _xx(161), _xx(163), _xx(164), _xx(162), _CLOSE),
    Layout(t.CdReleasePdiForMaintenance, _xx(168), _xx(169), _xx(171), _xx(172), _xx(170)),
    Layout(t.MsgPdiAvailable, _xx(176), _xx(177), _xx(179), _xx(180), _xx(178)),
    Layout(t.MsgPdiNotAvailable, _xx(184), _xx(185), _xx(187), _xx(188), _xx(186)),
    Layout(t.MsgResetPdi, _xx(192), _xx(193), _xx(195), _xx(196), _xx(194), _RESET),
    Layout(t.CdIndicateSignalAspect, _ls(173), _ls(170), _ls(171), _ls(172), None, _ASPECT_COMMAND),
    Layout(t.CdSetLuminosity, _ls(177), _ls(174), _ls(175), _ls(176), None, _LUMINOSITY_COMMAND),
    Layout(t.MsgIndicatedSignalAspect, _ls(178), _ls(179), _ls(180), _ls(181), None, _ASPECT_MESSAGE),
    Layout(t.MsgSetLuminosity, _ls(182), _ls(183), _ls(184), _ls(185), None, _LUMINOSITY_MESSAGE),
)

LAYOUTS: dict[int, Layout] = {layout.telegram.MESSAGE_TYPE: layout for layout in _TABLE}
"""By message type."""


def layout_of(telegram: t.SciTelegram | type[t.SciTelegram]) -> Layout:
    kind = telegram if isinstance(telegram, type) else type(telegram)
    return kind.LAYOUT if issubclass(kind, t.ElementTelegram) else LAYOUTS[kind.MESSAGE_TYPE]
