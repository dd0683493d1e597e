"""What the monitor knows of one end in one RaSTA connection."""

from collections import deque
from math import inf
from typing import NamedTuple

from eulynx_oracle.timeline.pdus import MEMORY, Pdu, Recent


class Resend(NamedTuple):
    """A retransmission under way."""

    request: Pdu
    response: Pdu
    owed: list[bytes]
    """The telegrams that the request did not confirm, as far as we saw them."""
    exact: bool
    """Whether we saw them all."""
    resent: list[bytes]


class Sender:
    def __init__(self, end: int, first: Pdu) -> None:
        self.end = end
        self.first = self.last = first
        self.by_sn: Recent[int, Pdu] = Recent()
        self.partner: Sender | None = None
        """The other direction, once a confirmation has shown that the two belong together."""
        self.faulty = False
        """It broke a rule, so its partner may have had cause for whatever it did."""
        self.unseen: Recent[int, Pdu] = Recent()
        """For each SN that we missed, the PDU that showed it to be missing."""
        self.last_arrival = self.last_hole = -inf
        """When we last found that we had missed a PDU. That is later than every PDU which had arrived by then."""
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
        self.response: Pdu | None = None
        """Its latest RetrResp."""
        self.answered: Pdu | None = None
        """The partner's latest RetrReq that it answered."""
        self.resend: Resend | None = None
