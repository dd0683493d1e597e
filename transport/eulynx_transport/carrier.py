"""The channels under RaSTA, whatever they are made of."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from eulynx_model.profile.rasta import Rasta
from eulynx_transport.link import Side, WireFrame


class Route(NamedTuple):
    """The addresses of one channel, as this end sees them."""

    local: str
    remote: str


def routes_of(settings: Rasta, side: Side) -> list[Route]:
    """Returns the channels as one side sees them. Settings are written from the interlocking's view."""
    if side == "interlocking":
        return [Route(channel.local, channel.remote) for channel in settings.channels]
    return [Route(channel.remote, channel.local) for channel in settings.channels]


class FrameReceiver(Protocol):
    def frame_arrived(self, frame: WireFrame) -> None: ...

    def channel_failed(self, channel: int, problem: str) -> None:
        """Takes what is wrong with a channel. An empty problem takes the last one back."""

    def reachability_changed(self, reachable: bool) -> None:
        """Takes whether any channel can send. Only a carrier that has to dial says so: any other always can."""


class Carrier(Protocol):
    @property
    def routes(self) -> Sequence[Route]: ...

    async def start(self, receiver: FrameReceiver) -> None:
        """Takes the sockets. Raises BenchError, and then holds nothing."""

    def want(self, wanted: bool) -> None:
        """Tells whether channels that are not connected are to be dialled."""

    def send(self, channel: int, data: bytes) -> WireFrame | None:
        """Sends a frame. Returns the frame as it left, or None if it could not."""

    def hang_up(self, channel: int) -> None:
        """Breaks the channel's connection, if it has one. The client then dials again."""

    def drop_silent(self, silent_s: float) -> None:
        """Aborts each connection on which nothing has come for so long, since its other end may be gone."""

    def fall_silent(self) -> None:
        """Answers nothing and forgets its connections, as hardware without power, until channels are wanted again."""

    async def stop(self) -> None: ...
