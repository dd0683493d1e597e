"""A real pymodbus server, wired to the reference device as relays and lamp sensors would be.

As a program, `modbus_bench.py CONFIGURATION FOLDER COUNT [FAULT]...` serves COUNT such benches until its input ends.
"""

import asyncio
import logging
import subprocess
import sys
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from eulynx_model.profile.loading import dump_profile
from eulynx_model.profile.rasta import Channel
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.rig import Action, Observation, RigRequest, View
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.profiles import reference_profile

FLASH_PHASE_S = 0.3
LEVELS = {"day": 900, "night": 400, None: 0}
POWER_OFF, LOWER_SUPPLY, RESET, FALLBACK, BREAK_DAY, BREAK_NIGHT, FIRST_FILAMENT = range(7)
RAISE_SUPPLY, BASIC_DATA = 62, 63


class IoModule:
    """64 coils, 64 inputs and 32 registers. `on_write` hears of each coil that changes, and `sense` gives the rest.

    Its attributes give it the habits of real modules.
    """

    def __init__(self):
        self.coils = [False] * 64
        self.stuck = set()
        self.delay_s = 0
        self.lit, self.level = set(), 0
        self.words = {}
        self.written = []
        self.relay_s = 0
        """A coil reads as before until its relay has moved."""
        self.busy = 0
        """So many of the next requests are refused as busy."""
        self.absent = set()
        """Addresses of coils and inputs that it does not have."""
        self.swaps_bytes = False
        """It sends the bytes of a reply to Read Coils last first."""

    def switch(self, address, value):
        if self.coils[address] != value:
            self.coils[address] = value
            self.on_write(address)

    def drop_all(self):
        """As its watchdog does."""
        for address in range(len(self.coils)):
            self.switch(address, False)

    def registers(self):
        return [self.words.get(address, 0 if address else self.sense()[1]) for address in range(32)]

    def _on_the_wire(self, sending, pdu):
        if not sending:
            self._request = pdu
        elif pdu.function_code == 1 and self.swaps_bytes:
            bits = [*pdu.bits, *[False] * (-len(pdu.bits) % 8)]
            pdu.bits = [bit for start in reversed(range(0, len(bits), 8)) for bit in bits[start : start + 8]]
        return pdu

    def on_write(self, address):
        pass

    def sense(self):
        return self.lit, self.level

    async def start(self, port=0):
        def bits():
            return [SimData(0, values=[False] * 64, datatype=DataType.BITS)]

        def words():
            return [SimData(0, count=32, values=0, datatype=DataType.REGISTERS)]

        device = SimDevice(1, simdata=(bits(), bits(), words(), words()), action=self._accessed)
        self._server = ModbusTcpServer(device, address=("127.0.0.1", port), trace_pdu=self._on_the_wire)
        await self._server.serve_forever(background=True)
        self.port = self._server.transport.sockets[0].getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    async def stop(self):
        await self._server.shutdown()

    async def _accessed(self, function, start, address, count, registers, values):
        if self.delay_s:
            await asyncio.sleep(self.delay_s)
        if self.busy:
            self.busy -= 1
            return ExcCodes.DEVICE_BUSY
        if function in (1, 2) and self.absent.intersection(range(address, address + self._request.count)):
            return ExcCodes.ILLEGAL_ADDRESS
        if values and address not in self.stuck:
            self.written.append(address)
            if self.relay_s:
                asyncio.get_running_loop().call_later(self.relay_s, self.switch, address, bool(values[0]))
            else:
                self.switch(address, bool(values[0]))
        elif function in (1, 2):
            on = self.sense()[0] if function == 2 else [n for n, coil in enumerate(self.coils) if coil]
            registers[:4] = [sum(1 << n % 16 for n in on if n // 16 == word) for word in range(4)]
        elif function == 4:
            registers[:32] = self.registers()
        return None


class WiredModule(IoModule):
    """Each lamp has two filaments, and goes out when both are broken. Flashing lamps really go on and off."""

    def __init__(self, device):
        super().__init__()
        self._rig, self._signal = device.rig, device.profile.signal
        self._lamps = self._signal.lamps_with_national
        tables = (each.outputs for aspect in self._signal.aspects for each in (aspect, *aspect.route_rules))
        self._outputs = dict(enumerate(sorted({pair for table in tables for pair in table.items()}), len(self._lamps)))
        self._view = View()
        self._rig.subscribe(self._see)

    def settings(self):
        outputs = {channel: {} for channel in self._signal.outputs}
        for address, (channel, value) in self._outputs.items():
            outputs[channel][value] = address
        luminosity = {"registers": 0, "night": [300, 500], "day": [800, 1000]}
        return {
            "kind": "modbus",
            "address": self.address,
            "power_off": POWER_OFF,
            "lower_supply": LOWER_SUPPLY,
            "raise_supply": RAISE_SUPPLY,
            "spoil_basic_data": BASIC_DATA,
            "reset": RESET,
            "fallback": FALLBACK,
            "lamps": {
                lamp: {"input": n, "coils": [FIRST_FILAMENT + 2 * n, FIRST_FILAMENT + 2 * n + 1]}
                for n, lamp in enumerate(self._lamps)
            },
            "luminosity": luminosity | {"break_day": BREAK_DAY, "break_night": BREAK_NIGHT},
            "outputs": outputs,
            "poll_s": 0.06,  # a slow module, so that one machine can carry many
            "max_gap_s": 0.2,
            "flash_phase_s": [0.25, 0.35],
            "reset_s": 0.05,
            "independent": True,
        }

    def on_write(self, address):
        coils, target = self.coils, None
        on = coils[address]
        if address in (POWER_OFF, LOWER_SUPPLY):
            action = Action.POWER_OFF if coils[POWER_OFF] else Action.LOWER_SUPPLY if on else Action.POWER_ON
        elif address == RAISE_SUPPLY:
            action = Action.RAISE_SUPPLY if on else None if coils[POWER_OFF] or coils[LOWER_SUPPLY] else Action.POWER_ON
        elif address == BASIC_DATA:
            action = Action.SPOIL_BASIC_DATA if on else Action.RESTORE_BASIC_DATA
        elif address == RESET:
            action = Action.RESET if on else None
        elif address == FALLBACK:
            action = Action.FORCE_FALLBACK if on else Action.REMOVE_FALLBACK_CAUSE
        elif address in (BREAK_DAY, BREAK_NIGHT):
            action = Action.BREAK_LUMINOSITY if on else Action.MEND_LUMINOSITY
            target = "day" if address == BREAK_DAY else "night"
        else:
            number = (address - FIRST_FILAMENT) // 2
            broken = all(coils[FIRST_FILAMENT + 2 * number :][:2])
            action, target = Action.BREAK_LAMP if broken else Action.MEND_LAMP, self._lamps[number]
        if action:
            self._rig.act(RigRequest(action=action, target=target))

    def sense(self):
        view = self._view
        lit = view.lamps + view.flashing * (int(self._rig.now() / FLASH_PHASE_S) % 2)
        outputs = {address for address, (channel, value) in self._outputs.items() if view.outputs.get(channel) == value}
        return {*map(self._lamps.index, lit), *outputs}, LEVELS[view.luminosity] if lit else 0

    def _see(self, message):
        if isinstance(message, Observation) and message.signal is None:
            self._view = message.view


class AnalogueModule(WiredModule):
    """Senses each lamp's current in mA, which reads just below zero while it is dark."""

    def settings(self):
        settings = super().settings()
        for lamp in settings["lamps"].values():
            sensor = {"type": "int16", "scale": 0.001, "unit": "A", "lit_from": 0.5, "dark_below": 0.1}
            lamp["analogue"] = sensor | {"address": 1 + lamp.pop("input")}
        return settings

    def registers(self):
        lit, level = self.sense()
        return [level, *(1650 if number in lit else 0xFFFD for number in range(31))]


@asynccontextmanager
async def wired_reference(configuration, faults=()):
    """Yields the profile, whose only rig is the module, and the module."""
    profile = reference_profile(configuration)
    with PortBlock() as ports:
        channels = tuple(Channel(local=ports.address(), remote=ports.address()) for _ in range(2))
        profile = profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"channels": channels})})
        device = ReferenceDevice(profile, faults, mark_interval_s=60)
        await device.start()
        module = WiredModule(device)
        await module.start()
        try:
            yield profile.model_copy(update={"rigs": (RigSettings.model_validate(module.settings()),)}), module
        finally:
            await module.stop()
            await device.stop()


@contextmanager
def served(configuration, folder, count=1, faults=()):
    """Yields the profiles of benches in another process. At the end, no coil may be left set."""
    folder.mkdir()
    command = [sys.executable, __file__, configuration, folder, str(count), *faults]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n"
        yield sorted(folder.glob("*.toml"))
        assert process.communicate(timeout=60)[0] == "coils set: 0\n"


async def _serve(configuration, folder, count, *faults):
    async with AsyncExitStack() as stack:
        modules = []
        for _ in range(int(count)):
            profile, module = await stack.enter_async_context(wired_reference(configuration, faults))
            modules.append(module)
            Path(folder, f"bench-{len(modules)}.toml").write_text(dump_profile(profile))
        print("ready", flush=True)
        await asyncio.to_thread(sys.stdin.read)
        print("coils set:", sum(sum(module.coils) for module in modules))


if __name__ == "__main__":
    logging.disable()  # pymodbus dumps its traffic whenever a client leaves in mid-request
    asyncio.run(_serve(*sys.argv[1:]))
