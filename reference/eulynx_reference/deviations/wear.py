"""Faults that need many commands, connections or failures: a counter wraps, a table fills, a resource leaks."""

import asyncio
from dataclasses import replace

from eulynx_codecs.sci import CdIndicateSignalAspect, ResetReason
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, CONTROL_LUMINOSITY, ESSENTIAL_STATES, RECEIVE, REPORT
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.pdi import Pdi


class _Counting(Commands):
    count = 0
    """The commands for an aspect on this connection."""

    def forget(self) -> None:
        super().forget()
        self.count = 0


@fault("loses-256th-command", breaks=[CONTROL_ASPECT, RECEIVE])
class Loses256thCommand(_Counting):
    """Numbers its commands in a byte, and takes number 0 for no command."""

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        self.count += 1
        if self.count % 256:
            super().aspect(command, telegram)


@fault("slows-with-each-command", breaks=["Eu.LS.6120", "Eu.LS.735"])
class SlowsWithEachCommand(_Counting):
    """Searches a log that grows with each command of a connection, and so takes 4 ms longer every time."""

    def aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        self.count += 1
        self.waiting.add(0.004 * self.count, self.set_aspect, command, telegram)


@fault("keeps-aspect-at-eighth-close", breaks=[CONTROL_ASPECT, RECEIVE])
class KeepsAspectAtEighthClose(LightSignal):
    """Stays at a permissive aspect when a connection ends at one for the eighth time."""

    ends = 0

    def restart(self, previous: str) -> None:
        self.ends += self.aspects.current not in (None, self.aspects.most_restrictive)
        if self.ends != 8:
            super().restart(previous)
        self.ends += self.ends == 8


@fault("locks-up-after-errors", breaks=[ESSENTIAL_STATES, REPORT])
class LocksUpAfterErrors(Pdi):
    """Leaks a buffer with each Msg_Reset_PDI, and answers no version check after the eighth."""

    errors = 0

    def error(self, reason: ResetReason) -> None:
        self.errors += self.state.active
        super().error(reason)

    def version_check(self, version: int) -> None:
        if self.errors < 8:
            super().version_check(version)


@fault("fault-log-overflows", breaks=[CONTROL_ASPECT])
class FaultLogOverflows(AspectControl):
    """Has room for eight lamp failures, and takes no notice of a ninth."""

    failures = 0

    def faults_changed(self, broken: frozenset[str]) -> None:
        self.failures += bool(broken - self.broken)
        if self.failures <= 8:
            super().faults_changed(broken)


@fault("luminosity-log-overflows", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT])
class LuminosityLogOverflows(LightSignal):
    """Has room for eight luminosity failures, and takes no notice of a ninth."""

    failures = 0

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None:
        self.failures += bool(broken - self.luminosity.broken)
        if self.failures <= 8:
            super().luminosity_faults_changed(broken)


@fault("sixteenth-darkness-stays", breaks=[CONTROL_ASPECT, RECEIVE])
class SixteenthDarknessStays(AspectControl):
    """Leaks a timer each time that it goes dark, and does not light again after the sixteenth."""

    count = 0

    def command(self, command: AspectCommand) -> None:
        self.count += command.dark and not self.dark
        super().command(replace(command, dark=True) if self.dark and self.count >= 16 else command)


@fault("loses-command-after-33-s", breaks=[CONTROL_ASPECT, RECEIVE, "Eu.LS.6120"])
class LosesCommandAfter33S(Commands):
    """Holds an aspect's age in a signed 16-bit count of ms, and drops a command while that is negative."""

    since: float | None = None

    def set_aspect(self, command: AspectCommand, telegram: CdIndicateSignalAspect) -> None:
        now = asyncio.get_running_loop().time()
        if self.since is None or not int((now - self.since) * 1000) & 0x8000:
            self.since = now
            super().set_aspect(command, telegram)

    def forget(self) -> None:
        super().forget()
        self.since = None
