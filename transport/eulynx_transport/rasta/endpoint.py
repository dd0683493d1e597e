"""One end of a RaSTA connection, without I/O: both layers, and the policy that connects again (Eu.SCI.44).

After any call, take `next_event` until it gives None, and call `handle_timer` at `deadline`. Received PDUs reach the
safety layer one at a time, as events are taken, so its user reacts to each in the state that it left.
"""

from collections import deque
from math import inf
from typing import NamedTuple

from eulynx_codecs.rasta import Headers, PduType, distance, peek
from eulynx_transport.impairment import MAX_WIRED_DELAY_S
from eulynx_transport.link import LinkLoss, WireFrame
from eulynx_transport.rasta.events import Discarded, Disconnected, Event, Transmit
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import CONNECTED, State

_REMEMBERED_CONNECTIONS = 32
_DIRECT_ROUND_TRIP_S = 0.005
"""A path that is quicker than this is taken to lose nothing, and to delay no frame by more than a few round trips."""


class _Former(NamedTuple):
    """A connection that has ended, or an attempt at one."""

    sns: tuple[int, int]
    """Our first, and the one after our last."""
    request: Headers | None
    """The peer's ConnReq, if we were the server."""
    forgotten_at: float
    """Until then, that ConnReq is taken for a late copy."""


