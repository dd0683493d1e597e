"""All that the interlocking holds for one signal."""

from typing import TYPE_CHECKING

from eulynx_model.profile.identity import Subsystem
from eulynx_model.rig import Belief
from eulynx_reference.interlocking.commands import Commands
from eulynx_reference.interlocking.primary import Primary
from eulynx_reference.interlocking.receiver import Receiver
from eulynx_reference.interlocking.reports import Reports
from eulynx_reference.interlocking.sender import Sender

if TYPE_CHECKING:
    from eulynx_reference.interlocking.computer import Computer


class Partner:
    def __init__(self, computer: "Computer", identity: Subsystem) -> None:
        self.computer = computer
        self.identity = identity
        self.profile = computer.profile
        self.sequencer = computer.sequencer
        self.receiver = computer.parts.of(Receiver)(self)
        self.sender = computer.parts.of(Sender)(self)
        self.initialise()

    def initialise(self) -> None:
        """Puts its three machines into their initial states."""
        part = self.computer.parts.of
        self.primary: Primary = part(Primary)(self)
        self.commands: Commands = part(Commands)(self)
        self.reports: Reports = part(Reports)(self)

    def changed(self) -> None:
        self.computer.changed()

    def belief(self) -> Belief:
        reports = self.reports
        return Belief(
            state=self.primary.shown_state, aspect=reports.aspect, dark=reports.dark, luminosity=reports.luminosity
        )
