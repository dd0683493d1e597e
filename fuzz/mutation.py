"""Mutations that keep text parseable more often than libFuzzer's own, and that need no fuzzer installed."""

import re
from random import Random

_VALUE = re.compile(rb'"(?:[^"\\\n]|\\.)*"(?!:)|(?<![\w"])-?\d[\d.e-]*|\b(?:true|false|null)\b|\[[^][]*\]|(?<=>)[^<>]+')
_WORD = re.compile(rb"[\w.-]+")
_ODD = (
    *rb'0 1 -1 255 256 65536 1e-320 1e308 -1e308 nan inf NaN Infinity true null [] {} [[]] [1] [""] [{}] {a=1}'.split(),
    *rb'"" "0" "~x" "\u0000" "\ud800" "\n" "<x>" "%s{0}" "[::1" "a:b" ":0" "a:99999" "FF" "none"'.split(),
    *b'0001-01-01 9999-12-31T23:59:59Z 07:32:00 "0001-01-01T00:00:00+23:00" | @ # < """'.split(),
    *(each.encode() for each in ('"\u00b2"', '"\u0663"', '"\u0130"', '"a:\u00b2"', "\u2028", '" "')),
    b"9" * 30,
    b"9" * 400,
    b'"' + b"9" * 5000 + b'"',
)


def mutated(data: bytes, random: Random) -> bytes:
    is_text = b"\0" not in data
    for _ in range(random.choice((1, 1, 2, 3))):
        data = random.choice((_value, _value, _word, _line, _bytes) if is_text else (_bytes,))(data, random)
    return data


def _value(data: bytes, random: Random, pattern: re.Pattern[bytes] = _VALUE) -> bytes:
    found = [each.span() for each in pattern.finditer(data)]
    if not found:
        return _bytes(data, random)
    start, end = random.choice(found)
    return data[:start] + random.choice((random.choice(_ODD), data[slice(*random.choice(found))])) + data[end:]


def _word(data: bytes, random: Random) -> bytes:
    return _value(data, random, _WORD)


def _line(data: bytes, random: Random) -> bytes:
    lines = data.split(b"\n")
    at = random.randrange(len(lines))
    lines[at : at + random.randrange(2)] = random.choices(lines, k=random.randrange(2))
    return b"\n".join(lines)


def _bytes(data: bytes, random: Random) -> bytes:
    at, size = random.randrange(len(data) + 1), random.choice((1, 1, 1, 2, 4))
    new = random.choice((random.randbytes(size), bytes(size), b"\xff" * size, bytes([random.randrange(8)]) * size))
    return data[:at] + random.choice([new + data[at + size :]] * 7 + [new + data[at:], data[at + size :], b""])
