"""Faults of the interlocking in starting up, in versions and checksums, and in Con_tmax_PDI_Connection."""

from eulynx_codecs import sci
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.deviations.interlocking_terms import DIALLING, TWO, VERSIONS, il_fault, primary
from eulynx_reference.deviations.terms import generic_requirements, ls_requirements
from eulynx_reference.interlocking.computer import Computer
from eulynx_reference.interlocking.primary import Primary
from eulynx_reference.interlocking.transitions import ESTABLISHING, START, TRANSITIONS, Event, Transition

_TIMER = primary(438, 364)


@il_fault("enabled-after-restart", primary(346))
class EnabledAfterRestart(Computer):
    """Enables its connections by itself after a restart, which its profile does not declare."""

    def restarted(self) -> None:
        self.tell_all(Event.ENABLE)


@il_fault("never-redials", [*primary(348), "Eu.SCI.44"], DIALLING)
class NeverRedials(Computer):
    """Does not ask for RaSTA again after losing it, until it restarts."""

    _lost = False

    def scp_terminated(self) -> None:
        self._lost = True
        super().scp_terminated()

    def restarted(self) -> None:
        self._lost = False
        super().restarted()

    def wants_safe_connection(self) -> bool:
        return not self._lost and super().wants_safe_connection()


# Versions and checksums


@il_fault("no-version-check", primary(366, 386))
class NoVersionCheck(Primary):
    """Waits for the answer to a version check that it has not sent."""

    def ask_for_version(self) -> None:
        """Sends nothing."""


@il_fault("resumes-without-version-check", primary(386, 366, 353, 339, 331, 349))
class ResumesWithoutVersionCheck(Primary):
    """Checks the version only until it has once been established, and later asks for the status straight away."""

    _known = False

    def enter(self, state: State) -> None:
        self._known |= state is State.ESTABLISHED
        super().enter(state)

    def ask_for_version(self) -> None:
        if self._known:
            self.take(TRANSITIONS[375])
        else:
            super().ask_for_version()


@il_fault("asks-for-old-version", [*generic_requirements(76), *ls_requirements(385), *primary(366)])
class AsksForOldVersion(Primary):
    """Names another PDI version than it is configured with."""

    def ask_for_version(self) -> None:
        self.partner.sender.generic(sci.CdPdiVersionCheck, self.versions[0] - 1 or 2)


@il_fault("ignores-version-result", primary(369, 358, 359, 383))
class IgnoresVersionResult(Primary):
    """Asks for the status although the versions do not match."""

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        return super().outcome(answer) if answer.result is sci.VersionResult.MATCH else Event.CHECKSUM_EQUAL


@il_fault("takes-match-for-mismatch", primary(368, 375, 383))
class TakesMatchForMismatch(Primary):
    """Reads the result 0x02 as "versions do not match"."""

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        return Event.VERSION_REFUSED if self.versions[1:] else Event.LAST_VERSION_REFUSED


@il_fault("keeps-first-answer", primary(383, 374, 369, 358))
class KeepsFirstAnswer(Primary):
    """Once version and checksum have been right, judges that answer again in place of each new one."""

    _was_right = False

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        self._was_right |= super().outcome(answer) is Event.CHECKSUM_EQUAL
        return Event.CHECKSUM_EQUAL if self._was_right else super().outcome(answer)


@il_fault("tries-one-version", primary(359, 358), VERSIONS)
class TriesOneVersion(Primary):
    """Releases the signal although another version is left."""

    def versions_to_try(self) -> list[int]:
        return super().versions_to_try()[:1]


@il_fault("asks-for-same-version", primary(397, 366, 359, 358), VERSIONS)
class AsksForSameVersion(Primary):
    """Closes for another version, and then asks for the same one."""

    def change_version(self) -> None:
        self.handle(Event.OTHER_VERSION_AVAILABLE)


@il_fault("never-out-of-versions", primary(358, 359))
class NeverOutOfVersions(Primary):
    """Closes for another version when none is left, and asks for the last again."""

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        event = super().outcome(answer)
        return Event.VERSION_REFUSED if event is Event.LAST_VERSION_REFUSED else event


