"""The controller's one safe connection. A deviation of RaSTA replaces one of its cores."""

from typing import TYPE_CHECKING

from eulynx_reference.cycle import CyclicEndpoint, CyclicSequencer, PolledCarrier
from eulynx_reference.timing import Timed
from eulynx_reference.wiring import ToController
from eulynx_transport.link import Link, LinkLoss, Stamp, WireFrame
from eulynx_transport.links import make_link, make_rasta_link
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.reassembly import Reassembler

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork


class SafeConnectionEnd:
    def __init__(self, controller: ToController, network: "MemoryNetwork | None") -> None:
        self.controller = controller
        self.offered = False
        self.link = self.make_link(network)

    def make_link(self, network: "MemoryNetwork | None") -> Link:
        settings, parts, sequencer = (
            self.controller.profile.bench_rasta,
            self.controller.parts,
            self.controller.sequencer,
        )
        if settings.transport == "grpc":
            return make_link(settings, "device", self, network)
        part = (parts.followed_by(CyclicEndpoint) if isinstance(sequencer, CyclicSequencer) else parts).of
        link = make_rasta_link(
            settings,
            "device",
            self,
            network,
            safety=part(SafetyLayer),
            redundancy=part(RedundancyLayer),
            endpoint=part(Endpoint),
            reassembler=part(Reassembler),
            link=part(RastaLink),
        )
        for core in (link.safety, link.redundancy, link.endpoint):
            if isinstance(core, Timed):
                core.timing = self.controller.timing
        if isinstance(sequencer, CyclicSequencer) and isinstance(link.endpoint, CyclicEndpoint):
            link.endpoint.sequencer = sequencer
            link.carrier = PolledCarrier(link.carrier, sequencer)
        return link

    def open(self) -> None:
        if not self.offered:
            self.offered = True
            self.link.open()

    def close(self) -> None:
        if self.offered:
            self.offered = False
            self.link.close()
            self._fall_silent()
            self.controller.sequencer.post(self.controller.scp_terminated)

    def abandon(self) -> None:
        self.offered = False
        self.link.abandon()
        self._fall_silent()
        self.controller.sequencer.post(self.controller.scp_terminated)

    def _fall_silent(self) -> None:
        """Hardware that does not run has no TCP either, whereas our computer would go on answering for it."""
        if isinstance(self.link, RastaLink):
            self.link.carrier.fall_silent()

    def send(self, message: bytes) -> None:
        if self.offered and self.link.is_up:
            self.link.send(message)

    def link_up(self, at: Stamp) -> None:
        self.controller.sequencer.post(self.controller.scp_established)

    def link_down(self, at: Stamp, loss: LinkLoss) -> None:
        self.controller.sequencer.post(self.controller.scp_terminated)

    def message_received(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        self.controller.sequencer.post(self.controller.receive, message)

    def message_sent(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """Does nothing: a device keeps no trace."""

    def frame_passed(self, frame: WireFrame) -> None:
        """Does nothing: a device keeps no trace."""
