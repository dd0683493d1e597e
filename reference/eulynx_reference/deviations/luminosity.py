"""Faults in the choice of the luminosity while the signal is operational."""

from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    FIXED,
    LUMINOSITY_SETTINGS,
    NIGHT,
    RECEIVE,
    sd,
    suffixed,
)
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.logic.luminosity import LuminosityControl, other


@fault("ignores-luminosity-command", breaks=[RECEIVE, CONTROL_LUMINOSITY, "Eu.LS.735"], diagrams=sd("2.2.1"))
class IgnoresLuminosityCommand(LuminosityControl):
    """Keeps its luminosity whatever is commanded."""

    def command(self, luminosity: Luminosity) -> None:
        pass


@fault("stays-at-night", breaks=[RECEIVE, CONTROL_LUMINOSITY, "Eu.LS.735"], configuration=NIGHT, diagrams=sd("2.2.1"))
class StaysAtNight(LuminosityControl):
    """Obeys a command for night, but none for day."""

    def command(self, luminosity: Luminosity) -> None:
        if luminosity == "night":
            super().command(luminosity)


@fault("toggles-luminosity", breaks=[RECEIVE, CONTROL_LUMINOSITY], diagrams=sd("2.2.7"))
class TogglesLuminosity(LuminosityControl):
    """Changes its luminosity at each command, whichever is asked for."""

    def command(self, luminosity: Luminosity) -> None:
        super().command(other(self.current or luminosity))


@fault(
    "changes-fixed-luminosity",
    breaks=[CONTROL_LUMINOSITY, LUMINOSITY_SETTINGS],
    configuration=FIXED,
    diagrams=sd("2.2.2"),
)
class ChangesFixedLuminosity(LuminosityControl):
    """Obeys a luminosity command although its luminosity is unchangeable."""

    def command(self, luminosity: Luminosity) -> None:
        if self.current and luminosity not in self.broken:
            self.current = luminosity


@fault("sets-failed-luminosity", breaks=[CONTROL_LUMINOSITY], diagrams=sd("2.2.8 2.2.3"))
class SetsFailedLuminosity(LightSignal):
    """Sets and reports a commanded luminosity that has failed."""

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        if self.luminosity.changeable:
            self.luminosity.current = luminosity
        super().luminosity_commanded(luminosity)


@fault("luminosity-command-stops", breaks=[CONTROL_ASPECT, CONTROL_LUMINOSITY], diagrams=sd("2.2.1"))
class LuminosityCommandStops(LightSignal):
    """Goes to the most restrictive aspect at a luminosity command."""

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        self.aspects.restrict()
        super().luminosity_commanded(luminosity)


@fault("aspect-command-resets-luminosity", breaks=[CONTROL_LUMINOSITY])
class AspectCommandResetsLuminosity(LightSignal):
    """Returns to its default luminosity at each aspect command."""

    def aspect_commanded(self, command: AspectCommand) -> None:
        self.luminosity.command(self.luminosity.default)
        super().aspect_commanded(command)


@fault("ignores-luminosity-failure", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT], diagrams=sd("2.2.3 2.2.4 2.2.5"))
class IgnoresLuminosityFailure(LuminosityControl):
    """Does not react while operational when its luminosity fails."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        if not self.signal.operational:
            super().set_luminosity_failed(luminosity)


@fault("no-alternative-luminosity", breaks=[CONTROL_LUMINOSITY], diagrams=sd("2.2.4"))
class NoAlternativeLuminosity(LuminosityControl):
    """Shows no aspect when its luminosity fails while operational, although the other one works."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        if self.signal.operational:
            self.current = None
        else:
            super().set_luminosity_failed(luminosity)


@fault("switches-to-failed-luminosity", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT], diagrams=sd("2.2.3 2.2.5"))
class SwitchesToFailedLuminosity(LuminosityControl):
    """Takes the other luminosity on a failure without checking it."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        if self.signal.operational and self.changeable:
            self.current = other(luminosity)
        else:
            super().set_luminosity_failed(luminosity)


@fault(
    "leaves-fixed-luminosity-on-failure",
    breaks=[CONTROL_LUMINOSITY, LUMINOSITY_SETTINGS],
    configuration=FIXED,
    diagrams=sd("2.2.6"),
)
class LeavesFixedLuminosityOnFailure(LuminosityControl):
    """Takes the other luminosity when its unchangeable one fails."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        super().set_luminosity_failed(other(luminosity))


@fault("falls-back-while-operational", breaks=[CONTROL_LUMINOSITY], diagrams=sd("2.2.5"))
class FallsBackWhileOperational(LuminosityControl):
    """Goes to fallback when both luminosities fail while operational, instead of reporting no aspect."""

    def none_left(self) -> None:
        self.signal.outputs.sil_not_fulfilled()


@fault("no-recovery-from-luminosity-failure", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT], diagrams=sd("2.2.9 2.2.10"))
class NoRecoveryFromLuminosityFailure(LuminosityControl):
    """Stays without an aspect when a luminosity is repaired."""

    def recover(self, repaired: frozenset[Luminosity]) -> None:
        pass


@fault(
    "fixed-luminosity-never-recovers",
    breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT],
    configuration=FIXED,
    diagrams=sd("2.2.11"),
)
class FixedLuminosityNeverRecovers(LuminosityControl):
    """Stays without an aspect when its unchangeable luminosity is repaired."""

    def recover(self, repaired: frozenset[Luminosity]) -> None:
        if self.changeable:
            super().recover(repaired)


@fault("recovers-only-in-default-luminosity", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT], diagrams=sd("2.2.9"))
class RecoversOnlyInDefaultLuminosity(LuminosityControl):
    """After both luminosities have failed, waits for the default one."""

    def recover(self, repaired: frozenset[Luminosity]) -> None:
        if self.default in repaired:
            super().recover(repaired)


@fault("luminosity-repair-restores-aspect", breaks=[CONTROL_ASPECT], diagrams=sd("2.2.9 2.2.10"))
class LuminosityRepairRestoresAspect(LightSignal):
    """Shows the aspect from before the failure when a luminosity is repaired."""

    def luminosity_recovered(self) -> None:
        pass


@fault("repair-restores-luminosity", breaks=[CONTROL_LUMINOSITY])
class RepairRestoresLuminosity(LuminosityControl):
    """Returns to its default luminosity by itself when that is repaired."""

    def faults_changed(self, broken: frozenset[Luminosity]) -> None:
        repaired = self.default in self.broken - broken
        super().faults_changed(broken)
        if repaired and self.current:
            self.current = self.default


@fault("balise-only-keeps-luminosity", breaks=["Eu.LS.6852"], configuration=suffixed("balise"))
class BaliseOnlyKeepsLuminosity(LuminosityControl):
    """With no optics, does not report a commanded luminosity as set."""

    def command(self, luminosity: Luminosity) -> None:
        if self.signal.configuration.optics:
            super().command(luminosity)
