"""Reads the words of a console command."""

from contextlib import suppress

from eulynx_model.errors import UsageError
from eulynx_model.profile.spelling import quoted, spelt_as, suggestion


def one_of(noun: str, word: str, known: list[str]) -> str:
    if (name := spelt_as(word, known)) is None:
        raise UsageError(f"there is no {noun} {quoted(word)}; {suggestion(word, known)}")
    return name


def number_up_to(word: str, most: int) -> float:
    with suppress(ValueError):
        if 0 <= (number := int(word, 16) if word.lower().startswith("0x") else float(word)) <= most:
            return number
    raise UsageError(f"{quoted(word)} is not a number from 0 to {most}")
