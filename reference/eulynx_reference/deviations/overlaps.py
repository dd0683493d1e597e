"""Faults that show only when a stimulus comes while the signal is busy with the one before."""

import asyncio
from math import inf

from eulynx_codecs.sci import CdIndicateSignalAspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, CONTROL_LUMINOSITY, OBSERVE_ASPECT, RECEIVE, REPORT
from eulynx_reference.element import Element
from eulynx_reference.logic.reporting import Reporting
from eulynx_reference.supervision import Supervision

_LOST = [CONTROL_ASPECT, RECEIVE]
_BUSY_S = 0.03


def _now() -> float:
    return asyncio.get_running_loop().time()


@fault("drops-command-while-switching", breaks=_LOST)
class DropsCommandWhileSwitching(Commands):
    """Drops a command for an aspect, even for stop, that comes within 30 ms of the one before."""

    busy_until = -inf

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        if _now() >= self.busy_until:
            self.busy_until = _now() + _BUSY_S
            super().aspect(command, telegram)


@fault("one-mailbox-for-commands", breaks=[*_LOST, CONTROL_LUMINOSITY])
class OneMailboxForCommands(Commands):
    """Overwrites a command for an aspect that it has not carried out yet with one for the luminosity."""

    def luminosity(self, luminosity: Luminosity) -> None:
        self.waiting.clear()
        super().luminosity(luminosity)


@fault("stop-overtakes-aspect", breaks=_LOST)
class StopOvertakesAspect(Commands):
    """Carries out a command for stop at once, and an earlier one that still waits after it."""

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        if command.aspect == self.element.configuration.roles.most_restrictive:
            self.set_aspect(command, telegram)
        else:
            super().aspect(command, telegram)


@fault("waiting-command-outlives-close", breaks=_LOST)
class WaitingCommandOutlivesClose(Commands):
    """Still carries out a command that was waiting when the connection ended."""

    def forget(self) -> None:
        self.last_aspect = self.last_luminosity = self.route = None


@fault("drops-command-during-degradation", breaks=_LOST)
class DropsCommandDuringDegradation(Commands):
    """Drops a command, even for stop, while a lamp has failed and the signal has not yet reacted to that."""

    element: Element

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        supervision, head = self.element.supervision, self.element.head
        if not (head.feed.lamps & head.broken_lamps) - supervision.lamps:
            super().aspect(command, telegram)


@fault("misses-failure-while-switching", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT])
class MissesFailureWhileSwitching(Supervision):
    """Blanks its supervision for 30 ms and two cycles after a command, and never looks at what happened then."""

    blanked_until = -inf

    def before_command(self, command: AspectCommand) -> None:
        super().before_command(command)
        self.blanked_until = _now() + _BUSY_S + 2 * self.element.timing.cycle_s

    def scan_soon(self) -> None:
        if _now() >= self.blanked_until:
            super().scan_soon()


@fault("drops-report-after-report", breaks=[REPORT, "Eu.LS.734"])
class DropsReportAfterReport(Reporting):
    """Does not report a change of aspect within 60 ms and two cycles of the last, so its last report is stale."""

    busy_until, last = -inf, None

    def report_aspect(self) -> None:
        commanded = self.signal.aspects.required is not None
        if _now() >= self.busy_until or self.indication == self.last or not commanded:
            busy_s = 2 * (_BUSY_S + self.signal.sequencer.period_s) if commanded else 0
            self.busy_until, self.last = _now() + busy_s, self.indication
            super().report_aspect()
