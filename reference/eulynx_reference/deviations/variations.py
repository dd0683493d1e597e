"""Legal variations of behaviour. `Ln` is the reading of Eu.Doc.32 that leaves the choice open."""

from dataclasses import replace

from eulynx_codecs import sci
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import Deviation, variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.terms import FIXED, NODARK, suffixed
from eulynx_reference.element import Element
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.light_signal import STARTING, LightSignal
from eulynx_reference.logic.luminosity import LuminosityControl
from eulynx_reference.logic.reporting import Indication, Reporting
from eulynx_reference.sender import Sender
from eulynx_reference.states import EssentialState, PdiState
from eulynx_reference.supervision import Supervision

# Reports


@variation("luminosity-first")
class LuminosityFirst(Reporting):
    """Reports the luminosity before the aspect, in its status and when both change (L1, L9)."""

    def report_both(self) -> None:
        self.report_luminosity()
        self.report_aspect()

    def update(self) -> None:
        if self.established and self.luminosity != self.observed_luminosity():
            self.luminosity = self.observed_luminosity()
            self.luminosity_changed()
        super().update()


@variation("status-not-repeated", decides=[needs.STATUS_REPEAT])
class StatusNotRepeated(Reporting):
    """Does not repeat its status after Initialisation_Completed (L1)."""

    def repeat_status(self) -> None:
        self.report_aspect_if_stale()
        self.report_luminosity_if_stale()


@variation("only-luminosity-repeated", decides=[needs.STATUS_REPEAT])
class OnlyLuminosityRepeated(Reporting):
    """Repeats only its luminosity after Initialisation_Completed (L1)."""

    def repeat_status(self) -> None:
        self.report_aspect_if_stale()
        self.report_luminosity()


@variation("status-repeated-late", decides=[needs.STATUS_REPEAT])
class StatusRepeatedLate(Sender):
    """Repeats its status 600 ms after Initialisation_Completed, or before its next report (L1)."""

    _status: tuple[sci.SciTelegram, ...] = ()

    def start_status(self) -> None:
        self._status = ()
        super().start_status()

    def report(self, telegram: sci.SciTelegram, delay_s: float) -> None:
        element = self.element
        if element.pdi.state is PdiState.SENDING_STATUS:
            self._status += (telegram,)
        completing = element.pdi.takes_commands and element.essential.state is EssentialState.WAITING_FOR_PDI
        if completing and telegram in self._status:  # a correction does not wait
            self.reports.add(0.6, self.send, telegram)
        else:
            super().report(telegram, delay_s)


@variation("one-report-for-aspect-and-flag", needs=[needs.switchable_dark], decides=[needs.FLAG_AND_ASPECT])
class OneReportForAspectAndFlag(Reporting):
    """Sends one report when the aspect and the dark flag change together (L2)."""

    def indication_changed(self, previous: Indication) -> None:
        self.report_aspect()


@variation("flag-reported-first", needs=[needs.switchable_dark], decides=[needs.FLAG_AND_ASPECT])
class FlagReportedFirst(Reporting):
    """First reports the old aspect with the new dark flag when both change (L2)."""

    def indication_changed(self, previous: Indication) -> None:
        if previous.aspect not in (None, self.indication.aspect) and previous.dark != self.indication.dark:
            self.signal.outputs.report_aspect(previous.aspect, self.indication.dark)
            self.report_aspect()
        else:
            super().indication_changed(previous)


@variation("no-aspect-never-dark", needs=[needs.switchable_dark])
class NoAspectNeverDark(Reporting):
    """Clears the dark flag when it reports no aspect (L5)."""

    def report_aspect(self) -> None:
        aspect, dark = self.indication
        self.signal.outputs.report_aspect(aspect, dark and aspect is not None)


@variation("no-aspect-reported-again")
class NoAspectReportedAgain(LightSignal):
    """Reports no aspect again when a command leaves it with none (L8)."""

    def aspect_commanded(self, command: AspectCommand) -> None:
        before = self.aspects.current
        super().aspect_commanded(command)
        reported = self.reporting.established and self.reporting.indication.aspect is None
        if reported and before is None and self.aspects.current is None:
            self.reporting.report_aspect()


@variation("dark-flag-not-applicable", configuration=NODARK, needs=[needs.never_dark])
class DarkFlagNotApplicable(Sender):
    """Sends 0xFF in byte 51 if it cannot be switched dark (L6)."""

    def aspect_report(self, aspect: str | None, dark: bool) -> sci.MsgIndicatedSignalAspect:
        report = super().aspect_report(aspect, dark)
        if self.element.configuration.switchable_dark:
            return report
        return replace(report, intentionally_dark=sci.Darkness.NOT_APPLICABLE)


