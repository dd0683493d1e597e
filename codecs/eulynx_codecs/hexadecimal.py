"""Bytes as people write them."""

import re
import reprlib


def from_hex(text: str) -> bytes:
    """Reads `01 FF`, `0x01,0xFF`, `01:ff` or `01ff`. Raises ValueError for anything else."""
    try:
        return bytes.fromhex(text)  # the form of every frame in a journal
    except ValueError:
        pass
    groups = [group.removeprefix("0x") for group in re.split(r"[\s,;:-]+", text.lower()) if group]
    if not all(re.fullmatch(r"(?:[0-9a-f]{2})+", group) for group in groups):
        raise ValueError(f'{reprlib.repr(text)} is not hexadecimal with two digits a byte, such as "01 FF"')
    return bytes.fromhex("".join(groups))
