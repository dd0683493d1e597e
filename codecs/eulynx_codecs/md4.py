"""MD4 (RFC 1320) with replaceable start words, which are RaSTA's only key. No library offers that option."""

import re
import struct

StartWords = tuple[int, int, int, int]

DEFAULT_START_WORDS: StartWords = (0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476)

_WORDS = struct.Struct("<4I")
_BLOCK = struct.Struct("<16I")
_MASK = 0xFFFFFFFF


def md4(data: bytes, start_words: StartWords = DEFAULT_START_WORDS) -> bytes:
    """Returns the 16 bytes of the digest."""
    padded = data + b"\x80" + bytes((55 - len(data)) % 64) + (8 * len(data)).to_bytes(8, "little")
    a, b, c, d = start_words
    # A rotation leaves bits above the 32nd. They cannot reach the lower ones, and the next mask removes them.
    for x in _BLOCK.iter_unpack(padded):
        a0, b0, c0, d0 = a, b, c, d
        for i in (0, 4, 8, 12):
            a = (a + (d ^ b & (c ^ d)) + x[i]) & _MASK
            a = a << 3 | a >> 29
            d = (d + (c ^ a & (b ^ c)) + x[i + 1]) & _MASK
            d = d << 7 | d >> 25
            c = (c + (b ^ d & (a ^ b)) + x[i + 2]) & _MASK
            c = c << 11 | c >> 21
            b = (b + (a ^ c & (d ^ a)) + x[i + 3]) & _MASK
            b = b << 19 | b >> 13
        for i in (0, 1, 2, 3):
            a = (a + (b & c | d & (b | c)) + x[i] + 0x5A827999) & _MASK
            a = a << 3 | a >> 29
            d = (d + (a & b | c & (a | b)) + x[i + 4] + 0x5A827999) & _MASK
            d = d << 5 | d >> 27
            c = (c + (d & a | b & (d | a)) + x[i + 8] + 0x5A827999) & _MASK
            c = c << 9 | c >> 23
            b = (b + (c & d | a & (c | d)) + x[i + 12] + 0x5A827999) & _MASK
            b = b << 13 | b >> 19
        for i in (0, 2, 1, 3):
            a = (a + (b ^ c ^ d) + x[i] + 0x6ED9EBA1) & _MASK
            a = a << 3 | a >> 29
            d = (d + (a ^ b ^ c) + x[i + 8] + 0x6ED9EBA1) & _MASK
            d = d << 9 | d >> 23
            c = (c + (d ^ a ^ b) + x[i + 4] + 0x6ED9EBA1) & _MASK
            c = c << 11 | c >> 21
            b = (b + (c ^ d ^ a) + x[i + 12] + 0x6ED9EBA1) & _MASK
            b = b << 15 | b >> 17
        a, b, c, d = (a + a0) & _MASK, (b + b0) & _MASK, (c + c0) & _MASK, (d + d0) & _MASK
    return _WORDS.pack(a, b, c, d)


def parse_key(text: str) -> StartWords:
    """Reads four words, `67452301 efcdab89 …`, or the 16 bytes that hold them in memory, `0123456789abcdef…`.

    Raises ValueError, with a remedy.
    """
    groups = [group.removeprefix("0x") for group in re.split(r"[\s,;:-]+", text.lower()) if group]
    if all(re.fullmatch(r"[0-9a-f]+", group) for group in groups):
        sizes = [len(group) for group in groups]
        if sizes == [8] * 4:
            a, b, c, d = (int(group, 16) for group in groups)
            return a, b, c, d
        if sizes in ([32], [2] * 16):
            return _WORDS.unpack(bytes.fromhex("".join(groups)))
    raise ValueError(
        f'an MD4 key is four words of 8 hexadecimal digits, such as "{format_key(DEFAULT_START_WORDS)}", '
        f'or the same as 16 bytes, such as "{_WORDS.pack(*DEFAULT_START_WORDS).hex()}"'
    )


def format_key(start_words: StartWords) -> str:
    return " ".join(f"{word:08x}" for word in start_words)


def in_other_notation(start_words: StartWords) -> StartWords:
    """Returns the key that was meant if words were taken for bytes, or bytes for words."""
    return _WORDS.unpack(struct.pack(">4I", *start_words))
