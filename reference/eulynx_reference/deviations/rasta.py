"""Faults of the device's RaSTA. Many have been reported of real stacks."""

import asyncio
from collections.abc import Iterator
from math import inf

from eulynx_codecs.rasta import PduType, Reason, SafetyPdu, distance, peek
from eulynx_codecs.rasta_layout import SMALLEST_FRAME
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, fault
from eulynx_reference.deviations.pace import network_margin_s, tolerance_margin_s
from eulynx_reference.timing import Timed, Timing
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.events import Delivered, Event
from eulynx_transport.rasta.redundancy import Arrival, RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import TABLE, State, Trigger
from eulynx_transport.reassembly import Reassembler

RASTA, RECONNECTION = "Eu.SCI.38", "Eu.SCI.44"
T_MAX, T_H, SAFETY_CODE, N_SEND_MAX, MWA = "Eu.SCI.50", "Eu.SCI.53", "Eu.SCI.56", "Eu.SCI.59", "Eu.SCI.62"
N_MAX_PACKET, CHANNELS, T_SEQ, N_DEFER = "Eu.SCI.65", "Eu.SCI.72", "Eu.SCI.78", "Eu.SCI.84"
DIALLING, OVER_TLS = f"{DEFAULT_CONFIGURATION}-dials", f"{DEFAULT_CONFIGURATION}-tls"


def _margin_ms(timing: Timing) -> float:
    """Keeps a late timer beyond what a lenient profile tolerates."""
    return 1000 * (tolerance_margin_s(timing.profile) + network_margin_s(timing.profile))


# Time and connection


@fault("rasta-slow-heartbeat", breaks=[T_H], about_time=True)
class SlowHeartbeat(Timed, SafetyLayer):
    """Sends a heartbeat every 400 ms."""

    def heartbeat_period_ms(self) -> float:
        return self.parameters.t_h * 4 / 3 + _margin_ms(self.timing)


@fault("rasta-fast-heartbeat", breaks=[T_H], about_time=True)
class FastHeartbeat(Timed, SafetyLayer):
    """Sends a heartbeat every 200 ms."""

    def heartbeat_period_ms(self) -> float:
        t_h = self.parameters.t_h
        return self.timing.rasta_timer_ms(max(t_h * 2 / 3 - _margin_ms(self.timing), t_h / 5))


@fault("rasta-late-timeout", breaks=[T_MAX], about_time=True)
class LateTimeout(Timed, SafetyLayer):
    """Times out 10 % late."""

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return super().time_left_ms(pdu) + self.parameters.t_max / 10 + _margin_ms(self.timing)


@fault("rasta-early-timeout", breaks=[T_MAX])
class EarlyTimeout(SafetyLayer):
    """Times out after 1000 ms, as in the fast-timeout set."""

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return super().time_left_ms(pdu) - self.parameters.t_max * 4 / 9


@fault("rasta-accepts-stale-cts", breaks=[T_MAX])
class AcceptsStaleCts(SafetyLayer):
    """Stays connected for as long as PDUs arrive, however old they are."""

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return self.parameters.t_max


@fault("rasta-intolerant-of-delay", breaks=[RASTA])
class IntolerantOfDelay(SafetyLayer):
    """Disconnects when a PDU was 150 ms longer on its way than the one before."""

    _heard_at = _arrived_at = 0.0

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        self._arrived_at = cause.at.t if cause else now  # a cycle's wait would blur the delay
        super().receive(data, now, cause)

    def accept(self, pdu: SafetyPdu) -> None:
        lag_ms = (self._arrived_at - self._heard_at) * 1000 - distance(pdu.ts, self.ts_r)
        self._heard_at = self._arrived_at
        if self.state is State.UP and lag_ms > 150:
            self.disconnect(Reason.TIMEOUT, "a PDU was late")
        else:
            super().accept(pdu)


@fault("rasta-redials-early", breaks=[RECONNECTION], configuration=DIALLING)
class RedialsEarly(Endpoint):
    """Dials again after half of Tmax."""

    def redial_delay_ms(self) -> float:
        return 0.5 * self.safety.parameters.t_max


@fault("rasta-redials-late", breaks=[RECONNECTION], configuration=DIALLING, about_time=True)
class RedialsLate(Timed, Endpoint):
    """Dials again after Tmax + 32 %."""

    def redial_delay_ms(self) -> float:
        return 1.32 * self.safety.parameters.t_max + _margin_ms(self.timing)


