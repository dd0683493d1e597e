"""Reads a profile that `extends` another: tables are joined key by key, and any other value replaces the base's."""

from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.documents import read_toml
from eulynx_model.profile.spelling import quoted, spelt_as, suggestion
from eulynx_model.profile.validation import alternatives, with_known_spelling

Document = dict[str, Any]


def read_with_bases(path: Path) -> tuple[Document, list[Path]]:
    """Returns the joined document, and the files that it extends, the nearest first. Raises UsageError."""
    bases: list[Path] = []
    document = _read(path)
    layers = [(path, document)]
    while (name := document.pop(spelt_as("extends", document) or "", None)) is not None:
        heir = layers[-1][0]
        if not isinstance(name, str) or not name.strip() or "\0" in name:
            raise UsageError(f'{heir}: extends: must be a file\'s name in quotes, such as "day.toml"')
        try:
            base = heir.resolve().parent / Path(name).expanduser()
            if any(base.resolve() == earlier.resolve() for earlier, _ in layers):
                raise UsageError(f"{name} leads back to this profile; remove one `extends`")
            document = _read(base)
        except (UsageError, RuntimeError) as error:  # pathlib raises the second for an unknown ~user
            raise UsageError(f"{heir}: extends: {error}") from None
        _anchor(document, base.resolve().parent)
        bases.append(base)
        layers.append((base, document))
    joined: Document = {}
    for file, layer in reversed(layers):
        _leave_out(joined, layer.pop(spelt_as("without", layer) or "", []), file)
        _join(joined, layer)
    return joined, bases


def _read(path: Path) -> Document:
    document: Document = with_known_spelling(Profile, read_toml(path))
    if not document:
        raise UsageError(f"{path}: it holds no settings; `eulynx-conformance init` writes a profile to start from")
    rigs = document.get("rigs")
    for rig in rigs if isinstance(rigs, list) else ():
        if isinstance(rig, dict) and str(rig.get("kind")).strip().lower() == "command":
            key = next((given for given in rig if given.lower() == "folder"), "folder")
            rig[key] = _beside(rig.get(key, ""), path.resolve().parent)
    return document


def _anchor(document: Document, folder: Path) -> None:
    """Makes the base's relative paths count from its own folder, wherever the profile that extends it lies."""
    if isinstance(load := document.get("load"), dict):
        load.setdefault("folder", "")
    if isinstance(signal := document.get("signal"), dict) and "aspects" in signal:
        signal["aspects"] = _beside(signal["aspects"], folder)
    _anchored(Profile, document, folder)


def _anchored(annotation: Any, value: Any, folder: Path) -> Any:
    for kind in alternatives(annotation):
        if kind is Path:
            return _beside(value, folder)
        if isinstance(value, list) and get_origin(kind) is tuple:
            return [_anchored(get_args(kind)[0], item, folder) for item in value]
        if isinstance(value, dict) and isinstance(kind, type) and issubclass(kind, BaseModel):
            for key in value.keys() & kind.model_fields.keys():
                value[key] = _anchored(kind.model_fields[key].annotation, value[key], folder)
    return value


def _beside(name: object, folder: Path) -> object:
    return str(folder / name) if isinstance(name, str) and not name.startswith("~") else name


def _leave_out(document: Document, keys: object, file: Path) -> None:
    if not isinstance(keys, list) or not all(isinstance(key, str) for key in keys):
        raise UsageError(f'{file}: without: must be a list of keys, such as ["smi", "rasta.tls"]')
    for key in keys:
        table: Document = {}
        value: object = document
        for part in key.split("."):
            table = value if isinstance(value, dict) else {}
            if (name := spelt_as(part, table)) is None:
                raise UsageError(f"{file}: without: it inherits no {quoted(key)}; {suggestion(part, table)}")
            value = table[name]
        del table[name or ""]


def _join(base: Document, changes: Document) -> None:
    inherited = list(base)
    for given, value in changes.items():
        key = spelt_as(given, inherited) or given
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            _join(base[key], value)
        else:
            base[key] = value
