"""Tells whether a capture's time stamps can be used, by holding them against the clocks of the RaSTA ends.

One end that disagrees with the capture may have a wrong clock itself. If every end does, the capture is in doubt.
"""

from dataclasses import dataclass

from eulynx_oracle.timeline.pdus import Pdu, ahead

_PAUSES_MS = range(100, 10_000)
"""Shorter pauses drown in a network's jitter."""
_JITTER_MS = 100
_ENOUGH_PAUSES = 4
_MOST_SHIFT_MS, _MOST_DRIFT = 1000, 0.001
"""A network that holds frames up lets them catch up again. Only a clock shifts both ends for good."""


@dataclass(slots=True)
class _End:
    last: Pdu | None = None
    packet: int = 0
    pauses: int = 0
    unlike: int = 0
    stamped_ms: float = 0.0
    seen_ms: float = 0.0
    shift_ms: float = 0.0


class CaptureClock:
    def __init__(self) -> None:
        self._ends = (_End(), _End())
        self._step_back: tuple[int, float] | None = None

    def note(self, end: int, pdu: Pdu, packet: int) -> None:
        """Takes the first copy of a PDU, and the number of its packet."""
        its = self._ends[end]
        before, its.last, packet_before, its.packet = its.last, pdu, its.packet, packet
        if before is None or pdu.sn != before.sn + 1 or packet <= packet_before:
            return
        stamped, seen = ahead(pdu.ts, before.ts), pdu.t - before.t
        if seen < -_JITTER_MS and self._step_back is None:
            self._step_back = packet, -seen
        its.shift_ms += (seen - stamped) * (0 <= stamped < _PAUSES_MS.stop)
        if stamped in _PAUSES_MS:
            its.pauses += 1
            its.unlike += abs(seen - stamped) > min(_JITTER_MS, stamped / 2)
            its.stamped_ms += stamped
            its.seen_ms += seen

    @property
    def problem(self) -> str | None:
        """Says why the time stamps cannot be used, if that is so."""
        ends = [end for end in self._ends if end.pauses]
        if ends and all(2 * end.unlike > end.pauses for end in ends):
            end = max(ends, key=lambda end: end.pauses)
            spans = f"{end.seen_ms / 1000:.3f} s in the capture are {end.stamped_ms / 1000:.3f} s by the sender's clock"
            if abs(end.seen_ms) < end.stamped_ms / 100:
                return f"they stand still: {spans}"
            if sum(end.pauses for end in ends) >= _ENOUGH_PAUSES:
                if not 0.75 < end.seen_ms / end.stamped_ms < 1.25:
                    return f"they run at another rate: {spans}"
                return f"they are coarse or uneven: {end.unlike} of {end.pauses} pauses are not as their sender stamped"
        if self._step_back:
            return f"they go back by {self._step_back[1] / 1000:.3f} s at packet {self._step_back[0]}"
        first, second = (end.shift_ms for end in self._ends)
        shift_ms, most_ms = min(first, second, key=abs), _MOST_SHIFT_MS + _MOST_DRIFT * self._ends[0].stamped_ms
        if first * second > 0 and abs(shift_ms) > most_ms:
            return f"they jump or stall: they end {shift_ms / 1000:+.3f} s off the clocks of both ends"
        return None
