"""The redundancy layer, without I/O: it numbers frames, and merges the channels into one ordered stream."""

from collections import deque
from math import inf
from typing import NamedTuple

from eulynx_codecs.rasta import RastaError, RedundancyPdu, distance
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.parameters import Parameters

_MASK = 0xFFFFFFFF
_HALF_RANGE = 1 << 31


class Arrival(NamedTuple):
    """A safety PDU, when it came and in which frame."""

    data: bytes
    since: float
    cause: WireFrame | None


class RedundancyLayer:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.ready: deque[Arrival] = deque()
        """For the safety layer, in order."""
        self.deferred: dict[int, Arrival] = {}
        self.reset()

    def reset(self) -> None:
        """Starts anew. Both directions count from 0 in each connection."""
        self.rsn_t = self.rsn_r = 0
        self._in_use = False
        self.ready.clear()
        self.deferred.clear()

    def wrap(self, safety_pdu: bytes) -> bytes:
        """Returns the next frame, for every channel."""
        return self.parameters.coding.encode_redundancy(RedundancyPdu(self.use_rsn(), safety_pdu))

    def use_rsn(self) -> int:
        """Returns the next frame's number, and counts it as sent."""
        rsn, self.rsn_t = self.rsn_t, (self.rsn_t + 1) & _MASK
        self._in_use = True
        return rsn

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> str | None:
        """Returns why the frame was dropped, unless it was taken or is a copy."""
        try:
            pdu = self.decode(frame)
        except RastaError as error:
            return str(error)
        if pdu.rsn and not self._in_use:
            return f"RSN {pdu.rsn} before any set-up: the peer still holds an older connection"
        self._in_use = True
        ahead = distance(pdu.rsn, self.rsn_r)
        if ahead >= _HALF_RANGE or pdu.rsn in self.deferred:
            return None
        if ahead and not self.may_defer(ahead):
            return f"RSN {pdu.rsn} cannot be deferred while {self.rsn_r} is awaited"
        self.deferred[pdu.rsn] = Arrival(pdu.payload, now, cause)
        self._pass_up()
        return None

    @property
    def deadline(self) -> float:
        if not self.deferred:
            return inf
        return min(arrival.since for arrival in self.deferred.values()) + self.defer_time_ms() / 1000

    def handle_timer(self, now: float) -> None:
        """Stops waiting for what is missing. The safety layer then sees the gap."""
        while now >= self.deadline:
            self.rsn_r = min(self.deferred, key=lambda rsn: distance(rsn, self.rsn_r))
            self._pass_up()

    def decode(self, frame: bytes) -> RedundancyPdu:
        return self.parameters.coding.decode_redundancy(frame, strict=False)

    def may_defer(self, ahead: int) -> bool:
        return ahead <= 10 * self.parameters.n_defer and len(self.deferred) < self.parameters.n_defer  # Eu.SCI.83

    def defer_time_ms(self) -> float:
        return self.parameters.t_seq  # Eu.SCI.77

    def _pass_up(self) -> None:
        while self.rsn_r in self.deferred:
            self.ready.append(self.deferred.pop(self.rsn_r))
            self.rsn_r = (self.rsn_r + 1) & _MASK
