"""What an interlocking may do otherwise than the plain one."""

from collections.abc import Callable, Sequence
from functools import partial

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.rig import Luminosity
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.deviation import INTERLOCKING, Deviation, Need, variation
from eulynx_reference.deviations.interlocking_terms import VERSIONS
from eulynx_reference.interlocking.commands import Commands
from eulynx_reference.interlocking.computer import Computer
from eulynx_reference.interlocking.primary import VERSION_CHANGE_S, Primary
from eulynx_reference.interlocking.receiver import Receiver
from eulynx_reference.interlocking.reports import Reports
from eulynx_reference.interlocking.transitions import ACTIVE, TRANSITIONS, Event, Transition

_MOST = 0.8
"""The share of a limit that it uses. The rest is for the jitter of a real clock."""


def _variation(
    name: str,
    configuration: str = INTERLOCKING,
    *,
    about_time: bool = False,
    needs: Sequence[Need] = (),
    decides: str = "",
) -> Callable[[type], Deviation]:
    points = [f"il-{decides}"] if decides else []
    return variation(f"il-{name}", configuration=configuration, about_time=about_time, needs=needs, decides=points)


def _one_signal(profile: Profile) -> bool:
    return not profile.neighbours


def _other_versions(profile: Profile) -> bool:
    return bool(profile.interlocking_settings.other_versions)


@_variation("slow", about_time=True)
class Slow(Computer):
    """Takes most of its declared time to react to a telegram, to the operator and to a new safe connection."""

    def reaction_s(self) -> float:
        # An input waits for a cycle, and a refused version for the next one to be loaded.
        overhead_s = 2 * self.timing.cycle_s + VERSION_CHANGE_S
        return self.timing.whole_cycles(max(0, _MOST * self.profile.limits.answer_s - overhead_s))


@_variation("timer-at-its-limit", about_time=True)
class TimerAtItsLimit(Primary):
    """Notices the end of Con_tmax_PDI_Connection as late as its declared tolerance allows."""

    def timeout_s(self) -> float:
        late_s = _MOST * self.partner.profile.limits.timer_tolerance_s - self.partner.sequencer.period_s
        return super().timeout_s() + max(0, late_s)


@_variation("commands-stop-when-established", decides="first-commands")
class CommandsStopWhenEstablished(Commands):
    """Commands the most restrictive aspect and the default luminosity whenever a connection is established."""

    def established(self) -> None:
        signal = self.partner.profile.signal
        super().established()
        self.partner.sender.aspect(signal.most_restrictive.name, False)
        self.partner.sender.luminosity(signal.default_luminosity)


@_variation("commands-latest-want", decides="first-commands")
class CommandsLatestWant(Commands):
    """Commands what the logic last wanted whenever a connection is established."""

    def established(self) -> None:
        super().established()
        if self.aspect:
            self.partner.sender.aspect(*self.aspect)
        if self.luminosity:
            self.partner.sender.luminosity(self.luminosity)


@_variation("repeats-no-command", decides="repeats")
class RepeatsNoCommand(Commands):
    """Does not send a command again that it has last sent and the signal has confirmed (Eu.SCI-XX.PDI.130)."""

    _sent_aspect: tuple[str, bool] | None = None
    _sent_luminosity: Luminosity | None = None

    def want_aspect(self, name: str, dark: bool) -> None:
        reports = self.partner.reports
        if not (self.may_command() and (name, dark) == self._sent_aspect == (reports.aspect, reports.dark)):
            super().want_aspect(name, dark)
            self._sent_aspect = (name, dark) if self.may_command() else None

    def want_luminosity(self, luminosity: Luminosity) -> None:
        if not (self.may_command() and luminosity == self._sent_luminosity == self.partner.reports.luminosity):
            super().want_luminosity(luminosity)
            self._sent_luminosity = luminosity if self.may_command() else None

    def established(self) -> None:
        self._sent_aspect = self._sent_luminosity = None
        super().established()


class _AwaitedReports(Receiver):
    def report(self, telegram: sci.MsgIndicatedSignalAspect | sci.MsgSetLuminosity) -> None:
        super().report(telegram)
        assert isinstance(self.partner.commands, _AwaitsReports)
        self.partner.commands.reported()


class _AwaitsReports(Commands):
    """Holds a command back until the signal has answered the one before."""

    _due: tuple[Callable[[], object], ...] = ()
    """The first has been sent."""

    def want_aspect(self, name: str, dark: bool) -> None:
        self._in_turn(partial(super().want_aspect, name, dark))

    def want_luminosity(self, luminosity: Luminosity) -> None:
        self._in_turn(partial(super().want_luminosity, luminosity))

    def established(self) -> None:
        self._due = ()

    def reported(self) -> None:
        self._due = self._due[1:]
        if self._due:
            self._due[0]()

    def _in_turn(self, command: Callable[[], object]) -> None:
        self._due = (*self._due, command) if self.may_command() else ()
        if len(self._due) < 2:
            command()


