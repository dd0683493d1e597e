"""Words that all views share."""

from collections.abc import Sequence
from datetime import UTC, datetime

from eulynx_codecs.rasta_layout import PduType, peek
from eulynx_model.checks import Measurement
from eulynx_model.events import Event, Frame
from eulynx_model.profile.identity import Device
from eulynx_model.text import some
from eulynx_oracle.narration import in_words
from eulynx_reports.views.evidence import IndexedAttempt

_PDU_NAMES = {kind.value: kind.label for kind in PduType}


def pdu_name(number: int) -> str:
    return _PDU_NAMES.get(number, f"undefined type {number}")


def event_in_words(indexed: IndexedAttempt, event: Event) -> str:
    if isinstance(event, Frame):
        headers = peek(event.data)
        what = f"{pdu_name(headers.type)} {headers.sn}" if headers else f"fragment of {len(event.data)} bytes"
        return f"RaSTA {what}, channel {event.channel}" + (f", {event.disturbed} on purpose" if event.disturbed else "")
    return in_words(indexed.profile, event) if indexed.profile else event.type


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.1f}".removesuffix(".0")


def measurement_in_words(measurement: Measurement) -> str:
    bound = "at most" if measurement.bound == "upper" else "at least"
    value, uncertainty, limit = map(milliseconds, (measurement.value, measurement.uncertainty, measurement.limit))
    return f"{value} ± {uncertainty} ms, limit {bound} {limit} ms"


def frames_in_words(numbers: Sequence[int]) -> str:
    return f"frame{'s' * (len(numbers) > 1)} {some(map(str, numbers), 8)}" if numbers else ""


def device_in_words(device: Device) -> str:
    return " ".join(filter(None, (device.manufacturer, device.product))) or "Unnamed device"


def moment(when: datetime | None) -> str:
    return when.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S UTC") if when else "not finished"
