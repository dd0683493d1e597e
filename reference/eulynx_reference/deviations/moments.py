"""Faults that show only at one moment or with one cause: while booting, before the first connection, in a handshake."""

from abc import abstractmethod

from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.controller import Controller
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, CONTROL_LUMINOSITY, ESSENTIAL_STATES, RECEIVE, REPORT
from eulynx_reference.essential import EssentialStates
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.logic.reporting import Reporting
from eulynx_reference.scheduling import DelayLine

_DEAF_S = 0.6
_REPORT_DEADLINE = "Eu.LS.734"
_SUPERVISION = [CONTROL_ASPECT, CONTROL_LUMINOSITY, ESSENTIAL_STATES, REPORT, _REPORT_DEADLINE]


@fault("ignores-overvoltage", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT, "Eu.LS.8084"], suite="ls")
class IgnoresOvervoltage(Controller):
    """Carries on when its supply rises above the operating voltage."""

    def supply_surges(self) -> None:
        pass


@fault("boots-without-basic-data", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT], suite="ls")
class BootsWithoutBasicData(EssentialStates):
    """Finishes booting although its basic data is invalid."""

    def invalid_basic_data(self) -> None:
        pass


class _Deaf(LightSignal):
    """Loses the faults and repairs that come while `is_deaf`. Those that are there at power-on it finds."""

    @abstractmethod
    def is_deaf(self) -> bool: ...

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        if not self.is_deaf():
            super().lamp_faults_changed(broken)

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        if not self.is_deaf():
            super().luminosity_faults_changed(broken)


@fault("unsupervised-while-booting", breaks=_SUPERVISION)
class UnsupervisedWhileBooting(_Deaf):
    """Loses a fault or a repair that comes in BOOTING."""

    def is_deaf(self) -> bool:
        return self.state == "BOOTING"


@fault("unsupervised-until-first-connection", breaks=_SUPERVISION)
class UnsupervisedUntilFirstConnection(_Deaf):
    """Loses a fault or a repair that comes in the first INITIALISING after power-on."""

    _has_operated = False

    def essential_state_changed(self, state: str) -> None:
        self._has_operated |= state == "OPERATIONAL"
        super().essential_state_changed(state)

    def is_deaf(self) -> bool:
        return self.state == "INITIALISING" and not self._has_operated


@fault("loses-change-while-establishing", breaks=[REPORT, _REPORT_DEADLINE])
class LosesChangeWhileEstablishing(Reporting):
    """Never reports a loss of its aspect or a change of luminosity within 0.6 s of its initial status."""

    _deaf = False

    def send_status(self) -> None:
        super().send_status()
        self._deaf = True
        DelayLine(self.signal.sequencer).add(_DEAF_S, self._listen)

    def repeat_status(self) -> None:
        if (self.indication, self.luminosity) == self.status:
            super().repeat_status()

    def update(self) -> None:
        if self._deaf:
            self.luminosity = self.observed_luminosity()
            if self.signal.aspect is None:
                self.indication = self.observed_indication()
        super().update()

    def _listen(self) -> None:
        self._deaf = False


@fault("proceed-stays-lit", breaks=[RECEIVE, CONTROL_ASPECT, "Eu.SCI-LS.PDI.326", "Eu.LS.735"])
class ProceedStaysLit(AspectControl):
    """Drops a command that only darkens the proceed aspect which is shown."""

    def command(self, command: AspectCommand) -> None:
        if not (command.dark and command.aspect == self.required != self.most_restrictive.name):
            super().command(command)


@fault("proceed-stays-dark", breaks=[RECEIVE, CONTROL_ASPECT, "Eu.SCI-LS.PDI.325", "Eu.LS.735"])
class ProceedStaysDark(AspectControl):
    """Drops a command that only lights the proceed aspect which is dark."""

    def command(self, command: AspectCommand) -> None:
        if command.dark or not command.aspect == self.required != self.most_restrictive.name:
            super().command(command)


@fault("shown-proceed-commanded-stops", breaks=[CONTROL_ASPECT, RECEIVE])
class ShownProceedCommandedStops(AspectControl):
    """Goes to the most restrictive aspect when it is commanded the aspect that it has degraded to."""

    def command(self, command: AspectCommand) -> None:
        is_shown = self.current is not None and self.current.name == command.aspect != self.required
        super().command(command)
        if is_shown:
            self.restrict()