class Endpoint:
    def __init__(self, safety: SafetyLayer, redundancy: RedundancyLayer) -> None:
        self.safety = safety
        self.redundancy = redundancy
        self.wanted = False
        self._events: deque[Event] = deque()
        self._closing = False
        self._reachable = True
        self._opens_at = inf
        self._opened_at = 0.0
        self._quiet_until = -inf
        self._round_trip_s = 0.0
        self._request: Headers | None = None
        self._former: deque[_Former] = deque(maxlen=_REMEMBERED_CONNECTIONS)

    @property
    def is_up(self) -> bool:
        return self.safety.state in CONNECTED and not self._closing

    def open(self, now: float) -> None:
        if not self.wanted:
            self.wanted = True
            self._opens_at = now
            self._settle(now)

    def close(self, now: float) -> None:
        """Disconnects.

        The DiscReq follows the messages that flow control holds back. Time supervision bounds that wait.
        """
        self.wanted, self._opens_at = False, inf
        self._closing = self.safety.state is not State.CLOSED
        self._settle(now)

    def abandon(self, now: float) -> None:
        self.wanted, self._opens_at = False, inf
        if self.safety.state is State.DOWN:
            self.safety.close(now)
        self.safety.abandon()
        self._settle(now)

    def set_reachable(self, reachable: bool, now: float) -> None:
        """Notes whether a channel can send.

        A client puts off its ConnReq, which is sent only once, while no channel could carry it.
        """
        self._reachable = reachable or not self.safety.parameters.is_client
        self._settle(now)

    def send(self, message: bytes, now: float) -> None:
        if not self.is_up:
            raise ConnectionError("the RaSTA connection is not up")
        self.safety.send(message, now)
        self._settle(now)

    def heartbeat(self, now: float) -> None:
        if self.is_up:
            self.safety.beat(now)
            self._settle(now)

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> None:
        headers = peek(frame)
        if self.safety.state is State.CLOSED or (headers and self.is_left_over(headers, now)):
            return
        if self.safety.state is State.DOWN:
            self._request = headers
        elif headers and headers.type == PduType.CONN_RESP:  # its last copy shows the slower channel
            self._round_trip_s = now - self._opened_at
        if why := self.redundancy.receive(frame, now, cause):
            self._events.append(Discarded(why, cause))

    @property
    def deadline(self) -> float:
        if self.safety.state is State.CLOSED:
            return max(self._opens_at, self._quiet_until) if self._reachable else inf
        return min(self.safety.deadline, self.redundancy.deadline)

    def handle_timer(self, now: float) -> None:
        self.redundancy.handle_timer(now)
        if not self.redundancy.ready:  # else those come first, and the deadline stays due
            self.safety.handle_timer(now)
            self._settle(now)

    def next_event(self, now: float) -> Event | None:
        while not self._events and self.redundancy.ready:
            arrival = self.redundancy.ready.popleft()
            self.safety.receive(arrival.data, now, arrival.cause)
            if self.safety.state is State.DOWN:
                self.redundancy.reset()  # or a bad frame with RSN 0 would make every later ConnReq look like its copy
            self._settle(now)
        return self._events.popleft() if self._events else None

    def next_transmission(self) -> Transmit | None:
        """Takes the first frame that waits among the events, out of turn."""
        frame = next((event for event in self._events if isinstance(event, Transmit)), None)
        if frame:
            self._events.remove(frame)
        return frame

    def redial_delay_ms(self) -> float:
        """Returns the middle of Tmax to Tmax + 20 % (Eu.SCI.44)."""
        return 1.1 * self.safety.parameters.t_max

    def quiet_time_ms(self) -> float:
        """Returns how long a client waits after its own DiscReq before it dials.

        A server drops a ConnReq that comes before it has acted on that DiscReq, and the set-up then costs Tmax. The
        DiscReq may be slower on its way, and may wait for Tseq behind a frame that was lost.
        """
        if self._round_trip_s < _DIRECT_ROUND_TRIP_S:
            return 5 * self._round_trip_s * 1000
        return self.safety.parameters.t_seq + 1000 * MAX_WIRED_DELAY_S

    def is_left_over(self, headers: Headers, now: float) -> bool:
        """Tells whether the frame belongs to an earlier connection.

        When one connection follows another at once, such frames are still on their way, if only on the slower channel.
        Their RSNs would pass for those of frames to come, and the real ones would then be dropped as copies. The late
        copy of a ConnReq would begin a set-up that nobody finishes.
        """
        if headers.type == PduType.CONN_REQ:
            return any(headers == former.request and now < former.forgotten_at for former in self._former)
        if _spans((self.safety.initial_sn, self.safety.sn_t), headers.cs):
            return False
        return any(_spans(former.sns, headers.cs) for former in self._former)

    def _settle(self, now: float) -> None:
        safety = self.safety
        self._collect(now)
        if self._closing and not (safety.outbox.messages or safety.outbox.repairs):
            safety.close(now)
            self._collect(now)
            self._closing = False
        if safety.state is State.CLOSED and now >= self.deadline:
            self._opens_at, self._opened_at = inf, now
            safety.open(now)
            self._collect(now)

    def _collect(self, now: float) -> None:
        safety = self.safety
        while safety.events:
            event = safety.events.popleft()
            if isinstance(event, Transmit):
                event = Transmit(self.redundancy.wrap(event.data), event.messages)
            elif isinstance(event, Disconnected):
                self.redundancy.reset()
                self._remember(event.loss, now)
                if self.wanted and not self._closing:
                    # Attempts that fail follow each other at the same distance, however long each of them lasted.
                    since = now if event.was_up else self._opened_at
                    self._opens_at = since + self.redial_delay_ms() / 1000 if safety.parameters.is_client else now
                self._closing = False
            self._events.append(event)

    def _remember(self, loss: LinkLoss, now: float) -> None:
        safety = self.safety
        # A peer that starts alike each time may send the very same ConnReq again, but only after Tmax (Eu.SCI.44).
        forgotten_at = now + safety.parameters.t_max / 2000
        self._former.append(_Former((safety.initial_sn, safety.sn_t), self._request, forgotten_at))
        if safety.parameters.is_client and loss.by == "local" and loss.reason is not None:
            self._quiet_until = now + self.quiet_time_ms() / 1000


def _spans(sns: tuple[int, int], sn: int) -> bool:
    first, end = sns
    return distance(sn, first) < distance(end, first)
