"""`[smi]`: the maintenance interface, and the data that may be sent through it."""

from typing import Annotated, Literal

from pydantic import Field

from eulynx_model.base import Hex, Record
from eulynx_model.profile.binding import Binding
from eulynx_model.profile.values import Address, AnyCase, File, Seconds
from eulynx_model.rig import Luminosity


class ItemVersion(Record):
    file: File
    version: str
    pdi_checksum: Hex = Field(description="With this version active, and every other item at its baseline version")
    default_luminosity: Annotated[Luminosity, AnyCase] | None = Field(
        None, description="Set it if this version changes the signal's default luminosity"
    )


class Item(Record):
    """A configuration item. `baseline` is what the rest of the profile describes."""

    name: str = Field(description="Its browse name")
    kind: Annotated[Literal["configuration", "engineering", "firmware"], AnyCase]
    safety_relevant: bool = True
    uses_checksum: bool = True
    reboots: bool = Field(False, description="Whether activation ends in a reboot")
    baseline: ItemVersion
    different: ItemVersion
    slow: ItemVersion | None = Field(None, description="A version whose installation outlasts its timer")


class Security(Record):
    policy: Literal["Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss", "None"] = "Basic256Sha256"
    mode: Literal["SignAndEncrypt", "Sign"] = "SignAndEncrypt"
    certificate: File | None = Field(None, description="The MDM's certificate")
    key: File | None = Field(None, description="The MDM's private key")
    device_certificate: File | None = Field(None, description="The only server certificate that we trust")


class Smi(Record):
    mdm_used: bool = Field(True, description="Con_MDM_Used: whether the device waits for an MDM after booting")
    endpoint: str = Field(description='The device\'s OPC UA endpoint, such as "opc.tcp://192.0.2.7:4840"')
    listen: Address | None = Field(None, description="Where the device calls the MDM by reverse connect")
    security: Security = Security()
    binding: Binding = Binding()
    allow_activation: bool = Field(False, description="Activating data can ruin hardware, so it must be allowed")
    async_preload: bool = Field(False, description="Whether the device has this option (Eu.Gen-SMI.124)")
    works_in_fallback: bool = False
    sdi: bool = Field(False, description="Whether the endpoint also serves the diagnostic model")
    sdi_lag_s: Seconds = Field(5, description="How long the diagnostic data may take to follow the signal")
    reconnect_s: Seconds = Field(5, description="How long after booting the endpoint may take to answer")
    items: tuple[Item, ...] = ()
