"""Faults of time: each deadline missed by a tenth, and each declared limit and timer.

The summaries give the times on loopback. A cycle and a slower network add to them.
"""

from eulynx_codecs import sci
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, Deviation, fault
from eulynx_reference.deviations.pace import at_least, paced
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    ESSENTIAL_STATES,
    NIGHT,
    pdi_requirements,
    sd,
    suffixed,
)
from eulynx_reference.element import Element
from eulynx_reference.sender import Sender
from eulynx_reference.states import EssentialState
from eulynx_reference.timing import Timing

_OUTPUTS = suffixed("outputs")
_LATE_REPORT = at_least(0.88)
_LATE_STOP = at_least(0.55)


def _fault(
    name: str,
    summary: str,
    timing: type[Timing],
    *breaks: str,
    configuration: str = DEFAULT_CONFIGURATION,
    diagrams: str = "",
    suite: str = "",
) -> Deviation:
    return Deviation(name, summary, (timing,), breaks, configuration, tuple(sd(diagrams)), suite, about_time=True)


def _beyond(limit_s: float) -> float:
    """Returns a time that is clearly beyond a limit.

    Declared limits may be short, and a tenth of one less than a bench can resolve.
    """
    return 1.1 * limit_s + 0.3


LATE = (
    _fault(
        "late-aspect-report",
        "Reports an aspect 880 ms after the change.",
        paced(aspect_report_s=_LATE_REPORT),
        "Eu.LS.734",
    ),
    _fault(
        "late-luminosity-report",
        "Reports a luminosity 880 ms after the change.",
        paced(luminosity_report_s=_LATE_REPORT),
        "Eu.LS.734",
    ),
    _fault(
        "late-aspect",
        "Shows a permissive aspect 1100 ms after the command.",
        paced(aspect_s=at_least(1.1)),
        "Eu.LS.735",
    ),
    _fault(
        "late-luminosity",
        "Sets a luminosity 1100 ms after the command.",
        paced(luminosity_s=at_least(1.1)),
        "Eu.LS.735",
    ),
    _fault(
        "late-stop",
        "Shows the most restrictive aspect 550 ms after the command.",
        paced(restrictive_s=_LATE_STOP),
        "Eu.LS.6120",
    ),
    _fault(
        "late-legacy-output",
        "Switches the legacy train protection 330 ms after the aspect.",
        paced(legacy_s=0.33),
        "Eu.LS.736",
        configuration=_OUTPUTS,
    ),
    _fault(
        "late-balise",
        "Changes the balise telegram 330 ms after the aspect.",
        paced(eurobalise_s=0.33),
        "Eu.LS.737",
        configuration=_OUTPUTS,
    ),
    _fault(
        "late-indicator",
        "Switches the indicators 330 ms after the aspect.",
        paced(indicator_s=0.33),
        "Eu.LS.8072",
        configuration=_OUTPUTS,
    ),
    _fault(
        "late-fault-detection",
        "Notices a fault later than its profile declares.",
        paced(detection_s=lambda profile: _beyond(profile.limits.fault_detection_s)),
        CONTROL_ASPECT,
        CONTROL_LUMINOSITY,
    ),
    _fault(
        "late-stop-after-close",
        "Shows the most restrictive aspect later after a connection's end than its profile declares.",
        paced(connection_loss_s=lambda profile: _beyond(profile.limits.connection_loss_s)),
        CONTROL_ASPECT,
        ESSENTIAL_STATES,
    ),
    _fault(
        "long-maintenance-wait",
        "Waits for maintenance a second longer than its timer and tolerance allow.",
        paced(no_maintenance_s=lambda profile: profile.timers.no_maintenance_s + profile.limits.timer_tolerance_s + 1),
        "Eu.Gen.4261",
        "Eu.LS.732",
        ESSENTIAL_STATES,
        *pdi_requirements(280),
        suite="pdi",
    ),
    _fault(
        "short-maintenance-wait",
        "Waits for maintenance for a quarter of Con_tmax_No_Maintenance.",
        paced(no_maintenance_s=lambda profile: profile.timers.no_maintenance_s / 4),
        "Eu.Gen.4261",
        "Eu.LS.732",
        ESSENTIAL_STATES,
        suite="pdi",
    ),
)


@fault("late-stop-at-night", breaks=["Eu.LS.6120"], configuration=NIGHT, about_time=True)
class LateStopAtNight(Commands):
    """Shows the most restrictive aspect 550 ms after the command, at night only."""

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        if (
            command.aspect == self.element.configuration.roles.most_restrictive
            and self.element.ports.luminosity == "night"
        ):
            self.waiting.add(_LATE_STOP(self.element.profile), self.set_aspect, command, telegram)
        else:
            super().aspect(command, telegram)


@fault("late-every-third-report", breaks=["Eu.LS.734"], about_time=True)
class LateEveryThirdReport(Sender):
    """Sends every third report of a change 880 ms after it."""

    changes = 0

    def report(self, telegram: sci.SciTelegram, delay_s: float) -> None:
        if self.element.essential.state is EssentialState.OPERATIONAL:
            self.changes += 1
        super().report(telegram, delay_s if self.changes % 3 else _LATE_REPORT(self.element.profile))


@fault("late-degradation-report", breaks=["Eu.LS.734"], diagrams=sd("2.1.4"), about_time=True)
class LateDegradationReport(Sender):
    """Reports an aspect 880 ms after the change, but only while a lamp is broken."""

    element: Element

    def report(self, telegram: sci.SciTelegram, delay_s: float) -> None:
        super().report(telegram, _LATE_REPORT(self.element.profile) if self.element.supervision.lamps else delay_s)
