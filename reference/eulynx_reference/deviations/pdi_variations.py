"""Legal variations of the connection. `Ln` is the reading of Eu.Doc.32 that leaves the choice open."""

from eulynx_codecs import sci
from eulynx_codecs.sci import CloseReason, ResetReason
from eulynx_reference.controller import Controller, controller_of
from eulynx_reference.deviation import variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.terms import NODARK
from eulynx_reference.essential import EssentialStates
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.states import EssentialState, PdiState


@variation("refuses-dark-command", configuration=NODARK, needs=[needs.never_dark])
class RefusesDarkCommand(Receiver):
    """Answers a dark command with Reset_PDI if it cannot be switched dark (L6)."""

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        if telegram.intentionally_dark is sci.Darkness.DARK and not self.element.configuration.switchable_dark:
            self.element.pdi.error(ResetReason.CONTENT_TELEGRAM_ERROR)
        else:
            super().aspect_command(telegram)


@variation("refuses-repeated-command")
class RefusesRepeatedCommand(Receiver):
    """Answers the same command twice running with Reset_PDI (L16, Eu.SCI-XX.PDI.130)."""

    previous: sci.SciTelegram | None = None

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        repeated, self.previous = telegram == self.previous, telegram
        if repeated and not telegram.GENERIC:
            self.element.pdi.untimely()
        else:
            super().dispatch(telegram)


@variation("ignores-early-commands", decides=[needs.EARLY_COMMANDS])
class IgnoresEarlyCommands(Receiver):
    """Drops an aspect or luminosity command that comes before the connection is established (L16)."""

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        if telegram.GENERIC or self.element.pdi.takes_commands:
            super().dispatch(telegram)


@variation("obeys-without-connection", decides=[needs.EARLY_COMMANDS])
class ObeysWithoutConnection(Pdi):
    """Obeys a command that comes with no PDI connection, as F_SCI_LS_Receive would (L16)."""

    @property
    def takes_commands(self) -> bool:
        return super().takes_commands or self.state is PdiState.READY_FOR_PDI


@variation("drops-what-it-may")
class DropsWhatItMay(Receiver):
    """Drops, with no reaction, a telegram for another receiver and a command for an aspect that it lacks."""

    def misdirected(self, telegram: sci.SciTelegram) -> None:
        if self.is_for_us(telegram) or not telegram.FROM_INTERLOCKING:
            super().misdirected(telegram)

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        if self.aspect_of(bytes(telegram.vector)):
            super().aspect_command(telegram)


@variation("one-reset-reason")
class OneResetReason(Pdi):
    """Calls every bad telegram a protocol error."""

    def error(self, reason: ResetReason) -> None:
        super().error(ResetReason.PROTOCOL_ERROR)


@variation("closes-on-checksum-mismatch")
class ClosesOnChecksumMismatch(Pdi):
    """Takes close reason 7, for which its machine has no transition, for a normal close."""

    def close(self, reason: CloseReason) -> None:
        super().close(CloseReason.NORMAL_CLOSE if reason is CloseReason.CHECKSUM_MISMATCH else reason)


@variation("reports-before-not-available")
class ReportsBeforeNotAvailable(EssentialStates):
    """At a reset, reports its return to the initial state before PDI_Not_Available (L14)."""

    def reset(self) -> None:
        if self.state is EssentialState.OPERATIONAL:
            self.boot()
            self.element.sequencer.post(self._report_and_withdraw)
        else:
            super().reset()

    def _report_and_withdraw(self) -> None:
        """Reports and withdraws in one step, or it would take commands while it boots."""
        if isinstance(self.element.behaviour, LightSignal):
            self.element.behaviour.reporting.update()
        self.withdraw()


# A client that ended the connection to boot would dial again sooner than Eu.SCI.44 allows.
@variation("no-link-while-booting", needs=[needs.server], decides=[needs.LINK_WHILE_BOOTING])
class NoLinkWhileBooting(Controller):
    """Has no safe connection while it boots, as most controllers of one signal (Eu.DK.537)."""

    def can_communicate(self, state: EssentialState) -> bool:
        return state is not EssentialState.BOOTING and super().can_communicate(state)


class _Wordless(Pdi):
    def not_ready(self) -> None:
        controller = controller_of(self.element)
        if self.state.active and not any(
            controller.can_communicate(element.essential.state) for element in controller.elements
        ):
            controller.connection.close()
            self.suspend()
        else:
            super().not_ready()


@variation(
    "drops-link-instead-of-not-available", along=[_Wordless], needs=[needs.server], decides=[needs.LINK_WHILE_BOOTING]
)
class DropsLinkInsteadOfNotAvailable(Controller):
    """Ends the safe connection at a reset or fallback, with no PDI_Not_Available (L14, Eu.Gen-SCI.271)."""

    def can_communicate(self, state: EssentialState) -> bool:
        return state.initialising or state is EssentialState.OPERATIONAL
