"""The kinds of device that a profile can describe."""

from typing import Literal, get_args

GenericKind = Literal["point", "train-detection", "generic-io", "level-crossing"]
"""Field elements whose own specifications we do not hold, so that only their generic interfaces can be tested."""
Kind = Literal["light-signal", "interlocking", GenericKind]
GENERIC_KINDS: tuple[GenericKind, ...] = get_args(GenericKind)
KINDS: tuple[Kind, ...] = get_args(Kind)
PROTOCOL_TYPES: dict[str, int] = dict(zip(GENERIC_KINDS, (0x40, 0x20, 0x90, 0x60), strict=True))
"""Eu.SCI-XX.PDI.53"""


def in_words(kind: str) -> str:
    return "generic IO" if kind == "generic-io" else kind.replace("-", " ")