class DeafAfterEnding(Timed, Endpoint):
    """Takes no frame for a while after a connection has ended."""

    deaf_for_t_max = 0.0
    _deaf_until = 0.0

    def deaf_s(self) -> float:
        return self.deaf_for_t_max * self.safety.parameters.t_max / 1000

    def next_event(self, now: float) -> Event | None:
        event = super().next_event(now)
        if getattr(event, "was_up", False):
            self._deaf_until = now + self.deaf_s()
        return event

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> None:
        if now >= self._deaf_until:
            super().receive(frame, now, cause)


@fault("rasta-hangs-after-discreq", breaks=[RECONNECTION])
class HangsAfterDiscReq(DeafAfterEnding):
    """Takes no new connection for twice Tmax after the last has ended."""

    deaf_for_t_max = 2.0


@fault("rasta-refuses-reconnection", breaks=[RECONNECTION])
class RefusesReconnection(SafetyLayer):
    """Meets the first ConnReq after a timeout with DiscReq."""

    _timed_out = False

    def disconnect(self, reason: Reason, why: str) -> None:
        self._timed_out = reason is Reason.TIMEOUT
        super().disconnect(reason, why)

    def answer(self, pdu: SafetyPdu) -> None:
        if self._timed_out:
            self.disconnect(Reason.UNEXPECTED_TYPE, "the old connection is still remembered")
        else:
            super().answer(pdu)


@fault("rasta-hangs-in-set-up", breaks=[RASTA])
class HangsInSetUp(SafetyLayer):
    """Waits for ever for the third step of the set-up."""

    table = TABLE | {(State.START_SERVER, Trigger.TI_OVER): (), (State.START_SERVER, Trigger.TH_OVER): ()}


# Safety


@fault("rasta-ignores-safety-code", breaks=[SAFETY_CODE, RASTA])
class IgnoresSafetyCode(SafetyLayer):
    """Never checks the safety code."""

    def decode(self, data: bytes) -> SafetyPdu:
        return self.parameters.coding.decode_safety(data, verify=False, strict=False)


@fault("rasta-checks-half-the-code", breaks=[SAFETY_CODE])
class ChecksHalfTheCode(SafetyLayer):
    """Compares only the first four bytes of the safety code."""

    def decode(self, data: bytes) -> SafetyPdu:
        pdu = self.parameters.coding.decode_safety(data, verify=False, strict=False)
        right = self.encode(pdu)
        return super().decode(right if right[:-4] == data[:-4] else data)


@fault("rasta-ignores-sender", breaks=[RASTA])
class IgnoresSender(SafetyLayer):
    """Accepts PDUs from any RaSTA ID."""

    def is_addressed_to_us(self, pdu: SafetyPdu) -> bool:
        return pdu.receiver == self.parameters.own_id


@fault("rasta-ignores-receiver", breaks=[RASTA])
class IgnoresReceiver(SafetyLayer):
    """Accepts PDUs for any RaSTA ID."""

    def is_addressed_to_us(self, pdu: SafetyPdu) -> bool:
        return pdu.sender == self.parameters.peer_id


@fault("rasta-delivers-repeats", breaks=[RASTA])
class DeliversRepeats(SafetyLayer):
    """Hands on the telegram of a PDU whose sequence number is used up."""

    def objection(self, pdu: SafetyPdu) -> str | None:
        if not self.sn_in_range(pdu):
            self.events.extend(Delivered(message, None) for message in pdu.messages)
        return super().objection(pdu)


@fault("rasta-reads-past-the-end", breaks=[RASTA])
class ReadsPastTheEnd(Endpoint):
    """Takes a frame that was cut short for a heartbeat."""

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> None:
        if peek(frame) is None and (read := peek(frame.ljust(SMALLEST_FRAME))):
            pdu = SafetyPdu(PduType.HB, read.receiver, read.sender, read.sn, read.cs, read.ts, self.safety.cts_r)
            frame = self.safety.parameters.coding.encode(read.rsn, pdu)
        super().receive(frame, now, cause)


# Redundancy


