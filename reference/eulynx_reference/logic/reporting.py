"""Decides what is reported, and when: the two observers (Eu.LS.7226, 7193) and F_SCI_LS_Report (Eu.LS.7299)."""

from typing import NamedTuple

from eulynx_model.rig import Luminosity
from eulynx_reference.logic.wiring import LogicWiring


class Indication(NamedTuple):
    aspect: str | None
    dark: bool


class Reporting:
    def __init__(self, signal: LogicWiring) -> None:
        self.signal = signal
        self.established = False
        self.indication = Indication(None, False)
        self.luminosity = signal.configuration.default_luminosity
        self.status = (self.indication, self.luminosity)

    def observed_indication(self) -> Indication:
        """Returns the aspect and dark flag that are set. With no aspect, the dark flag stays as it was (Eu.LS.7245)."""
        aspect = self.signal.aspect
        return Indication(aspect.name, self.signal.aspects.dark) if aspect else Indication(None, self.indication.dark)

    def observed_luminosity(self) -> Luminosity:
        """Returns the luminosity that is set.

        The observer has no state for an undefined luminosity, so the last one stands.
        """
        return self.signal.luminosity.current or self.luminosity

    def send_status(self) -> None:
        """Sends the initial status (Eu.LS.7957)."""
        self.indication, self.luminosity = self.observed_indication(), self.observed_luminosity()
        self.status = (self.indication, self.luminosity)
        self.report_both()

    def start(self) -> None:
        self.established = True
        self.repeat_status()

    def repeat_status(self) -> None:
        """Repeats the status (Eu.LS.7964, 7965, 7977, 7978). That also corrects one which a change has overtaken."""
        self.report_both()

    def report_aspect_if_stale(self) -> None:
        """Reports an aspect that differs from the status, as even a signal that repeats nothing must (Eu.LS.4975, part
        2).
        """
        if self.indication != self.status[0]:
            self.report_aspect()

    def report_luminosity_if_stale(self) -> None:
        if self.luminosity != self.status[1]:
            self.report_luminosity()

    def stop(self) -> None:
        self.established = False

    def update(self) -> None:
        indication, luminosity = self.indication, self.luminosity
        self.indication, self.luminosity = self.observed_indication(), self.observed_luminosity()
        if self.established and self.indication != indication:
            self.indication_changed(indication)
        if self.established and self.luminosity != luminosity:
            self.luminosity_changed()

    def indication_changed(self, previous: Indication) -> None:
        """Reports the change.

        The aspect and the dark flag each trigger a report (Eu.LS.7967 to 7976), so there may be two (L2).
        """
        if self.indication.aspect != previous.aspect:
            self.report_aspect()
        if self.indication.dark != previous.dark:
            self.report_aspect()

    def luminosity_changed(self) -> None:
        self.report_luminosity()

    def report_both(self) -> None:
        self.report_aspect()
        self.report_luminosity()

    def report_aspect(self) -> None:
        self.signal.outputs.report_aspect(*self.indication)

    def report_luminosity(self) -> None:
        self.signal.outputs.report_luminosity(self.luminosity)
