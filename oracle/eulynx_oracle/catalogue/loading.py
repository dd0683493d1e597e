"""Reads the catalogue from the TOML files in `data/`.

`documents.toml` lists the documents. Each one that we hold has a file of its own, with a table per requirement.
A key is a field of the entry's class, and a key left out takes that field's default.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from eulynx_oracle.catalogue.entries import Document, Reading, Requirement

_DATA = Path(__file__).with_name("data")


@cache
def documents() -> Mapping[str, Document]:
    """Returns the documents by name, those that we hold first."""
    return MappingProxyType({name: Document(name, **fields) for name, fields in _tables("documents").items()})


@cache
def requirements() -> Mapping[str, Requirement]:
    """Returns the requirements by ID, document after document, each in its document's order."""
    return MappingProxyType(
        {
            requirement: Requirement(requirement, document.name, document.edition_used, **fields)
            for document in documents().values()
            if document.edition_used is not None
            for requirement, fields in _tables(document.name.lower().replace(".", "-")).items()
        }
    )


@cache
def readings() -> Mapping[str, Reading]:
    """Returns the readings and assumptions by label."""
    return MappingProxyType({label: Reading(label, **fields) for label, fields in _tables("readings").items()})


def _tables(stem: str) -> dict[str, dict[str, Any]]:
    tables = tomllib.loads((_DATA / f"{stem}.toml").read_text(encoding="utf-8"))
    return {
        name: {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}
        for name, table in tables.items()
    }
