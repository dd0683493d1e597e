"""Faults in what is reported, and in when."""

from functools import cached_property

from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import (
    FIXED,
    NIGHT,
    OBSERVE_ASPECT,
    OBSERVE_LUMINOSITY,
    REPORT,
    ls_requirements,
    pdi_requirements,
    sd,
    suffixed,
)
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.logic.reporting import Indication, Reporting
from eulynx_reference.scheduling import DelayLine

_ASPECT = (REPORT, OBSERVE_ASPECT)
_LUMINOSITY = (REPORT, OBSERVE_LUMINOSITY)
_DEADLINE = "Eu.LS.734"
_NO_REPEATS = "Eu.SCI-XX.PDI.130"
_PERIOD_S = 0.7

# The status at the start of a connection


@fault("status-without-aspect", breaks=[REPORT], diagrams=sd("1.3.1"))
class StatusWithoutAspect(Reporting):
    """Leaves the aspect out of its initial status."""

    def send_status(self) -> None:
        self.update()
        self.report_luminosity()


@fault("status-without-luminosity", breaks=[REPORT], diagrams=sd("1.3.1"))
class StatusWithoutLuminosity(Reporting):
    """Leaves the luminosity out of its initial status."""

    def send_status(self) -> None:
        self.update()
        self.report_aspect()


@fault("status-after-completion", breaks=[REPORT, *pdi_requirements(267, 268)], diagrams=sd("1.3.1"))
class StatusAfterCompletion(Reporting):
    """Sends its initial status only after Initialisation_Completed."""

    def send_status(self) -> None:
        self.update()


@fault("status-always-stop", breaks=_ASPECT)
class StatusAlwaysStop(Reporting):
    """Gives the most restrictive aspect as its initial status even if that cannot be shown."""

    def send_status(self) -> None:
        self.update()
        self.indication = Indication(self.signal.configuration.roles.most_restrictive, False)
        self.report_both()


@fault("status-always-default-luminosity", breaks=_LUMINOSITY)
class StatusAlwaysDefaultLuminosity(Reporting):
    """Gives its default luminosity as its initial status even if it shows the other."""

    def send_status(self) -> None:
        self.update()
        self.luminosity = self.signal.configuration.default_luminosity
        self.report_both()


@fault("status-three-times", breaks=[REPORT, _NO_REPEATS], diagrams=sd("1.3.1"))
class StatusThreeTimes(Reporting):
    """Repeats its initial status twice."""

    def repeat_status(self) -> None:
        self.report_both()
        self.report_both()


# Changes


