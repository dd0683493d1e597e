"""One reference device that holds one of several configurations at a time, behind one rig."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Protocol

from eulynx_model.rig import Mark, Observation, RigBackend, RigDone, RigInfo, RigRequest

Receiver = Callable[[Observation | Mark], None]


class Device(Protocol):
    @property
    def rig(self) -> RigBackend: ...

    async def start(self) -> None: ...

    async def stop(self) -> None: ...


class LoadableDevice:
    """Is the rig of whichever configuration is loaded. To load another stops the device, and boots it anew."""

    def __init__(self, makers: Sequence[Callable[[], Device]]) -> None:
        self._makers = makers
        devices = [make() for make in makers]  # so that a configuration that cannot be made is refused at once
        infos = [device.rig.info() for device in devices]
        lamps = tuple(dict.fromkeys(lamp for info in infos for lamp in info.lamps or ()))
        self._info = infos[0].model_copy(update={"lamps": lamps, "settling_s": max(info.settling_s for info in infos)})
        self._loaded, self._device = 0, devices[0]
        self._streams: dict[Receiver, Callable[[], None]] = {}
        self._loading = asyncio.Lock()

    async def start(self) -> None:
        await self._device.start()

    async def stop(self) -> None:
        await self._device.stop()

    async def load(self, number: int) -> None:
        """Loads the configuration with that position, unless it is loaded. Raises ValueError if there is none."""
        if number not in range(len(self._makers)):
            raise ValueError(f"the device has no configuration {number}")
        async with self._loading:
            if number != self._loaded:
                await self._device.stop()
                self._loaded, self._device = number, self._makers[number]()
                await self._device.start()
                for receive, end in list(self._streams.items()):
                    end()
                    self._streams[receive] = self._device.rig.subscribe(receive)

    def info(self) -> RigInfo:
        return self._info if len(self._makers) > 1 else self._device.rig.info()

    def now(self) -> float:
        return self._device.rig.now()

    def act(self, request: RigRequest) -> RigDone:
        return self._device.rig.act(request)

    def subscribe(self, receive: Receiver) -> Callable[[], None]:
        self._streams[receive] = self._device.rig.subscribe(receive)
        return lambda: self._streams.pop(receive)()
