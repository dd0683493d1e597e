"""Holds a record against its capture, and judges it again with no device."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from eulynx_codecs.captures import CaptureFile
from eulynx_codecs.md4 import StartWords
from eulynx_model.checks import Judgement
from eulynx_model.events import Frame, Logged, Telegram
from eulynx_model.profile.rasta import WITHHELD
from eulynx_model.record import Attempt, Manifest
from eulynx_oracle.captures import examine_again
from eulynx_oracle.judge import judge
from eulynx_reports.record.outlines import whole
from eulynx_reports.views.evidence import Evidence, IndexedAttempt
from eulynx_reports.views.traffic import time_ns

WRONG_KEY = "the key given with --md4-key fits no frame; give the one that was used, in the same notation"


def judged_again(indexed: IndexedAttempt) -> Judgement:
    """Returns what this release makes of an attempt on a bench."""
    assert indexed.profile
    attempt = whole(indexed.attempt)
    trace = list(attempt.events)
    while trace and type(trace[-1]) is Logged:  # the device's log joined it after it was judged
        trace.pop()
    return judge(attempt.model_copy(update={"events": tuple(trace)}), indexed.profile, indexed.scenario)


def checked_again(
    manifest: Manifest, capture: Path, key: StartWords | None
) -> tuple[Manifest, Sequence[Attempt]] | None:
    """Returns the record that this release's `check` makes of the capture. None if that takes the key."""
    examination = examine_again(capture, manifest, key)
    if not examination:
        return None
    found = {"entries": examination.entries, "connections": examination.connections}
    return manifest.model_copy(update=found), examination.attempts


def wrong_safety_codes(evidence: Evidence, keys: Sequence[StartWords]) -> Iterator[str]:
    """Yields the ways in which the safety codes are not as the bench noted them.

    Benches may have different keys, so each attempt is held against the key that fits it best.
    """
    for indexed in evidence.attempts:
        if indexed.profile is None or indexed.profile.rasta.md4_key != WITHHELD:
            continue
        # The oracle takes a code for right unless it is noted as wrong. Of our own frames, some were spoilt on purpose.
        recorded = [
            (event, event.sealed is not False)
            for event in indexed.attempt.events
            if type(event) is Frame and (event.from_device or not event.disturbed)
        ]
        codings = [replace(indexed.profile.rasta.coding, start_words=key) for key in keys]
        unlike = min(
            ([frame for frame, right in recorded if coding.seals(frame.data) != right] for coding in codings), key=len
        )
        name = f"{indexed.attempt.scenario} ({indexed.attempt.configuration})"
        if unlike and not any(coding.seals(frame.data) for coding in codings for frame, _ in recorded):
            yield f"{name}: {WRONG_KEY}"
        else:
            yield from (f"{name}: the safety code of event {frame.index} is not as recorded" for frame in unlike)


def misplaced_telegrams(evidence: Evidence) -> Iterator[str]:
    """Yields telegrams that are not in the frame that is said to have carried them."""
    for indexed in evidence.attempts:
        events = tuple(indexed.attempt.events)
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
