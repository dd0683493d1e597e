"""Ways in which public RaSTA stacks differ, or a real device may. None of them may cost a device its pass."""

from dataclasses import replace

from eulynx_codecs.rasta import PduType, Reason, SafetyPdu, distance
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.deviation import variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.rasta import DIALLING, DeafAfterEnding
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.timing import Timed, Timing
from eulynx_transport.link import LinkLoss, Stamp, WireFrame
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.outbox import Queued
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import CONNECTED, TABLE, State, Trigger

_CYCLE_MS = 50
_LISTENING = (needs.server, needs.patient)
_DIALLING = (needs.client, needs.patient)


def _lateness_ms(timing: Timing) -> float:
    """Returns what is left of the declared tolerance, less a sixth, when the device's own cycle has taken its share."""
    return max(0, min(_CYCLE_MS, round(1000 * (timing.profile.limits.rasta_cycle_s * 5 / 6 - timing.cycle_s))))


@variation("rasta-no-cts-in-connresp", needs=[needs.server])
class NoCtsInConnResp(SafetyLayer):
    """Sends a CTS of 0 in ConnResp."""

    def encode(self, pdu: SafetyPdu) -> bytes:
        return super().encode(replace(pdu, cts=0) if pdu.type == PduType.CONN_RESP else pdu)


@variation("rasta-round-trip-twice", needs=[needs.spare_t_max], decides=[needs.RASTA_TIMEOUT])
class RoundTripTwice(SafetyLayer):
    """Takes the round trip off Tmax twice."""

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return 2 * super().time_left_ms(pdu) - self.parameters.t_max


@variation("rasta-quiet-in-set-up", needs=[needs.server])
class QuietInSetUp(SafetyLayer):
    """As a server, sends no heartbeat before the third step of the set-up."""

    table = TABLE | {(State.START_SERVER, Trigger.TH_OVER): ()}


@variation("rasta-waits-to-hear-a-channel", needs=[needs.server])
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
            self.outbox.repairs.append(Queued(PduType.HB))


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


@variation("rasta-accepts-lower-version")
class AcceptsLowerVersion(SafetyLayer):
    """Connects to a peer with a lower version."""

    def accepts_version(self, version: str) -> bool:
        return True


@variation("rasta-confirms-what-ends-it")
class ConfirmsWhatEndsIt(SafetyLayer):
    """Names, in its DiscReq, the PDU whose CTS made it disconnect."""

    def accept(self, pdu: SafetyPdu) -> None:
        self.cs_t = pdu.sn
        super().accept(pdu)


class _CyclicDeferring(Timed, RedundancyLayer):
    def defer_time_ms(self) -> float:
        return super().defer_time_ms() + _lateness_ms(self.timing)


@variation("rasta-timers-a-cycle-late", along=[_CyclicDeferring], about_time=True, decides=[needs.RASTA_TIMEOUT])
class TimersACycleLate(Timed, SafetyLayer):
    """Notices the end of Th, Tmax and Tseq a cycle of 50 ms late, if its declared tolerance leaves that much."""

    def heartbeat_period_ms(self) -> float:
        return super().heartbeat_period_ms() + _lateness_ms(self.timing)

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        return super().time_left_ms(pdu) + _lateness_ms(self.timing)


@variation("rasta-counters-wrap")
class CountersWrap(SafetyLayer):
    """Its sequence numbers and its clock pass 2^32 early in each connection."""

    _connections = 0

    def begin(self, _: None) -> None:
        self._connections += 1
        self.first_sn, self.first_ts = distance(0, 3 + self._connections % 8), distance(0, 400)
        super().begin(None)


@variation(
    "rasta-listens-again-late",
    configuration=suffixed("patient"),
    about_time=True,
    needs=_LISTENING,
    decides=[needs.RECONNECTION_TIME],
)
class ListensAgainLate(DeafAfterEnding):
    """As a server, listens again only as the span of Eu.SCI.44 ends."""

    deaf_for_t_max = 1.19

    def deaf_s(self) -> float:
        return super().deaf_s() - self.timing.cycle_s  # it may have read of the end a cycle after it


@variation(
    "rasta-listens-again-at-tmax",
    configuration=suffixed("patient"),
    about_time=True,
    needs=_LISTENING,
    decides=[needs.RECONNECTION_TIME],
)
class ListensAgainAtTmax(DeafAfterEnding):
    """As a server, listens again only Tmax after a disconnection (Eu.SCI.44)."""

    deaf_for_t_max = 1.0


@variation("rasta-asks-only-once")
class AsksOnlyOnce(SafetyLayer):
    """Never repeats a RetrReq, so the loss of one ends in a timeout."""

    def may_ask_again(self, pdu: SafetyPdu) -> bool:
        return False


@variation(
    "rasta-redials-at-tmax",
    configuration=f"{DIALLING}-patient",
    about_time=True,
    needs=_DIALLING,
    decides=[needs.RECONNECTION_TIME],
)
class RedialsAtTmax(Timed, Endpoint):
    """Dials again as soon as Eu.SCI.44 allows."""

    def redial_delay_ms(self) -> float:
        return min(self.safety.parameters.t_max, self.timing.latest_redial_ms)


@variation(
    "rasta-redials-at-the-limit",
    configuration=f"{DIALLING}-patient",
    about_time=True,
    needs=_DIALLING,
    decides=[needs.RECONNECTION_TIME],
)
class RedialsAtTheLimit(Timed, Endpoint):
    """Dials again as late as Eu.SCI.44 allows."""

    def redial_delay_ms(self) -> float:
        return self.timing.latest_redial_ms


@variation("rasta-closes-tcp", configuration=suffixed("tls"), suite="rasta", needs=[needs.over_tcp])
class ClosesTcp(SafeConnectionEnd):
    """Closes its TCP connections whenever the safe connection ends."""

    def link_down(self, at: Stamp, loss: LinkLoss) -> None:
        super().link_down(at, loss)
        assert isinstance(self.link, RastaLink)
        for channel in range(len(self.link.carrier.routes)):
            self.link.carrier.hang_up(channel)
