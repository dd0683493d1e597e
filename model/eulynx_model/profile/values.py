"""The kinds of value that several sections of a profile use."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from eulynx_model.base import Hex


def _beside_profile(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder")
    return Path(folder, path.expanduser()) if folder else path


def _identifier(text: str) -> str:
    if not 1 <= len(text) <= 20 or any(ord(character) > 0xFF for character in text):
        raise ValueError("an SCI identifier has 1 to 20 characters of ISO 8859-1")
    return text.rstrip("_")


def _six_bytes(vector: bytes) -> bytes:
    if len(vector) != 6:
        raise ValueError(f'a signal vector has six bytes, such as "01 FF FF FF FF FF", not {len(vector)}')
    return vector


def split_address(text: str) -> tuple[str, int]:
    """Splits `host:port` or `[IPv6]:port`."""
    host, _, port = text.rpartition(":")
    if not host or not (port.isascii() and port.isdigit()) or int(port) > 65535 or (":" in host and host[0] != "["):
        raise ValueError(f'{text!r} is not an address with a port, such as "127.0.0.1:8888" or "[::1]:8888"')
    return host.strip("[]"), int(port)


def _address(text: str) -> str:
    split_address(text)
    return text


AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Address = Annotated[str, AfterValidator(_address)]
File = Annotated[Path, AfterValidator(_beside_profile)]
"""A relative path counts from the profile's folder."""
Identifier = Annotated[str, AfterValidator(_identifier)]
"""Held without the underscores that fill it to 20 bytes on the wire."""
Seconds = Annotated[float, Field(gt=0, le=3600)]
Vector = Annotated[Hex, AfterValidator(_six_bytes)]
