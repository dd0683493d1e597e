"""Filters that disturb frames on purpose, between a RaSTA endpoint and its channels.

A filter sees each frame once for each channel, and returns what is to pass in its place: nothing withholds it, and
several duplicate it. To reorder frames, delay one.

A frame is spoilt as a scapy packet. scapy takes some tenths of a second to import, so this module imports it only
on use, and whoever spoils frames in real time calls `load_scapy` before there is a connection to keep alive.
"""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, Headers, peek

if TYPE_CHECKING:
    from scapy.packet import Packet


def load_scapy() -> None:
    importlib.import_module("eulynx_codecs.layers")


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

    @property
    def safety_code(self) -> bytes:
        safety_pdu = self.coding.decode_redundancy(self.data, strict=False).payload
        return safety_pdu[len(safety_pdu) - SAFETY_CODE_SIZES[self.coding.safety_code] :]

    def packet(self) -> "Packet":
        """Returns the frame as `RaSTA / RaSTA_Safety / Raw`, with lengths and codes left open. Raises RastaError."""
        from eulynx_codecs.layers import RaSTA, RaSTA_Safety

        rsn, pdu = self.coding.decode(self.data, verify=False, strict=False)
        header: dict[str, Any] = asdict(pdu) | {"type": int(pdu.type)}
        payload: bytes = header.pop("payload")
        return RaSTA(rsn=rsn) / RaSTA_Safety(**header) / payload

    def carrying(self, packet: "Packet") -> Self:
        """Returns the passage with another frame. Open lengths and codes are computed as this connection does."""
        from eulynx_codecs.layers.rasta import build

        return replace(self, data=build(packet, self.coding))

    def altered(self, *, rsn: int | None = None, payload: "Packet | bytes | None" = None, **fields: Any) -> Self:
        """Sets fields of `RaSTA_Safety`, the RSN or the payload. The codes fit them, unless `code` is given."""
        frame = self.packet()
        if rsn is not None:
            frame.rsn = rsn
        safety = frame.payload
        for name, value in fields.items():
            safety.setfieldval(name, value)
        if payload is not None:
            safety.remove_payload()
            safety.add_payload(payload)
        return self.carrying(frame)

    def corrupted(self) -> Self:
        """Inverts a bit in the safety PDU's last byte: in its safety code, if it has one. The check code fits."""
        if code := self.safety_code:
            return self.altered(code=_with_last_byte_changed(code))
        safety = self.packet().payload
        if payload := bytes(safety.payload):
            return self.altered(payload=_with_last_byte_changed(payload))
        return self.altered(cts=safety.cts ^ 1 << 24)

    def cut_short(self) -> Self:
        """Ends the frame one byte before its headers do. Both lengths still state the whole."""
        from scapy.fields import RawVal

        frame, headers = self.packet(), self.headers
        assert headers
        safety = frame.payload
        frame.len, frame.code = headers.frame_length, b""
        safety.len, safety.code = headers.length, b""
        safety.cts = RawVal(headers.cts.to_bytes(4, "little")[:-1])
        safety.remove_payload()
        return self.carrying(frame)


def _with_last_byte_changed(data: bytes) -> bytes:
    return data[:-1] + bytes([data[-1] ^ 1])


FrameFilter = Callable[[Passage], Sequence[Passage]]


def withhold(_: Passage) -> Sequence[Passage]:
    return ()


def on_channel(channel: int, disturb: FrameFilter) -> FrameFilter:
    return lambda passage: disturb(passage) if passage.channel == channel else (passage,)


class Once:
    """Disturbs the next PDU of a type, or `count` of them, on every channel."""

    def __init__(self, kind: int, disturb: FrameFilter, count: int = 1) -> None:
        self._type, self._disturb, self._count = kind, disturb, count
        self._hits: list[Headers] = []

    @property
    def hit(self) -> Headers | None:
        """The headers of the first."""
        return next(iter(self._hits), None)

    def __call__(self, passage: Passage) -> Sequence[Passage]:
        headers = passage.headers
        if headers and headers.type == self._type and headers not in self._hits and len(self._hits) < self._count:
            self._hits.append(headers)
        return self._disturb(passage) if headers in self._hits else (passage,)


def labelled(original: Passage, results: Sequence[Passage]) -> list[tuple[Passage, str | None]]:
    """Says for each result of a filter how it differs from the original, in the words of `WireFrame.disturbed`."""
    labels: list[tuple[Passage, str | None]] = []
    for index, result in enumerate(results):
        if (result.channel, result.data) != (original.channel, original.data):
            labels.append((result, "altered"))
        elif any(earlier.data == result.data for earlier in results[:index]):
            labels.append((result, "duplicated"))
        else:
            labels.append((result, "delayed" if result.delay_s else None))
    return labels
