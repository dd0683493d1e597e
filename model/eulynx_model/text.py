"""Text for people to read: safe to show, and short."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """Spells control characters out, so that they can neither move the cursor nor hide anything."""
    return "".join(
        character if character.isprintable() else character.encode("unicode_escape").decode() for character in text
    )


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def some(items: Iterable[str], most: int = 5) -> str:
    items = list(items)
    return ", ".join(items[:most]) + f" and {len(items) - most} more" * (len(items) > most)
