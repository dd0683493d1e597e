"""S_SCI_EfeS_Prim: the interlocking's side of the PDI connection to one signal (Eu.Doc.119)."""

from functools import partial
from typing import TYPE_CHECKING

from eulynx_codecs import sci
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.interlocking.transitions import ACTIVE, ESTABLISHING, START, TRANSITIONS, Event, Transition
from eulynx_reference.scheduling import Timer

if TYPE_CHECKING:
    from eulynx_reference.interlocking.partner import Partner

VERSION_CHANGE_S = 0.02
"""How long it takes to load another PDI version."""


class Primary:
    def __init__(self, partner: "Partner") -> None:
        self.partner = partner
        self.state = State.DISCONNECTED_NO_SCP  # Eu.Gen-SCI.346
        self.versions = self.versions_to_try()
        """The version in use, and those that are left."""
        self.timer: Timer | None = None
        self._version_change: Timer | None = None

    @property
    def shown_state(self) -> State:
        """Returns d50out_PDI_Connection_State."""
        return self.state

    def handle(self, event: Event) -> bool:
        """Takes the transition for this event. Returns whether the state has one."""
        transition = self.transition(event)
        if transition:
            self.take(transition)
        return transition is not None

    def transition(self, event: Event) -> Transition | None:
        return next((row for row in TRANSITIONS.values() if row.event is event and self.state in row.sources), None)

    def take(self, transition: Transition) -> None:
        if isinstance(transition.sends, sci.CloseReason):
            self.partner.sender.generic(sci.CdClosePdi, transition.sends)
        elif transition.sends:
            self.partner.sender.generic(transition.sends)
        self.enter(transition.target)

    def enter(self, state: State) -> None:
        previous, self.state = self.state, state
        if self._version_change:
            self._version_change.cancel()
        if state not in ESTABLISHING:
            self.stop_timer()
        if state is START:
            if previous not in ACTIVE:
                self.versions = self.versions_to_try()
            self.start_timer()
            self.ask_for_version()
        elif state is State.OTHER_VERSION_REQUIRED:
            self._version_change = self.partner.sequencer.after(VERSION_CHANGE_S, self.change_version)
        elif state is State.ESTABLISHED:
            self.partner.commands.established()
        if previous is State.ESTABLISHED:
            self.partner.reports.connection_ended()
        self.partner.changed()

    def halt(self) -> None:
        """Gives up its timers, because the interlocking restarts or stops."""
        for timer in (self.timer, self._version_change):
            if timer:
                timer.cancel()

    def versions_to_try(self) -> list[int]:
        profile = self.partner.profile
        return [profile.sci.pdi_version, *profile.interlocking_settings.other_versions]

    def ask_for_version(self) -> None:
        self.partner.sender.generic(sci.CdPdiVersionCheck, self.versions[0])

    def change_version(self) -> None:
        self.versions = self.versions[1:] or self.versions
        self.handle(Event.OTHER_VERSION_AVAILABLE)

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        """Follows the junctions (Eu.Gen-SCI.383, 368, 369)."""
        if answer.result is sci.VersionResult.MATCH:
            return Event.CHECKSUM_EQUAL if self.checksum_fits(answer.checksum) else Event.CHECKSUM_UNEQUAL
        return Event.VERSION_REFUSED if self.versions[1:] else Event.LAST_VERSION_REFUSED

    def checksum_fits(self, checksum: bytes) -> bool:
        return checksum == self.partner.identity.checksum

    def timeout_s(self) -> float:
        return self.partner.profile.timers.pdi_connection_s

    def start_timer(self) -> None:
        if self.timer:
            self.timer.cancel()
        self.timer = self.partner.sequencer.after(self.timeout_s(), partial(self.handle, Event.TIMEOUT))

    def stop_timer(self) -> None:
        if self.timer:
            self.timer.cancel()
        self.timer = None
