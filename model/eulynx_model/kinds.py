"""The kinds of device that a profile can describe."""

from typing import Literal, get_args

Kind = Literal["light-signal", "interlocking"]
KINDS: tuple[Kind, ...] = get_args(Kind)


def in_words(kind: str) -> str:
    return kind.replace("-", " ")
