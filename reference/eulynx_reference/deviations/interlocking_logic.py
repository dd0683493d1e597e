"""Faults in what the interlocking commands, in what it believes, and in keeping its signals apart."""

from eulynx_codecs import sci
from eulynx_model.rig import Luminosity
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.deviations.interlocking_terms import COMMAND, RECEIVE, TWO, il_fault, primary
from eulynx_reference.deviations.terms import ls_requirements
from eulynx_reference.interlocking.commands import Commands
from eulynx_reference.interlocking.computer import Computer
from eulynx_reference.interlocking.partner import Partner
from eulynx_reference.interlocking.primary import Primary
from eulynx_reference.interlocking.receiver import Receiver
from eulynx_reference.interlocking.reports import Reports
from eulynx_reference.interlocking.sender import Sender
from eulynx_reference.interlocking.transitions import ESTABLISHING, Event, Transition

Report = sci.MsgIndicatedSignalAspect | sci.MsgSetLuminosity

# Commands


@il_fault("commands-while-establishing", [COMMAND])
class CommandsWhileEstablishing(Commands):
    """Commands before the connection is established."""

    def may_command(self) -> bool:
        return self.partner.primary.state in ESTABLISHING or super().may_command()


@il_fault("commands-during-status", [COMMAND])
class CommandsDuringStatus(Commands):
    """Commands from Msg_Start_Initialisation on."""

    def may_command(self) -> bool:
        return self.partner.primary.state is State.RECEIVING_STATUS or super().may_command()


@il_fault("commands-luminosity-when-locked", [COMMAND])
class CommandsLuminosityWhenLocked(Commands):
    """Commands the luminosity of a signal that is locked out."""

    def want_luminosity(self, luminosity: Luminosity) -> None:
        super().want_luminosity(luminosity)
        if self.partner.primary.state is State.IMPERMISSIBLE:
            self.partner.sender.luminosity(luminosity)


@il_fault("spares-reported-aspect", [COMMAND])
class SparesReportedAspect(Commands):
    """Sends no command for the aspect that was last reported, although it has commanded another since."""

    def want_aspect(self, name: str, dark: bool) -> None:
        if (name, dark) != (self.partner.reports.aspect, self.partner.reports.dark) or not self.may_command():
            super().want_aspect(name, dark)


@il_fault("spares-reported-luminosity", [COMMAND])
class SparesReportedLuminosity(Commands):
    """Sends no command for the luminosity that was last reported, although it has commanded the other since."""

    def want_luminosity(self, luminosity: Luminosity) -> None:
        if luminosity != self.partner.reports.luminosity or not self.may_command():
            super().want_luminosity(luminosity)


@il_fault("stays-dark-for-stop", [COMMAND])
class StaysDarkForStop(Commands):
    """Leaves the signal dark when it goes from a dark permissive aspect to the most restrictive one."""

    def want_aspect(self, name: str, dark: bool) -> None:
        stop = self.partner.profile.signal.most_restrictive.name
        was_dark = self.aspect is not None and self.aspect[1] and self.aspect[0] != stop
        super().want_aspect(name, dark or (was_dark and name == stop))


@il_fault("luminosity-revives-aspect", [COMMAND])
class LuminosityRevivesAspect(Commands):
    """Commands the last permissive aspect again along with a luminosity, although stop has been wanted since."""

    _permissive: str | None = None

    def want_aspect(self, name: str, dark: bool) -> None:
        super().want_aspect(name, dark)
        if name != self.partner.profile.signal.most_restrictive.name:
            self._permissive = name

    def want_luminosity(self, luminosity: Luminosity) -> None:
        super().want_luminosity(luminosity)
        if self._permissive and self.may_command():
            self.partner.sender.aspect(self._permissive, False)


@il_fault("commands-after-the-end", [COMMAND])
class CommandsAfterTheEnd(Commands):
    """Commands a signal that is suspended, disabled or locked out."""

    def may_command(self) -> bool:
        return self.partner.primary.state not in ESTABLISHING


@il_fault("sends-stale-want", [COMMAND])
class SendsStaleWant(Commands):
    """Keeps the first aspect that it could not command, and sends it once established, whatever is wanted by then."""

    _kept: tuple[str, bool] | None = None

    def want_aspect(self, name: str, dark: bool) -> None:
        if not self.may_command():
            self._kept = self._kept or (name, dark)
        super().want_aspect(name, dark)

    def established(self) -> None:
        if self._kept:
            self.partner.sender.aspect(*self._kept)
        self._kept = None


@il_fault("commands-one-behind", [COMMAND])
class CommandsOneBehind(Commands):
    """Commands the aspect that was wanted before the present one."""

    def want_aspect(self, name: str, dark: bool) -> None:
        super().want_aspect(*(self.aspect or (name, dark)))
        self.aspect = name, dark


