"""A telegram's bytes in words, field by field, whether or not they are valid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from eulynx_codecs.sci import layouts
from eulynx_codecs.sci.codec import unpad
from eulynx_codecs.sci.layouts import DEFINED_TELEGRAMS_ONLY, HEADER_LENGTH, VECTOR_PARTS, Field, Layout
from eulynx_codecs.sci.problems import defined_length, problems
from eulynx_codecs.sci.protocols import LIGHT_SIGNAL, NAMES, Protocol
from eulynx_codecs.signal_vector import NOTHING_SHOWN

_WIDEST = 9  # bytes of one field that a table shows


@dataclass(frozen=True)
class FieldSpan:
    """Bytes `first` to `last` of a telegram. A span for bytes that are missing has no `raw`."""

    first: int
    last: int
    name: str
    raw: bytes
    meaning: str
    requirements: tuple[str, ...] = ()
    problem: str | None = None


def explain(data: bytes, protocol: Protocol = LIGHT_SIGNAL) -> list[FieldSpan]:
    """Spans in byte order, which together hold all of `data`. A wrong length is a last span, named "length"."""
    layout = protocol.declared_layout(data)
    spans = [span for span in (*_header(layout, data), *_payload(layout, data)) if span.raw]
    for problem in problems(data, protocol):
        if problem.field == "length":
            spans.append(_wrong_length(layout, data, str(problem)))
        else:
            spans = [replace(span, problem=str(problem)) if span.name == problem.field else span for span in spans]
    return spans


def _span(data: bytes, first: int, end: int, name: str, meaning: str, *requirements: str) -> FieldSpan:
    raw = bytes(data[first:end])
    return FieldSpan(first, first + len(raw) - 1, name, raw, meaning, requirements)


def _header(layout: Layout | None, data: bytes) -> Iterator[FieldSpan]:
    protocol = NAMES.get(int.from_bytes(data[:1]), "undefined")
    yield _span(data, 0, 1, "protocol_type", protocol, layouts.PROTOCOL_TYPE_REQUIREMENT)
    name, requirement = (
        (layout.telegram.NAME, layout.message_type_requirement) if layout else ("undefined", DEFINED_TELEGRAMS_ONLY)
    )
    yield _span(data, 1, 3, "message_type", name, requirement, layouts.BYTE_ORDER_REQUIREMENT)
    requirements = (
        (layout.sender_requirement, layout.receiver_requirement) if layout else (layouts.IDENTIFIERS_REQUIREMENT,) * 2
    )
    for name, first, requirement in zip(("sender", "receiver"), (3, 23), requirements, strict=True):
        end = first + layouts.IDENTIFIER_LENGTH
        # repr() keeps a device's control characters away from the reader's terminal.
        yield _span(data, first, end, name, repr(unpad(data[first:end])), requirement)


def _payload(layout: Layout | None, data: bytes) -> Iterator[FieldSpan]:
    if layout is None:
        yield _span(data, HEADER_LENGTH, len(data), "payload", "of an unknown layout")
        return
    first = HEADER_LENGTH
    for field in layout.payload:
        end = first + field.size if field.size else defined_length(layout, data)
        raw = data[first:end]
        used = (field.codes_of(byte) for byte in raw)
        code_requirements = dict.fromkeys(codes.requirement for codes in used if codes and codes.requirement)
        yield _span(data, first, end, field.name, _meaning(field, raw), field.requirement, *code_requirements)
        first = end


def _meaning(field: Field, raw: bytes) -> str:
    if field.codes:
        used = (field.codes_of(byte) for byte in raw)
        return ", ".join(dict.fromkeys(codes.meaning if codes else "not permitted" for codes in used))
    if field.name in VECTOR_PARTS:
        return "nothing shown" if raw == bytes([NOTHING_SHOWN]) else f"code 0x{raw.hex().upper()} of the aspect table"
    if field.name == "payload":
        return "not judged: we do not hold this element's specification"
    return f"{int.from_bytes(raw)} bytes follow" if field.size else "of the signal's configuration"


def _wrong_length(layout: Layout | None, data: bytes, problem: str) -> FieldSpan:
    expected = defined_length(layout, data) if layout else HEADER_LENGTH
    first, end = sorted((len(data), expected))
    meaning = f"{end - first} too {'many' if len(data) > expected else 'few'} bytes"
    return FieldSpan(first, end - 1, "length", bytes(data[first:]), meaning, (DEFINED_TELEGRAMS_ONLY,), problem)


def tabulate(data: bytes, protocol: Protocol = LIGHT_SIGNAL) -> str:
    """Formats `explain` as a table for a terminal."""
    rows = [("Bytes", "Field", "Hex", "Meaning", "Requirements")]
    for span in explain(data, protocol):
        place = str(span.first) if span.first == span.last else f"{span.first}-{span.last}"
        raw = span.raw.hex() if len(span.raw) <= _WIDEST else f"{span.raw[: _WIDEST - 2].hex()}..."
        meaning = f"INVALID: {span.meaning}" if span.problem else span.meaning
        rows.append((place, span.name, raw, meaning, ", ".join(span.requirements)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
