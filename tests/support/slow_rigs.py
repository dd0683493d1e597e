"""The Modbus rig, and a person's hands, around the reference device on the simulated clock."""

import asyncio
from contextlib import closing, contextmanager

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rigs.local import LocalRig
from eulynx_fixtures.timekeeping import SimulatedTime, now
from eulynx_model.errors import BenchError
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.profiles import reference_profile
from eulynx_transport.memory import MemoryNetwork
from support.modbus_bench import WiredModule
from support.rigs import rig_of


class _Wire:
    """Stands in for the network between the rig and its module."""

    def __init__(self, module):
        self._module = module

    async def read(self, table, addresses):
        await asyncio.sleep(0.002)
        if table == "coils":
            return {address: self._module.coils[address] for address in addresses}
        words = self._module.registers()
        lit = self._module.sense()[0]
        return {address: address in lit if table == "discrete_inputs" else words[address] for address in addresses}

    async def write(self, coils):
        for address, value in coils.items():
            await asyncio.sleep(0.002)
            self._module.switch(address, value)

    def error(self, problem):
        return BenchError(problem)

    def close(self):
        pass


def modbus(device, configuration, kind=WiredModule):
    module = kind(device)
    module.address = "127.0.0.1:0"
    rig = rig_of(module.settings() | {"flash_phase_s": [0.25, 0.7]}, configuration)
    rig._module = _Wire(module)
    return rig


class SlowHands(LocalRig):
    """The switch is thrown some seconds after the request, and confirmed some seconds after that."""

    def __init__(self, device, configuration):
        super().__init__(device.rig)

    async def act(self, request):
        asked = now()
        await asyncio.sleep(3)
        await super().act(request)
        await asyncio.sleep(2)
        return asked, now()


@contextmanager
def bench_with(make_rig, configuration, deviations=()):
    profile, network = reference_profile(configuration), MemoryNetwork()

    async def start():
        device = ReferenceDevice(profile, deviations, network=network)
        await device.start()
        return device, make_rig(device, configuration)

    with closing(SimulatedTime()) as clock:
        device, rig = clock.call(start())
        try:
            with Bench(profile, clock, [rig], network=network) as bench:
                yield bench
        finally:
            clock.call(device.stop())
