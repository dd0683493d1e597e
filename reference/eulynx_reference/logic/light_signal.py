"""Joins aspect control, luminosity control and reporting. Each input changes them, and then the result is shown."""

from eulynx_model.profile.signal import Aspect, Signal
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand, Outputs
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.luminosity import LuminosityControl
from eulynx_reference.logic.reporting import Reporting
from eulynx_reference.parts import Parts
from eulynx_reference.scheduling import Sequencer

STARTING = ("BOOTING", "INITIALISING")
OUT_OF_SERVICE = ("NO_OPERATING_VOLTAGE", "FALLBACK_MODE")
DISCONNECTED = ("READY_FOR_PDI_NO_SCP", "READY_FOR_PDI", "SUSPENDED")


class LightSignal:
    def __init__(self, configuration: Signal, outputs: Outputs, parts: Parts, sequencer: Sequencer) -> None:
        self.configuration = configuration
        self.outputs = outputs
        self.sequencer = sequencer
        self.state = "NO_OPERATING_VOLTAGE"
        self.aspects: AspectControl = parts.of(AspectControl)(self)
        self.luminosity: LuminosityControl = parts.of(LuminosityControl)(self)
        self.reporting: Reporting = parts.of(Reporting)(self)

    @property
    def operational(self) -> bool:
        return self.state == "OPERATIONAL"

    @property
    def aspect(self) -> Aspect | None:
        """Returns the aspect that is set. With no luminosity there is no aspect (Eu.LS.6871)."""
        return self.aspects.current if self.luminosity.current else None

    def essential_state_changed(self, state: str) -> None:
        previous, self.state = self.state, state
        if state in STARTING and previous not in STARTING:
            self.restart(previous)
        self.indicate()

    def pdi_state_changed(self, state: str) -> None:
        if state in DISCONNECTED:  # Eu.LS.7291, 7344
            self.aspects.forget_command()
            self.luminosity.forget_command()
            self.reporting.stop()
        elif state == "ESTABLISHED":
            self.reporting.start()

    def aspect_commanded(self, command: AspectCommand) -> None:
        self.aspects.command(command)
        self.indicate()

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        self.luminosity.command(luminosity)
        self.indicate()

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        self.aspects.faults_changed(broken)
        self.indicate()

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        before = self.luminosity.current
        self.luminosity.faults_changed(broken)
        if self.luminosity.current and not before:
            self.luminosity_recovered()
        self.indicate()

    def start_status_report(self) -> None:
        self.reporting.send_status()
        self.outputs.status_report_completed()

    def restart(self, previous: str) -> None:
        """Establishes the initial state of outputs (Eu.LS.6580, 6674)."""
        self.aspects.dark = False  # A reset gets here before the PDI connection ends.
        self.luminosity.restart()
        self.aspects.restrict()

    def luminosity_recovered(self) -> None:
        """Shows the most restrictive aspect. The one from before the failure needs a new command (Eu.LS.7956)."""
        self.aspects.restrict()

    def indicate(self) -> None:
        if self.state in OUT_OF_SERVICE:  # Eu.LS.6582
            self.outputs.drive_national_aspect()
        else:
            self.outputs.drive(self.aspect.name if self.aspect else None, self.aspects.dark, self.luminosity.current)
            self.outputs.when_proved(self.reporting.update)
