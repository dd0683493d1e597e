"""`[rasta]`: the safe connection. Defaults are those of Eu.Doc.92."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from eulynx_model.base import Record
from eulynx_model.profile.values import Address, AnyCase, File

DEFAULT_MD4_KEY = "67452301 efcdab89 98badcfe 10325476"


class Channel(Record):
    local: Address = Field(description="Our end")
    remote: Address = Field(description="The device's end")


class Tls(Record):
    certificate: File = Field(description="Our certificate, PEM")
    key: File = Field(description="Our private key, PEM")
    trusted: File = Field(description="The certificates that the device's must chain to, PEM")


class Rasta(Record):
    transport: Annotated[Literal["udp", "tls", "tcp", "grpc"], AnyCase] = "udp"
    channels: tuple[Channel, ...] = Field(min_length=1, max_length=2)
    interlocking_id: int = Field(0x60, ge=0, lt=2**32, description="Our RaSTA ID")
    device_id: int = Field(0x61, ge=0, lt=2**32, description="The device's RaSTA ID")
    client: Annotated[Literal["lower-id", "interlocking", "device"], AnyCase] = Field(
        "lower-id", description="Which end asks for the connection"
    )
    safety_code: Annotated[Literal["none", "half", "full"], AnyCase] = "half"
    md4_key: str = Field(DEFAULT_MD4_KEY, description="The four MD4 start words A B C D")
    check_code: Annotated[Literal["A", "B", "C", "D", "E"], BeforeValidator(lambda code: str(code).upper())] = "A"
    t_max_ms: int = Field(1800, gt=0, description="Greatest age of a message (Eu.SCI.50)")
    t_h_ms: int = Field(300, gt=0, description="Heartbeat period (Eu.SCI.53)")
    t_seq_ms: int = Field(100, gt=0, description="Longest wait in the defer queue (Eu.SCI.78)")
    n_send_max: int = Field(20, ge=2, lt=2**16, description="Receive buffer, in PDUs (Eu.SCI.59)")
    mwa: int = Field(10, ge=1, description="PDUs after which a confirmation is due (Eu.SCI.62)")
    n_max_packet: int = Field(1, ge=1, description="Telegrams in one PDU (Eu.SCI.65)")
    n_defer: int = Field(4, ge=1, description="Size of the defer queue (Eu.SCI.84)")
    tls: Tls | None = None

    @property
    def interlocking_is_client(self) -> bool:
        if self.client == "lower-id":
            return self.interlocking_id < self.device_id
        return self.client == "interlocking"
