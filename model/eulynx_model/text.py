"""Text for people to read: safe to show, and short."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """Control characters are spelt out, so that they can neither move the cursor nor hide anything."""
    return "".join(each if each.isprintable() else each.encode("unicode_escape").decode() for each in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def some(items: Iterable[str], most: int = 5) -> str:
    items = list(items)
    return ", ".join(items[:most]) + f" and {len(items) - most} more" * (len(items) > most)
