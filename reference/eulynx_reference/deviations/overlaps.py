"""Faults that show only when a stimulus comes while the signal is busy with the one before."""

import asyncio
from abc import abstractmethod
from math import inf

from eulynx_codecs.sci import CdIndicateSignalAspect, ResetReason
from eulynx_model.profile import Profile
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, CONTROL_LUMINOSITY, OBSERVE_ASPECT, RECEIVE, REPORT
from eulynx_reference.element import Element
from eulynx_reference.logic.reporting import Reporting
from eulynx_reference.pdi import Pdi
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState
from eulynx_reference.supervision import Supervision
from eulynx_reference.timing import Timing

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


class _SlowRelays(Timing):
    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        super().__init__(profile, boot_s)
        self.aspect_s = self.restrictive_s = 0.2


@fault("drops-command-already-queued", breaks=[*_LOST, "Eu.LS.6120"], along=[_SlowRelays])
class DropsCommandAlreadyQueued(Commands):
    """Drops a command that equals one in its queue, so that stop, proceed and stop end at proceed."""

    queued: tuple[AspectCommand, ...] = ()

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        if command not in self.queued:
            self.queued = (*self.queued, command)
            super().aspect(command, telegram)

    def set_aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        self.queued = self.queued[1:]
        super().set_aspect(command, telegram)

    def forget(self) -> None:
        super().forget()
        self.queued = ()


@fault("waiting-command-outlives-error", breaks=_LOST, along=[_SlowRelays])
class WaitingCommandOutlivesError(Pdi):
    """Still carries out a command that was waiting when it sent Msg_Reset_PDI."""

    def error(self, reason: ResetReason) -> None:
        if self.state.active and isinstance(commands := self.element.commands, Commands):
            commands.waiting = DelayLine(self.element.sequencer)
        super().error(reason)


class _MissingLamps(Supervision):
    """Takes a lamp whose failure it has missed for whole, until that is repaired."""

    missed = frozenset[str]()

    def broken_lamps(self) -> frozenset[str]:
        broken = super().broken_lamps()
        self.missed &= broken
        self.missed |= self.misses(sorted(broken - self.lamps - self.missed))
        return broken - self.missed

    @abstractmethod
    def misses(self, fresh: list[str]) -> set[str]:
        """Returns those of the lamps that have just failed which it misses."""


@fault("misses-second-lamp-of-a-scan", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT, REPORT])
class MissesSecondLampOfAScan(_MissingLamps):
    """Takes only the first of two lamps that fail within one scan in operation."""

    def misses(self, fresh: list[str]) -> set[str]:
        return set(fresh[1:] if self.element.essential.state is EssentialState.OPERATIONAL else ())


@fault("misses-failure-while-released", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT, REPORT])
class MissesFailureWhileReleased(_MissingLamps):
    """Misses a lamp that fails while it is released for maintenance, and afterwards reports it as lit."""

    def misses(self, fresh: list[str]) -> set[str]:
        return set(fresh if self.element.essential.state is EssentialState.WAITING_FOR_NO_MAINTENANCE_TIMEOUT else ())
