"""Works out a connection's safety code, key and check code from its first frames."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.md4 import DEFAULT_START_WORDS, StartWords, in_other_notation, md4
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, RastaError
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS

KeyFit = Literal["given", "default", "unknown", "wrong", "wrong notation", "wrong, default fits", "not needed"]


@dataclass(frozen=True)
class Codes:
    coding: Coding
    key: KeyFit
    vouched: bool = False
    """The key is not at hand, and an earlier examination found every safety code right."""

    @property
    def verifiable(self) -> bool:
        return self.key in ("given", "default")

    @property
    def seals(self) -> Callable[[bytes], bool] | None:
        if not self.verifiable:
            return None
        if self.vouched:
            return lambda _: True
        # As `Coding.seals`, with the sizes worked out once and no cache: a capture's frames are read once each.
        size, key = SAFETY_CODE_SIZES[self.coding.safety_code], self.coding.start_words
        end = -size - CHECK_CODE_SIZES[self.coding.check_code]
        return lambda frame: frame.startswith(md4(frame[REDUNDANCY_FIELDS.size : end], key)[:size], end)


def work_out(frames: Sequence[bytes], expected: Coding, key: StartWords | KeyFit | None) -> Codes:
    """Finds the codes that fit the most frames; among equals, those `expected`. With no key, the default is tried.

    In place of a key that is kept secret, how it fitted may be given.
    """
    options = [Coding(kind, check_code=option) for kind in SAFETY_CODE_SIZES for option in CHECK_CODE_SIZES]
    fitting = Counter({replace(expected, start_words=DEFAULT_START_WORDS): 0})
    fitting.update({option: sum(_fits(option, frame, verify=False) for frame in frames) for option in options})
    ((coding, _),) = fitting.most_common(1)
    if coding.safety_code == "none":
        return Codes(coding, "not needed")
    if isinstance(key, str):
        return Codes(coding, key, vouched=True)

    def seals(start_words: StartWords) -> bool:
        return any(_fits(replace(coding, start_words=start_words), frame, verify=True) for frame in frames)

    if key is None:
        return Codes(coding, "default" if seals(DEFAULT_START_WORDS) else "unknown")
    if seals(key):
        return Codes(replace(coding, start_words=key), "default" if key == DEFAULT_START_WORDS else "given")
    if seals(in_other_notation(key)):
        return Codes(coding, "wrong notation")
    return Codes(coding, "wrong, default fits" if seals(DEFAULT_START_WORDS) else "wrong")


def _fits(coding: Coding, frame: bytes, verify: bool) -> bool:
    try:
        coding.decode(frame, verify=verify, strict=False)
    except RastaError:
        return False
    return True
