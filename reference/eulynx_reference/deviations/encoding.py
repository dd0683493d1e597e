"""Faults in the bytes of the telegrams that the signal sends."""

from collections.abc import Callable
from typing import Any

from eulynx_codecs import sci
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