@variation("echoes-command-bytes", configuration=suffixed("outputs"), decides=[needs.SPARE_BYTES])
class EchoesCommandBytes(Sender):
    """Repeats bytes 49, 50 and 52 to 60 of the last command in its reports."""

    element: Element

    def aspect_report(self, aspect: str | None, dark: bool) -> sci.MsgIndicatedSignalAspect:
        report, command = super().aspect_report(aspect, dark), self.element.commands.last_aspect
        if command is None:
            return report
        return replace(report, downgrade=command.downgrade, route=command.route, national=command.national)


@variation("national-bytes-used", decides=[needs.SPARE_BYTES])
class NationalBytesUsed(Sender):
    """Reports bytes 49 and 50 as not applicable, and national values in bytes 52 to 60."""

    def aspect_report(self, aspect: str | None, dark: bool) -> sci.MsgIndicatedSignalAspect:
        national = bytes([0x01, 0xFD, 0x80, 0x7F, 0x10, 0xFE, 0x02, 0xFE, 0x01])
        return replace(super().aspect_report(aspect, dark), downgrade=0xFF, route=0xFF, national=national)


# Aspects and luminosities


@variation("old-aspect-lights-briefly", needs=[needs.switchable_dark, needs.senses_all_lamps])
class OldAspectLightsBriefly(Commands):
    """Lights the old aspect for 100 ms when darkness ends together with a change (L3)."""

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        self.waiting.flush()
        old = self.element.ports.aspect
        if old and self.element.ports.dark and not command.dark and command.aspect != old.name:
            self.set_aspect(replace(command, aspect=old.name, route=self.route), telegram)
            self.waiting.add(0.1, self.set_aspect, command, telegram)
        else:
            super().aspect(command, telegram)


@variation("fault-lights-stop", needs=[needs.switchable_dark])
class FaultLightsStop(AspectControl):
    """Lights the most restrictive aspect if a fault or a repair takes a dark signal there (L4)."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        super().shown_aspect_failed(aspect)
        self.dark &= self.current != self.most_restrictive

    def restrict(self) -> None:
        super().restrict()
        self.dark &= self.current is None


@variation("repeat-obeyed-after-luminosity-repair")
class RepeatObeyedAfterLuminosityRepair(LightSignal):
    """Obeys a repeated aspect command after a luminosity's repair (L7)."""

    def luminosity_recovered(self) -> None:
        super().luminosity_recovered()
        self.aspects.required = None


@variation("no-fallback-after-close")
class NoFallbackAfterClose(LightSignal):
    """Shows no aspect, instead of falling back, if it has no luminosity when the connection is closed (L11)."""

    spared = False

    def essential_state_changed(self, state: str) -> None:
        spared, self.spared = self.spared, False
        if spared and state == "BOOTING":
            self.state = "OPERATIONAL"  # so that the reset establishes the initial state, with its check
        super().essential_state_changed(state)

    def restart(self, previous: str) -> None:
        self.spared = self.state == "INITIALISING" and self.luminosity.current is None
        if not self.spared:
            super().restart(previous)

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        repaired = self.luminosity.broken - broken
        if self.spared and repaired:
            self.luminosity.broken = broken
            self.luminosity.recover(repaired)
            self.spared = self.luminosity.current is None
            self.aspects.restrict()
        super().luminosity_faults_changed(broken)


@variation("fixed-luminosity-follows-repair", configuration=FIXED, needs=[needs.fixed_luminosity])
class FixedLuminosityFollowsRepair(LuminosityControl):
    """Though fixed, takes the other luminosity if that was commanded and is repaired during total failure (L12)."""

    def recover(self, repaired: frozenset[Luminosity]) -> None:
        if self.required in repaired:
            self.current = self.required
        else:
            super().recover(repaired)


@variation("reset-restores-default-luminosity")
class ResetRestoresDefaultLuminosity(LightSignal):
    """Returns to its default luminosity at a reset while initialising, and when booting ends (L13)."""

    def essential_state_changed(self, state: str) -> None:
        if state in STARTING and self.state in STARTING:
            self.luminosity.restart()
        super().essential_state_changed(state)


@variation(
    "notices-unlit-breaks",
    configuration=suffixed("energised"),
    needs=[needs.senses_energised_lamps],
    decides=[needs.SENSING],
)
class NoticesUnlitBreaks(Supervision):
    """Notices the break of an unlit lamp, although its profile does not promise that (L10)."""

    def broken_lamps(self) -> frozenset[str]:
        return frozenset(self.element.head.broken_lamps if self.element.configuration.optics else ())


ENERGISED = Deviation(
    "break-noticed-when-energised",
    "Notices a break only in an energised lamp. A profile declares that, so its configuration sets it (L10).",
    (),
    configuration=suffixed("energised"),
    needs=(needs.senses_energised_lamps,),
    decides=(needs.SENSING,),
)
