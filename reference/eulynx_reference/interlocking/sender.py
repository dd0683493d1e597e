"""Builds and sends the telegrams for one signal."""

from typing import TYPE_CHECKING, Any

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.rig import Luminosity

if TYPE_CHECKING:
    from eulynx_reference.interlocking.partner import Partner


class Sender:
    def __init__(self, partner: "Partner") -> None:
        self.partner = partner

    def generic(self, kind: type[sci.SciTelegram], *payload: Any) -> None:
        self.send(kind(self.partner.profile.sci.interlocking_id, self.partner.identity.technical_id, *payload))

    def aspect(self, name: str, dark: bool) -> None:
        configuration = self.partner.profile.signal
        command = sci.CdIndicateSignalAspect(
            *self._addresses(),
            SignalVector(*configuration.aspect(name).vector),
            intentionally_dark=sci.Darkness.DARK if dark else sci.Darkness.LIT,
            national=configuration.national_bytes,
        )
        self.send(command)

    def luminosity(self, luminosity: Luminosity) -> None:
        self.send(sci.CdSetLuminosity(*self._addresses(), sci.Luminosity[luminosity.upper()]))

    def send(self, telegram: sci.SciTelegram) -> None:
        self.partner.computer.connection.send(self.encode(telegram))

    def encode(self, telegram: sci.SciTelegram) -> bytes:
        return sci.encode(telegram)

    def _addresses(self) -> tuple[str, str]:
        return self.partner.profile.sci.interlocking_id, self.partner.identity.operational_id
