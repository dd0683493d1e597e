"""Keeps text from a device or a profile as text in formats that have no escaping library of their own."""

import re

from eulynx_model.text import printable

_MARKDOWN = re.compile(
    r"[\\`*\[\]|~#!$@{}]|:(?=\S)|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|^[-+=]|(?<=www)\.", re.IGNORECASE
)
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def visible(text: str) -> str:
    """Spells control characters out as `printable` does, at no cost for the usual text."""
    return text if text.isprintable() else printable(text)


def markdown(text: str) -> str:
    """Escapes text for a line or a table cell. It also keeps addresses from turning into links."""
    return _MARKDOWN.sub(lambda match: "\\" + match[0], visible(text).strip()).translate(_ENTITIES)


def cell(text: str) -> str:
    """Escapes text for CSV. A spreadsheet takes a cell that starts with one of these characters for a formula."""
    text = visible(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
