"""The reference device behind an imperfect network, on real sockets and in real time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import Channel
from eulynx_model.profile.values import split_address
from eulynx_reference.free_ports import PortBlock
from eulynx_runner.bench.real import reference_device
from eulynx_transport.impairment import Decider, NetworkConditions
from eulynx_transport.relay import Relay
from eulynx_transport.system import START_METHOD


class RelayedDevice(NamedTuple):
    profile: Profile
    """For the bench."""
    relay: Relay[Profile]


@contextmanager
def relayed_device(
    configuration: str | Profile,
    deviations: Sequence[str] = (),
    *,
    conditions: NetworkConditions,
    decide: Decider | None = None,
    method: str = START_METHOD,
) -> Iterator[RelayedDevice]:
    """Starts the reference device behind a relay, for a configuration on UDP.

    Only RaSTA is relayed: the rig and OPC UA are not.
    """
    with (
        reference_device(configuration, deviations, method=method) as direct,
        PortBlock(split_address(direct.rasta.channels[0].local)[0]) as ports,
    ):
        channels = [Channel(local=ports.address(), remote=ports.address()) for _ in direct.rasta.channels]
        relay = Relay(direct, conditions, decide, bench_channels=channels, method=method)
        with relay as profile:
            yield RelayedDevice(profile, relay)
