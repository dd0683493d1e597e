"""What the signals of one device share: the supply, the reset and the safe connection (Eu.Doc.10, 6.6)."""

from typing import TYPE_CHECKING, cast

from eulynx_model.profile import Profile
from eulynx_reference.behaviour import BehaviourFactory
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.cycle import CyclicSequencer
from eulynx_reference.element import Element
from eulynx_reference.parts import Parts
from eulynx_reference.scheduling import Sequencer
from eulynx_reference.states import EssentialState
from eulynx_reference.timing import Timing
from eulynx_reference.wiring import Wiring

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork

_RECEIVER = slice(23, 43)


class Controller:
    def __init__(
        self,
        profile: Profile,
        parts: Parts,
        network: "MemoryNetwork | None",
        boot_s: float | None,
        behaviour: BehaviourFactory | None,
        cycle_s: float | None = None,
    ) -> None:
        self.profile = profile
        self.parts = parts
        self.timing = parts.of(Timing)(profile, boot_s)
        self.timing.fit(cycle_s)
        self.sequencer = CyclicSequencer(self.timing.cycle_s) if self.timing.cycle_s else Sequencer()
        self.elements = [
            parts.of(Element)(self, profile.sci, behaviour),
            *(parts.of(Element)(self, neighbour, None) for neighbour in profile.subsystems[1:]),
        ]
        self.connection: SafeConnectionEnd = parts.of(SafeConnectionEnd)(self, network)

    def power_on(self) -> None:
        for element in self.elements:
            element.essential.power_on()

    def power_off(self) -> None:
        """Cuts the supply. There is no time for a DiscReq: the interlocking learns of it from the silence."""
        self.connection.abandon()
        self.shut_down()

    def supply_sags(self) -> None:
        self.shut_down()

    def supply_surges(self) -> None:
        self.shut_down()

    def shut_down(self) -> None:
        """Powers every signal off. Enough voltage is left to send PDI_Not_Available and to disconnect."""
        for element in self.elements:
            element.essential.power_off()

    def reset(self) -> None:
        for element in self.elements:
            element.essential.reset()

    def update_connection(self) -> None:
        if any(self.can_communicate(element.essential.state) for element in self.elements):
            self.connection.open()
        else:
            self.connection.close()

    def can_communicate(self, state: EssentialState) -> bool:
        return state is not EssentialState.NO_OPERATING_VOLTAGE  # Eu.DK.536

    def scp_established(self) -> None:
        for element in self.elements:
            element.pdi.scp_established()

    def scp_terminated(self) -> None:
        for element in self.elements:
            element.pdi.scp_terminated()

    def receive(self, message: bytes) -> None:
        for element in self.addressees(message):
            element.receiver.receive(message)

    def addressees(self, message: bytes) -> list[Element]:
        """Returns the signals that a telegram is for.

        A telegram that names none of the signals could have been meant for any, so it is an error for all.
        """
        name = message[_RECEIVER].decode("latin-1").rstrip("_")
        named = [
            element
            for element in self.elements
            if name in (element.identity.technical_id, element.identity.operational_id)
        ]
        return named or self.elements


def controller_of(element: Wiring) -> Controller:
    """Returns the whole controller, for a deviation that reaches other signals or the safe connection."""
    return cast(Controller, element.controller)
