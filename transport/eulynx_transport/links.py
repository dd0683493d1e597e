"""Makes the safe connection that a profile asks for."""

from eulynx_model.profile.rasta import Rasta
from eulynx_transport.carrier import Carrier, routes_of
from eulynx_transport.link import Link, LinkListener, Side
from eulynx_transport.memory import MemoryCarrier, MemoryNetwork
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.parameters import Parameters
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.reassembly import Reassembler
from eulynx_transport.stream import StreamCarrier
from eulynx_transport.udp import UdpCarrier


def make_link(settings: Rasta, side: Side, listener: LinkListener, network: MemoryNetwork | None = None) -> Link:
    """Makes one end of the safe connection.

    `settings` are written from the interlocking's view, but their `tls` names the files of `side`. With a `network`, it
    is RaSTA in memory, whatever the transport.
    """
    if settings.transport == "grpc" and network is None:
        from eulynx_transport.grpc_bridge import GrpcLink

        return GrpcLink(settings, side, listener)
    return make_rasta_link(settings, side, listener, network)


def make_rasta_link(
    settings: Rasta,
    side: Side,
    listener: LinkListener,
    network: MemoryNetwork | None = None,
    *,
    safety: type[SafetyLayer] = SafetyLayer,
    redundancy: type[RedundancyLayer] = RedundancyLayer,
    endpoint: type[Endpoint] = Endpoint,
    reassembler: type[Reassembler] = Reassembler,
    link: type[RastaLink] = RastaLink,
) -> RastaLink:
    """Makes a `RastaLink` as `make_link` does, for those who disturb it or replace one of its cores by a subclass."""
    parameters = Parameters.of(settings, side)
    routes = routes_of(settings, side)
    safety_layer = safety(parameters)
    carrier: Carrier
    if network is not None:
        carrier = MemoryCarrier(routes, side, network, reassembler if settings.transport in ("tls", "tcp") else None)
        safety_layer.random = network.random_for(side)
    elif settings.transport == "udp":
        carrier = UdpCarrier(routes, any_source_port=settings.any_source_port)
    elif settings.transport == "grpc":
        raise ValueError("the gRPC bridge carries no RaSTA")
    else:
        tls = settings.tls if settings.transport == "tls" else None
        carrier = StreamCarrier(routes, parameters.is_client, tls, reassembler)
    made = link(endpoint(safety_layer, redundancy(parameters)), carrier, listener)
    # As the server we leave it to the device: its new connection replaces the old, and its redialling is being timed.
    made.drops_dead_connections = side == "interlocking" and parameters.is_client
    return made
