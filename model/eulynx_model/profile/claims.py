"""`[claims]`: what the product offers in any of its configurations, as a PICS of ISO 9646 states it."""

from typing import Literal

from pydantic import Field

from eulynx_model.base import Record

Option = Literal[
    "eurobalise",
    "balise-only",
    "legacy",
    "async-preload",
    "smi-in-fallback",
    "tls-reduced-heartbeat",
    "tls-fast-timeout",
]
Mandatory = Literal["optics", "changeable", "fixed", "dark", "indicator", "mdm", "no-mdm", "udp", "tls", "tls-default"]


class Claims(Record):
    """A product claims all that is mandatory, and each option that a tested configuration has."""

    options: tuple[Option, ...] = Field((), description="Further options, which some configuration must then show")
    lacks: tuple[Mandatory, ...] = Field((), description="What is mandatory and missing; it rules `passed` out")
