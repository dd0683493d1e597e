"""Findings and events as plain text, for attachments."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from textwrap import indent

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame, Link, Logged, OpcUa, Seen, Sensed, Switched, Telegram
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.evidence import IndexedAttempt
from eulynx_reports.views.step_log import when
from eulynx_reports.views.wording import event_in_words, frames_in_words, measurement_in_words


def findings_text(indexed: IndexedAttempt, findings: Iterable[Finding]) -> str:
    return "\n".join("".join(f"{visible(line)}\n" for line in _finding(indexed, finding)) for finding in findings)


def _finding(indexed: IndexedAttempt, finding: Finding) -> Iterator[str]:
    yield f"{finding.verdict}  {', '.join(finding.requirements)}".rstrip()
    yield f"  expected  {finding.expected}"
    yield f"  observed  {finding.observed}"
    if finding.measurement:
        yield f"  measured  {measurement_in_words(finding.measurement)}"
    if frames := indexed.frames_cited(finding):
        yield f"  capture   {frames_in_words(frames)}"
    yield from (f"  remark    {remark}" for remark in finding.remarks)
    if finding.readings:
        yield f"  rests on  {', '.join(finding.readings)}"


def events_text(indexed: IndexedAttempt, events: Iterable[Event]) -> str:
    lines = []
    for event in events:
        frame = indexed.frame_of(event)
        place = f"  [frame {frame}]" if frame else ""
        words = visible(event_in_words(indexed, event))
        lines.append(
            f"{when(event) - indexed.attempt.start:9.4f} s  {_way(event, *indexed.ends):<22}  {words}{place}\n"
        )
        if type(event) is Telegram:
            lines.append(_decoded(event.data, indexed.protocol_of(event.data)))
        elif type(event) is Frame:
            lines.append(f"{'':13}{event.data.hex()}\n")
    return "".join(lines)


@lru_cache(maxsize=4096)
def _decoded(data: bytes, protocol: sci.Protocol) -> str:
    table = "\n".join(map(visible, sci.tabulate(data, protocol).splitlines())) if data else ""
    return indent(f"{data.hex()}\n{table}\n\n", " " * 13)


def _way(event: Event, near: str, far: str) -> str:
    match event:
        case Telegram() | Frame():
            return f"{near} -> {far}" if event.direction == "sent" else f"{far} -> {near}"
        case Link():
            return f"{near}, {far}"
        case Logged():
            return "the device writes"
        case Switched():
            return "rig -> device"
        case Seen() | Sensed():
            return "the rig sees"
        case OpcUa():
            return "MDM, device"
    return "bench"
