"""A message opened to its fields and bytes."""

from collections.abc import Iterator
from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_codecs.rasta_layout import REDUNDANCY_HEADER, SAFETY_HEADER, SMALLEST_FRAME, peek
from eulynx_codecs.sci import FieldSpan
from eulynx_model.events import Frame, Telegram
from eulynx_reports.views.wording import pdu_name

MOST_BYTES = 256
"""Of one field. The capture has the rest."""

_NAMES = {
    "frame_length": "frame length",
    "rsn": "redundancy sequence number",
    "length": "safety PDU length",
    "sn": "sequence number",
    "cs": "confirmed sequence number",
    "ts": "timestamp",
    "cts": "confirmed timestamp",
}
_DATA_TYPES = ("Data", "RetrData")


@dataclass(frozen=True)
class Opened:
    kind: str
    data: bytes

    @classmethod
    def of(cls, event: Telegram | Frame) -> "Opened":
        return cls("SCI telegram" if isinstance(event, Telegram) else "RaSTA frame", event.data)

    @property
    def spans(self) -> list[FieldSpan]:
        return sci.explain(self.data) if self.kind == "SCI telegram" else list(_frame(self.data))


def _frame(data: bytes) -> Iterator[FieldSpan]:
    """Splits a frame into fields by the frame's own lengths, so that an invalid one can be read too."""
    headers, first = peek(data), 0
    if headers is None:
        yield FieldSpan(0, len(data) - 1, "frame", data, "shorter than RaSTA's headers")
        return
    layout = (*REDUNDANCY_HEADER.subcons, *SAFETY_HEADER.subcons)
    for field, name, value in zip(layout, headers._fields, headers, strict=True):
        meaning = pdu_name(value) if name == "type" else f"{value:#x}" if name in ("sender", "receiver") else str(value)
        end = first + field.sizeof()
        yield FieldSpan(first, end - 1, _NAMES.get(name, name), data[first:end], meaning)
        first = end
    end = min(max(REDUNDANCY_HEADER.sizeof() + headers.length, SMALLEST_FRAME), len(data))
    length = int.from_bytes(data[first : first + 2], "little")
    if pdu_name(headers.type) in _DATA_TYPES and 0 < length <= end - first - 2:
        yield FieldSpan(first, first + 1, "message length", data[first : first + 2], str(length))
        for span in sci.explain(data[first + 2 : first + 2 + length]):
            place = (first + 2 + span.first, first + 2 + span.last)
            yield FieldSpan(*place, f"SCI {span.name}", span.raw, span.meaning, span.requirements, span.problem)
        first += 2 + length
    for name, start, stop in (("rest of the safety PDU", first, end), ("check code", end, len(data))):
        if start < stop:
            yield FieldSpan(start, stop - 1, name, data[start:stop], "ends with the safety code" * (start == first))
