"""Derives scapy fields from construct layouts, which alone say where a field lies and how wide it is."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import construct
from scapy.fields import AnyField, EnumField, Field, StrFixedLenField, XStrFixedLenField
from scapy.packet import Packet
from scapy.utils import lhex

_RENAMED = {"length": "len", "direction": "direction_indicator", "route": "route_information"}
"""`len` is scapy's custom, and its Packet has the other two names already."""


class Style(NamedTuple):
    """What scapy needs to know of a field beyond its layout. A default of None stands for a computed value."""

    default: int | bytes | None = 0
    meanings: Mapping[int, str] | None = None
    hexadecimal: bool = False
    string: type[StrFixedLenField] = XStrFixedLenField
    """The class of a field of several bytes."""


class _HexField(Field[int, int]):
    def i2repr(self, pkt: Packet | None, x: int) -> str:
        return lhex(x)


def layer_name(name: str) -> str:
    """Returns the name that a field of the codec has in its layer."""
    return _RENAMED.get(name, name)


def field_of(name: str, layout: "construct.Construct[Any, Any]", style: Style) -> AnyField:
    """Makes the field for a number, or for a byte string of a fixed size."""
    name = layer_name(name)
    if not isinstance(layout, construct.FormatField):
        size = layout.sizeof()
        return style.string(name, style.default if isinstance(style.default, bytes) else bytes(size), size)
    if style.meanings:
        return EnumField(name, style.default, dict(style.meanings), layout.fmtstr)
    kind: type[Field[Any, Any]] = _HexField if style.hexadecimal else Field
    return kind(name, style.default, layout.fmtstr)


def fields_of(layout: Any, **styles: Style) -> list[AnyField]:
    """Makes the fields of a construct `Struct`."""
    return [field_of(part.name, part.subcon, styles.get(part.name, Style())) for part in layout.subcons]
