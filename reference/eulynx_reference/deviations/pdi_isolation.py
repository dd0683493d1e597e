"""Faults in what a PDI connection must not be swayed by: unknown senders, stray telegrams, time and other signals."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from eulynx_codecs.sci import CloseReason, ResetReason
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.controller import Controller, controller_of
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, ESSENTIAL_STATES, pdi_requirements, suffixed
from eulynx_reference.pdi import Pdi
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import PdiState
from eulynx_transport.link import Link
from eulynx_transport.rasta.disturbance import Passage, load_scapy
from eulynx_transport.rasta.driver import RastaLink

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork


@fault("serves-any-interlocking", breaks=["Eu.Gen.3929"])
class ServesAnyInterlocking(SafeConnectionEnd):
    """Offers its PDI connection on a safe connection from any RaSTA ID."""

    def make_link(self, network: "MemoryNetwork | None") -> Link:
        link, configured = super().make_link(network), self.controller.profile.rasta.interlocking_id
        caller = configured
        load_scapy()

        def from_anyone(passage: Passage) -> Sequence[Passage]:
            nonlocal caller
            caller = passage.coding.decode(passage.data, verify=False, strict=False)[1].sender
            return [passage if caller == configured else passage.altered(sender=configured)]

        if isinstance(link, RastaLink):
            link.incoming = lambda passage: from_anyone(passage) if passage.headers else [passage]
            link.outgoing = lambda passage: [passage if caller == configured else passage.altered(receiver=caller)]
        return link


@fault("starts-ready", breaks=pdi_requirements(557))
class StartsReady(Controller):
    """Is ready for PDI as soon as it has power, whether or not booting succeeds."""

    def power_on(self) -> None:
        super().power_on()
        for element in self.elements:
            element.pdi.ready()


@fault("stray-telegram-ends-readiness", breaks=pdi_requirements(284, 286))
class StrayTelegramEndsReadiness(Pdi):
    """Stops being ready when a telegram other than a version check comes with no connection."""

    def close(self, reason: CloseReason) -> None:
        self.not_ready() if self.state is PdiState.READY_FOR_PDI else super().close(reason)

    def release(self) -> None:
        self.not_ready() if self.state is PdiState.READY_FOR_PDI else super().release()

    def error(self, reason: ResetReason) -> None:
        self.not_ready() if self.state is PdiState.READY_FOR_PDI else super().error(reason)


@fault("suspends-on-error", breaks=pdi_requirements(276, 277, 278))
class SuspendsOnError(Pdi):
    """Answers a bad telegram with PDI_Not_Available, so that the interlocking does not lock it out."""

    def error(self, reason: ResetReason) -> None:
        if self.state.active:
            self.refuse()


@fault("gives-up-establishing", breaks=pdi_requirements(254, 265), diagrams=["PDI SD 1.2.3"])
class GivesUpEstablishing(Pdi):
    """Resets the connection if the initialisation request takes half of Con_tmax_PDI_Connection."""

    @cached_property
    def timer(self) -> DelayLine:
        return DelayLine(self.element.sequencer)

    def enter(self, state: PdiState) -> None:
        self.timer.clear()
        super().enter(state)
        if state is PdiState.READY_FOR_INITIALISATION:
            self.timer.add(self.element.profile.timers.pdi_connection_s / 2, self.untimely)


@fault("release-reaches-neighbour", breaks=[*pdi_requirements(248), CONTROL_ASPECT], configuration=suffixed("two"))
class ReleaseReachesNeighbour(Pdi):
    """Suspends the PDI connections of all its signals when one is released for maintenance."""

    def release(self) -> None:
        for element in controller_of(self.element).elements:
            Pdi.release(element.pdi)


@fault("link-loss-misses-neighbour", breaks=[*pdi_requirements(556), ESSENTIAL_STATES], configuration=suffixed("two"))
class LinkLossMissesNeighbour(Controller):
    """Tells only its first signal that the safe connection is lost, if the others are connected."""

    def scp_terminated(self) -> None:
        for element in self.elements:
            if element is self.elements[0] or not element.pdi.state.active or not self.connection.offered:
                element.pdi.scp_terminated()
