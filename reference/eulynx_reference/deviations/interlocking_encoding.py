"""Faults in the bytes that the interlocking sends."""

from collections.abc import Callable, Iterator, Sequence

from eulynx_codecs import sci
from eulynx_reference.deviation import Deviation
from eulynx_reference.deviations.interlocking_terms import COMMAND, il_fault, primary
from eulynx_reference.deviations.terms import generic_requirements, ls_requirements
from eulynx_reference.interlocking.sender import Sender

Edit = Callable[[bytes], bytes]
_ASPECT, _LUMINOSITY = sci.CdIndicateSignalAspect, sci.CdSetLuminosity
_LAYOUT = generic_requirements(48)

# Each telegram, with its requirements (all fields, type, sender, receiver) and those that have it sent
_TELEGRAMS: tuple[tuple[str, type[sci.SciTelegram], list[str], list[str]], ...] = (
    ("version-check", sci.CdPdiVersionCheck, generic_requirements(72, 73, 74, 75), primary(366)),
    ("request", sci.CdInitialisationRequest, generic_requirements(98, 99, 100, 101), primary(375)),
    ("close", sci.CdClosePdi, generic_requirements(160, 161, 163, 164), primary(395, 364, 359, 391, 392, 393)),
    ("release", sci.CdReleasePdiForMaintenance, generic_requirements(168, 169, 171, 172), primary(394, 374, 358)),
    ("aspect", _ASPECT, ls_requirements(173, 170, 171, 172), [COMMAND]),
    ("luminosity", _LUMINOSITY, ls_requirements(177, 174, 175, 176), [COMMAND]),
)


def _edited(name: str, summary: str, breaks: Sequence[str], kind: type[sci.SciTelegram], edit: Edit) -> Deviation:
    class Edited(Sender):
        def encode(self, telegram: sci.SciTelegram) -> bytes:
            data = super().encode(telegram)
            return edit(data) if isinstance(telegram, kind) else data

    return il_fault(name, breaks, summary=summary)(Edited)


def _put(offset: int, value: bytes) -> Edit:
    return lambda data: data[:offset] + value + data[offset + len(value) :]


def _translate(offset: int, codes: dict[int, int]) -> Edit:
    return lambda data: _put(offset, bytes([codes.get(data[offset], data[offset])]))(data)


def _swap_type(data: bytes) -> bytes:
    return _put(1, data[2:0:-1])(data)


def _other_identifier(name: str, kind: type[sci.SciTelegram], breaks: Sequence[str]) -> Deviation:
    class OtherIdentifier(Sender):
        def encode(self, telegram: sci.SciTelegram) -> bytes:
            data, identity = super().encode(telegram), self.partner.identity
            other = identity.operational_id if kind.GENERIC else identity.technical_id
            return _put(23, other.encode("latin-1").ljust(20, b"_"))(data) if isinstance(telegram, kind) else data

    summary = f"Sends {kind.NAME} to the signal's {'operational' if kind.GENERIC else 'technical'} identifier."
    return il_fault(f"{name}-to-other-identifier", breaks, summary=summary)(OtherIdentifier)


def _header_faults() -> Iterator[Deviation]:
    for name, kind, (fields, message_type, sender, receiver), machine in _TELEGRAMS:
        summary = f"Sends the message type of {kind.NAME} with its high byte first."
        breaks = [message_type, "Eu.SCI.257", fields, *_LAYOUT, *machine]
        yield _edited(f"{name}-big-endian", summary, breaks, kind, _swap_type)
        summary = f"Gives another name than its technical identifier as the sender of {kind.NAME}."
        yield _edited(
            f"{name}-from-other-name", summary, [sender, fields, *machine], kind, _put(3, b"IXL".ljust(20, b"_"))
        )
        yield _other_identifier(name, kind, [receiver, fields, *machine])
        summary = f"Sends {kind.NAME} with one byte too many."
        yield _edited(f"{name}-too-long", summary, [*_LAYOUT, fields, *machine], kind, lambda data: data + b"\0")


def _aspect_fault(name: str, summary: str, numbers: Sequence[int], edit: Edit) -> Deviation:
    return _edited(name, summary, [*ls_requirements(*numbers, 173), COMMAND], _ASPECT, edit)


HEADER_FAULTS = list(_header_faults())

VECTOR_FAULTS = [
    _aspect_fault(f"drops-{part.replace(' ', '-')}", f"Commands no {part}.", [191 + index], _put(43 + index, b"\xff"))
    for index, part in enumerate(
        ("basic aspect", "extension", "speed", "speed announcement", "direction", "direction announcement")
    )
]

FIELD_FAULTS = [
    _edited(
        "commands-as-point",
        "Sends its aspect commands with the protocol type of a point.",
        [*generic_requirements(53), *ls_requirements(173), COMMAND],
        _ASPECT,
        _put(0, b"\x40"),
    ),
    _edited(
        "short-aspect-command",
        "Leaves the nine national bytes out of its aspect commands.",
        [*_LAYOUT, *ls_requirements(301, 173), COMMAND],
        _ASPECT,
        lambda data: data[:52],
    ),
    _aspect_fault(
        "swaps-speeds",
        "Commands the speed and its announcement in each other's place.",
        [193, 194],
        lambda data: _put(45, data[46:44:-1])(data),
    ),
    _aspect_fault(
        "zero-downgrade", "Sends 0x00 for no degradation information.", [298, 365, 310, 307], _put(49, b"\0")
    ),
    _aspect_fault("zero-route", "Sends 0x00 for no route information.", [299, 368, 323, 312], _put(50, b"\0")),
    _aspect_fault("zero-for-lit", "Sends 0x00 for an aspect that is to be lit.", [300], _translate(51, {1: 0})),
    _aspect_fault(
        "old-code-for-dark", "Sends 0xFF for dark, as older baselines did.", [300, 369], _translate(51, {15: 255})
    ),
    _aspect_fault(
        "ff-in-national-bytes", "Fills the national bytes with 0xFF.", [301, 370, 304], _put(52, b"\xff" * 9)
    ),
    *(
        _edited(name, summary, [*ls_requirements(*numbers, 200, 177), COMMAND], _LUMINOSITY, _translate(43, codes))
        for name, summary, numbers, codes in (
            ("zero-for-day", "Sends 0x00 for day.", [278], {1: 0}),
            ("night-for-day", "Sends the code of night for day.", [278], {1: 2}),
            ("day-for-night", "Sends the code of day for night.", [280], {2: 1}),
            ("swaps-luminosities", "Sends the codes of day and night for each other.", [278, 280], {1: 2, 2: 1}),
        )
    ),
    _edited(
        "asks-for-version-zero",
        "Sends 0x00 as its PDI version.",
        [*generic_requirements(76, 72), *primary(366)],
        sci.CdPdiVersionCheck,
        _put(43, b"\0"),
    ),
    _edited(
        "close-without-reason",
        "Sends 0x00 as the reason of every Cd_Close_PDI.",
        [*generic_requirements(202, 160, 203, 204, 205, 206, 207, 208), *primary(395, 364, 359, 391, 392, 393)],
        sci.CdClosePdi,
        _put(43, b"\0"),
    ),
]
