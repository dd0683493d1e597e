"""Holds a record against its capture, and judges it again with no device."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from eulynx_codecs.captures import CaptureFile
from eulynx_model.events import Frame, Telegram
from eulynx_model.record import Attempt, Manifest
from eulynx_oracle.captures import examine_again
from eulynx_oracle.judge import judge
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.traffic import time_ns

Record = tuple[Manifest, Sequence[Attempt]]


def judged_again(evidence: Evidence, capture: Path | None) -> Record | None:
    """Returns the record as this release would have made it of the same traffic.

    None if that takes a key that is withheld.
    """
    manifest = evidence.manifest
    if manifest.kind == "check":
        examination = capture and examine_again(capture, manifest)
        if not examination:
            return None
        found = {"entries": examination.entries, "connections": examination.connections}
        return manifest.model_copy(update=found), examination.attempts
    attempts = []
    for indexed in evidence.attempts:
        assert indexed.profile
        attempts.append(
            indexed.attempt.model_copy(update={"judgement": judge(indexed.attempt, indexed.profile, indexed.scenario)})
        )
    return manifest, attempts


def misplaced_telegrams(evidence: Evidence) -> Iterator[str]:
    """Yields telegrams that are not in the frame that is said to have carried them."""
    for indexed in evidence.attempts:
        events = indexed.attempt.events
        for event in events:
            if type(event) is Telegram and event.frame is not None:
                frame = events[event.frame] if 0 <= event.frame < len(events) else None
                # The bench may have damaged the frame on purpose.
                if not isinstance(frame, Frame) or not (frame.disturbed or event.data in frame.data):
                    yield f"{indexed.attempt.scenario}: the telegram of event {event.index} is not in its frame"


def unlike_the_trace(evidence: Evidence, capture: Path) -> Iterator[str]:
    """Yields the ways in which the capture differs from the trace. Raises CaptureError."""
    traced = ((indexed, indexed.attempt.events[index]) for indexed in evidence.attempts for index in indexed.frames)
    file = CaptureFile(capture)
    for number, (packet, pair) in enumerate(zip_longest(file, traced), 1):
        if packet is None or pair is None:
            yield f"from frame {number} on, packets are {'missing' if packet is None else 'not in the trace'}"
            return
        indexed, frame = pair
        assert isinstance(frame, Frame)
        ip_header = 20 if packet.data[12:14] == b"\x08\x00" else 40
        if packet.data[14 + ip_header + 8 :] != frame.data:
            yield f"frame {number} has other bytes than the trace of {indexed.attempt.scenario}"
        elif packet.time_ns != time_ns(indexed, frame):
            yield f"frame {number} has another time than the trace of {indexed.attempt.scenario}"
