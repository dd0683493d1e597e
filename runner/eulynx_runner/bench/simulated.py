"""A bench and the reference device in one process, on the simulated clock. It never yields evidence about a device."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rigs.imperfect import ImperfectLocalRig, ImperfectRig, RigFlaws
from eulynx_fixtures.rigs.local import LocalRig
from eulynx_fixtures.timekeeping import SimulatedTime
from eulynx_model.collector import collecting_seldom
from eulynx_model.profile import Profile
from eulynx_reference.device import ReferenceDevice, make_device
from eulynx_reference.interlocking.device import ReferenceInterlocking
from eulynx_reference.profiles import reference_profile
from eulynx_transport.impairment import Decider, NetworkConditions
from eulynx_transport.memory import MemoryNetwork


@contextmanager
def simulated_bench(
    configuration: str | Profile,
    deviations: Sequence[str] = (),
    *,
    with_rig: bool = True,
    conditions: NetworkConditions | None = None,
    decide: Decider | None = None,
    rig_flaws: RigFlaws | None = None,
    **device_options: Any,
) -> Iterator[Bench]:
    """Opens a bench that faces the reference device in memory.

    `conditions` and `decide` are those of `MemoryNetwork`, and `device_options` those of `ReferenceDevice`.

    The same arguments and the same steps give the same trace.
    """
    profile = reference_profile(configuration) if isinstance(configuration, str) else configuration
    network = MemoryNetwork(conditions=conditions, decide=decide)

    async def start() -> ReferenceDevice | ReferenceInterlocking:
        device = make_device(profile, deviations, network=network, **device_options)
        await device.start()
        return device

    with collecting_seldom(), closing(SimulatedTime()) as clock:
        device = clock.call(start())
        try:
            rig = ImperfectLocalRig(ImperfectRig(device.rig, rig_flaws)) if rig_flaws else LocalRig(device.rig)
            with Bench(profile, clock, [rig] if with_rig else [], network=network) as bench:
                yield bench
        finally:
            clock.call(device.stop())
