"""Faults in the initial state of outputs, and in the return to it."""

from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    ESSENTIAL_STATES,
    LUMINOSITY_SETTINGS,
    NIGHT,
    RECEIVE,
    sd,
)
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.light_signal import STARTING, LightSignal
from eulynx_reference.logic.luminosity import LuminosityControl, other
from eulynx_reference.scheduling import DelayLine

_BLINK_S = 0.4


def _aspect_2(control: AspectControl) -> Aspect | None:
    name = control.configuration.roles.aspect_2
    return control.degraded(control.configuration.aspect(name)) if name else None


@fault("dark-until-connected", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.1 2.3.2 2.3.3"))
class DarkUntilConnected(LightSignal):
    """Lights no lamp until it is operational."""

    def indicate(self) -> None:
        super().indicate()
        if self.state in STARTING:
            self.outputs.drive(None, False, self.luminosity.current)


@fault("starts-with-aspect-2", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.1 1.4.3 1.4.5"))
class StartsWithAspect2(LightSignal):
    """Shows aspect 2 after power-on."""

    def restart(self, previous: str) -> None:
        super().restart(previous)
        if previous == "NO_OPERATING_VOLTAGE":
            self.aspects.current = _aspect_2(self.aspects)


@fault("starts-in-other-luminosity", breaks=[CONTROL_LUMINOSITY, LUMINOSITY_SETTINGS], diagrams=sd("1.4.1 2.3.2 2.3.3"))
class StartsInOtherLuminosity(LuminosityControl):
    """Starts in the luminosity that is not its default."""

    def restart(self) -> None:
        self.choose(other(self.default))


@fault(
    "always-starts-by-day", breaks=[CONTROL_LUMINOSITY, LUMINOSITY_SETTINGS], configuration=NIGHT, diagrams=sd("1.4.1")
)
class AlwaysStartsByDay(LuminosityControl):
    """Starts in day luminosity whatever its default is."""

    def restart(self) -> None:
        self.choose("day")


@fault("blinks-when-booted", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.2"))
class BlinksWhenBooted(LightSignal):
    """Sets up its outputs again when booting ends, and is dark for 0.4 s."""

    def essential_state_changed(self, state: str) -> None:
        booted = (self.state, state) == STARTING
        super().essential_state_changed(state)
        if booted:
            self.outputs.drive(None, False, self.luminosity.current)
            DelayLine(self.sequencer).add(_BLINK_S, self._relight)

    def _relight(self) -> None:
        if self.state != "NO_OPERATING_VOLTAGE":
            self.indicate()


@fault("no-alternative-luminosity-at-start", breaks=[CONTROL_LUMINOSITY], diagrams=sd("1.4.3"))
class NoAlternativeLuminosityAtStart(LuminosityControl):
    """Falls back if its default luminosity has failed at the start, although the other one works."""

    def restart(self) -> None:
        super().restart()
        if self.current != self.default:
            self.none_left()


@fault(
    "never-falls-back-without-luminosity",
    breaks=[CONTROL_LUMINOSITY, ESSENTIAL_STATES],
    diagrams=sd("1.4.4 1.4.8 1.4.9 1.4.12"),
)
class NeverFallsBackWithoutLuminosity(LuminosityControl):
    """Goes on initialising with no usable luminosity."""

    def none_left(self) -> None:
        pass


@fault("no-luminosity-check-at-start", breaks=[CONTROL_LUMINOSITY], diagrams=sd("1.4.3 1.4.4"))
class NoLuminosityCheckAtStart(LuminosityControl):
    """Starts in its default luminosity even if that has failed."""

    def restart(self) -> None:
        self.current = self.default


@fault("substitutes-for-stop", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.5 1.4.6"))
class SubstitutesForStop(LightSignal):
    """Shows aspect 2 before it is operational if the lamps of the most restrictive aspect are broken."""

    def indicate(self) -> None:
        if self.state in STARTING and self.aspects.current is None:
            self.aspects.current = _aspect_2(self.aspects)
        super().indicate()


@fault("lamp-failure-causes-fallback", breaks=[CONTROL_ASPECT, ESSENTIAL_STATES], diagrams=sd("1.4.6"))
class LampFailureCausesFallback(AspectControl):
    """Falls back if the most restrictive aspect fails before it is operational."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        super().shown_aspect_failed(aspect)
        if self.signal.state in STARTING:
            self.signal.outputs.sil_not_fulfilled()


@fault("luminosity-unsupervised-until-connected", breaks=[CONTROL_LUMINOSITY], diagrams=sd("1.4.7 1.4.8"))
class LuminosityUnsupervisedUntilConnected(LuminosityControl):
    """Does not react before it is operational when its luminosity fails."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        if self.signal.operational:
            super().set_luminosity_failed(luminosity)


@fault("luminosity-unsupervised-without-aspect", breaks=[CONTROL_LUMINOSITY], diagrams=sd("1.4.9 1.4.11 1.4.12"))
class LuminosityUnsupervisedWithoutAspect(LuminosityControl):
    """Misses a luminosity failure that occurs during a lamp failure, also after the lamp's repair."""

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        if self.signal.aspects.current:
            super().set_luminosity_failed(luminosity)


@fault("no-recovery-until-connected", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.10 1.4.11"))
class NoRecoveryUntilConnected(AspectControl):
    """Lights a repaired most restrictive aspect only while operational."""

    def recover(self) -> None:
        if self.signal.operational:
            super().recover()


@fault("keeps-aspect-after-close", breaks=[CONTROL_ASPECT], diagrams=sd("2.3.2"))
class KeepsAspectAfterClose(LightSignal):
    """Goes on showing its aspect when the PDI connection ends."""

    def restart(self, previous: str) -> None:
        aspect = self.aspects.current
        super().restart(previous)
        if (previous, self.state) == ("OPERATIONAL", "INITIALISING"):
            self.aspects.current = aspect


@fault("keeps-luminosity-after-close", breaks=[CONTROL_LUMINOSITY], diagrams=sd("2.3.2"))
class KeepsLuminosityAfterClose(LuminosityControl):
    """Does not return to its default luminosity when the PDI connection ends."""

    def restart(self) -> None:
        self.choose((self.signal.state == "INITIALISING" and self.current) or self.default)


@fault("stays-dark-after-close", breaks=[RECEIVE, CONTROL_ASPECT])
class StaysDarkAfterClose(LightSignal):
    """Stays intentionally dark when the PDI connection ends."""

    def pdi_state_changed(self, state: str) -> None:
        dark = self.aspects.dark
        super().pdi_state_changed(state)
        self.aspects.dark = dark

    def restart(self, previous: str) -> None:
        dark = self.aspects.dark
        super().restart(previous)
        self.aspects.dark = dark and self.state == "INITIALISING"


@fault("stays-dark-after-reset", breaks=[RECEIVE, CONTROL_ASPECT])
class StaysDarkAfterReset(LightSignal):
    """Keeps intentional darkness in memory that outlasts a reset, until the next command."""

    _retained = False

    def aspect_commanded(self, command: AspectCommand) -> None:
        self._retained = False
        super().aspect_commanded(command)

    def restart(self, previous: str) -> None:
        self._retained |= self.aspects.dark and self.state == "BOOTING"
        super().restart(previous)

    def indicate(self) -> None:
        self.aspects.dark |= self._retained
        super().indicate()


@fault("remembers-command-after-close", breaks=[RECEIVE, CONTROL_ASPECT])
class RemembersCommandAfterClose(AspectControl):
    """Takes the first command of a connection for a repeat if it equals the last one of the connection before."""

    def forget_command(self) -> None:
        self.dark = False


@fault("keeps-aspect-after-reset", breaks=[CONTROL_ASPECT], diagrams=sd("2.3.3"))
class KeepsAspectAfterReset(LightSignal):
    """Goes on showing its aspect through a reset."""

    def restart(self, previous: str) -> None:
        aspect = self.aspects.current
        super().restart(previous)
        if (previous, self.state) == ("OPERATIONAL", "BOOTING"):
            self.aspects.current = aspect


@fault("keeps-luminosity-after-reset", breaks=[CONTROL_LUMINOSITY], diagrams=sd("2.3.3"))
class KeepsLuminosityAfterReset(LuminosityControl):
    """Does not return to its default luminosity at a reset."""

    def restart(self) -> None:
        self.choose((self.signal.state == "BOOTING" and self.current) or self.default)
