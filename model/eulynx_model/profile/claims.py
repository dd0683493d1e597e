"""`[claims]`: what the product offers in any of its configurations, as a PICS of ISO 9646 states it."""

from typing import Annotated, Literal

from pydantic import Field

from eulynx_model.base import Record

Option = Literal[
    "third-aspect",
    "eurobalise",
    "balise-only",
    "legacy",
    "async-preload",
    "smi-in-fallback",
    "tls-reduced-heartbeat",
    "tls-fast-timeout",
    "other-versions",
]
Mandatory = Literal["optics", "changeable", "fixed", "dark", "indicator", "mdm", "no-mdm", "udp", "tls", "tls-default"]


class Claims(Record):
    """A product claims all that is mandatory, and each option that a tested configuration has."""

    options: tuple[Option, ...] = Field((), description="Further options, which some configuration must then show")
    lacks: tuple[Mandatory, ...] = Field((), description="What is mandatory and missing; it rules `passed` out")
    dscp: int | None = Field(
        None, ge=0, le=63, description="The DSCP that the device is set to give SCI. `check` holds a capture to it"
    )
    vlans: tuple[Annotated[int, Field(ge=1, le=4094)], ...] = Field(
        (), description="The VLANs that the device is set to tag SCI with. `check` holds a capture to them"
    )
