"""Faults that let through only a telegram or a PDU that is nearly right."""

from dataclasses import replace

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType, Reason, RedundancyPdu, SafetyPdu
from eulynx_model.profile.signal import Aspect
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.rasta import RASTA, SAFETY_CODE
from eulynx_reference.deviations.terms import (
    ASPECT_TABLE,
    CONTROL_ASPECT,
    generic_requirements,
    ls_requirements,
    pdi_requirements,
)
from eulynx_reference.receiver import Receiver
from eulynx_reference.scheduling import DelayLine
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer

_ANY_ERROR = pdi_requirements(276, 277, 278)
_ASPECT_TYPE = sci.CdIndicateSignalAspect.MESSAGE_TYPE.to_bytes(2, "little")
_ASPECT_LENGTH = sci.layout_of(sci.CdIndicateSignalAspect).fixed_length

# Telegrams


@fault("ignores-last-vector-byte", breaks=[*_ANY_ERROR, ASPECT_TABLE])
class IgnoresLastVectorByte(Receiver):
    """Compares only five of the six bytes of a signal vector."""

    def aspect_of(self, vector: bytes) -> Aspect | None:
        return next((aspect for aspect in self.element.configuration.aspects if aspect.vector[:5] == vector[:5]), None)


@fault("takes-nearest-aspect", breaks=[*_ANY_ERROR, ASPECT_TABLE])
class TakesNearestAspect(Receiver):
    """Shows, for a vector that its table lacks, the last aspect with the same basic aspect or else the same speed."""

    def aspect_of(self, vector: bytes) -> Aspect | None:
        aspects = self.element.configuration.aspects[::-1]
        alike = (aspect for place in (0, 2) for aspect in aspects if aspect.vector[place] == vector[place])
        return super().aspect_of(vector) or next(alike, None)


@fault("masks-speed-code", breaks=[*_ANY_ERROR, ASPECT_TABLE])
class MasksSpeedCode(Receiver):
    """Reads only the low four bits of a speed."""

    def aspect_of(self, vector: bytes) -> Aspect | None:
        speed = vector[2] if vector[2] == 0xFF else vector[2] & 0x0F
        return super().aspect_of(vector[:2] + bytes([speed]) + vector[3:])


@fault("reads-low-byte-of-type", breaks=[*_ANY_ERROR, *generic_requirements(48)])
class ReadsLowByteOfType(Receiver):
    """Ignores the high byte of the message type."""

    def decode(self, data: bytes) -> sci.SciTelegram:
        return super().decode(data[:2] + b"\0" + data[3:])


@fault("compares-start-of-receiver", breaks=[*_ANY_ERROR, *ls_requirements(172, 176)])
class ComparesStartOfReceiver(Receiver):
    """Obeys a command for any receiver whose name starts with its own."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        own = self.element.identity.operational_id
        return super().is_for_us(telegram) or (not telegram.GENERIC and telegram.receiver.startswith(own))


@fault("accepts-zero-downgrade", breaks=[*_ANY_ERROR, *ls_requirements(173, 298)])
class AcceptsZeroDowngrade(Receiver):
    """Checks only the upper end of the range of byte 49."""

    def decode(self, data: bytes) -> sci.SciTelegram:
        zero = data[1:3] == _ASPECT_TYPE and data[49:50] == b"\0"
        return super().decode(data[:49] + b"\xfe" + data[50:] if zero else data)


@fault("lights-what-it-refuses", breaks=[*_ANY_ERROR, CONTROL_ASPECT, *ls_requirements(173, 301)])
class LightsWhatItRefuses(Receiver):
    """Resets the connection at a wrong national byte, but carries out the command that it had read by then."""

    def receive(self, data: bytes) -> None:
        super().receive(data)
        if len(data) == _ASPECT_LENGTH and {0x00, 0xFF} & set(data[52:]):
            try:
                telegram = sci.decode(data[:52] + b"\xfe" * 9)
            except sci.TelegramError:
                return
            if isinstance(telegram, sci.CdIndicateSignalAspect):
                DelayLine(self.element.sequencer).add(0.2, self.aspect_command, telegram)


@fault("keeps-length-in-one-byte", breaks=[*_ANY_ERROR, *generic_requirements(48)])
class KeepsLengthInOneByte(Receiver):
    """Takes the length of a telegram modulo 256."""

    def decode(self, data: bytes) -> sci.SciTelegram:
        return super().decode(data[: len(data) % 256])


@fault("completes-from-old-buffer", breaks=[*_ANY_ERROR, *generic_requirements(48)])
class CompletesFromOldBuffer(Receiver):
    """Completes a short aspect command with what an earlier telegram left in its buffer."""

    _buffer = b""

    def decode(self, data: bytes) -> sci.SciTelegram:
        self._buffer = data + self._buffer[len(data) :]
        short = data[1:3] == _ASPECT_TYPE and sci.HEADER_LENGTH <= len(data) < _ASPECT_LENGTH - 1
        return super().decode(self._buffer[:_ASPECT_LENGTH] if short else data)


# RaSTA


@fault("rasta-trusts-deferred-pdus", breaks=[SAFETY_CODE, RASTA])
class TrustsDeferredPdus(RedundancyLayer):
    """Computes the safety code anew for a PDU that it defers, so that any code passes."""

    def decode(self, frame: bytes) -> RedundancyPdu:
        pdu, coding = super().decode(frame), self.parameters.coding
        if pdu.rsn == self.rsn_r:
            return pdu
        return replace(pdu, payload=coding.encode_safety(coding.decode_safety(pdu.payload, verify=False, strict=False)))


@fault("rasta-trusts-retransmissions", breaks=[SAFETY_CODE, RASTA])
class TrustsRetransmissions(SafetyLayer):
    """Does not check the safety code of RetrData."""

    def decode(self, data: bytes) -> SafetyPdu:
        pdu = self.parameters.coding.decode_safety(data, verify=False, strict=False)
        return pdu if pdu.type == PduType.RETR_DATA else super().decode(data)


@fault("rasta-accepts-earlier-cts", breaks=[RASTA])
class AcceptsEarlierCts(SafetyLayer):
    """Checks how old a CTS is, but not that it follows the one before."""

    def cts_in_range(self, pdu: SafetyPdu) -> bool:
        return True


@fault("rasta-hangs-after-lower-version", breaks=[RASTA])
class HangsAfterLowerVersion(SafetyLayer):
    """Takes no set-up for six times Tmax after it has refused a version."""

    _deaf_until = 0.0

    def disconnect(self, reason: Reason, why: str) -> None:
        if reason is Reason.VERSION_REFUSED:
            self._deaf_until = self.now + 6 * self.parameters.t_max / 1000
        super().disconnect(reason, why)

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        if now >= self._deaf_until:
            super().receive(data, now, cause)