@fault("rasta-sends-on-one-channel", breaks=[CHANNELS])
class SendsOnOneChannel(RastaLink):
    """Sends on the first channel alone."""

    async def start(self) -> None:
        self.outgoing = lambda passage: [passage] if passage.channel == 0 else []
        await super().start()


@fault("rasta-needs-second-channel", breaks=[CHANNELS])
class NeedsSecondChannel(RastaLink):
    """Listens on the second channel alone."""

    def frame_arrived(self, frame: WireFrame) -> None:
        if frame.channel == 1:
            super().frame_arrived(frame)


@fault("rasta-upset-by-copies", breaks=[RASTA])
class UpsetByCopies(RastaLink):
    """Disconnects when a frame comes a third time, or its copy long after it."""

    _seen: dict[bytes, list[float]] | None = None

    def frame_arrived(self, frame: WireFrame) -> None:
        self._seen = dict(list((self._seen or {}).items())[-50:])
        (times := self._seen.setdefault(frame.data, [])).append(frame.at.t)
        if self.is_up and (len(times) > 2 or times[-1] - times[0] > 0.15):
            self.close()
            self.open()
        else:
            super().frame_arrived(frame)


@fault("rasta-short-defer-queue", breaks=[N_DEFER], like_jitter=True)
class ShortDeferQueue(RedundancyLayer):
    """Has three places in its defer queue."""

    def may_defer(self, ahead: int) -> bool:
        return len(self.deferred) < self.parameters.n_defer - 1


@fault("rasta-no-deferring", breaks=[T_SEQ, N_DEFER])
class NoDeferring(RedundancyLayer):
    """Does not wait for a frame that was overtaken."""

    def defer_time_ms(self) -> float:
        return 0

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> str | None:
        why = super().receive(frame, now, cause)
        self.handle_timer(now)  # not even for the next frame of the same cycle
        return why


@fault("rasta-long-tseq", breaks=[T_SEQ], about_time=True)
class LongTseq(Timed, RedundancyLayer):
    """Waits 150 ms longer than Tseq for a missing frame."""

    def defer_time_ms(self) -> float:
        return self.parameters.t_seq + 150 + _margin_ms(self.timing)


@fault("rasta-no-defer-timer", breaks=[T_SEQ, RASTA])
class NoDeferTimer(RedundancyLayer):
    """Waits for ever for a missing frame, so a loss ends in a timeout."""

    def defer_time_ms(self) -> float:
        return inf


@fault("rasta-loses-split-frames", breaks=[RASTA], configuration=OVER_TLS)
class LosesSplitFrames(Reassembler):
    """Forgets the part of a frame with which a segment ends."""

    def feed(self, data: bytes) -> Iterator[bytes]:
        headers = peek(data)
        return Reassembler().feed(data if headers and headers.reserved == 0 else b"")


@fault("rasta-reads-one-frame-a-segment", breaks=[RASTA], configuration=OVER_TLS)
class ReadsOneFrameASegment(Reassembler):
    """Of several heartbeats in one segment, it reads the first alone."""

    def feed(self, data: bytes) -> Iterator[bytes]:
        frames = list(super().feed(data))
        idle = all((headers := peek(frame)) and headers.type == PduType.HB for frame in frames)
        return iter(frames[:1] if idle else frames)


@fault("rasta-gives-up-channel", breaks=[RECONNECTION], configuration=OVER_TLS)
class GivesUpChannel(RastaLink):
    """Uses a channel no more once its TCP connection has broken, until the safe connection ends."""

    def channel_failed(self, channel: int, problem: str) -> None:
        if self.is_up:
            self.outgoing = lambda passage: [] if passage.channel == channel and self.is_up else [passage]
        super().channel_failed(channel, problem)

    def frame_arrived(self, frame: WireFrame) -> None:
        if not self.is_up:
            self.outgoing = None
        super().frame_arrived(frame)


# Retransmission and flow control


@fault("rasta-skips-gaps", breaks=[RASTA])
class SkipsGaps(SafetyLayer):
    """Accepts a PDU although the one before it is missing."""

    def has_gap(self, pdu: SafetyPdu) -> bool:
        return False


@fault("rasta-no-wrap", breaks=[RASTA])
class NoWrap(SafetyLayer):
    """Takes a sequence number beyond the wrap for an old one."""

    def sn_in_range(self, pdu: SafetyPdu) -> bool:
        return super().sn_in_range(pdu) and (self.state is not State.UP or pdu.sn >= self.sn_r)


