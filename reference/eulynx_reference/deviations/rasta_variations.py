"""Ways in which public RaSTA stacks differ, or a real device may. None of them may cost a device its pass."""

from dataclasses import replace

from eulynx_codecs.rasta import PduType, Reason, SafetyPdu, distance
from eulynx_reference.deviation import variation
from eulynx_reference.deviations.rasta import DIALLING, DeafAfterEnding
from eulynx_reference.deviations.terms import suffixed
from eulynx_transport.link import WireFrame
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.outbox import Item
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import CONNECTED, TABLE, State, Trigger

_CYCLE_MS = 50


@variation("rasta-no-cts-in-connresp")
class NoCtsInConnResp(SafetyLayer):
    """Sends a CTS of 0 in ConnResp."""

    def encode(self, pdu: SafetyPdu) -> bytes:
        return super().encode(replace(pdu, cts=0) if pdu.type == PduType.CONN_RESP else pdu)


@variation("rasta-round-trip-twice")
class RoundTripTwice(SafetyLayer):
    """Takes the round trip off Tmax twice."""

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return 2 * super().time_left_ms(pdu) - self.parameters.t_max


@variation("rasta-quiet-in-set-up")
class QuietInSetUp(SafetyLayer):
    """As a server, sends no heartbeat before the third step of the set-up."""

    table = TABLE | {(State.START_SERVER, Trigger.TH_OVER): ()}


@variation("rasta-waits-to-hear-a-channel")
class WaitsToHearAChannel(RastaLink):
    """As a server, sends on a channel only after it has heard from it in this connection."""

    _heard: frozenset[int] = frozenset()

    def frame_arrived(self, frame: WireFrame) -> None:
        self._heard = (frozenset() if self.safety.state is State.DOWN else self._heard) | {frame.channel}
        self.outgoing = lambda passage: [passage] if passage.channel in self._heard else []
        super().frame_arrived(frame)


@variation("rasta-confirms-every-telegram")
class ConfirmsEveryTelegram(SafetyLayer):
    """Confirms each telegram at once, long before MWA."""

    def accept(self, pdu: SafetyPdu) -> None:
        super().accept(pdu)
        if pdu.messages and self.state in CONNECTED:
            self.outbox.repairs.append(Item(PduType.HB))


@variation("rasta-disconnects-from-strangers")
class DisconnectsFromStrangers(SafetyLayer):
    """Disconnects at a PDU with wrong IDs, rather than drop it."""

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        sealed = self.parameters.coding.is_sealed(data)
        ids = (int.from_bytes(data[at : at + 4], "little") for at in (4, 8))
        if sealed and self.state in CONNECTED and tuple(ids) != (self.parameters.own_id, self.parameters.peer_id):
            self.now = now
            self.disconnect(Reason.UNEXPECTED_TYPE, "a PDU had wrong IDs")
        else:
            super().receive(data, now, cause)


class _CyclicDeferring(RedundancyLayer):
    def defer_time_ms(self) -> float:
        return super().defer_time_ms() + _CYCLE_MS


@variation("rasta-timers-a-cycle-late", along=[_CyclicDeferring])
class TimersACycleLate(SafetyLayer):
    """Notices the end of Th, Tmax and Tseq a cycle of 50 ms late."""

    def heartbeat_period_ms(self) -> float:
        return super().heartbeat_period_ms() + _CYCLE_MS

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return super().time_left_ms(pdu) + _CYCLE_MS


@variation("rasta-counters-wrap")
class CountersWrap(SafetyLayer):
    """Its sequence numbers and its clock pass 2^32 early in each connection."""

    _connections = 0

    def begin(self, _: None) -> None:
        self._connections += 1
        self.first_sn, self.first_ts = distance(0, 3 + self._connections % 8), distance(0, 400)
        super().begin(None)


@variation("rasta-listens-again-late", configuration=suffixed("patient"))
class ListensAgainLate(DeafAfterEnding):
    """As a server, listens again only as the span of Eu.SCI.44 ends."""

    deaf_for_t_max = 1.19


@variation("rasta-redials-at-tmax", configuration=f"{DIALLING}-patient")
class RedialsAtTmax(Endpoint):
    """Dials again as soon as Eu.SCI.44 allows."""

    def redial_delay_ms(self) -> float:
        return self.safety.parameters.t_max


@variation("rasta-redials-at-the-limit", configuration=f"{DIALLING}-patient")
class RedialsAtTheLimit(Endpoint):
    """Dials again as late as Eu.SCI.44 allows."""

    def redial_delay_ms(self) -> float:
        return 1.2 * self.safety.parameters.t_max
