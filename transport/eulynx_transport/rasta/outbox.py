"""What the safety layer has yet to send, and what it holds until the peer confirms it."""

from collections import deque
from typing import NamedTuple

from eulynx_codecs.rasta import PduType, distance

MAX_QUEUED_MESSAGES = 4096
MAX_MESSAGE_BYTES = 65_000
_HALF_RANGE = 1 << 31


class SendQueueFullError(ConnectionError):
    """Messages are offered faster than the peer confirms them."""


class Queued(NamedTuple):
    """A PDU before it is numbered and stamped."""

    type: PduType
    messages: tuple[bytes, ...] = ()


class Outbox:
    def __init__(self) -> None:
        self.messages: deque[bytes] = deque()
        self.repairs: deque[Queued] = deque()
        """RetrReq, and the answer to one. These go before any new message."""
        self.unconfirmed: deque[tuple[int, Queued]] = deque()
        """With their SNs, oldest first."""
        self._rewound_to: int | None = None

    def add(self, message: bytes) -> None:
        if not 1 <= len(message) <= MAX_MESSAGE_BYTES:
            raise ValueError(f"a RaSTA message has 1 to {MAX_MESSAGE_BYTES} bytes, not {len(message)}")
        if len(self.messages) >= MAX_QUEUED_MESSAGES:
            raise SendQueueFullError(f"{MAX_QUEUED_MESSAGES} messages already wait for the peer to confirm others")
        self.messages.append(message)

    def confirm(self, cs: int) -> None:
        while self.unconfirmed and distance(cs, self.unconfirmed[0][0]) < _HALF_RANGE:
            self.unconfirmed.popleft()

    def holds_successor_of(self, cs: int) -> bool:
        """Tells whether we can resend what follows `cs`.

        What has been sent again is still held, under new SNs, for a peer that missed the RetrResp.
        """
        return cs == self._rewound_to or (bool(self.unconfirmed) and distance(self.unconfirmed[0][0], cs) == 1)

    @property
    def holds_request(self) -> bool:
        """Tells whether a RetrReq of ours has yet to leave."""
        return any(item.type is PduType.RETR_REQ for item in self.repairs)

    def outstanding(self) -> list[tuple[bytes, ...]]:
        """Returns the messages, by PDU, that have left once and may not have arrived."""
        items = [*(item for _, item in self.unconfirmed), *self.repairs]
        return [item.messages for item in items if item.messages]

    def rewind(self, cs: int, again: list[tuple[bytes, ...]]) -> None:
        """Queues a retransmission. Its PDUs get new SNs, so the old ones will never be confirmed."""
        own_requests = [item for item in self.repairs if item.type is PduType.RETR_REQ]
        data = [Queued(PduType.RETR_DATA, messages) for messages in again]
        # Data may end a retransmission too, but some stacks leave RetrRun only on HB.
        self.repairs = deque([Queued(PduType.RETR_RESP), *data, Queued(PduType.HB), *own_requests[:1]])
        self.unconfirmed.clear()
        self._rewound_to = cs
