"""A message opened to its fields and bytes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from eulynx_codecs import sci
from eulynx_codecs.rasta_layout import REDUNDANCY_HEADER, SAFETY_HEADER, SMALLEST_FRAME, peek
from eulynx_codecs.sci import FieldSpan
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.events import Frame, Telegram
from eulynx_model.expectations import expectation_of
from eulynx_model.expectations.base import KINDS
from eulynx_model.expectations.light_signal import GivesInitialStatus, Reports
from eulynx_model.verdicts import Verdict
from eulynx_oracle.light_signal.expected_reports import AspectReport, LuminosityReport, Report, expected_report, is_dark
from eulynx_oracle.light_signal.initial_status import initial_status
from eulynx_oracle.timeline.telegrams import decode_or_none
from eulynx_reports.views.evidence import IndexedAttempt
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
_MESSAGE_START = REDUNDANCY_HEADER.sizeof() + SAFETY_HEADER.sizeof() + 2


@dataclass(frozen=True)
class Opened:
    kind: str
    data: bytes
    protocol: sci.Protocol
    expected: bytes | None = None
    """For a valid telegram that says the wrong thing, the bytes that were due."""

    @classmethod
    def of(cls, event: Telegram | Frame, indexed: IndexedAttempt, expected: bytes | None) -> "Opened":
        if isinstance(event, Telegram):
            return cls("SCI telegram", event.data, indexed.protocol_of(event.data), expected)
        # A captured frame may be for an element that the profile lacks.
        message = event.data[_MESSAGE_START:]
        known, declared = indexed.protocol_of(message), sci.declared_protocol(message)
        return cls("RaSTA frame", event.data, known if known.type == declared.type else declared, expected)

    def due(self, span: FieldSpan) -> bytes | None:
        """Returns the bytes that a field should have had, if it had others."""
        due = self.expected and self.expected[span.first : span.last + 1]
        return due if due != span.raw else None

    @property
    def spans(self) -> list[FieldSpan]:
        return (
            sci.explain(self.data, self.protocol)
            if self.kind == "SCI telegram"
            else list(_frame(self.data, self.protocol))
        )


def expected_bytes(indexed: IndexedAttempt) -> dict[int, bytes]:
    """Returns the telegram that was due in place of each report that a check found wrong, by the report's event."""
    expected = {}
    for finding in indexed.judgement.findings:
        if finding.verdict is Verdict.PASS or finding.check is None or indexed.profile is None:
            continue
        check, signal = indexed.attempt.checks[finding.check], indexed.profile.signal
        expectation = expectation_of(check.kind, check.arguments) if check.kind in KINDS else None
        reports: Sequence[Report] = ()
        if isinstance(expectation, Reports):
            reports = [expected_report(signal, expectation)]
        elif isinstance(expectation, GivesInitialStatus):
            reports = initial_status(signal, expectation)
        for event in indexed.cited(finding)[:1]:
            telegram = decode_or_none(event.data) if type(event) is Telegram else None
            for report in reports:
                if (right := _corrected(telegram, report)) and not report.matches(telegram):
                    expected[event.index] = sci.encode(right)
    return expected


def _corrected(telegram: sci.SciTelegram | None, report: Report) -> sci.SciTelegram | None:
    if isinstance(report, LuminosityReport) and isinstance(telegram, sci.MsgSetLuminosity):
        return replace(telegram, luminosity=sci.Luminosity[report.luminosities[0].upper()])
    if isinstance(report, AspectReport) and isinstance(telegram, sci.MsgIndicatedSignalAspect):
        if report.dark not in (None, is_dark(telegram)):
            telegram = replace(telegram, intentionally_dark=sci.Darkness.DARK if report.dark else sci.Darkness.LIT)
        return replace(telegram, vector=SignalVector.from_bytes(report.vector))
    return None


def _frame(data: bytes, protocol: sci.Protocol) -> Iterator[FieldSpan]:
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
        message = data[first + 2 : first + 2 + length]
        for span in sci.explain(message, protocol):
            place = (first + 2 + span.first, first + 2 + span.last)
            yield FieldSpan(*place, f"SCI {span.name}", span.raw, span.meaning, span.requirements, span.problem)
        first += 2 + length
    for name, start, stop in (("rest of the safety PDU", first, end), ("check code", end, len(data))):
        if start < stop:
            yield FieldSpan(start, stop - 1, name, data[start:stop], "ends with the safety code" * (start == first))
