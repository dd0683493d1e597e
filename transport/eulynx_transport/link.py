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
    """Takes all that happens on a safe connection.

    A frame is announced before any message or change of state that it causes.
    """

    def frame_passed(self, frame: WireFrame) -> None: ...

    def link_up(self, at: Stamp) -> None: ...

    def link_down(self, at: Stamp, loss: LinkLoss) -> None:
        """Takes the end of a safe connection that was up."""

    def message_sent(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """Takes a message once it has really left, which flow control may put off.

        A retransmission is not announced.
        """

    def message_received(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        """Takes a message. `at` is the arrival of `frame`, the very object announced before."""


class Link(Protocol):
    """One end of a safe connection."""

    @property
    def is_up(self) -> bool: ...

    @property
    def trouble(self) -> str:
        """Says why it is not up, as far as this end can tell: silence, a wrong safety code, a refusal."""

    async def start(self) -> None:
        """Takes the sockets. Raises BenchError, naming the address or file, if that fails."""

    def open(self) -> None:
        """Dials or listens, and keeps doing so after each failure or loss (Eu.SCI.44), until `close`."""

    def send(self, message: bytes) -> None:
        """Sends a message. Raises ConnectionError unless the safe connection is up."""

    def close(self) -> None:
        """Disconnects in good order, after what is queued, and stays disconnected."""

    def abandon(self) -> None:
        """Falls silent without a word, as on a loss of power, and stays disconnected."""

    async def stop(self) -> None:
        """Closes, and releases the sockets."""
