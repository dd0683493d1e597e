"""`[device]`, `[laboratory]`, `[sci]` and `[[neighbours]]`: who takes part."""

from pydantic import Field

from eulynx_model.base import Hex, Record
from eulynx_model.profile.values import Identifier


class Device(Record):
    manufacturer: str = ""
    product: str = ""
    serial: str = ""
    firmware: str = ""
    reference: bool = Field(False, description="True for this project's reference device")


class Laboratory(Record):
    name: str = ""
    place: str = ""
    operator: str = ""
    customer: str = ""
    equipment: tuple[str, ...] = ()


class Subsystem(Record):
    """One light signal as SCI addresses it."""

    technical_id: Identifier = Field(description="The SubS_ID, used in generic PDI telegrams")
    operational_id: Identifier = Field(description="Used in SCI-LS telegrams")
    checksum: Hex = Field(description="The PDI checksum of the configuration under test")


class Sci(Subsystem):
    interlocking_id: Identifier = Field(description="The interlocking's technical identifier")
    pdi_version: int = Field(5, ge=1, le=0xFE, description="Eu.SCI-LS.PDI.385")