@il_fault("never-commands-stop", [COMMAND])
class NeverCommandsStop(Commands):
    """Does not command the most restrictive aspect."""

    def want_aspect(self, name: str, dark: bool) -> None:
        if name != self.partner.profile.signal.most_restrictive.name:
            super().want_aspect(name, dark)


@il_fault("never-commands-dark", [COMMAND, *ls_requirements(300)])
class NeverCommandsDark(Commands):
    """Commands an aspect lit that is wanted dark."""

    def want_aspect(self, name: str, dark: bool) -> None:
        super().want_aspect(name, False)


@il_fault("keeps-commanding-dark", [COMMAND, *ls_requirements(300)])
class KeepsCommandingDark(Commands):
    """Commands every aspect dark once one has been wanted so."""

    def want_aspect(self, name: str, dark: bool) -> None:
        super().want_aspect(name, dark or bool(self.aspect and self.aspect[1]))


@il_fault("never-commands-luminosity", [COMMAND])
class NeverCommandsLuminosity(Commands):
    """Does not pass a wanted luminosity on."""

    def want_luminosity(self, luminosity: Luminosity) -> None:
        self.luminosity = luminosity


@il_fault("late-commands", [COMMAND], about_time=True)
class LateCommands(Sender):
    """Takes twice its declared time to command an aspect."""

    def aspect(self, name: str, dark: bool) -> None:
        send, partner = super().aspect, self.partner
        partner.sequencer.after(
            2 * partner.profile.limits.answer_s, lambda: send(name, dark) if partner.commands.may_command() else None
        )


# Reports


@il_fault("ignores-aspect-reports", [RECEIVE])
class IgnoresAspectReports(Reports):
    """Takes the aspect only from the status at the start of a connection."""

    def aspect_reported(self, name: str, dark: bool) -> None:
        if self.partner.primary.state is not State.ESTABLISHED:
            super().aspect_reported(name, dark)


@il_fault("ignores-luminosity-reports", [RECEIVE])
class IgnoresLuminosityReports(Reports):
    """Takes the luminosity only from the status at the start of a connection."""

    def luminosity_reported(self, luminosity: Luminosity) -> None:
        if self.partner.primary.state is not State.ESTABLISHED:
            super().luminosity_reported(luminosity)


@il_fault("ignores-status", [RECEIVE])
class IgnoresStatus(Receiver):
    """Drops the reports that come before Msg_Initialisation_Completed."""

    def report(self, telegram: Report) -> None:
        if self.partner.primary.state is State.ESTABLISHED:
            super().report(telegram)


@il_fault("believes-its-commands", [RECEIVE])
class BelievesItsCommands(Sender):
    """Takes an aspect for shown as soon as it has commanded it."""

    def aspect(self, name: str, dark: bool) -> None:
        super().aspect(name, dark)
        self.partner.reports.aspect_reported(name, dark)
        self.partner.changed()


@il_fault("misses-degradation", [RECEIVE])
class MissesDegradation(Reports):
    """Takes any report as the confirmation of the aspect that is wanted."""

    def aspect_reported(self, name: str, dark: bool) -> None:
        wanted = self.partner.commands.aspect if self.partner.primary.state is State.ESTABLISHED else None
        super().aspect_reported(wanted[0] if wanted else name, dark)


@il_fault("misses-dark", [RECEIVE])
class MissesDark(Reports):
    """Takes a dark signal for lit."""

    def aspect_reported(self, name: str, dark: bool) -> None:
        super().aspect_reported(name, False)


@il_fault("keeps-believing-dark", [RECEIVE])
class KeepsBelievingDark(Reports):
    """Takes a signal for dark after it is reported lit again."""

    def aspect_reported(self, name: str, dark: bool) -> None:
        super().aspect_reported(name, dark or self.dark)


@il_fault("ignores-no-aspect-while-dark", [RECEIVE])
class IgnoresNoAspectWhileDark(Reports):
    """Goes on believing a dark aspect when the signal reports none."""

    def no_aspect_reported(self) -> None:
        if not self.dark:
            super().no_aspect_reported()


@il_fault("debounces-reports", [RECEIVE])
class DebouncesReports(Receiver):
    """In an established connection, drops the report of an aspect that follows another within 150 ms."""

    _deaf = False

    def report(self, telegram: Report) -> None:
        if isinstance(telegram, sci.MsgIndicatedSignalAspect) and self.partner.primary.state is State.ESTABLISHED:
            if self._deaf:
                return
            self._deaf = True
            self.partner.sequencer.after(0.15, self._listen)
        super().report(telegram)

    def _listen(self) -> None:
        self._deaf = False


@il_fault("ignores-no-aspect", [RECEIVE])
class IgnoresNoAspect(Reports):
    """Still believes the last aspect when the signal reports that it shows none."""

    def no_aspect_reported(self) -> None:
        """Changes nothing."""


@il_fault("takes-no-aspect-for-stop", [RECEIVE])
class TakesNoAspectForStop(Reports):
    """Believes that a signal which shows no aspect shows the most restrictive one."""

    def no_aspect_reported(self) -> None:
        self.aspect_reported(self.partner.profile.signal.most_restrictive.name, False)