@fault("rasta-resends-nothing", breaks=[RASTA])
class ResendsNothing(SafetyLayer):
    """Answers RetrReq without the lost telegrams."""

    def messages_to_resend(self) -> list[tuple[bytes, ...]]:
        return []


@fault("rasta-resends-only-once", breaks=[RASTA])
class ResendsOnlyOnce(SafetyLayer):
    """Does not keep what it has sent again."""

    def messages_to_resend(self) -> list[tuple[bytes, ...]]:
        return [item.messages for _, item in self.outbox.unconfirmed if item.type is PduType.DATA]


@fault("rasta-resends-confirmed", breaks=[RASTA])
class ResendsConfirmed(SafetyLayer):
    """Sends again the last telegram that a heartbeat confirmed."""

    _kept: tuple[tuple[bytes, ...], ...] = ()

    def take_cs(self, pdu: SafetyPdu) -> None:
        before = self.outbox.outstanding()
        super().take_cs(pdu)
        if pdu.type == PduType.HB and (confirmed := before[: len(before) - len(self.outbox.outstanding())]):
            self._kept = (confirmed[-1],)

    def messages_to_resend(self) -> list[tuple[bytes, ...]]:
        return [*self._kept, *super().messages_to_resend()]


@fault("rasta-late-confirmation", breaks=[MWA])
class LateConfirmation(SafetyLayer):
    """Confirms only with its heartbeats, however many PDUs have come."""

    def confirmation_is_due(self) -> bool:
        return False


@fault("rasta-small-receive-buffer", breaks=[N_SEND_MAX], like_jitter=True)
class SmallReceiveBuffer(RedundancyLayer):
    """Announces an Nsendmax of 20, and loses the sixteenth PDU of a burst."""

    _burst: tuple[float, ...] = ()

    def receive(self, frame: bytes, now: float, cause: WireFrame | None = None) -> str | None:
        why = super().receive(frame, now, cause)
        if self.ready:
            self._burst = (*(time for time in self._burst if now - time < 0.05), now)
            if len(self._burst) == 16:
                self.ready[-1] = Arrival(b"", now, cause)
        return why


class _SendsInBatches(SafeConnectionEnd):
    """In cycles, telegrams are too far apart to wait for the window. So they wait for three cycles instead."""

    _waiting: tuple[bytes, ...] = ()

    def send(self, message: bytes) -> None:
        if self.controller.timing.cycle_s:
            self._waiting += (message,)
            asyncio.get_running_loop().call_later(3 * self.controller.timing.cycle_s, self._send_all)
        else:
            super().send(message)

    def close(self) -> None:
        self._send_all()
        super().close()

    def _send_all(self) -> None:
        waiting, self._waiting = self._waiting, ()
        if waiting and isinstance(self.link, RastaLink) and self.link.is_up:
            for message in waiting[:-1]:
                self.link.safety.outbox.add(message)
            super().send(waiting[-1])


@fault("rasta-ignores-window", breaks=[N_SEND_MAX], along=[_SendsInBatches])
class IgnoresWindow(SafetyLayer):
    """Goes by its own Nsendmax, whatever the peer announced."""

    def window(self) -> int:
        return self.parameters.n_send_max


@fault("rasta-drops-when-window-full", breaks=[RASTA])
class DropsWhenWindowFull(SafetyLayer):
    """Never sends the telegrams that flow control held back."""

    def send(self, message: bytes, now: float) -> None:
        super().send(message, now)
        self.outbox.messages.clear()


@fault("rasta-misses-shortest-telegrams", breaks=[RASTA])
class MissesShortestTelegrams(Endpoint):
    """Confirms a telegram of exactly 43 bytes, and does not hand it on."""

    def next_event(self, now: float) -> Event | None:
        event = super().next_event(now)
        return self.next_event(now) if isinstance(event, Delivered) and len(event.message) == 43 else event


@fault("rasta-packs-telegrams", breaks=[N_MAX_PACKET], along=[_SendsInBatches])
class PacksTelegrams(SafetyLayer):
    """Puts up to three waiting telegrams into one PDU."""

    def next_messages(self) -> tuple[bytes, ...]:
        waiting = self.outbox.messages
        return tuple(waiting.popleft() for _ in range(min(3, len(waiting))))