@il_fault("ignores-checksum", primary(374))
class IgnoresChecksum(Primary):
    """Takes any checksum."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return True


@il_fault("checks-start-of-checksum", primary(374))
class ChecksStartOfChecksum(Primary):
    """Compares only the first four bytes of the checksum."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return checksum[:4] == self.partner.identity.checksum[:4]


@il_fault("takes-short-checksum", primary(374))
class TakesShortChecksum(Primary):
    """Compares only as many bytes as the signal sent, so an empty checksum fits."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return self.partner.identity.checksum.startswith(checksum)


@il_fault("takes-long-checksum", primary(374))
class TakesLongChecksum(Primary):
    """Compares only as many bytes as it is configured with."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return checksum.startswith(self.partner.identity.checksum)


@il_fault("one-checksum-for-all", primary(375, 374), TWO)
class OneChecksumForAll(Primary):
    """Expects the first signal's checksum of every signal."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return checksum == self.partner.profile.sci.checksum


# Con_tmax_PDI_Connection


@il_fault("no-timer", _TIMER)
class NoTimer(Primary):
    """Waits for ever for a connection to be established."""

    def start_timer(self) -> None:
        """Starts nothing."""


@il_fault("early-timeout", _TIMER, about_time=True)
class EarlyTimeout(Primary):
    """Times out after two thirds of Con_tmax_PDI_Connection."""

    def timeout_s(self) -> float:
        return super().timeout_s() * 2 / 3


@il_fault("late-timeout", _TIMER, about_time=True)
class LateTimeout(Primary):
    """Times out later than its declared tolerance allows."""

    def timeout_s(self) -> float:
        limits = self.partner.profile.limits
        return super().timeout_s() + 2 * limits.timer_tolerance_s + 4 * limits.transport_s


@il_fault("times-out-once", _TIMER)
class TimesOutOnce(Primary):
    """Does not start its timer again after a timeout."""

    def take(self, transition: Transition) -> None:
        super().take(transition)
        if transition.event is Event.TIMEOUT:
            self.stop_timer()


@il_fault("one-timer-for-all-versions", primary(438, 364, 397), VERSIONS, about_time=True)
class OneTimerForAllVersions(Primary):
    """Does not start its timer again for another version."""

    _changing = False

    def change_version(self) -> None:
        self._changing = True
        super().change_version()
        self._changing = False

    def start_timer(self) -> None:
        if not self._changing:
            super().start_timer()


@il_fault("timer-for-each-step", _TIMER, about_time=True)
class TimerForEachStep(Primary):
    """Starts its timer again with each step of establishing."""

    def enter(self, state: State) -> None:
        super().enter(state)
        if state in ESTABLISHING:
            self.start_timer()


@il_fault("times-only-version-check", _TIMER)
class TimesOnlyVersionCheck(Primary):
    """Stops its timer when the version check is answered."""

    def enter(self, state: State) -> None:
        super().enter(state)
        if state is not START:
            self.stop_timer()


class _TimerRunsOn(Primary):
    STATE: State

    def stop_timer(self) -> None:
        if self.state is not self.STATE:
            super().stop_timer()

    def transition(self, event: Event) -> Transition | None:
        return TRANSITIONS[364] if event is Event.TIMEOUT and self.state is self.STATE else super().transition(event)


@il_fault("times-out-when-established", primary(364, 438, 377))
class TimesOutWhenEstablished(_TimerRunsOn):
    """Does not stop its timer when the connection is established."""

    STATE = State.ESTABLISHED


@il_fault("times-out-when-suspended", primary(364, 438, 353, 387, 358, 374, 394))
class TimesOutWhenSuspended(_TimerRunsOn):
    """Does not stop its timer when establishing is suspended."""

    STATE = State.SUSPENDED


@il_fault("times-out-when-locked", primary(364, 438, 339, 388, 389, 390, 391, 392, 393))
class TimesOutWhenLocked(_TimerRunsOn):
    """Does not stop its timer when an error ends establishing, so the timeout ends the lock-out."""

    STATE = State.IMPERMISSIBLE
