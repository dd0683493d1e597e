"""`traffic.pcapng`: every RaSTA frame of the trace as a UDP datagram, with its scenario in the packet's comment."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from io import BytesIO

from eulynx_codecs.pcapng import PcapngWriter
from eulynx_model.events import Frame, Telegram
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.evidence import Evidence, IndexedAttempt
from eulynx_reports.views.wording import event_in_words

_EPOCH = datetime.fromtimestamp(0, UTC)


def capture(evidence: Evidence) -> Iterator[bytes]:
    """Yields the file attempt by attempt."""
    file = BytesIO()
    writer = PcapngWriter(file)
    for indexed in evidence.attempts:
        attempt, notes = indexed.attempt, _notes(indexed)
        label = visible(f"{attempt.scenario} ({attempt.configuration})")
        for index in indexed.frames:
            frame = attempt.events[index]
            assert isinstance(frame, Frame)
            comment = label + notes.get(index, "") + (f"; {frame.disturbed} on purpose" if frame.disturbed else "")
            writer.write(time_ns(indexed, frame), frame.source, frame.destination, frame.data, comment)
        yield file.getvalue()
        file.seek(0)
        file.truncate()
    yield file.getvalue()  # without attempts, the header


def time_ns(indexed: IndexedAttempt, frame: Frame) -> int:
    started_us = (indexed.attempt.started - _EPOCH) // timedelta(microseconds=1)
    return started_us * 1000 + round((frame.t - indexed.attempt.start) * 1e9)


def _notes(indexed: IndexedAttempt) -> dict[int, str]:
    notes: dict[int, str] = {}
    for event in indexed.attempt.events:
        if type(event) is Telegram and event.frame is not None:
            notes[event.frame] = notes.get(event.frame, "") + f"; {visible(event_in_words(indexed, event))}"
    return notes
