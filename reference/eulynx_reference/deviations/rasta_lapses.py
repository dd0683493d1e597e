"""Faults of RaSTA that touch only some PDUs, so that the connection survives them."""

from dataclasses import replace

from eulynx_codecs.rasta import PduType, RastaError, SafetyPdu, peek
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.rasta import CHANNELS, RASTA, SAFETY_CODE, T_H
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.disturbance import Passage
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.events import Delivered
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import State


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
