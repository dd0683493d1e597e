"""What one end has sent in one RaSTA connection."""

from collections import deque
from dataclasses import dataclass
from math import inf
from typing import Generic, NamedTuple, TypeVar

from eulynx_codecs.rasta import PduType

K = TypeVar("K")
V = TypeVar("V")

# Plain integers: an enumeration's members are slow to look up, and these are compared for every PDU.
CONN_REQ, CONN_RESP, RETR_REQ, RETR_RESP, DISC_REQ, HB, DATA, RETR_DATA = map(int, PduType)
MASK = 0xFFFFFFFF
MEMORY = 128
"""How many PDUs of each end are remembered at least: several times the receive buffer of Eu.SCI.59."""
_FULL = 2 * MEMORY


def ahead(later: int, earlier: int) -> int:
    """The signed distance between two numbers that wrap at 2^32."""
    return ((later - earlier + 0x80000000) & MASK) - 0x80000000


@dataclass(slots=True, eq=False)
class Pdu:
    """A valid PDU. It was seen within `u` of `t`, both in ms on the observer's clock."""

    ref: int
    t: float
    u: float
    rsn: int
    type: int
    sn: int
    cs: int
    ts: int
    cts: int
    payload: bytes
    messages: tuple[bytes, ...]

    @property
    def label(self) -> str:
        return f"{PduType(self.type).label} with SN {self.sn}"

    @property
    def content(self) -> tuple[object, ...]:
        return self.type, self.cs, self.ts, self.cts, self.payload, self.messages

    def least_since(self, earlier: "Pdu") -> float:
        """The time that has surely passed since an earlier PDU was seen."""
        return self.t - self.u - earlier.t - earlier.u


class Recent(dict[K, V], Generic[K, V]):
    """A dictionary that forgets its older half when it is full."""

    def keep(self, key: K, value: V) -> None:
        self[key] = value
        if len(self) > _FULL:
            newer = list(self.items())[MEMORY:]
            self.clear()
            self.update(newer)


class Resend(NamedTuple):
    """A retransmission under way."""

    request: Pdu
    response: Pdu
    owed: list[bytes]
    """The telegrams that the request did not confirm, as far as we saw them."""
    exact: bool
    """Whether we saw them all."""
    resent: list[bytes]


class Stream:
    def __init__(self, end: int, first: Pdu) -> None:
        self.end = end
        self.first = self.last = first
        self.by_sn: Recent[int, Pdu] = Recent()
        self.partner: Stream | None = None
        """The other direction, once a confirmation has shown that the two belong together."""
        self.faulty = False
        """It broke a rule, so its partner may have had cause for whatever it did."""
        self.unseen: Recent[int, Pdu] = Recent()
        """For each SN that we missed, the PDU that showed it to be missing."""
        self.last_hole = -inf
        """When we last found that we had missed a PDU."""
        self.window: int | None = None
        """The Nsendmax that it announced."""
        self.unconfirmed: deque[Pdu] = deque(maxlen=4 * MEMORY)
        """Its Data and RetrData that the partner has not confirmed."""
        self.confirming_since = first
        """Its first PDU with the CS that it still sends."""
        self.unproven: Pdu | None = None
        """Its PDU that confirmed one which we had not seen by then."""
        self.request: Pdu | None = None
        """Its latest RetrReq."""
        self.answered: Pdu | None = None
        """The partner's latest RetrReq that it answered."""
        self.resend: Resend | None = None

    def continues_with(self, pdu: Pdu) -> bool:
        """Each PDU uses up one RSN and one SN, so their difference is the same throughout a connection."""
        return not (pdu.sn - pdu.rsn - self.last.sn + self.last.rsn) & MASK
