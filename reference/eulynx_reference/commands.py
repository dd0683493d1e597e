"""Carries out the valid commands of one PDI connection, in the order of their arrival."""

from eulynx_codecs.sci import CdIndicateSignalAspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.wiring import Wiring


class Commands:
    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.waiting = DelayLine(element.sequencer)
        self.last_aspect: CdIndicateSignalAspect | None = None
        self.last_luminosity: Luminosity | None = None
        self.route: int | None = None

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        timing = self.element.timing
        restrictive = command.aspect == self.element.configuration.roles.most_restrictive
        self.waiting.add(timing.restrictive_s if restrictive else timing.aspect_s, self.set_aspect, command, telegram)

    def luminosity(self, luminosity: Luminosity) -> None:
        self.waiting.add(self.element.timing.luminosity_s, self.set_luminosity, luminosity)

    def set_aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        self.element.supervision.before_command(command)
        self.last_aspect, self.route = telegram, command.route
        if self.element.behaviour:
            self.element.behaviour.aspect_commanded(command)
        self.element.ports.update_outputs()

    def set_luminosity(self, luminosity: Luminosity) -> None:
        self.element.supervision.scan_head()
        self.last_luminosity = luminosity
        if self.element.behaviour:
            self.element.behaviour.luminosity_commanded(luminosity)
        self.element.changed()

    def forget(self) -> None:
        """Drops all commands. No command outlives its connection (Eu.LS.7291)."""
        self.waiting.clear()
        self.last_aspect = self.last_luminosity = self.route = None
