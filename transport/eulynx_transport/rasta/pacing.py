"""Sends a long retransmission in steps that the peer's defer queue can hold, however the network reorders them.

Sent at once, it would overflow that queue just as the PDUs that it repeats may have done, again and again until Tmax.
"""

from math import inf

from eulynx_transport.impairment import MAX_WIRED_DELAY_S
from eulynx_transport.rasta.parameters import Parameters


class Pacer:
    def __init__(self) -> None:
        self.resumes_at = inf
        self._step = 0
        self._left = inf
        self._pause_s = 0.0

    @property
    def is_pausing(self) -> bool:
        return self._left <= 0

    def start(self, parameters: Parameters) -> None:
        """Starts pacing. The first step may have to wait for Tseq, behind the frames that the peer still misses."""
        self._left = self._step = parameters.n_defer
        self._pause_s = parameters.t_seq / 1000 + MAX_WIRED_DELAY_S
        self.resumes_at = inf

    def count_pdu(self, now: float) -> None:
        self._left -= 1
        if self._left == 0:
            self.resumes_at, self._pause_s = now + self._pause_s, MAX_WIRED_DELAY_S

    def resume(self) -> None:
        self._left, self.resumes_at = self._step, inf

    def stop(self) -> None:
        self._left = self.resumes_at = inf
