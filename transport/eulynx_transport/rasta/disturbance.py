"""Filters that disturb frames on purpose, between a RaSTA endpoint and its channels.

A filter sees each frame once for each channel, and returns what is to pass in its place: nothing withholds it, and
several duplicate it. To reorder frames, delay one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from eulynx_codecs.rasta import Coding, Headers, RedundancyPdu, peek


@dataclass(frozen=True, slots=True)
class Passage:
    """A frame on its way over one channel."""

    channel: int
    data: bytes
    coding: Coding
    delay_s: float = 0.0

    @property
    def headers(self) -> Headers | None:
        return peek(self.data)

    def delayed(self, seconds: float) -> Self:
        return replace(self, delay_s=self.delay_s + seconds)

    def altered(self, *, rsn: int | None = None, **fields: Any) -> Self:
        """With other fields of SafetyPdu, or another RSN, and with codes that fit them."""
        own_rsn, pdu = self.coding.decode(self.data, verify=False, strict=False)
        return replace(self, data=self.coding.encode(own_rsn if rsn is None else rsn, replace(pdu, **fields)))

    def corrupted(self, byte: int = -1) -> Self:
        """With one bit of the safety PDU inverted, by default in its safety code. The check code fits."""
        outer = self.coding.decode_redundancy(self.data, strict=False)
        inner = bytearray(outer.payload)
        inner[byte] ^= 1
        return replace(self, data=self.coding.encode_redundancy(RedundancyPdu(outer.rsn, bytes(inner))))


FrameFilter = Callable[[Passage], Sequence[Passage]]


def withhold(_: Passage) -> Sequence[Passage]:
    return ()


def on_channel(channel: int, disturb: FrameFilter) -> FrameFilter:
    return lambda passage: disturb(passage) if passage.channel == channel else (passage,)


class Once:
    """Disturbs the next PDU of a type, on every channel. `hit` then holds its headers."""

    def __init__(self, kind: int, disturb: FrameFilter) -> None:
        self._type = kind
        self._disturb = disturb
        self.hit: Headers | None = None

    def __call__(self, passage: Passage) -> Sequence[Passage]:
        headers = passage.headers
        if self.hit is None and headers and headers.type == self._type:
            self.hit = headers
        return self._disturb(passage) if headers and headers == self.hit else (passage,)


def labelled(original: Passage, results: Sequence[Passage]) -> list[tuple[Passage, str | None]]:
    """Say for each result of a filter how it differs from the original, in the words of `WireFrame.disturbed`."""
    labels: list[tuple[Passage, str | None]] = []
    for index, result in enumerate(results):
        if (result.channel, result.data) != (original.channel, original.data):
            labels.append((result, "altered"))
        elif any(earlier.data == result.data for earlier in results[:index]):
            labels.append((result, "duplicated"))
        else:
            labels.append((result, "delayed" if result.delay_s else None))
    return labels
