"""What the maintenance and diagnostic interfaces (SMI, SDI) and the rest of the device know of each other.

With `[smi]` in its profile, a device calls `eulynx_reference.smi.make_maintenance`, main signal first.
All calls happen on the event loop. The inputs of `MaintainedSignal` are queued behind the step that is running, so
they may be called from anywhere, from a notification too.
"""

from dataclasses import dataclass
from typing import Protocol

from eulynx_model.profile.identity import Subsystem
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import Luminosity
from eulynx_reference.states import EssentialState, PdiState


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """One signal as its controller knows it."""

    essential_state: EssentialState
    pdi_state: PdiState
    commanded_aspect: bytes | None
    """Bytes 43 to 60 of the last aspect command of this PDI connection."""
    current_aspect: bytes
    """Bytes 43 to 60 as a report would carry them now."""
    commanded_luminosity: Luminosity | None
    current_luminosity: Luminosity | None
    lit_lamps: frozenset[str]
    broken_lamps: frozenset[str]


class MaintenanceSide(Protocol):
    """F_SMI_EfeS of one signal, as the essential states see it."""

    def essential_state_changed(self, state: EssentialState) -> None:
        """Takes every change, of substates too, before `ready_for_maintenance`."""

    def ready_for_maintenance(self) -> None:
        """Takes EST_Ready_For_Maintenance. Only `data_update_finished` makes the signal ready for PDI again."""

    def data_update_stop(self) -> None:
        """Takes Data_Update_Stop, before the change of state that causes it."""

    def diagnosis_changed(self, diagnosis: Diagnosis) -> None: ...


class MaintainedSignal(Protocol):
    """One signal, as its maintenance side sees it. An input has no effect in a state that does not take it."""

    @property
    def identity(self) -> Subsystem: ...

    @property
    def configuration(self) -> Signal: ...

    @property
    def checksum(self) -> bytes:
        """Returns the PDI checksum now: `eulynx_reference.checksum.pdi_checksum` of what is installed."""

    @property
    def diagnosis(self) -> Diagnosis: ...

    def attach(self, side: MaintenanceSide) -> None: ...

    def install(self, configuration: Signal, safety_data: bytes = b"") -> None:
        """Replaces the configuration and the further safety-relevant data, at once and beyond resets."""

    def data_update_finished(self) -> None: ...

    def mdm_commanded_maintenance(self) -> None: ...

    def mdm_triggered_reset(self) -> None: ...

    def reboot_required(self) -> None: ...


class Maintenance(Protocol):
    """Starts and stops the maintenance interfaces of the whole controller."""

    async def start(self) -> None:
        """Attaches a side to each signal, before the first power-on."""

    async def stop(self) -> None:
        """Shuts down, after the last power-off."""
