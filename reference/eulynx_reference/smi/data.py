"""The reference device's data files. The standard leaves their format to the supplier.

A file may start with one line of JSON, its `Settings`. The device takes all else as opaque.
"""

import hashlib
from dataclasses import dataclass

from pydantic import Field, ValidationError

from eulynx_model.base import Record
from eulynx_model.rig import Luminosity

MAX_FILE_BYTES = 1 << 30
MAX_SETTINGS_BYTES = 4096


class Settings(Record):
    default_luminosity: Luminosity | None = None
    installation_s: float = Field(0.2, ge=0, le=86400)

    def encode(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode() + b"\n"


@dataclass(frozen=True, slots=True)
class Data:
    """All that the device keeps of a file."""

    version: str
    digest: bytes
    settings: Settings


class Transfer:
    """A file on its way in. Memory does not grow with its size."""

    def __init__(self, first: bytes = b"") -> None:
        self.size = 0
        self._hash = hashlib.sha256()
        self._head = b""
        self.add(first)

    def add(self, chunk: bytes) -> None:
        self.size += len(chunk)
        self._hash.update(chunk)
        self._head += chunk[: MAX_SETTINGS_BYTES - len(self._head)]

    def finish(self, version: str) -> Data:
        try:
            settings = Settings.model_validate_json(self._head.partition(b"\n")[0])
        except ValidationError:
            settings = Settings()
        return Data(version, self._hash.digest(), settings)
