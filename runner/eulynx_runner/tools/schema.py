"""The profile's JSON Schema, and the tables of its keys. Both are made from the model."""

import json
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from eulynx_fixtures.rigs.kinds import BUILT_IN, load_kind
from eulynx_model.profile import Profile
from eulynx_model.profile.table_layout import TableLayout

Schema = dict[str, Any]
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "table"}
_INHERITANCE = {
    "extends": {"type": "string", "format": "path", "description": "A profile that gives all that this one does not"},
    "without": {"type": "array", "items": {"type": "string"}, "description": 'Keys not to inherit, such as "smi"'},
}


class _Generator(GenerateJsonSchema):
    def encode_default(self, dft: Any) -> Any:
        if isinstance(dft, bytes):
            return dft.hex(" ").upper()
        return str(dft) if isinstance(dft, PurePath) else super().encode_default(dft)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> Schema:
        """Describes an optional key by its value. TOML has no null: such a key is left out."""
        return self.generate_inner(schema["schema"])


def profile_schema() -> Schema:
    """Makes the profile's JSON Schema. It describes the usual spelling. The loader accepts more, and checks more."""
    settings = {kind: load_kind(kind).Settings for kind in BUILT_IN}
    models = [(model, "validation") for model in (Profile, TableLayout, *settings.values())]
    definitions = models_json_schema(models, schema_generator=_Generator)[1]["$defs"]  # type: ignore[arg-type]
    for definition in definitions.values():
        for key in definition.get("properties", {}).values():
            if key.get("default", ...) is None or isinstance(key.get("default"), dict):
                del key["default"]
    for kind, model in settings.items():
        own = definitions[model.__name__]
        own["properties"] = {"kind": {"const": kind}} | own["properties"]
        choice = {"if": {"properties": {"kind": {"const": kind}}}, "then": {"$ref": f"#/$defs/{model.__name__}"}}
        definitions["RigSettings"].setdefault("allOf", []).append(choice)
    signal = definitions["Signal"]["properties"]
    signal["aspects"] = {
        "description": "The aspect table, or the CSV or XLSX file that holds it",
        "anyOf": [signal["aspects"], {"type": "string"}],
    }
    signal["table"] = {"description": "How that file is laid out", "$ref": "#/$defs/TableLayout"}
    top = definitions["Profile"]
    top["properties"] = _INHERITANCE | top["properties"]
    head = {"$schema": _Generator.schema_dialect, **definitions.pop("Profile"), "title": "eulynx-conformance profile"}
    return head | {"$defs": definitions}


def schema_text() -> str:
    return json.dumps(profile_schema(), indent=1) + "\n"


def key_tables() -> str:
    """Makes the tables of the profile's keys, in Markdown.

    A table that serves in several places is described at the first.
    """
    schema = profile_schema()
    return "\n".join(_sections("", schema, schema["$defs"], {}))


def _sections(path: str, table: Schema, definitions: Schema, places: dict[str, str]) -> Iterator[str]:
    lines = [
        f"### {f'`{path}`' if path else 'Top level'}",
        "",
        "| Key | Value | Default | Meaning |",
        "|---|---|---|---|",
    ]
    inner: list[tuple[str, str]] = []
    for key, value in table["properties"].items():
        for name in _references(value):
            if "properties" in definitions[name] and name not in places:
                places[name] = ".".join(filter(None, (path, key)))
                inner.append((places[name], name))
        default = "required" if key in table.get("required", ()) else ""
        if value.get("default", []) != []:
            default = f"`{json.dumps(value['default'])}`"
        meaning = value.get("description", "").replace("|", "\\|")
        lines.append(f"| `{key}` | {_kind(value, definitions, places)} | {default} | {meaning} |")
    yield "\n".join(lines) + "\n"
    for choice in table.get("allOf", ()):
        inner.append((f"{path} ({choice['if']['properties']['kind']['const']})", next(_references(choice))))
    for place, name in inner:
        yield from _sections(place, definitions[name], definitions, places)


def _references(value: object) -> Iterator[str]:
    if isinstance(value, dict) and "$ref" in value:
        yield value["$ref"].rpartition("/")[2]
    for child in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _references(child)


def _kind(value: Schema, definitions: Schema, places: dict[str, str]) -> str:
    if "$ref" in value:
        name = next(_references(value))
        return f"table `{places[name]}`" if name in places else _kind(definitions[name], definitions, places)
    if "enum" in value or "const" in value:
        return ", ".join(f"`{choice}`" for choice in value.get("enum") or [value["const"]])
    if "anyOf" in value:
        return " or ".join(_kind(option, definitions, places) for option in value["anyOf"])
    if "prefixItems" in value:
        return f"[{', '.join(_kind(item, definitions, places) for item in value['prefixItems'])}]"
    if value.get("type") == "array":
        return f"list of {_kind(value['items'], definitions, places)}"
    if isinstance(values := value.get("additionalProperties"), dict):
        return f"names, each with {_kind(values, definitions, places)}"
    return "file" if value.get("format") == "path" else str(_TYPES.get(value.get("type", ""), value.get("type", "any")))
