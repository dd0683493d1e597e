"""`[rasta]`: the safe connection. Defaults are those of Eu.Doc.92."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from eulynx_codecs.md4 import parse_key
from eulynx_model.base import Record
from eulynx_model.profile.values import Address, AnyCase, File, split_address

if TYPE_CHECKING:
    from eulynx_codecs.rasta import Coding

DEFAULT_MD4_KEY = "67452301 efcdab89 98badcfe 10325476"
WITHHELD = "withheld"
"""Stands in evidence for a secret."""

TlsProfile = Literal["backwards-compatibility", "reduced-heartbeat", "fast-timeout"]
TLS_PROFILES: dict[str, dict[str, int]] = {
    "backwards-compatibility": {"t_max_ms": 1800, "t_h_ms": 300, "t_seq_ms": 100},  # Eu.SCI.228, .230, .232
    "reduced-heartbeat": {"t_max_ms": 1800, "t_h_ms": 600, "t_seq_ms": 50},  # Eu.SCI.156, .159, .182
    "fast-timeout": {"t_max_ms": 1000, "t_h_ms": 300, "t_seq_ms": 50},  # Eu.SCI.227, .229, .231
}


def _md4_key(text: str) -> str:
    if text != WITHHELD:
        parse_key(text)
    return text


class Channel(Record):
    local: Address = Field(description="Our end")
    remote: Address = Field(description="The device's end")


class Tls(Record):
    certificate: File = Field(description="Our certificate, PEM")
    key: File = Field(description="Our private key, PEM")
    trusted: File = Field(description="The certificates that the device's must chain to, PEM")
    peer_name: str | None = Field(
        None,
        pattern=r"^[^.\s]{1,63}(\.[^.\s]{1,63})*\.?$",
        description="A DNS name or IP address that the device's certificate must bear; by default any will do",
    )
    minimum_version: Literal["1.2", "1.3"] = Field("1.3", description="The oldest version of TLS that we accept")
    maximum_version: Literal["1.2", "1.3"] = Field("1.3", description="The newest version of TLS that we offer")
    cipher_suites: tuple[str, ...] = Field(
        (),
        description="The only cipher suites to use, by OpenSSL's names: TLS_AES_128_GCM_SHA256, say, or for TLS 1.2 "
        "ECDHE-ECDSA-AES128-CCM8; by default Python's",
    )
    groups: tuple[str, ...] = Field(
        (), description="The only groups for the key exchange, such as secp384r1; by default OpenSSL's"
    )
    security_level: int | None = Field(
        None, ge=0, le=5, description="OpenSSL's; by default 2. Short keys need 1, and suites with no encryption 0"
    )
    peer_purpose: Annotated[Literal["role", "any"], AnyCase] = Field(
        "role",
        description="Whether the device's certificate must allow its role, as server or client. For `any`, `trusted` "
        "must hold that very certificate, and not its authority's",
    )

    @model_validator(mode="after")
    def _has_a_version(self) -> Self:
        if self.maximum_version < self.minimum_version:
            raise ValueError('maximum_version "1.2" needs minimum_version = "1.2"')
        return self


class Rasta(Record):
    transport: Annotated[Literal["udp", "tls", "tcp", "grpc"], AnyCase] = "udp"
    channels: tuple[Channel, ...] = Field(min_length=1, max_length=2)
    interlocking_id: int = Field(0x60, ge=0, lt=2**32, description="The interlocking's RaSTA ID")
    device_id: int = Field(0x61, ge=0, lt=2**32, description="The field element's RaSTA ID")
    client: Annotated[Literal["lower-id", "interlocking", "device"], AnyCase] = Field(
        "lower-id", description="Which end asks for the connection; `device` is the field element"
    )
    safety_code: Annotated[Literal["none", "half", "full"], AnyCase] = "half"
    md4_key: Annotated[str, AfterValidator(_md4_key)] = Field(
        DEFAULT_MD4_KEY, description="The four MD4 start words A B C D, or the 16 bytes that hold them"
    )
    check_code: Annotated[Literal["A", "B", "C", "D", "E"], BeforeValidator(lambda code: str(code).upper())] = "A"
    t_max_ms: int = Field(1800, gt=0, description="Greatest age of a message (Eu.SCI.50)")
    t_h_ms: int = Field(300, gt=0, description="Heartbeat period (Eu.SCI.53)")
    t_seq_ms: int = Field(100, gt=0, description="Longest wait in the defer queue (Eu.SCI.78)")
    n_send_max: int = Field(20, ge=2, lt=2**16, description="Receive buffer, in PDUs (Eu.SCI.59)")
    mwa: int = Field(10, ge=1, description="PDUs after which a confirmation is due (Eu.SCI.62)")
    n_max_packet: int = Field(1, ge=1, description="Telegrams in one PDU (Eu.SCI.65)")
    n_defer: int = Field(4, ge=1, description="Size of the defer queue (Eu.SCI.84)")
    any_source_port: bool = Field(False, description="Over UDP, accept the device's datagrams from any of its ports")
    tls_profile: Annotated[TlsProfile | None, AnyCase] = Field(
        None, description="Presets the three timers that are not given (Eu.SCI.224)"
    )
    tls: Tls | None = None

    @model_validator(mode="before")
    @classmethod
    def _preset_timers(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return TLS_PROFILES.get(str(given.get("tls_profile")).strip().lower(), {}) | given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.interlocking_id == self.device_id:
            raise ValueError(f"interlocking_id and device_id are both {self.device_id}; give each end its own")
        if self.mwa >= self.n_send_max:
            raise ValueError(f"mwa ({self.mwa}) must be less than n_send_max ({self.n_send_max}) (Eu.SCI.61)")
        if self.t_h_ms >= self.t_max_ms:
            raise ValueError(f"t_h_ms ({self.t_h_ms}) must be well below t_max_ms ({self.t_max_ms}) (Eu.SCI.247)")
        if self.transport == "tls" and self.tls is None:
            raise ValueError('transport "tls" needs a section [rasta.tls] with certificate, key and trusted')
        if self.tls_profile and self.transport not in ("tls", "tcp"):
            raise ValueError('tls_profile is for transport "tls"; UDP has one set of parameters (Eu.SCI.223)')
        fixed = [address for channel in self.channels if (address := split_address(channel.local))[1]]
        if len(set(fixed)) < len(fixed):
            raise ValueError("both channels have the same local address; give each its own port")
        return self

    @property
    def coding(self) -> "Coding":
        from eulynx_codecs.rasta import Coding  # loads construct

        key = DEFAULT_MD4_KEY if self.md4_key == WITHHELD else self.md4_key  # enough to read frames, not to check them
        return Coding(self.safety_code, parse_key(key), self.check_code)

    @property
    def interlocking_is_client(self) -> bool:
        if self.client == "lower-id":
            return self.interlocking_id < self.device_id
        return self.client == "interlocking"
