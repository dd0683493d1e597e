"""The maintenance side of a whole controller: one machine for each signal, and one front before them all."""

import asyncio
from collections.abc import Sequence
from typing import Protocol

from eulynx_model.profile import Profile
from eulynx_reference.maintenance import MaintainedSignal
from eulynx_reference.parts import Parts
from eulynx_reference.smi.installer import Installer
from eulynx_reference.smi.machine import SmiMachine


class Front(Protocol):
    """What brings an MDM's stimuli to the machines, and shows it their variables."""

    async def close(self) -> None: ...


class MaintenanceController:
    def __init__(self, profile: Profile, signals: Sequence[MaintainedSignal], parts: Parts) -> None:
        self.profile, self.signals, self.parts = profile, signals, parts
        self.machines: list[SmiMachine] = []
        self._front: Front | None = None

    async def start(self) -> None:
        schedule = asyncio.get_running_loop().call_later
        for signal in self.signals:
            machine = self.parts.of(SmiMachine)(self.profile, signal, self.parts.of(Installer)(signal), schedule)
            signal.attach(machine)
            self.machines.append(machine)
        self._front = await self.open_front()

    async def stop(self) -> None:
        if self._front:
            await self._front.close()

    async def open_front(self) -> Front | None:
        from eulynx_reference.smi.opcua_front import OpcUaFront

        return await OpcUaFront.open(self.profile, self.machines, self.parts)


class Unreachable(MaintenanceController):
    """Runs the machines with no server, for simulations, which have no sockets."""

    async def open_front(self) -> None:
        return None
