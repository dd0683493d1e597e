"""Faults in the bytes of the telegrams that the signal sends."""

from collections.abc import Callable
from typing import Any

from eulynx_codecs import sci
from eulynx_codecs.sci.layouts import VECTOR_PARTS
from eulynx_codecs.signal_vector import NOTHING_SHOWN
from eulynx_reference.deviation import Deviation, fault
from eulynx_reference.deviations.terms import (
    OBSERVE_ASPECT,
    REPORT,
    generic_requirements,
    ls_requirements,
    pdi_requirements,
    sd,
)
from eulynx_reference.sender import Sender
from eulynx_reference.wiring import Wiring

Forgery = Callable[[Any, Wiring], bytes]
_ASPECT, _LUMINOSITY, _VERSION = sci.MsgIndicatedSignalAspect, sci.MsgSetLuminosity, sci.MsgPdiVersionCheck


def _forges(name: str, summary: str, kind: type[sci.SciTelegram], forgery: Forgery, *breaks: str) -> Deviation:
    class Forges(Sender):
        def encode(self, telegram: sci.SciTelegram) -> bytes:
            return forgery(telegram, self.element) if isinstance(telegram, kind) else super().encode(telegram)

    return Deviation(name, summary, (Forges,), breaks)


def _with(**changes: Any) -> Forgery:
    return lambda telegram, element: sci.forge(telegram, **changes)


def _old_dark_flag(telegram: sci.MsgIndicatedSignalAspect, element: Wiring) -> bytes:
    return sci.forge(telegram, intentionally_dark=0xFF if telegram.intentionally_dark is sci.Darkness.DARK else 0x01)


def _null_padded(telegram: sci.SciTelegram, element: Wiring) -> bytes:
    return sci.forge(telegram, sender=telegram.sender.encode("latin-1").ljust(20, b"\0"))


FORGERIES = (
    _forges(
        "wrong-national-byte",
        "Sends 0xFF, which is not permitted, in byte 60.",
        _ASPECT,
        _with(national=b"\xfe" * 8 + b"\xff"),
        *ls_requirements(178, 333),
    ),
    _forges(
        "zero-national-bytes",
        "Sends zeros in bytes 52 to 60.",
        _ASPECT,
        _with(national=bytes(9)),
        *ls_requirements(178, 333),
    ),
    _forges(
        "wrong-downgrade-byte",
        "Sends 0x80, which is not permitted, in byte 49.",
        _ASPECT,
        _with(downgrade=0x80),
        *ls_requirements(178, 292),
    ),
    _forges("wrong-route-byte", "Sends zero in byte 50.", _ASPECT, _with(route=0), *ls_requirements(178, 331)),
    _forges(
        "wrong-dark-byte", "Sends zero in byte 51.", _ASPECT, _with(intentionally_dark=0), *ls_requirements(178, 332)
    ),
    _forges(
        "old-dark-flag",
        "Reports darkness as 0xFF, as an older dialect does.",
        _ASPECT,
        _old_dark_flag,
        *ls_requirements(332, 355),
        REPORT,
        OBSERVE_ASPECT,
    ),
    _forges(
        "report-without-speed",
        "Leaves the speed indicator out of the reported vector.",
        _ASPECT,
        _with(speed=0xFF),
        *ls_requirements(288),
        REPORT,
        OBSERVE_ASPECT,
    ),
    _forges(
        "short-aspect-report",
        "Leaves the nine national bytes out.",
        _ASPECT,
        _with(length=52),
        *generic_requirements(48),
        *ls_requirements(178),
    ),
    _forges(
        "padded-luminosity-report",
        "Fills the luminosity report with zeros to 128 bytes.",
        _LUMINOSITY,
        _with(length=128),
        *generic_requirements(48),
        *ls_requirements(182),
    ),
    _forges(
        "wrong-luminosity-code",
        "Counts luminosities from zero.",
        _LUMINOSITY,
        lambda telegram, _: sci.forge(telegram, luminosity=telegram.luminosity - 1),
        *ls_requirements(182, 276, 360, 361),
    ),
    _forges(
        "wrong-protocol-type",
        "Sends the luminosity report with a point's protocol type.",
        _LUMINOSITY,
        _with(protocol_type=0x40),
        *generic_requirements(53),
    ),
    _forges(
        "big-endian-type",
        "Sends the message type of the aspect report with its high byte first.",
        _ASPECT,
        _with(message_type=0x0300),
        "Eu.SCI.257",
        *generic_requirements(48),
        *ls_requirements(179),
    ),
    _forges(
        "report-typed-as-command",
        "Sends the luminosity report with the command's message type.",
        _LUMINOSITY,
        _with(message_type=0x0002),
        *ls_requirements(183),
        *generic_requirements(48),
        REPORT,
    ),
    _forges(
        "technical-id-in-report",
        "Names itself by its technical identifier in the aspect report.",
        _ASPECT,
        lambda telegram, element: sci.forge(telegram, sender=element.identity.technical_id),
        *ls_requirements(180),
        *generic_requirements(60, 61),
    ),
    _forges(
        "operational-id-in-version",
        "Names itself by its operational identifier in the version check.",
        _VERSION,
        lambda telegram, element: sci.forge(telegram, sender=element.identity.operational_id),
        *generic_requirements(82, 60, 62),
    ),
    _forges(
        "wrong-receiver-in-report",
        "Addresses the luminosity report to another interlocking.",
        _LUMINOSITY,
        _with(receiver="OTHER"),
        *ls_requirements(185),
        *generic_requirements(60, 62),
    ),
    _forges(
        "null-padded-identifier",
        "Fills its operational identifier with zeros in the aspect report.",
        _ASPECT,
        _null_padded,
        *ls_requirements(180),
        *generic_requirements(60, 61),
    ),
    _forges(
        "wrong-own-version",
        "Says that the versions match, but names another as its own.",
        _VERSION,
        lambda telegram, _: sci.forge(telegram, pdi_version=telegram.pdi_version % 0xFE + 1),
        *generic_requirements(88, 90),
        *ls_requirements(385),
        *pdi_requirements(254),
    ),
    _forges(
        "checksum-on-mismatch",
        "Sends its checksum although the versions differ.",
        _VERSION,
        lambda telegram, element: sci.forge(telegram, checksum=element.checksum),
        *generic_requirements(92, 94),
    ),
    _forges(
        "wrong-checksum-length",
        "States a checksum length that is one too great.",
        _VERSION,
        lambda telegram, _: sci.forge(telegram, checksum_length=len(telegram.checksum) + 1),
        *generic_requirements(48, 80, 91),
    ),
    _forges(
        "wrong-reset-reason",
        "Sends Reset_PDI with the undefined reason 4.",
        sci.MsgResetPdi,
        _with(reason=4),
        *generic_requirements(192, 197),
    ),
    _forges(
        "long-pdi-available",
        "Adds a byte to PDI_Available.",
        sci.MsgPdiAvailable,
        _with(length=44),
        *generic_requirements(48, 176),
    ),
    _forges(
        "long-pdi-not-available",
        "Adds a byte to PDI_Not_Available.",
        sci.MsgPdiNotAvailable,
        _with(length=44),
        *generic_requirements(48, 184),
    ),
)