AWAITS_REPORTS = variation(
    "il-awaits-reports",
    configuration=INTERLOCKING,
    along=[_AwaitedReports],
    decides=["il-first-commands", "il-repeats"],
)(_AwaitsReports)


@_variation("drops-misaddressed", decides="misaddressed")
class DropsMisaddressed(Receiver):
    """Drops a telegram with an unknown sender or receiver, as not being part of any connection."""

    def misaddressed(self, telegram: sci.SciTelegram) -> None:
        """Does nothing."""


@_variation("drops-unknown-aspects")
class DropsUnknownAspects(Receiver):
    """Drops the report of an aspect that the signal does not have: S_SCI_LS_Receive has no transition for it."""

    def unknown_aspect(self) -> None:
        """Does nothing."""


@_variation("other-error-classes", decides="misaddressed")
class OtherErrorClasses(Receiver):
    """Takes a wrong address for a content error, and a command from the signal for a protocol error."""

    def misaddressed(self, telegram: sci.SciTelegram) -> None:
        self.error(Event.CONTENT_ERROR)

    def wrong_direction(self, telegram: sci.SciTelegram) -> None:
        self.error(Event.PROTOCOL_ERROR)


@_variation("refuses-available-when-asking")
class RefusesAvailableWhenAsking(Receiver):
    """Takes Msg_PDI_Available for a protocol error even while it waits for the answer to its version check."""

    def may_cross_the_version_check(self, telegram: sci.SciTelegram) -> bool:
        return False


@_variation("checks-matching-version")
class ChecksMatchingVersion(Primary):
    """Takes a "match" that names another version than it asked for as a content error."""

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        contradicts = answer.result is sci.VersionResult.MATCH and answer.pdi_version != self.versions[0]
        return Event.CONTENT_ERROR if contradicts else super().outcome(answer)


@_variation("no-rasta-when-shut-out", decides="use-of-rasta")
class NoRastaWhenShutOut(Computer):
    """Keeps no safe connection while all its signals are disabled or locked out."""

    def wants_safe_connection(self) -> bool:
        shut_out = (State.DISCONNECTED, State.DISCONNECTED_NO_SCP, State.IMPERMISSIBLE, State.IMPERMISSIBLE_NO_SCP)
        return any(each.primary.state not in shut_out for each in self.partners) and super().wants_safe_connection()


@_variation("seeks-rasta-on-request", decides="use-of-rasta")
class SeeksRastaOnRequest(Computer):
    """Seeks a safe connection only in REQUESTED_NO_SCP (Eu.Gen-SCI.348), and keeps one that it has."""

    def wants_safe_connection(self) -> bool:
        requested = any(partner.primary.state is State.REQUESTED_NO_SCP for partner in self.partners)
        return (requested or self.connection.link.is_up) and super().wants_safe_connection()


@_variation("ends-rasta-after-error", needs=[_one_signal])
class EndsRastaAfterError(Primary):
    """Ends the safe connection after it has closed for an error."""

    def take(self, transition: Transition) -> None:
        super().take(transition)
        if transition.sends and self.state is State.IMPERMISSIBLE:
            self.partner.computer.end_safe_connection()


@_variation("ends-rasta-at-timeout", needs=[_one_signal])
class EndsRastaAtTimeout(Primary):
    """Closes at the timeout, and then ends the safe connection and starts again on a new one (Eu.Gen-SCI.438)."""

    def take(self, transition: Transition) -> None:
        if transition is TRANSITIONS[364]:
            self.partner.sender.generic(sci.CdClosePdi, sci.CloseReason.TIMEOUT)
            self.partner.computer.end_safe_connection()
        else:
            super().take(transition)


@_variation("forgets-reports")
class ForgetsReports(Reports):
    """Believes nothing of a signal once the connection has ended."""

    def connection_ended(self) -> None:
        self.aspect, self.dark, self.luminosity = None, False, None


@_variation("hears-reports-without-connection")
class HearsReportsWithoutConnection(Receiver):
    """Passes valid reports on while no connection is active: S_SCI_LS_Receive has no guard against it."""

    def takes_reports(self) -> bool:
        return self.partner.primary.state not in ACTIVE or super().takes_reports()


@_variation("keeps-matching-version", VERSIONS, needs=[_other_versions])
class KeepsMatchingVersion(Primary):
    """Asks first for the version that last matched, and then for the others in their order."""

    _matched: int | None = None

    def enter(self, state: State) -> None:
        if state is State.WAITING_FOR_INITIALISATION:
            self._matched = self.versions[0]
        super().enter(state)

    def versions_to_try(self) -> list[int]:
        return sorted(super().versions_to_try(), key=lambda version: version != self._matched)
