"""A small stand-in for a point or another field element: it has a status, answers one command and moves nothing."""

from eulynx_codecs import sci
from eulynx_model.profile.element import OwnTelegram
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.wiring import Wiring


class AnyElement:
    """A `Behaviour`. The generic machines around it are those of the reference signal."""

    def __init__(self, element: Wiring) -> None:
        assert element.profile.element
        self.element, self.declared = element, element.profile.element

    def start_status_report(self) -> None:
        for own in self.status():
            self.element.sender.report(self.message(own), 0)
        self.element.ports.status_report_completed()

    def status(self) -> list[OwnTelegram]:
        return [own for own in self.declared.telegrams if own.status]

    def commanded(self, command: sci.ElementTelegram) -> None:
        harmless = self.declared.harmless
        for own in self.declared.telegrams if harmless and harmless.command == command.NAME else ():
            if harmless and own.name == harmless.answer:
                self.element.sender.report(self.message(own), self.element.timing.aspect_report_s)

    def message(self, own: OwnTelegram) -> sci.SciTelegram:
        profile = self.element.profile
        telegram = profile.protocol.layouts[own.type].telegram
        assert issubclass(telegram, sci.ElementTelegram)
        payload = b"\1" * (own.length - sci.HEADER_LENGTH)
        return telegram(self.element.identity.operational_id, profile.sci.interlocking_id, payload)

    def essential_state_changed(self, state: str) -> None:
        """Does nothing: it has no outputs."""

    def pdi_state_changed(self, state: str) -> None:
        """Does nothing: it reports only when asked."""

    def aspect_commanded(self, command: AspectCommand) -> None:
        """Never happens: its protocol has no such telegram."""

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        """Never happens: its protocol has no such telegram."""

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        """Does nothing: it has no lamps."""

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        """Does nothing: it has no lamps."""
