"""Faults of RaSTA that touch only some PDUs, so that the connection survives them."""

from dataclasses import replace

from eulynx_codecs.rasta import PduType, RastaError, SafetyPdu, peek
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.rasta import CHANNELS, RASTA, SAFETY_CODE, T_H, T_MAX
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.disturbance import Passage
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.events import Delivered
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import State

_LOST_COMMAND = ("Eu.LS.6510", "Eu.LS.6120", "Eu.LS.735")
"""A black box hides whether RaSTA or the logic has lost it."""


@fault("rasta-misses-heartbeats", breaks=[T_H])
class MissesHeartbeats(SafetyLayer):
    """After every fourth PDU, waits twice Th for its heartbeat."""

    def heartbeat_period_ms(self) -> float:
        return super().heartbeat_period_ms() * (1 if (self.sn_t - self.initial_sn) % 4 else 2)


@fault("rasta-data-on-one-channel", breaks=[CHANNELS, RASTA])
class DataOnOneChannel(RastaLink):
    """Sends its telegrams on the first channel only, and all other PDUs on both."""

    def frame_arrived(self, frame: WireFrame) -> None:
        self.outgoing = lambda passage: [] if passage.channel and _carries_telegram(passage.data) else [passage]
        super().frame_arrived(frame)


def _carries_telegram(frame: bytes) -> bool:
    headers = peek(frame)
    return headers is not None and headers.type in (PduType.DATA, PduType.RETR_DATA)


@fault("rasta-resends-double", breaks=[RASTA, "Eu.SCI-XX.PDI.130"])
class ResendsDouble(SafetyLayer):
    """Puts each unconfirmed telegram into a retransmission twice."""

    def messages_to_resend(self) -> list[tuple[bytes, ...]]:
        return [messages for messages in super().messages_to_resend() for _ in range(2)]


@fault("rasta-delivers-before-checking", breaks=[RASTA, SAFETY_CODE])
class DeliversBeforeChecking(SafetyLayer):
    """Hands on the telegram of a PDU with a wrong safety code, although it never confirms that PDU."""

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        coding = self.parameters.coding
        if self.state is State.UP and not coding.is_sealed(data):
            try:
                self.decode(data)
            except RastaError:
                length = int.from_bytes(data[28:30], "little")
                if int.from_bytes(data[2:4], "little") == PduType.DATA and length:
                    self.events.append(Delivered(data[30 : 30 + length], cause))
        super().receive(data, now, cause)


@fault("rasta-spoils-some-heartbeats", breaks=[SAFETY_CODE, RASTA])
class SpoilsSomeHeartbeats(SafetyLayer):
    """Sends every fifth heartbeat with a wrong safety code."""

    _heartbeats = 0

    def encode(self, pdu: SafetyPdu) -> bytes:
        data = super().encode(pdu)
        if pdu.type != PduType.HB:
            return data
        self._heartbeats += 1
        return data if self._heartbeats % 5 else data[:-1] + bytes([data[-1] ^ 1])


@fault("rasta-adds-check-code", breaks=["Eu.SCI.75"])
class AddsCheckCode(RastaLink):
    """Adds a check code to its heartbeats on the second channel."""

    def frame_arrived(self, frame: WireFrame) -> None:
        self.outgoing = lambda passage: [_with_check_code(passage) if passage.channel else passage]
        super().frame_arrived(frame)


def _with_check_code(passage: Passage) -> Passage:
    if not passage.headers or passage.headers.type != PduType.HB:
        return passage
    pdu = passage.coding.decode_redundancy(passage.data)
    return replace(passage, data=replace(passage.coding, check_code="C").encode_redundancy(pdu))


@fault("rasta-checks-code-on-first-channel", breaks=[RASTA, SAFETY_CODE])
class ChecksCodeOnFirstChannel(SafetyLayer):
    """Does not check the safety code of what comes over the second channel."""

    _checks = True

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        self._checks = not (cause and cause.channel)
        super().receive(data, now, cause)

    def decode(self, data: bytes) -> SafetyPdu:
        return self.parameters.coding.decode_safety(data, strict=False, verify=self._checks)


@fault("rasta-compares-16-bits-of-ids", breaks=[RASTA])
class Compares16BitsOfIds(SafetyLayer):
    """Compares only the lower half of each RaSTA ID."""

    def is_addressed_to_us(self, pdu: SafetyPdu) -> bool:
        return not ((pdu.receiver ^ self.parameters.own_id) | (pdu.sender ^ self.parameters.peer_id)) & 0xFFFF


@fault("rasta-refused-pdus-keep-it-up", breaks=[RASTA, T_MAX])
class RefusedPdusKeepItUp(SafetyLayer):
    """Restarts its time supervision with every PDU, before checking it."""

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        expected = self.sn_r
        super().receive(data, now, cause)
        if self.state is State.UP and self.sn_r == expected:
            self.ti_ends = now + self.parameters.t_max / 1000


class _HoldingRetransmissions(SafetyLayer):
    def taken_back(self) -> list[Delivered]:
        """Takes the telegrams of the last PDU back from what is to be handed on, the last one first."""
        taken = []
        while self.events and isinstance(last := self.events[-1], Delivered):
            taken.append(last)
            self.events.pop()
        return taken


@fault("rasta-delivers-resent-in-reverse", breaks=[RASTA, *_LOST_COMMAND])
class DeliversResentInReverse(_HoldingRetransmissions):
    """Stacks the telegrams of a retransmission, and hands them on from the last to the first."""

    _stack: tuple[Delivered, ...] = ()

    def accept(self, pdu: SafetyPdu) -> None:
        if pdu.type != PduType.RETR_DATA:
            self.events.extend(self._stack)
            self._stack = ()
        super().accept(pdu)
        if pdu.type == PduType.RETR_DATA:
            self._stack = (*self.taken_back(), *self._stack)


@fault("rasta-drops-ninth-retransmission", breaks=[RASTA, *_LOST_COMMAND])
class DropsNinthRetransmission(_HoldingRetransmissions):
    """Leaks one of eight buffers with each retransmission, and then confirms RetrData but drops it."""

    _used = 0

    def accept(self, pdu: SafetyPdu) -> None:
        self._used += pdu.type == PduType.RETR_RESP
        super().accept(pdu)
        if pdu.type == PduType.RETR_DATA and self._used > 8:
            self.taken_back()
