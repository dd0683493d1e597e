"""A bare safe connection, with no PDI machine on it, so that the doctor alone decides what is sent."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from eulynx_model.profile.rasta import Rasta
from eulynx_transport.link import LinkLoss, Stamp, WireFrame
from eulynx_transport.links import make_link

_KEPT = 256


class TestLine:
    def __init__(self, settings: Rasta) -> None:
        self.settings = settings
        self.link = make_link(settings, "interlocking", self)
        self.frames: deque[WireFrame] = deque(maxlen=_KEPT)
        """The latest that were received."""
        self.messages: deque[bytes] = deque(maxlen=_KEPT)
        self.loss: LinkLoss | None = None
        self._changed = asyncio.Event()

    async def wait_for(self, condition: Callable[[], object], seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    self._changed.clear()
                    await self._changed.wait()
        return bool(condition())

    def frame_passed(self, frame: WireFrame) -> None:
        if not frame.sent:
            self.frames.append(frame)
            self._changed.set()

    def link_up(self, at: Stamp) -> None:
        self._changed.set()

    def link_down(self, at: Stamp, loss: LinkLoss) -> None:
        self.loss = loss
        self._changed.set()

    def message_sent(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """Does nothing: the doctor knows what it has sent."""

    def message_received(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        self.messages.append(message)
        self._changed.set()
