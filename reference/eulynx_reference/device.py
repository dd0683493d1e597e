"""The reference device: a light-signal controller, its signals, and the rig around them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from eulynx_model.profile import Profile
from eulynx_reference.behaviour import BehaviourFactory
from eulynx_reference.controller import Controller
from eulynx_reference.deviation import parts_of
from eulynx_reference.interlocking.device import ReferenceInterlocking
from eulynx_reference.maintenance import Maintenance
from eulynx_reference.parts import Parts
from eulynx_reference.rig import ReferenceRig, default_mark_interval_s

if TYPE_CHECKING:
    from eulynx_transport.memory import MemoryNetwork


class ReferenceDevice:
    """Simulates a light-signal controller and its rig.

    Runs on the event loop that starts it, and takes all time from that loop.

    `deviations` names faults and legal variations; an unknown name raises UsageError. With a `network`, RaSTA runs in
    memory. `behaviour` stands in for the Light Signal logic of the main signal, and `parts` for others.

    With `cycle_s`, from 0.02 to 0.1, it runs as one cyclic task. A cycle that would break a limit of the profile raises
    UsageError.
    """

    def __init__(
        self,
        profile: Profile,
        deviations: Sequence[str] = (),
        *,
        network: "MemoryNetwork | None" = None,
        boot_s: float | None = None,
        cycle_s: float | None = None,
        behaviour: BehaviourFactory | None = None,
        mark_interval_s: float | None = None,
        parts: Sequence[type] = (),
    ) -> None:
        self.profile = profile
        self._parts = Parts([*parts, *parts_of(deviations, profile.kind)])
        self._controller = self._parts.of(Controller)(profile, self._parts, network, boot_s, behaviour, cycle_s)
        self._maintenance: Maintenance | None = None
        self._simulated = network is not None
        self.rig = ReferenceRig(self._controller, mark_interval_s or default_mark_interval_s(self._simulated))

    @property
    def cycle_s(self) -> float | None:
        """Returns the period of its task, whether it was given or the variation `cyclic` chose it."""
        return self._controller.timing.cycle_s or None

    async def start(self) -> None:
        """Takes the sockets and powers on. It returns while the device is still booting."""
        controller = self._controller
        await controller.connection.link.start()
        if self.profile.smi:
            from eulynx_reference.smi import make_maintenance

            self._maintenance = make_maintenance(self.profile, controller.elements, self._parts, self._simulated)
            await self._maintenance.start()
        controller.sequencer.interrupt(controller.power_on)

    async def stop(self) -> None:
        controller = self._controller
        self.rig.close()
        controller.sequencer.interrupt(controller.shut_down)
        if self._maintenance:
            await self._maintenance.stop()
        await controller.connection.link.stop()
        controller.sequencer.stop()


def make_device(
    profile: Profile, deviations: Sequence[str] = (), **options: Any
) -> ReferenceDevice | ReferenceInterlocking:
    """Returns the reference device of the profile's kind. The options are those of `ReferenceDevice`."""
    return (ReferenceInterlocking if profile.is_interlocking else ReferenceDevice)(profile, deviations, **options)
