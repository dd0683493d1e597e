"""Checks what arrives for one signal, and hands it to the PDI machine as a telegram or as an error.

No document that we hold says which fault is a protocol, formal or content error. Here a fault of length, type or
address is formal, a value that the standard or the configuration does not have is content, and a valid telegram at
the wrong moment is a protocol error.
"""

from eulynx_codecs import sci
from eulynx_codecs.sci import ResetReason
from eulynx_model.profile.signal import Aspect
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.wiring import Wiring

_NO_INFORMATION = (0xFE, 0xFF)


class Receiver:
    def __init__(self, element: Wiring) -> None:
        self.element = element

    def receive(self, data: bytes) -> None:
        try:
            telegram = self.decode(data)
        except sci.TelegramError as error:
            self.malformed(error)
            return
        if telegram.FROM_INTERLOCKING and self.sender_is_known(telegram) and self.is_for_us(telegram):
            self.dispatch(telegram)
        else:
            self.misdirected(telegram)

    def decode(self, data: bytes) -> sci.SciTelegram:
        return sci.decode(data, self.element.profile.protocol)

    def sender_is_known(self, telegram: sci.SciTelegram) -> bool:
        return telegram.sender == self.element.profile.sci.interlocking_id

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        identity = self.element.identity
        return telegram.receiver == (identity.technical_id if telegram.GENERIC else identity.operational_id)

    def malformed(self, error: sci.TelegramError) -> None:
        content = error.category == "content"
        self.element.pdi.error(ResetReason.CONTENT_TELEGRAM_ERROR if content else ResetReason.FORMAL_TELEGRAM_ERROR)

    def misdirected(self, telegram: sci.SciTelegram) -> None:
        self.element.pdi.error(ResetReason.FORMAL_TELEGRAM_ERROR)

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        pdi = self.element.pdi
        match telegram:
            case sci.CdPdiVersionCheck():
                pdi.version_check(telegram.pdi_version)
            case sci.CdInitialisationRequest():
                pdi.initialisation_request()
            case sci.CdClosePdi():
                pdi.close(telegram.reason)
            case sci.CdReleasePdiForMaintenance():
                pdi.release()
            case _ if not pdi.takes_commands:
                pdi.untimely()
            case sci.ElementTelegram():
                self.element.commanded(telegram)
            case sci.CdIndicateSignalAspect():
                self.aspect_command(telegram)
            case sci.CdSetLuminosity():
                self.element.commands.luminosity("day" if telegram.luminosity is sci.Luminosity.DAY else "night")

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        aspect = self.aspect_of(bytes(telegram.vector))
        if aspect is None:
            self.element.pdi.error(ResetReason.CONTENT_TELEGRAM_ERROR)
            return
        command = AspectCommand(
            aspect.name,
            dark=telegram.intentionally_dark is sci.Darkness.DARK,
            information=None if telegram.downgrade in _NO_INFORMATION else telegram.downgrade,
            route=None if telegram.route in _NO_INFORMATION else telegram.route,
        )
        self.element.commands.aspect(command, telegram)

    def aspect_of(self, vector: bytes) -> Aspect | None:
        return next((aspect for aspect in self.element.configuration.aspects if aspect.vector == vector), None)
