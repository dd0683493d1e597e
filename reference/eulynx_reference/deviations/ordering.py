"""Faults in which the right telegrams come out of turn, or with a false one among them."""

from functools import cached_property

from eulynx_codecs import sci
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import OBSERVE_ASPECT, REPORT, generic_requirements, pdi_requirements
from eulynx_reference.drivers import LampDriver
from eulynx_reference.head import Feed
from eulynx_reference.pdi import Pdi
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState, PdiState


@fault("reports-before-switching", breaks=[OBSERVE_ASPECT, REPORT, "Eu.LS.734"])
class ReportsBeforeSwitching(LampDriver):
    """Reports the most restrictive aspect while the permissive one stays lit for another 300 ms."""

    _target = Feed()

    @cached_property
    def _relays(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def switch(self, feed: Feed) -> None:
        old, self._target = self._target, feed
        if feed != old:
            element = self.element
            to_stop = bool(old.lamps) and feed.lamps == element.configuration.most_restrictive.needs != old.lamps
            sound = element.essential.state is EssentialState.OPERATIONAL and not element.head.broken_lamps
            self._relays.clear()
            self._relays.add(0.3 if to_stop and sound else 0, super().switch, feed)


@fault("reports-command-before-degrading", breaks=[OBSERVE_ASPECT, REPORT])
class ReportsCommandBeforeDegrading(Commands):
    """Reports a commanded aspect that it cannot light, and straight afterwards the one that it does light."""

    def set_aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        element = self.element
        before = element.ports.aspect
        super().set_aspect(command, telegram)
        shown = element.ports.aspect
        if shown and shown != before and shown.name != command.aspect:
            element.sender.report_aspect(command.aspect, command.dark)


@fault("status-before-start-initialisation", breaks=[*pdi_requirements(264), REPORT])
class StatusBeforeStartInitialisation(Pdi):
    """Reports its luminosity before Msg_Start_Initialisation, and then its whole status in the right place."""

    def initialisation_request(self) -> None:
        element = self.element
        if self.state is PdiState.READY_FOR_INITIALISATION and element.ports.luminosity:
            element.sender.report_luminosity(element.ports.luminosity)
        super().initialisation_request()


@fault("resets-pdi-twice", breaks=[*pdi_requirements(276, 277, 278), *generic_requirements(130)])
class ResetsPdiTwice(Pdi):
    """Sends each Msg_Reset_PDI twice."""

    def error(self, reason: sci.ResetReason) -> None:
        if self.state.active:
            self.element.sender.generic(sci.MsgResetPdi, reason)
        super().error(reason)


@fault("completes-again-on-reconnection", breaks=[*pdi_requirements(267), *generic_requirements(130)])
class CompletesAgainOnReconnection(Pdi):
    """Sends Msg_Initialisation_Completed twice in a connection that follows a close on the same safe connection."""

    _closed = False

    def close(self, reason: sci.CloseReason) -> None:
        self._closed = self._closed or self.state is PdiState.ESTABLISHED
        super().close(reason)

    def scp_terminated(self) -> None:
        self._closed = False
        super().scp_terminated()

    def status_report_completed(self) -> None:
        if self._closed and self.state is PdiState.SENDING_STATUS:
            self.element.sender.generic(sci.MsgInitialisationCompleted)
        super().status_report_completed()
