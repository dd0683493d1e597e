"""Text for people to read: safe to show, and short."""

import re
from collections.abc import Iterable

from eulynx_model.errors import UsageError


def printable(text: str) -> str:
    """Spells control characters out, so that they can neither move the cursor nor hide anything."""
    return "".join(
        character if character.isprintable() else character.encode("unicode_escape").decode() for character in text
    )


def as_utf8(name: object) -> str:
    """Spells out the bytes of a file's name that are not UTF-8, which no JSON or TOML file can hold."""
    return re.sub("[\ud800-\udfff]", lambda found: f"\\x{ord(found[0]) & 0xFF:02x}", str(name))


def require_utf8(names: Iterable[object]) -> None:
    """Raises UsageError for a name that has to be recorded as it is, and cannot be."""
    for name in names:
        if as_utf8(name) != str(name):
            raise UsageError(not_utf8(name))


def not_utf8(name: object) -> str:
    return f"{as_utf8(name)} is not UTF-8, so it cannot be recorded; rename the file or its folder"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def some(items: Iterable[str], most: int = 5) -> str:
    items = list(items)
    return ", ".join(items[:most]) + f" and {len(items) - most} more" * (len(items) > most)