@fault("never-reports-aspect", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.1 2.1.7 2.1.8"))
class NeverReportsAspect(Reporting):
    """Reports no change of aspect."""

    def indication_changed(self, previous: Indication) -> None:
        pass


@fault("never-reports-luminosity", breaks=[*_LUMINOSITY, _DEADLINE], diagrams=sd("2.2.1 2.2.4"))
class NeverReportsLuminosity(Reporting):
    """Reports no change of luminosity."""

    def luminosity_changed(self) -> None:
        pass


@fault("degrades-silently", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.4 2.1.5 2.1.6"))
class DegradesSilently(LightSignal):
    """Does not report a change of aspect that a lamp's failure or repair causes."""

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        self.aspects.faults_changed(broken)
        self.reporting.indication = self.reporting.observed_indication()
        self.indicate()


@fault("no-aspect-unreported", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.3 2.1.5 2.2.3 2.2.5"))
class NoAspectUnreported(Reporting):
    """Says nothing when it is left with no aspect."""

    def indication_changed(self, previous: Indication) -> None:
        if self.indication.aspect:
            super().indication_changed(previous)


@fault("recovery-unreported", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.6 2.2.9 2.2.10"))
class RecoveryUnreported(Reporting):
    """Says nothing when it has an aspect again."""

    def indication_changed(self, previous: Indication) -> None:
        if previous.aspect:
            super().indication_changed(previous)


@fault("darkness-unreported", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.8"))
class DarknessUnreported(Reporting):
    """Does not report going dark or being lit again, unless the aspect changes too."""

    def indication_changed(self, previous: Indication) -> None:
        if self.indication.aspect != previous.aspect:
            super().indication_changed(previous)


@fault("silent-while-dark", breaks=[*_ASPECT, _DEADLINE], diagrams=sd("2.1.9"))
class SilentWhileDark(Reporting):
    """Does not report a change from one dark aspect to another."""

    def indication_changed(self, previous: Indication) -> None:
        if not (previous.dark and self.indication.dark):
            super().indication_changed(previous)


@fault("silent-at-night", breaks=[*_ASPECT, _DEADLINE], configuration=NIGHT, diagrams=sd("2.1.1"))
class SilentAtNight(Reporting):
    """Reports a change of aspect by day only."""

    def indication_changed(self, previous: Indication) -> None:
        if self.luminosity != "night":
            super().indication_changed(previous)


@fault("second-report-lost", breaks=[*_ASPECT, _DEADLINE])
class SecondReportLost(Reporting):
    """Does not report the second change of aspect of each connection."""

    changes = 0

    def start(self) -> None:
        self.changes = 0
        super().start()

    def indication_changed(self, previous: Indication) -> None:
        self.changes += 1
        if self.changes != 2:
            super().indication_changed(previous)


# Wrong content


@fault("reports-commanded-aspect", breaks=_ASPECT, diagrams=sd("2.1.2 2.1.3 2.1.12"))
class ReportsCommandedAspect(Reporting):
    """Reports the aspect that was commanded, and not the one to which the command degraded."""

    def observed_indication(self) -> Indication:
        indication, required = super().observed_indication(), self.signal.aspects.required
        return indication._replace(aspect=required) if required and self.signal.luminosity.current else indication


@fault("reports-previous-aspect", breaks=_ASPECT, diagrams=sd("2.1.1"))
class ReportsPreviousAspect(Reporting):
    """Reports the aspect that it has just left."""

    def indication_changed(self, previous: Indication) -> None:
        self.signal.outputs.report_aspect(*previous)


@fault("reports-stop-for-no-aspect", breaks=_ASPECT, diagrams=sd("2.1.3 2.1.5 2.2.5"))
class ReportsStopForNoAspect(Reporting):
    """Reports the most restrictive aspect while it shows none."""

    def report_aspect(self) -> None:
        aspect = self.indication.aspect or self.signal.configuration.roles.most_restrictive
        self.signal.outputs.report_aspect(aspect, self.indication.dark)


@fault("reports-dark-as-lit", breaks=[*_ASPECT, *ls_requirements(354, 355)], diagrams=sd("2.1.7 2.1.8"))
class ReportsDarkAsLit(Reporting):
    """Goes dark, but reports its aspect as lit."""

    def report_aspect(self) -> None:
        self.signal.outputs.report_aspect(self.indication.aspect, False)


@fault("reports-dark-as-no-aspect", breaks=[*_ASPECT, *ls_requirements(355)], diagrams=sd("2.1.7 2.1.8"))
class ReportsDarkAsNoAspect(Reporting):
    """Reports no aspect while it is intentionally dark."""

    def report_aspect(self) -> None:
        aspect, dark = self.indication
        self.signal.outputs.report_aspect(None if dark else aspect, dark)


@fault("reports-commanded-luminosity", breaks=_LUMINOSITY, configuration=FIXED, diagrams=sd("2.2.2"))
class ReportsCommandedLuminosity(Reporting):
    """Reports a commanded luminosity that it has not set."""

    def observed_luminosity(self) -> Luminosity:
        return self.signal.luminosity.required or super().observed_luminosity()


@fault("balise-only-reports-no-aspect", breaks=["Eu.LS.6852"], configuration=suffixed("balise"))
class BaliseOnlyReportsNoAspect(Reporting):
    """With no optics, reports no aspect for any but the most restrictive one."""

    def observed_indication(self) -> Indication:
        indication, configuration = super().observed_indication(), self.signal.configuration
        if configuration.optics or indication.aspect == configuration.roles.most_restrictive:
            return indication
        return indication._replace(aspect=None)


# Too much


@fault("acknowledges-aspect-command", breaks=[REPORT, _NO_REPEATS], diagrams=sd("2.1.11 2.1.12"))
class AcknowledgesAspectCommand(LightSignal):
    """Reports its aspect after a command that changes nothing."""

    def aspect_commanded(self, command: AspectCommand) -> None:
        super().aspect_commanded(command)
        if self.reporting.observed_indication() == self.reporting.indication:
            self.reporting.report_aspect()


@fault("acknowledges-luminosity-command", breaks=[REPORT, _NO_REPEATS], diagrams=sd("2.2.7 2.2.8"))
class AcknowledgesLuminosityCommand(LightSignal):
    """Reports its luminosity after a command that changes nothing."""

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        super().luminosity_commanded(luminosity)
        if self.reporting.observed_luminosity() == self.reporting.luminosity:
            self.reporting.report_luminosity()


@fault("reports-twice", breaks=[REPORT, _NO_REPEATS], diagrams=sd("2.1.1"))
class ReportsTwice(Reporting):
    """Sends each report of a changed aspect twice."""

    def indication_changed(self, previous: Indication) -> None:
        super().indication_changed(previous)
        self.report_aspect()


@fault("reports-luminosity-with-aspect", breaks=[REPORT, _NO_REPEATS], diagrams=sd("2.1.1"))
class ReportsLuminosityWithAspect(Reporting):
    """Adds its unchanged luminosity to each report of an aspect."""

    def indication_changed(self, previous: Indication) -> None:
        super().indication_changed(previous)
        self.report_luminosity()


@fault("reports-unused-lamp", breaks=[REPORT, _NO_REPEATS])
class ReportsUnusedLamp(LightSignal):
    """Reports its unchanged aspect when a lamp that it does not need fails or is repaired."""

    def lamp_faults_changed(self, broken: frozenset[str]) -> None:
        super().lamp_faults_changed(broken)
        if self.reporting.established and self.reporting.observed_indication() == self.reporting.indication:
            self.reporting.report_aspect()


@fault("reports-cyclically", breaks=[REPORT, _NO_REPEATS], diagrams=sd("2.1.11 2.2.7"))
class ReportsCyclically(Reporting):
    """Repeats its aspect every 0.7 s."""

    @cached_property
    def _cycle(self) -> DelayLine:
        return DelayLine(self.signal.sequencer)

    def start(self) -> None:
        super().start()
        self._cycle.add(_PERIOD_S, self._repeat)

    def stop(self) -> None:
        super().stop()
        self._cycle.clear()

    def _repeat(self) -> None:
        if self.signal.operational:
            self.report_aspect()
            self._cycle.add(_PERIOD_S, self._repeat)


@fault("reports-after-close", breaks=[REPORT])
class ReportsAfterClose(Reporting):
    """Goes on reporting changes when the PDI connection has ended."""

    def stop(self) -> None:
        pass
