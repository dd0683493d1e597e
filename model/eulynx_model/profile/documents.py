"""Reads text and TOML files as people save them. Every failure is a UsageError that names the file and a remedy."""

import codecs
import re
import stat
import tomllib
from pathlib import Path
from typing import Any

from eulynx_model.errors import UsageError

MAX_BYTES = 2 << 20
MAX_DEPTH = 16

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# tomllib takes quadratic time over the parts of a dotted key.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{MAX_DEPTH}}}", re.MULTILINE)
_REPEATED = re.compile("overwrite|twice|redefine|immutable")
_TOO_DEEP = f"tables and lists are nested more than {MAX_DEPTH} deep; is this the right file?"


def read_bytes(path: Path) -> bytes:
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):  # a pipe or a device might never end
            raise UsageError(f"{path}: this is {'a folder' if stat.S_ISDIR(mode) else 'no regular file'}; name a file")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise UsageError(f"{path}: there is no such file; check the path") from None
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_BYTES:
        raise UsageError(f"{path}: it is larger than the limit of {MAX_BYTES >> 20} MiB; is this the right file?")
    return data


def read_text(path: Path) -> str:
    """Reads text in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends. The result has `\\n` alone."""
    data = read_bytes(path)
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    unmarked_16 = ["utf-16-be" if data[0] == 0 else "utf-16-le"] if data[:2].count(0) == 1 else []
    for encoding in marked[:1] or unmarked_16 or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise UsageError(f"{path}: this is not text; save it as UTF-8")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if _LONG_KEY.search(text):
        raise UsageError(f"{path}: {_TOO_DEEP}")
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: {_syntax_problem(text, str(error))}") from None
    except RecursionError:
        raise UsageError(f"{path}: {_TOO_DEEP}") from None
    except ValueError:
        raise UsageError(f"{path}: a number has thousands of digits; put it in quotes if it is text") from None
    if _is_deeper(document, MAX_DEPTH):
        raise UsageError(f"{path}: {_TOO_DEEP}")
    return document


def _is_deeper(value: object, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_is_deeper(child, levels - 1) for child in inner)


def _syntax_problem(text: str, message: str) -> str:
    """Describes a TOML syntax error by its line and key. It never quotes the value, which may be a secret."""
    lines = text.rstrip("\n").split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    number = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    line, problem = lines[number - 1], message[: place.start() if place else None][:200]
    key = re.match(r"\s*([\w.-]{1,60})\s*[=:]", line)
    if _REPEATED.search(problem) and (header := re.match(r"\s*\[\[?\s*([\w.-]{1,60})\s*\]", line)):
        return f"line {number}: {header[1]}: {_given_twice(header[1], lines[: number - 1])}"
    return f"line {number}: {f'{key[1]}: ' if key else ''}this is not TOML ({problem}); {_remedy(line, problem)}"


def _given_twice(name: str, earlier: list[str]) -> str:
    """Describes a table whose name is already taken, by a key or by another table."""
    table = ""
    for number, line in enumerate(earlier, 1):
        if header := re.match(r"\s*\[\[?\s*([\w.-]+)\s*\]", line):
            table = header[1]
            if table == name:
                return f"it is given twice, here and in line {number}; keep one"
        elif (key := re.match(r"\s*([\w.-]+)\s*=", line)) and f"{table}.{key[1]}".lstrip(".") == name:
            remedy = f"remove either that line or every table {name}"
            return f"it is given twice, as a table here and as `{key[1]} = ...` in line {number}; {remedy}"
    return "it is given twice; keep one"


def _remedy(line: str, problem: str) -> str:
    hints = (
        (re.search("[\u2018\u2019\u201c\u201d\u201e]", line), 'replace the curly quotes by straight ones (")'),
        (re.search("[\u00a0\u200b\u202f\ufeff]", line), "the line has an invisible or no-break space; type it again"),
        ("\\" in line, "write a Windows path with forward slashes, or in 'single quotes'"),
        (_REPEATED.search(problem), "it is given twice; keep one"),
        (re.search(r"=\s*(True|False|TRUE|FALSE)\b", line), "write true and false in lower case"),
        (re.search(r"=\s*\d+,\d+\s*(#|$)", line), "write a decimal point, as in 0.5"),
        (line.count('"') % 2, "a quote is not closed"),
        ("array" in problem, "separate a list's values by commas, and end it with ]"),
        ("=" in line, 'put text and hexadecimal bytes in quotes, as in key = "01 FF", and numbers without a unit'),
    )
    return next((hint for fits, hint in hints if fits), "write key = value, and start a comment with #")
