"""What the RaSTA cores hand back. `cause` is the received frame that brought an event about, if one did."""

from dataclasses import dataclass

from eulynx_transport.link import LinkLoss, WireFrame


@dataclass(frozen=True, slots=True)
class Transmit:
    """A safety PDU, or from the endpoint a whole frame. `messages` are those that leave for the first time."""

    data: bytes
    messages: tuple[bytes, ...] = ()


@dataclass(frozen=True, slots=True)
class Connected:
    cause: WireFrame | None


@dataclass(frozen=True, slots=True)
class Disconnected:
    """A connection has ended, or an attempt that never came up."""

    loss: LinkLoss
    was_up: bool
    cause: WireFrame | None


@dataclass(frozen=True, slots=True)
class Delivered:
    message: bytes
    cause: WireFrame | None


@dataclass(frozen=True, slots=True)
class Discarded:
    """Something was dropped that is not merely the other channel's copy."""

    why: str
    cause: WireFrame | None


Event = Transmit | Connected | Disconnected | Delivered | Discarded
