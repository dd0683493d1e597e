"""The safe connection (SCP) as its user sees it, whatever carries it. All calls happen on the event loop."""

from dataclasses import dataclass
from typing import Literal, Protocol

Side = Literal["interlocking", "device"]


@dataclass(frozen=True, slots=True)
class Stamp:
    """A time on `loop.time()`: it lies within `t - u` and `t + u`."""

    t: float
    u: float = 0.0


@dataclass(frozen=True, slots=True)
class WireFrame:
    """One redundancy PDU on one channel. `disturbed` is as in `eulynx_model.events.Frame`."""

    at: Stamp
    sent: bool
    channel: int
    data: bytes
    source: str
    destination: str
    disturbed: str | None = None


@dataclass(frozen=True, slots=True)
class LinkLoss:
    by: Literal["local", "peer", "timeout", "transport"]
    reason: int | None = None
    detail: str = ""


class LinkListener(Protocol):
    """A frame is announced before any message or change of state that it causes."""

    def frame_passed(self, frame: WireFrame) -> None: ...

    def link_up(self, at: Stamp) -> None: ...

    def link_down(self, at: Stamp, loss: LinkLoss) -> None:
        """Called only for a link that was up."""

    def message_sent(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """The message really left, which flow control may put off. Not repeated for a retransmission."""

    def message_received(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """`at` is the arrival of `frame`, the very object announced before."""


class Link(Protocol):
    @property
    def is_up(self) -> bool: ...

    @property
    def trouble(self) -> str:
        """Why the link is not up, as far as this end can tell: silence, a wrong safety code, a refusal."""

    async def start(self) -> None:
        """Take the sockets. Raises BenchError, naming the address or file, if that fails."""

    def open(self) -> None:
        """Dial or listen, and keep doing so after each failure or loss (Eu.SCI.44), until `close`."""

    def send(self, message: bytes) -> None:
        """Raises ConnectionError unless the link is up."""

    def close(self) -> None:
        """Disconnect in good order, after what is queued, and stay disconnected."""

    def abandon(self) -> None:
        """Fall silent without a word, as on a loss of power, and stay disconnected."""

    async def stop(self) -> None:
        """Close, and release the sockets."""
