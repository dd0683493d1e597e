"""Builds and sends the telegrams of one signal."""

from functools import partial
from typing import Any

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.rig import Luminosity
from eulynx_reference.scheduling import DelayLine, Step
from eulynx_reference.states import EssentialState, PdiState
from eulynx_reference.wiring import Wiring


class Sender:
    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.reports = DelayLine(element.sequencer)
        self.status = DelayLine(element.sequencer)
        self._turn = 0

    def generic(self, kind: type[sci.SciTelegram], *payload: Any) -> None:
        """Sends a generic telegram. No report that was due before it comes after it."""
        self.reports.flush()
        self.send(kind(self.element.identity.technical_id, self.element.profile.sci.interlocking_id, *payload))

    def start_status(self) -> None:
        """Starts the initial status.

        From Start_Initialisation to Initialisation_Completed, each telegram has a turn of its own.
        """
        element, self._turn = self.element, 0
        self.status.add(element.timing.status_gap_s, element.sequencer.take, element.start_status_report)

    def in_turn(self, step: Step) -> None:
        self._turn += 1
        self.status.add((self._turn - 1) * self.element.timing.status_gap_s, step)

    def report_aspect(self, aspect: str | None, dark: bool) -> None:
        self.report(self.aspect_report(aspect, dark), self.element.timing.aspect_report_s)

    def report_luminosity(self, luminosity: Luminosity) -> None:
        telegram = sci.MsgSetLuminosity(*self._addresses(), sci.Luminosity[luminosity.upper()])
        self.report(telegram, self.element.timing.luminosity_report_s)

    def aspect_report(self, aspect: str | None, dark: bool) -> sci.MsgIndicatedSignalAspect:
        configuration = self.element.configuration
        vector = configuration.no_aspect_vector if aspect is None else configuration.aspect(aspect).vector
        darkness = sci.Darkness.DARK if dark else sci.Darkness.LIT
        return sci.MsgIndicatedSignalAspect(*self._addresses(), SignalVector(*vector), intentionally_dark=darkness)

    def report(self, telegram: sci.SciTelegram, delay_s: float) -> None:
        """Sends a report after its delay.

        The status at the start of a connection follows no switching, so it does not wait for one.
        """
        if self.element.pdi.state is PdiState.SENDING_STATUS:
            self.in_turn(partial(self.send, telegram))
            return
        operational = self.element.essential.state is EssentialState.OPERATIONAL
        self.reports.add(delay_s if operational else 0, self.send, telegram)

    def send(self, telegram: sci.SciTelegram) -> None:
        self.element.controller.connection.send(self.encode(telegram))

    def encode(self, telegram: sci.SciTelegram) -> bytes:
        return sci.encode(telegram, self.element.profile.protocol)

    def _addresses(self) -> tuple[str, str]:
        return self.element.identity.operational_id, self.element.profile.sci.interlocking_id
