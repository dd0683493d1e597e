"""Checks what arrives from one signal, and hands it on as an event, a report or an error.

The classes of error are those of the reference signal: length, type and address are formal, a value that the standard
or the configuration lacks is content, and a valid telegram at the wrong moment is a protocol error.
"""

from typing import TYPE_CHECKING

from eulynx_codecs import sci
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.interlocking.transitions import Event

if TYPE_CHECKING:
    from eulynx_reference.interlocking.partner import Partner

_EVENTS: dict[type[sci.SciTelegram], Event] = {
    sci.MsgStartInitialisation: Event.START_INITIALISATION,
    sci.MsgInitialisationCompleted: Event.INITIALISATION_COMPLETED,
    sci.MsgPdiAvailable: Event.AVAILABLE,
    sci.MsgPdiNotAvailable: Event.NOT_AVAILABLE,
}
_RESETS = {
    sci.ResetReason.PROTOCOL_ERROR: Event.RESET_FOR_PROTOCOL_ERROR,
    sci.ResetReason.FORMAL_TELEGRAM_ERROR: Event.RESET_FOR_FORMAL_ERROR,
    sci.ResetReason.CONTENT_TELEGRAM_ERROR: Event.RESET_FOR_CONTENT_ERROR,
}


class Receiver:
    def __init__(self, partner: "Partner") -> None:
        self.partner = partner

    def receive(self, data: bytes) -> None:
        try:
            telegram = self.decode(data)
        except sci.TelegramError as error:
            self.malformed(data, error)
            return
        if not (self.is_from_the_signal(telegram) and self.is_for_us(telegram)):
            self.misaddressed(telegram)
        elif telegram.FROM_INTERLOCKING:
            self.wrong_direction(telegram)
        else:
            self.dispatch(telegram)

    def decode(self, data: bytes) -> sci.SciTelegram:
        return sci.decode(data)

    def is_from_the_signal(self, telegram: sci.SciTelegram) -> bool:
        identity = self.partner.identity
        return telegram.sender == (identity.technical_id if telegram.GENERIC else identity.operational_id)

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        return telegram.receiver == self.partner.profile.sci.interlocking_id

    def malformed(self, data: bytes, error: sci.TelegramError) -> None:
        self.error(Event.CONTENT_ERROR if error.category == "content" else Event.FORMAL_ERROR)

    def misaddressed(self, telegram: sci.SciTelegram) -> None:
        self.error(Event.FORMAL_ERROR)

    def wrong_direction(self, telegram: sci.SciTelegram) -> None:
        self.error(Event.FORMAL_ERROR)

    def untimely(self, telegram: sci.SciTelegram) -> None:
        if not self.may_cross_the_version_check(telegram):
            self.error(Event.PROTOCOL_ERROR)

    def may_cross_the_version_check(self, telegram: sci.SciTelegram) -> bool:
        """A sound signal that was suspended becomes available in its own time, even if it has been asked since."""
        waiting = self.partner.primary.state is State.WAITING_FOR_VERSION_CHECK
        return waiting and isinstance(telegram, sci.MsgPdiAvailable)

    def error(self, event: Event) -> None:
        self.partner.primary.handle(event)

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.MsgIndicatedSignalAspect | sci.MsgSetLuminosity):
            if self.takes_reports():
                self.report(telegram)
            else:
                self.untimely(telegram)
        elif not self.partner.primary.handle(self.event_of(telegram)):
            self.untimely(telegram)

    def event_of(self, telegram: sci.SciTelegram) -> Event:
        if isinstance(telegram, sci.MsgPdiVersionCheck):
            return self.partner.primary.outcome(telegram)
        return _RESETS[telegram.reason] if isinstance(telegram, sci.MsgResetPdi) else _EVENTS[type(telegram)]

    def takes_reports(self) -> bool:
        return self.partner.primary.state in (State.RECEIVING_STATUS, State.ESTABLISHED)

    def report(self, telegram: sci.MsgIndicatedSignalAspect | sci.MsgSetLuminosity) -> None:
        reports, configuration = self.partner.reports, self.partner.profile.signal
        if isinstance(telegram, sci.MsgSetLuminosity):
            reports.luminosity_reported("day" if telegram.luminosity is sci.Luminosity.DAY else "night")
        elif aspect := self.aspect_of(bytes(telegram.vector)):
            reports.aspect_reported(aspect, telegram.intentionally_dark is sci.Darkness.DARK)
        elif bytes(telegram.vector) == configuration.no_aspect_vector:
            reports.no_aspect_reported()
        else:
            self.unknown_aspect()
        self.partner.changed()

    def aspect_of(self, vector: bytes) -> str | None:
        return next((aspect.name for aspect in self.partner.profile.signal.aspects if aspect.vector == vector), None)

    def unknown_aspect(self) -> None:
        self.error(Event.CONTENT_ERROR)
