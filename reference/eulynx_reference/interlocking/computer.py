"""What the interlocking's connections to its signals share: booting, the inputs and the safe connection."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from eulynx_model.profile import Profile
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.cycle import CyclicSequencer
from eulynx_reference.interlocking.partner import Partner
from eulynx_reference.interlocking.transitions import Event
from eulynx_reference.parts import Parts
from eulynx_reference.scheduling import DelayLine, Sequencer, Step, Timer
from eulynx_reference.timing import Timing

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork

_SENDER = slice(3, 23)
_LISTENING_PAUSE_S = 0.05


class Computer:
    def __init__(
        self,
        profile: Profile,
        parts: Parts,
        network: "MemoryNetwork | None",
        boot_s: float | None,
        cycle_s: float | None,
    ) -> None:
        self.profile = profile
        self.parts = parts
        self.timing = parts.of(Timing)(profile, boot_s)
        self.timing.fit(cycle_s)
        self.sequencer = CyclicSequencer(self.timing.cycle_s) if self.timing.cycle_s else Sequencer()
        self.inputs = DelayLine(self.sequencer)
        self.watchers: list[Step] = []
        self.partners = [parts.of(Partner)(self, identity) for identity in (profile.sci, *profile.neighbours)]
        self.connection: SafeConnectionEnd = parts.of(SafeConnectionEnd)(self, network)
        self._online = False
        self._pause: Timer | None = None

    def power_on(self) -> None:
        """Boots for the first time, with the connections enabled as an operator would have left them."""
        self._stay_offline(self.timing.boot_s)
        self.tell_all(Event.ENABLE)

    def shut_down(self) -> None:
        self.inputs.clear()
        self._go_offline()
        for partner in self.partners:
            partner.primary.halt()

    def reset(self) -> None:
        self.shut_down()
        for partner in self.partners:
            partner.initialise()
        self.changed()
        self._stay_offline(self.timing.boot_s, self.restarted)

    def restarted(self) -> None:
        if self.profile.interlocking_settings.starts_enabled:
            self.tell_all(Event.ENABLE)

    def end_safe_connection(self) -> None:
        """Disconnects, and then listens again soon, or dials again in the span of Eu.SCI.44."""
        rasta = self.profile.rasta
        self._stay_offline(1.05 * rasta.t_max_ms / 1000 if rasta.interlocking_is_client else _LISTENING_PAUSE_S)

    def update_connection(self) -> None:
        if self._online and self.wants_safe_connection():
            self.connection.open()
        else:
            self.connection.close()

    def wants_safe_connection(self) -> bool:
        return True  # Eu.SCI.44

    def reaction_s(self) -> float:
        """Returns how long an input waits before it is acted on."""
        return 0

    def take_input(self, step: Callable[..., object], *arguments: object) -> None:
        self.inputs.add(self.reaction_s(), step, *arguments)

    def scp_established(self) -> None:
        self.take_input(self.tell_all, Event.SCP_ESTABLISHED)

    def scp_terminated(self) -> None:
        self.inputs.flush()  # nothing that belongs to this safe connection may be answered on the next
        self.tell_all(Event.SCP_TERMINATED)

    def tell_all(self, event: Event) -> None:
        for partner in self.partners:
            partner.primary.handle(event)

    def operate(self, partner: Partner, event: Event) -> None:
        partner.primary.handle(event)

    def receive(self, message: bytes) -> None:
        for partner in self.senders(message):
            self.take_input(partner.receiver.receive, message)

    def senders(self, message: bytes) -> list[Partner]:
        """Returns the signals that a telegram is from. One that names none could be from any: an error of all."""
        name = message[_SENDER].decode("latin-1").rstrip("_")
        named = [each for each in self.partners if name in (each.identity.technical_id, each.identity.operational_id)]
        return named or self.partners

    def changed(self) -> None:
        self.sequencer.when_settled(self.update_connection)
        for watcher in self.watchers:
            self.sequencer.when_written(watcher)

    def _go_offline(self) -> None:
        if self._pause:
            self._pause.cancel()
        self._online = False
        self.update_connection()

    def _stay_offline(self, seconds: float, then: Step = lambda: None) -> None:
        def go_online() -> None:
            self._online = True
            then()
            self.update_connection()

        self._go_offline()
        self._pause = self.sequencer.after(seconds, go_online)
