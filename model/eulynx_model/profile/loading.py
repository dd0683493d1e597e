"""Reads a profile from its TOML file as people save it, and writes one."""

from collections.abc import Callable
from pathlib import Path
from typing import Any
from unicodedata import normalize

import tomli_w

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.aspect_table import read_aspects
from eulynx_model.profile.inheritance import read_with_bases
from eulynx_model.profile.rasta import WITHHELD
from eulynx_model.profile.slips import slips_in
from eulynx_model.profile.spelling import spelt_as
from eulynx_model.profile.table_layout import TableLayout
from eulynx_model.profile.validation import key_of, validated


def load_profile(path: Path | str, warn: Callable[[str], None] = lambda _: None) -> Profile:
    """Reads and validates a profile. `warn` is told of each thing in the aspect table that looks like a slip.

    Raises UsageError, naming file, key and remedy. The keys of a rig are checked when it is made.
    """
    path = Path(path)
    document, bases = read_with_bases(path)
    try:
        return _profile_of(document, path, warn)
    except UsageError as error:
        if not bases:
            raise
        raise UsageError(f"{error}\n{path}: what it does not set comes from {', '.join(map(str, bases))}") from None


def _profile_of(document: dict[str, Any], path: Path, warn: Callable[[str], None]) -> Profile:
    folder = path.resolve().parent
    if isinstance(signal := document.get("signal"), dict):
        given = signal.pop(spelt_as("table", signal), {})
        layout = validated(TableLayout, given, path, describe=lambda place: key_of(("signal", "table", *place)))
        if isinstance(signal.get("aspects"), str):
            signal["aspects"] = _aspects_from(path, signal["aspects"], folder, layout, warn)
        elif given:
            raise UsageError(f'{path}: signal.table: it describes a file; name that, as in aspects = "aspects.csv"')
        _unify_names(signal)
    profile = validated(Profile, document, path, context={"folder": folder})
    if profile.rasta.md4_key == WITHHELD:
        raise UsageError(f'{path}: rasta.md4_key: "{WITHHELD}" only stands for the key in evidence; give the real key')
    for slip in slips_in(profile.signal):
        warn(f"{path}: signal.aspects: {slip}")
    return profile


def dump_profile(profile: Profile) -> str:
    lists = (key for key in ("logs", "other_elements") if not getattr(profile, key))  # `[]` would refuse one appended
    unused = {*lists, *["signal"] * profile.is_generic}
    return tomli_w.dumps(profile.model_dump(mode="json", exclude_none=True, exclude=unused))


def _aspects_from(
    path: Path, reference: str, folder: Path, layout: TableLayout, warn: Callable[[str], None]
) -> list[dict[str, Any]]:
    try:
        return read_aspects(reference, folder, layout, warn)
    except (UsageError, RuntimeError) as error:  # pathlib raises the second for an unknown ~user
        raise UsageError("\n".join(f"{path}: signal.aspects: {line}" for line in str(error).splitlines())) from None


def _tables(value: object) -> list[dict[str, Any]]:
    return [table for table in value if isinstance(table, dict)] if isinstance(value, list) else []


def _first_spelling() -> Callable[[Any], Any]:
    first: dict[str, str] = {}

    def spell(name: Any) -> Any:
        if isinstance(name, list):
            return [spell(item) for item in name]
        if isinstance(name, dict):
            return {spell(key): value for key, value in name.items()}
        return (
            first.setdefault(normalize("NFC", name).strip().casefold(), name.strip()) if isinstance(name, str) else name
        )

    return spell


def _unify_names(signal: dict[str, Any]) -> None:
    """Gives each aspect, lamp and output one spelling.

    `Red` and `red` are one lamp: taken for two, they would hide that aspects share it. Likewise other names.
    """
    aspect, lamp, output = _first_spelling(), _first_spelling(), _first_spelling()
    aspects = _tables(signal.get("aspects"))
    degradations = [rule for aspect in aspects for rule in _tables(aspect.get("degradation_rules"))]
    routes = [rule for aspect in aspects for rule in _tables(aspect.get("route_rules"))]
    for spell, tables, keys in (
        (aspect, aspects, ("name",)),
        (aspect, [*aspects, *degradations], ("degrades_to", "to", "no_more_permissive_than")),
        (aspect, _tables([signal.get("roles")]), ("most_restrictive", "aspect_1", "aspect_2")),
        (
            lamp,
            [*aspects, *degradations, signal],
            ("lamps", "flashing", "lamp", "filaments", "fallback_lamps", "unpowered_lamps"),
        ),
        (output, [signal, *aspects, *routes], ("outputs",)),
    ):
        for table in tables:
            table |= {key: spell(table[key]) for key in keys if key in table}