@il_fault("takes-night-for-day", [RECEIVE])
class TakesNightForDay(Reports):
    """Reads every luminosity as day."""

    def luminosity_reported(self, luminosity: Luminosity) -> None:
        super().luminosity_reported("day")


@il_fault("refuses-unsolicited-reports", [RECEIVE, *primary(391)])
class RefusesUnsolicitedReports(Receiver):
    """Takes the report of an aspect that it does not want for a protocol error."""

    def report(self, telegram: Report) -> None:
        partner = self.partner
        if isinstance(telegram, sci.MsgIndicatedSignalAspect) and partner.primary.state is State.ESTABLISHED:
            wanted, _ = partner.commands.aspect or (partner.profile.signal.most_restrictive.name, False)
            if self.aspect_of(bytes(telegram.vector)) != wanted:
                self.error(Event.PROTOCOL_ERROR)
                return
        super().report(telegram)


# Neighbours


@il_fault("commands-first-signal", [COMMAND, *ls_requirements(172)], TWO)
class CommandsFirstSignal(Sender):
    """Sends every signal's aspect commands to the first signal."""

    def aspect(self, name: str, dark: bool) -> None:
        Sender.aspect(self.partner.computer.partners[0].sender, name, dark)


@il_fault("shares-reports", [RECEIVE], TWO)
class SharesReports(Reports):
    """Believes of every signal the aspect that one has reported."""

    def aspect_reported(self, name: str, dark: bool) -> None:
        for partner in self.partner.computer.partners:
            Reports.aspect_reported(partner.reports, name, dark)


@il_fault("locks-neighbours-out", primary(391, 392, 393, 388, 389, 390), TWO)
class LocksNeighboursOut(Primary):
    """Closes and locks out every signal for the error of one."""

    def take(self, transition: Transition) -> None:
        super().take(transition)
        if transition.target is State.IMPERMISSIBLE and transition.event is not Event.SCP_ESTABLISHED:
            self.partner.computer.tell_all(Event.PROTOCOL_ERROR)


@il_fault("operates-all-signals", primary(458, 460, 457, 395, 394, 331, 339), TWO)
class OperatesAllSignals(Computer):
    """Applies what the operator does for one signal to all."""

    def operate(self, partner: Partner, event: Event) -> None:
        self.tell_all(event)


@il_fault("loss-reaches-first-signal", primary(398, 472, 330, 338, 349), TWO)
class LossReachesFirstSignal(Computer):
    """Tells only the first signal's connection that RaSTA has gone down."""

    def scp_terminated(self) -> None:
        self.partners[0].primary.handle(Event.SCP_TERMINATED)


@il_fault("luminosity-clears-darkness", [RECEIVE])
class LuminosityClearsDarkness(Reports):
    """Takes a dark signal for lit once it has reported its luminosity."""

    def luminosity_reported(self, luminosity: Luminosity) -> None:
        super().luminosity_reported(luminosity)
        self.dark = False


@il_fault("keeps-aspect-over-empty-status", [RECEIVE])
class KeepsAspectOverEmptyStatus(Reports):
    """Goes on believing the aspect of the last connection if the initial status has none."""

    def no_aspect_reported(self) -> None:
        if self.partner.commands.may_command():
            super().no_aspect_reported()


@il_fault("repeats-unanswered-command", ["Eu.SCI-XX.PDI.130"])
class RepeatsUnansweredCommand(Commands):
    """Commands an aspect again if no report of it has come within a second."""

    def want_aspect(self, name: str, dark: bool) -> None:
        def repeat() -> None:
            if self.may_command() and self.aspect == (name, dark) and self.partner.reports.aspect != name:
                self.partner.sender.aspect(name, dark)

        super().want_aspect(name, dark)
        self.partner.sequencer.after(1, repeat)


@il_fault("clears-all-errors", primary(339), TWO)
class ClearsAllErrors(Computer):
    """Ends the lock-out of every signal when the error of one is cleared."""

    def operate(self, partner: Partner, event: Event) -> None:
        for each in self.partners if event is Event.RESET_SEVERE_ERROR else [partner]:
            super().operate(each, event)


@il_fault("luminosity-to-first-signal", [COMMAND], TWO)
class LuminosityToFirstSignal(Commands):
    """Sends each command for a luminosity to its first signal."""

    def want_luminosity(self, luminosity: Luminosity) -> None:
        Commands.want_luminosity(self.partner.computer.partners[0].commands, luminosity)


@il_fault("shares-luminosity", [RECEIVE], TWO)
class SharesLuminosity(Reports):
    """Believes of all signals the luminosity that one reports."""

    def luminosity_reported(self, luminosity: Luminosity) -> None:
        for partner in self.partner.computer.partners:
            Reports.luminosity_reported(partner.reports, luminosity)
