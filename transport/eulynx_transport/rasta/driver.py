"""Runs a RaSTA endpoint on the event loop, over any carrier, and reports all that passes.

Every input goes to the endpoint, whose events are then announced in order; one timer follows its deadline. Filters
sit between the endpoint and the carrier, so a disturbed frame has used up its numbers like any other.
"""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any

from eulynx_codecs.rasta import PduType, Reason, SafetyPdu
from eulynx_transport.carrier import Carrier
from eulynx_transport.link import LinkListener, LinkLoss, Stamp, WireFrame
from eulynx_transport.rasta.disturbance import FrameFilter, Passage, labelled
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.events import Connected, Delivered, Disconnected, Event, Transmit
from eulynx_transport.rasta.outbox import Queued
from eulynx_transport.rasta.trouble import Trouble

if TYPE_CHECKING:
    from scapy.packet import Packet

MAX_DELAYED_FRAMES = 4096
_LATE_S = 0.002


class RastaLink:
    """Runs a safe connection over RaSTA, as a `Link`.

    It can be made to misbehave: by `outgoing` and `incoming` filters, and by injection. `safety` and `redundancy` show
    the sequence state.
    """

    def __init__(self, endpoint: Endpoint, carrier: Carrier, listener: LinkListener) -> None:
        self.endpoint = endpoint
        self.safety = endpoint.safety
        self.redundancy = endpoint.redundancy
        self.carrier = carrier
        self.outgoing: FrameFilter | None = None
        self.incoming: FrameFilter | None = None
        self.drops_dead_connections = False
        """Whether a timeout also aborts the connections under RaSTA that have gone silent."""
        self._listener = listener
        self._trouble = Trouble()
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = inf
        self._expired_at = -inf
        self._delayed: set[asyncio.TimerHandle] = set()
        self._dispatching = False
        self._started = False
        self._stall = (-inf, 0.0)

    @property
    def is_up(self) -> bool:
        return self.endpoint.is_up

    @property
    def holds_frames(self) -> bool:
        """Tells whether frames that a filter delayed are still to pass."""
        return bool(self._delayed)

    @property
    def trouble(self) -> str:
        if self.is_up:
            return ""
        if not self.endpoint.wanted:
            return "the safe connection is closed at this end"
        route = ", ".join(f"{local} with {remote}" for local, remote in self.carrier.routes)
        return self._trouble.explain(self.safety.parameters, route)

    async def start(self) -> None:
        self._loop = asyncio.get_running_loop()
        await self.carrier.start(self)
        self._started = True

    def open(self) -> None:
        if not self.endpoint.wanted:
            self._trouble = Trouble()
            self.carrier.want(True)
            self.endpoint.open(self._now())
            self._dispatch()

    def send(self, message: bytes) -> None:
        if not self.is_up:
            raise ConnectionError(f"the RaSTA connection is not up: {self.trouble}")
        self.endpoint.send(message, self._now())
        self._dispatch()

    def close(self) -> None:
        if self._started:
            self.carrier.want(False)
            self.endpoint.close(self._now())
            self._dispatch()

    def abandon(self) -> None:
        if self._started:
            self.carrier.want(False)
            self._forget_delayed()
            self.endpoint.abandon(self._now())
            self._dispatch()

    async def stop(self) -> None:
        if not self._started:
            return
        self.close()
        self.safety.close(self._now())  # what flow control still holds back is given up
        self.abandon()
        self._started = False
        if self._timer:
            self._timer.cancel()
        self._timer_at = inf
        await self.carrier.stop()

    def drop_dead_connections(self) -> None:
        """Aborts the TCP connections on which heartbeats have stopped, so that the client dials anew.

        A peer that lost power never closed them, and TCP would find that out only at its next retransmission, which
        after 30 s may be another 25 s away. One that still talks keeps them, for what it has yet to say.
        """
        self.carrier.drop_silent((self.safety.parameters.t_max + self.safety.parameters.t_h) / 2000)

    # Injection

    def heartbeat(self) -> None:
        """Sends a heartbeat now, if the safe connection is up and flow control allows it."""
        self.endpoint.heartbeat(self._loop.time())
        self._dispatch()

    def draft(self, kind: int, payload: bytes = b"", **fields: Any) -> SafetyPdu:
        """Returns the PDU that would be right to send now, with any fields replaced."""
        return replace(self.safety.draft(kind, payload, self._now()), **fields)

    def inject_pdu(self, pdu: SafetyPdu | bytes, *, use_sn: bool = False) -> None:
        """Sends a safety PDU under the next RSN. Set `use_sn` if the peer is expected to accept it."""
        data = pdu if isinstance(pdu, bytes) else self.safety.encode(pdu)
        self._send_queued()
        if use_sn:
            self.safety.use_sn(Queued(PduType.HB))  # like a heartbeat, it is never resent
        self.inject_frame(self.redundancy.wrap(data))

    def inject_packet(self, packet: "Packet") -> None:
        """Sends a scapy `RaSTA` or `RaSTA_Safety`.

        Unset IDs, numbers, times and codes are the safe connection's own.
        """
        from eulynx_codecs.layers.rasta import RaSTA, RaSTA_Safety, build

        frame = packet.copy() if isinstance(packet, RaSTA) else RaSTA() / packet
        coding = self.safety.parameters.coding
        build(frame, coding)  # a value that fits no field must raise before any number is used up
        self._send_queued()
        if "rsn" not in frame.fields:
            frame.rsn = self.redundancy.use_rsn()
        if isinstance(safety := frame.payload, RaSTA_Safety):
            draft = self.draft(PduType.HB)
            if "sn" not in safety.fields:
                self.safety.use_sn(Queued(PduType.HB))
            for name in {"receiver", "sender", "sn", "cs", "ts", "cts"} - safety.fields.keys():
                safety.setfieldval(name, getattr(draft, name))
        self.inject_frame(build(frame, coding))

    def inject_frame(self, data: bytes, channel: int | None = None) -> None:
        """Sends any bytes, past the filter, on one channel or on all."""
        for number in range(len(self.carrier.routes)) if channel is None else (channel,):
            self._put(number, data, "injected", [])

    # Calls from the carrier

    def frame_arrived(self, frame: WireFrame) -> None:
        if self.incoming is None:
            self._take(frame)
            return
        original = Passage(frame.channel, frame.data, self.safety.parameters.coding)
        results = labelled(original, self.incoming(original))
        if all(label for _, label in results):
            self._listener.frame_passed(replace(frame, disturbed="withheld"))
        for passage, label in results:
            self._after(passage.delay_s, partial(self._take_disturbed, frame, passage, label))

    def channel_failed(self, channel: int, problem: str) -> None:
        if problem:
            self._trouble.channels[channel] = problem
        else:
            self._trouble.channels.pop(channel, None)

    def reachability_changed(self, reachable: bool) -> None:
        self.endpoint.set_reachable(reachable, self._now())
        self._dispatch()

    # Frames

    def _take_disturbed(self, frame: WireFrame, passage: Passage, label: str | None) -> None:
        at = Stamp(self._loop.time()) if passage.delay_s else frame.at
        self._take(replace(frame, at=at, channel=passage.channel, data=passage.data, disturbed=label))

    def _take(self, frame: WireFrame) -> None:
        self._trouble.last_frame = frame.data
        self._trouble.channels.pop(frame.channel, None)
        self._listener.frame_passed(frame)
        self.endpoint.receive(frame.data, self._now(), frame)
        self._dispatch()

    def _transmit(self, event: Transmit) -> None:
        unannounced = list(event.messages)
        withheld, postponed = None, False
        for channel, route in enumerate(self.carrier.routes):
            if self.outgoing is None:
                self._put(channel, event.data, None, unannounced)
                continue
            original = Passage(channel, event.data, self.safety.parameters.coding)
            results = labelled(original, self.outgoing(original))
            if not results:
                withheld = WireFrame(Stamp(self._loop.time()), True, channel, event.data, *route, "withheld")
                self._listener.frame_passed(withheld)
            for passage, label in results:
                postponed |= passage.delay_s > 0
                self._after(passage.delay_s, partial(self._put, passage.channel, passage.data, label, unannounced))
        if not postponed:
            for message in unannounced:  # lost before the wire: a retransmission will bring it, unannounced
                self._listener.message_sent(message, Stamp(self._loop.time()), withheld)

    def _put(self, channel: int, data: bytes, label: str | None, unannounced: list[bytes]) -> None:
        if frame := self.carrier.send(channel, data):
            if label:
                frame = replace(frame, disturbed=label)
            self._listener.frame_passed(frame)
            while unannounced:
                self._listener.message_sent(unannounced.pop(0), frame.at, frame)

    def _after(self, delay_s: float, act: Callable[[], None]) -> None:
        def run() -> None:
            self._delayed.discard(handle)
            act()

        if delay_s <= 0:
            act()
        elif len(self._delayed) < MAX_DELAYED_FRAMES:
            handle = self._loop.call_later(delay_s, run)
            self._delayed.add(handle)

    def _forget_delayed(self) -> None:
        while self._delayed:
            self._delayed.pop().cancel()

    # Events and time

    def _dispatch(self) -> None:
        """Announces the endpoint's events.

        Listeners may call back in. What that causes waits its turn, so everything is announced in order.
        """
        if self._dispatching:
            return
        self._dispatching = True
        try:
            while event := self.endpoint.next_event(self._now()):
                self._announce(event)
        finally:
            self._dispatching = False
            self._arm()

    def _send_queued(self) -> None:
        """Sends the frames that wait.

        Frames that already have their RSNs must leave before one that is injected from within a listener.
        """
        while event := self.endpoint.next_transmission():
            self._transmit(event)

    def _announce(self, event: Event) -> None:
        if isinstance(event, Transmit):
            self._transmit(event)
            return
        at = event.cause.at if event.cause else Stamp(self._loop.time())
        if isinstance(event, Delivered):
            self._listener.message_received(event.message, at, event.cause)
        elif isinstance(event, Connected):
            self._listener.link_up(at)
        elif isinstance(event, Disconnected):
            loss = self._with_own_stall(event.loss)
            if event.was_up:
                self._trouble = Trouble()
            # An attempt that timed out says less than a refusal before it, and our own closing says nothing.
            ours = loss.by == "local" and not loss.reason
            if not ours and (loss.by != "timeout" or self._trouble.loss is None):
                self._trouble.loss = loss
            if event.was_up:
                self._listener.link_down(at, loss)
            if event.loss.by == "timeout" and self.drops_dead_connections:
                self.drop_dead_connections()
        else:
            self._trouble.discarded = event

    def _with_own_stall(self, loss: LinkLoss) -> LinkLoss:
        """Blames a timeout on our own stall, if there was one.

        A peer cannot confirm what a stalled process never sent, so such a timeout is not its doing.
        """
        ended, lasted = self._stall
        now = self._loop.time()
        if now - self._timer_at > lasted or now - ended > self.safety.parameters.t_max / 1000:
            lasted = now - self._timer_at
        if loss.reason != Reason.TIMEOUT or lasted < self.safety.parameters.t_h / 1000:
            return loss
        detail = f"{loss.detail}, after this program had stalled for {lasted * 1000:.0f} ms"
        return LinkLoss("local" if loss.by == "timeout" else loss.by, loss.reason, detail)

    def _now(self) -> float:
        """Returns the time, but never one before a timer that ran early: the peer would discard a PDU whose timestamp
        had gone back.
        """
        return max(self._loop.time(), self._expired_at)

    def _arm(self) -> None:
        """Sets the timer.

        A timer that is early does no harm, so it is moved only forwards: most frames then cost no timer.
        """
        deadline = self.endpoint.deadline
        if deadline < self._timer_at:
            if self._timer:
                self._timer.cancel()
            self._timer_at, self._timer = deadline, self._loop.call_at(deadline, self._wake)

    def _wake(self) -> None:
        now = self._loop.time()
        if now - self._timer_at > _LATE_S:
            # What arrived meanwhile counts first. The loop reads its sockets before it runs a new timer.
            self._timer = self._loop.call_at(now, self._expire)
        else:
            self._expire()

    def _expire(self) -> None:
        now = self._expired_at = max(self._now(), self._timer_at)  # the loop may be early by its clock's resolution
        if now - self._timer_at >= self.safety.parameters.t_h / 1000:
            self._stall = (now, now - self._timer_at)
        self._timer_at, self._timer = inf, None
        self.endpoint.handle_timer(now)
        self._dispatch()
