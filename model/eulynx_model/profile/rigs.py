"""`[[rigs]]`: how to reach what switches and watches the device."""

from pydantic import ConfigDict, Field

from eulynx_model.base import Record


class RigSettings(Record):
    """One rig. Its other keys belong to the driver that `kind` names, which checks them."""

    model_config = ConfigDict(extra="allow")

    kind: str = Field(description="`http`, `modbus`, `scpi`, `command`, `human`, `none`, or a plug-in's name")