@fault(
    "sends-status-report-completed",
    breaks=[*generic_requirements(48, 140), *pdi_requirements(267)],
    diagrams=sd("1.3.1"),
)
class SendsStatusReportCompleted(Sender):
    """Ends its status with Status_Report_Completed, which is for adjacent systems only."""

    def send(self, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.MsgInitialisationCompleted):
            self.element.controller.connection.send(sci.forge(telegram, message_type=0x0026))
        super().send(telegram)


def _header_faults(
    word: str, kind: type[sci.SciTelegram], requirements: list[str], lacking: str = "type sender receiver"
) -> list[Deviation]:
    """Makes a fault for each `lacking` field of a header. `requirements` are those on type, sender and receiver."""
    on_type, on_sender, on_receiver = requirements
    faults = {
        "type": _forges(
            f"big-endian-type-in-{word}",
            f"Sends the message type of {kind.NAME} with its high byte first.",
            kind,
            _with(message_type=kind.MESSAGE_TYPE << 8),
            "Eu.SCI.257",
            on_type,
        ),
        "sender": _forges(
            f"wrong-sender-in-{word}",
            f"Names another sender in {kind.NAME}.",
            kind,
            _with(sender="OTHER"),
            on_sender,
            *generic_requirements(62 if kind.GENERIC else 61),
        ),
        "receiver": _forges(
            f"wrong-receiver-in-{word}",
            f"Addresses {kind.NAME} to another interlocking.",
            kind,
            _with(receiver="OTHER"),
            on_receiver,
        ),
    }
    return [faults[field] for field in lacking.split()]


HEADER_FAULTS = (
    *_header_faults("aspect", _ASPECT, ls_requirements(179, 180, 181), "receiver"),
    *_header_faults("luminosity", _LUMINOSITY, ls_requirements(183, 184, 185), "type sender"),
    *_header_faults("version", _VERSION, generic_requirements(81, 82, 83), "type receiver"),
    *_header_faults("start", sci.MsgStartInitialisation, generic_requirements(106, 107, 108)),
    *_header_faults("completion", sci.MsgInitialisationCompleted, generic_requirements(113, 114, 115)),
    *_header_faults("available", sci.MsgPdiAvailable, generic_requirements(177, 179, 180)),
    *_header_faults("not-available", sci.MsgPdiNotAvailable, generic_requirements(185, 187, 188)),
    *_header_faults("reset", sci.MsgResetPdi, generic_requirements(193, 195, 196)),
)


def _misplaced_speed(part: str, number: int) -> Deviation:
    def swapped(telegram: sci.MsgIndicatedSignalAspect, element: Wiring) -> bytes:
        vector = telegram.vector
        if vector.speed == NOTHING_SHOWN:
            return sci.encode(telegram)
        return sci.forge(telegram, speed=getattr(vector, part), **{part: vector.speed})

    return _forges(
        f"speed-reported-as-{part.replace('_', '-')}",
        f"Swaps the speed indication and the {part.replace('_', ' ')} in its reports.",
        _ASPECT,
        swapped,
        *ls_requirements(number, 288),
        "Eu.SCI.250",
        REPORT,
    )


def _dark_with_speed(telegram: sci.MsgIndicatedSignalAspect, element: Wiring) -> bytes:
    plain = telegram.vector.speed == NOTHING_SHOWN
    return sci.encode(telegram) if plain else sci.forge(telegram, intentionally_dark=sci.Darkness.DARK)


MEANING_FAULTS = (
    *(_misplaced_speed(part, number) for number, part in enumerate(VECTOR_PARTS, 286) if part != "speed"),
    _forges(
        "reports-lit-as-dark",
        "Reports each aspect that has a speed indication as dark on purpose.",
        _ASPECT,
        _dark_with_speed,
        *ls_requirements(332, 355),
        REPORT,
    ),
)
