"""The reference interlocking and the rig around it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from eulynx_model.profile import Profile
from eulynx_reference.deviation import parts_of
from eulynx_reference.interlocking.computer import Computer
from eulynx_reference.interlocking.rig import InterlockingRig
from eulynx_reference.parts import Parts
from eulynx_reference.rig import default_mark_interval_s

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork


class ReferenceInterlocking:
    """Simulates an interlocking and its rig. Its arguments and methods are those of `ReferenceDevice`."""

    def __init__(
        self,
        profile: Profile,
        deviations: Sequence[str] = (),
        *,
        network: "MemoryNetwork | None" = None,
        boot_s: float | None = None,
        cycle_s: float | None = None,
        mark_interval_s: float | None = None,
        parts: Sequence[type] = (),
    ) -> None:
        self.profile = profile
        all_parts = Parts([*parts, *parts_of(deviations, "interlocking")])
        self._computer = all_parts.of(Computer)(profile, all_parts, network, boot_s, cycle_s)
        self.rig = InterlockingRig(self._computer, mark_interval_s or default_mark_interval_s(network is not None))

    @property
    def cycle_s(self) -> float | None:
        return self._computer.timing.cycle_s or None

    async def start(self) -> None:
        await self._computer.connection.link.start()
        self._computer.sequencer.interrupt(self._computer.power_on)

    async def stop(self) -> None:
        computer = self._computer
        self.rig.close()
        computer.sequencer.interrupt(computer.shut_down)
        await computer.connection.link.stop()
        computer.sequencer.stop()
