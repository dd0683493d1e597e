"""`requirements.toml`: the titles of a user's own requirements, which comes with `--features`."""

from collections.abc import Iterable
from pathlib import Path

from eulynx_model.base import Record
from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_toml
from eulynx_model.profile.validation import validated
from eulynx_model.record import OwnRequirement
from eulynx_oracle.catalogue import requirements

CATALOGUE = "requirements.toml"


class _File(Record):
    document: str = ""
    edition: str = ""
    requirements: tuple[OwnRequirement, ...]


def read_catalogues(paths: Iterable[Path]) -> tuple[OwnRequirement, ...]:
    """Reads the requirements that the files list. Raises UsageError."""
    listed: dict[str, OwnRequirement] = {}
    for path in paths:
        file = validated(_File, read_toml(path), path)
        for requirement in file.requirements:
            if requirement.id in requirements():
                raise UsageError(f"{path}: {requirement.id} is a requirement of EULYNX; give yours another ID")
            if requirement.id in listed:
                raise UsageError(f"{path}: {requirement.id} is listed twice")
            source = {"document": requirement.document or file.document, "edition": requirement.edition or file.edition}
            listed[requirement.id] = requirement.model_copy(update=source)
    return tuple(listed.values())
