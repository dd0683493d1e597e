"""The interfaces that share the generic telegrams of Eu.Doc.93, each with its protocol type and its own telegrams."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.layouts import DEFINED_TELEGRAMS_ONLY, HEADER_LENGTH, MAX_LENGTH, Field, Layout
from eulynx_codecs.sci.telegrams import ElementTelegram

NAMES = {
    0x01: "SCI-ILS",
    0x20: "SCI-TDS",
    0x30: "SCI-LS",
    0x40: "SCI-P",
    0x50: "SCI-RBC",
    0x60: "SCI-LC",
    0x70: "SCI-CC",
    0x90: "SCI-IO",
    0xC0: "SCI-LX",
}
OF_ADJACENT_SYSTEMS = frozenset({0x01, 0x50, 0x70, 0xC0})
"""There both ends report a status, so a generic telegram may go either way."""
GENERIC_LAYOUTS = {code: layout for code, layout in layouts.LAYOUTS.items() if layout.telegram.GENERIC}
_OPERATIONAL_ID, _TECHNICAL_ID = "Eu.SCI-XX.PDI.61", "Eu.SCI-XX.PDI.62"


class OwnType(NamedTuple):
    """One of an element's own telegrams, of which we know only the header and the length."""

    name: str
    message_type: int
    from_interlocking: bool
    lengths: range


@dataclass(frozen=True)
class Protocol:
    """`own` lists its own telegrams. With None they are not known, and any type that is not generic is one."""

    type: int
    own: tuple[OwnType, ...] | None = None

    @property
    def name(self) -> str:
        return NAMES[self.type]

    @cached_property
    def layouts(self) -> dict[int, Layout]:
        """By message type."""
        if self.type == layouts.PROTOCOL_TYPE:
            return layouts.LAYOUTS
        return GENERIC_LAYOUTS | {own.message_type: _layout_of(own) for own in self.own or ()}

    def declared_layout(self, data: bytes) -> Layout | None:
        """Returns the layout that bytes 1 and 2 name, if there is one."""
        if len(data) < 3:
            return None
        code, swapped = int.from_bytes(data[1:3], "little"), int.from_bytes(data[1:3], "big")
        if self.own is None and code not in self.layouts and swapped not in self.layouts:
            return _layout_of(OwnType(f"a telegram of {self.name}", code, False, range(HEADER_LENGTH, MAX_LENGTH + 1)))
        return self.layouts.get(code)


LIGHT_SIGNAL = Protocol(layouts.PROTOCOL_TYPE, ())
_UNKNOWN_ELEMENTS = {code: Protocol(code) for code in NAMES if code != LIGHT_SIGNAL.type}


def declared_protocol(data: bytes) -> Protocol:
    """Returns the protocol that byte 0 names, or SCI-LS if it names none."""
    return _UNKNOWN_ELEMENTS.get(data[0], LIGHT_SIGNAL) if data else LIGHT_SIGNAL


@cache
def _layout_of(own: OwnType) -> Layout:
    constants = {"NAME": own.name, "MESSAGE_TYPE": own.message_type, "FROM_INTERLOCKING": own.from_interlocking}
    telegram: type[ElementTelegram] = type("ElementTelegram", (ElementTelegram,), constants)
    ends = (_TECHNICAL_ID, _OPERATIONAL_ID) if own.from_interlocking else (_OPERATIONAL_ID, _TECHNICAL_ID)
    payload = (Field("payload", DEFINED_TELEGRAMS_ONLY, size=None),)
    layout = Layout(telegram, DEFINED_TELEGRAMS_ONLY, DEFINED_TELEGRAMS_ONLY, *ends, None, payload, own.lengths)
    telegram.LAYOUT = layout
    return layout
