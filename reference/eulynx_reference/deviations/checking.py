"""Faults in checking what arrives: each kind of bad telegram let through, and good ones refused."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from eulynx_codecs import sci
from eulynx_codecs.sci import ResetReason
from eulynx_model.profile.signal import Aspect
from eulynx_reference.deviation import Deviation, fault
from eulynx_reference.deviations.terms import (
    ASPECT_TABLE,
    CONTROL_ASPECT,
    RECEIVE,
    generic_requirements,
    ls_requirements,
    pdi_requirements,
    suffixed,
)
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver

_ANY_ERROR = pdi_requirements(276, 277, 278)
"""No document that we hold says which fault is which error, so a fault here may break any of the three."""


def _repairs(name: str, summary: str, repair: Callable[[bytes], bytes], *breaks: str) -> Deviation:
    class Repairs(Receiver):
        def decode(self, data: bytes) -> sci.SciTelegram:
            return super().decode(repair(data))

    return Deviation(name, summary, (Repairs,), (*_ANY_ERROR, *breaks))


def _defined_length(data: bytes) -> int:
    layout = sci.LAYOUTS.get(int.from_bytes(data[1:3], "little"))
    return layout.fixed_length if layout else len(data)


def _filled(data: bytes) -> bytes:
    """Pads a short telegram with 0x01, which is permitted in every byte of every command."""
    return data.ljust(_defined_length(data), b"\x01") if len(data) >= sci.HEADER_LENGTH else data


def _overwriting(
    kind: type[sci.SciTelegram], first: int, last: int, permitted: Sequence[int]
) -> Callable[[bytes], bytes]:
    """Puts the first permitted value in place of any other."""

    def repair(data: bytes) -> bytes:
        if int.from_bytes(data[1:3], "little") != kind.MESSAGE_TYPE:
            return data
        return bytes(
            permitted[0] if first <= at <= last and byte not in permitted else byte for at, byte in enumerate(data)
        )

    return repair


_ASPECT = sci.CdIndicateSignalAspect
LAX = (
    _repairs(
        "accepts-long-telegram",
        "Cuts a telegram that is too long, and obeys it.",
        lambda data: data[: _defined_length(data)],
        *generic_requirements(48),
    ),
    _repairs(
        "accepts-short-telegram",
        "Fills up a telegram that is too short, and obeys it.",
        _filled,
        *generic_requirements(48),
    ),
    _repairs(
        "accepts-any-protocol",
        "Does not check the protocol type.",
        lambda data: bytes([sci.PROTOCOL_TYPE]) + data[1:],
        *generic_requirements(53),
    ),
    _repairs(
        "accepts-any-luminosity",
        "Takes an undefined luminosity for day.",
        _overwriting(sci.CdSetLuminosity, 43, 43, (1, 2)),
        *ls_requirements(177, 200),
    ),
    _repairs(
        "accepts-any-dark-flag",
        "Takes an undefined value of byte 51 for lit.",
        _overwriting(_ASPECT, 51, 51, (0x01, 0x0F, 0xFF)),
        *ls_requirements(173, 300),
    ),
    _repairs(
        "accepts-any-downgrade",
        "Does not check the range of byte 49.",
        _overwriting(_ASPECT, 49, 49, (0xFE, 0xFF, *range(1, 0x80))),
        *ls_requirements(173, 298),
    ),
    _repairs(
        "accepts-any-route",
        "Does not check the range of byte 50.",
        _overwriting(_ASPECT, 50, 50, (0xFE, *range(1, 0x100))),
        *ls_requirements(173, 299),
    ),
    _repairs(
        "accepts-any-national-byte",
        "Does not check the range of bytes 52 to 60.",
        _overwriting(_ASPECT, 52, 60, range(0xFE, 0, -1)),
        *ls_requirements(173, 301),
    ),
    _repairs(
        "accepts-any-close-reason",
        "Takes an undefined close reason for a normal close.",
        _overwriting(sci.CdClosePdi, 43, 43, (4, *range(1, 8))),
        *generic_requirements(160, 202),
    ),
)


@fault("ignores-unknown-type", breaks=[*_ANY_ERROR, *generic_requirements(48)])
class IgnoresUnknownType(Receiver):
    """Drops a telegram of an unknown message type with no reaction."""

    def malformed(self, error: sci.TelegramError) -> None:
        if error.field != "message_type":
            super().malformed(error)


@fault("ignores-wrong-direction", breaks=_ANY_ERROR)
class IgnoresWrongDirection(Receiver):
    """Drops, with no reaction, a telegram of a type that only a signal may send."""

    def misdirected(self, telegram: sci.SciTelegram) -> None:
        if telegram.FROM_INTERLOCKING:
            super().misdirected(telegram)


@fault("accepts-any-sender", breaks=[*_ANY_ERROR, *ls_requirements(171, 175), "Eu.LS.8082"])
class AcceptsAnySender(Receiver):
    """Obeys a telegram whoever sent it."""

    def sender_is_known(self, telegram: sci.SciTelegram) -> bool:
        return True


@fault("accepts-any-receiver", breaks=[*_ANY_ERROR, *ls_requirements(172, 176)])
class AcceptsAnyReceiver(Receiver):
    """Obeys a telegram whoever it is for."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        return True


@fault("accepts-unknown-aspect", breaks=[*_ANY_ERROR, ASPECT_TABLE])
class AcceptsUnknownAspect(Receiver):
    """Shows aspect 1 for a signal vector that its table does not have."""

    def aspect_of(self, vector: bytes) -> Aspect | None:
        configuration = self.element.configuration
        name = configuration.roles.aspect_1 or configuration.roles.most_restrictive
        return super().aspect_of(vector) or configuration.aspect(name)


@fault(
    "reads-only-basic-aspect",
    breaks=[ASPECT_TABLE, RECEIVE, CONTROL_ASPECT, *ls_requirements(193)],
    configuration=suffixed("lamps"),
)
class ReadsOnlyBasicAspect(Receiver):
    """Takes the first aspect of its table whose first byte fits, whatever speed is commanded."""

    def aspect_of(self, vector: bytes) -> Aspect | None:
        return next((aspect for aspect in self.element.configuration.aspects if aspect.vector[0] == vector[0]), None)


@fault("ignores-wrong-moment", breaks=_ANY_ERROR)
class IgnoresWrongMoment(Pdi):
    """Drops, with no reaction, a valid telegram that comes at the wrong moment."""

    def untimely(self) -> None:
        pass


@fault("refuses-not-applicable", breaks=[*ls_requirements(310, 323, 369), RECEIVE])
class RefusesNotApplicable(Receiver):
    """Resets the connection at 0xFF, which means not applicable, in bytes 49 to 51."""

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        if 0xFF in (telegram.downgrade, telegram.route, telegram.intentionally_dark):
            self.element.pdi.error(ResetReason.CONTENT_TELEGRAM_ERROR)
        else:
            super().aspect_command(telegram)


@fault("dark-at-not-applicable", breaks=[*ls_requirements(369), RECEIVE, CONTROL_ASPECT])
class DarkAtNotApplicable(Receiver):
    """Takes 0xFF in byte 51 for dark, as an older dialect does."""

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        if telegram.intentionally_dark is sci.Darkness.NOT_APPLICABLE:
            telegram = replace(telegram, intentionally_dark=sci.Darkness.DARK)
        super().aspect_command(telegram)
