"""The safety and retransmission layer, without I/O: callers pass the time, in seconds, and collect `events`.

`states.TABLE` says what to do; the methods here do it. Each rule has a small method of its own, so that a subclass can
break just that rule. Names are the standard's: T is what we transmit and R what we received.
"""

from collections import deque
from math import inf
from random import Random, SystemRandom

from eulynx_codecs.rasta import (
    TIMED_TYPES,
    Disconnection,
    PduType,
    RastaError,
    Reason,
    SafetyPdu,
    SetUpPayload,
    describe_reason,
    distance,
    pack_messages,
)
from eulynx_transport.link import LinkLoss, WireFrame
from eulynx_transport.rasta.events import Connected, Delivered, Discarded, Disconnected, Event, Transmit
from eulynx_transport.rasta.outbox import Outbox, Queued
from eulynx_transport.rasta.pacing import Pacer
from eulynx_transport.rasta.parameters import Parameters
from eulynx_transport.rasta.states import CONNECTED, TABLE, TRIGGERS, Action, State, Trigger

_MASK = 0xFFFFFFFF
_CLOCK_GRANULARITY_MS = 1
_SETS_SN = frozenset({PduType.CONN_REQ, PduType.CONN_RESP, PduType.RETR_RESP})


class SafetyLayer:
    table = TABLE

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.random: Random = SystemRandom()
        """Only a simulation puts a seeded one in its place."""
        self.first_sn: int | None = None
        """The SN that each later connection starts with. None draws one at random."""
        self.first_ts: int | None = None
        """What the clock reads at the start of the next connection. None lets it run on."""
        self.events: deque[Event] = deque()
        self.state = State.CLOSED
        self.outbox = Outbox()
        self.now = 0.0
        self.sn_t = self.sn_r = self.cs_t = self.cs_r = self.ts_r = self.cts_r = 0
        self.initial_sn = 0
        self.peer_n_send_max = parameters.n_send_max
        self.th_ends = self.ti_ends = self._reminder_at = inf
        self._clock_origin = 0
        self._unacknowledged = 0
        self._owes_pdu = False
        self._request_sn = 0
        self._pacer = Pacer()
        self._cause: WireFrame | None = None

    # Calls

    def open(self, now: float) -> None:
        self._handle(Trigger.OPEN, now)

    def close(self, now: float) -> None:
        self._handle(Trigger.CLOSE, now)

    def abandon(self) -> None:
        if self.state is not State.CLOSED:
            self._end(LinkLoss("local", detail="fell silent without a DiscReq"))

    def send(self, message: bytes, now: float) -> None:
        if self.state in CONNECTED:
            self.outbox.add(message)
        self._handle(Trigger.SEND, now)

    def beat(self, now: float) -> None:
        """Sends a heartbeat before its time."""
        self._handle(Trigger.TH_OVER, now)

    def receive(self, data: bytes, now: float, cause: WireFrame | None = None) -> None:
        try:
            pdu = self.decode(data)
        except RastaError as error:
            self.events.append(Discarded(str(error), cause))
            return
        if why := self.objection(pdu):
            self.events.append(Discarded(why, cause))
            return
        self._cause = cause
        self._handle(TRIGGERS[pdu.type][self.has_gap(pdu)], now, pdu)
        self._cause = None

    @property
    def deadline(self) -> float:
        return min(self.th_ends, self.ti_ends, self._reminder_at, self._pacer.resumes_at)

    def handle_timer(self, now: float) -> None:
        if now >= self.ti_ends:
            self.ti_ends = inf
            self._handle(Trigger.TI_OVER, now)
        if now >= self._pacer.resumes_at:
            self.now = now
            self._pacer.resume()
            self._flush()
        if now >= self._reminder_at:
            self._reminder_at = inf
            if self.state is State.RETR_REQ:
                self.beat(now)
        if now >= self.th_ends:
            self.th_ends = inf
            self._handle(Trigger.TH_OVER, now)

    def timestamp(self, now: float) -> int:
        return (self._clock_origin + int(now * 1000)) & _MASK

    def draft(self, kind: int, payload: bytes, now: float) -> SafetyPdu:
        """Returns the PDU that would be sent next. Changes nothing."""
        own, peer = self.parameters.own_id, self.parameters.peer_id
        return SafetyPdu(kind, peer, own, self.sn_t, self.cs_t, self.timestamp(now), self.ts_r, payload)

    def use_sn(self, item: Queued) -> None:
        self.outbox.unconfirmed.append((self.sn_t, item))
        self.sn_t = (self.sn_t + 1) & _MASK

    # Rules

    def decode(self, data: bytes) -> SafetyPdu:
        return self.parameters.coding.decode_safety(data, strict=False)

    def encode(self, pdu: SafetyPdu) -> bytes:
        return self.parameters.coding.encode_safety(pdu)

    def objection(self, pdu: SafetyPdu) -> str | None:
        """Returns why the PDU is to be dropped without any effect, if it is."""
        if not self.is_addressed_to_us(pdu):
            own, peer = self.parameters.own_id, self.parameters.peer_id
            return f"wrong RaSTA IDs: from {pdu.sender:#x} to {pdu.receiver:#x}, expected from {peer:#x} to {own:#x}"
        if not self.sn_in_range(pdu):
            return f"SN {pdu.sn} is out of range: {self.sn_r} is awaited"
        if not self.cs_in_range(pdu):
            return f"CS {pdu.cs} confirms no PDU that awaits confirmation"
        if pdu.type in TIMED_TYPES and not self.ts_in_range(pdu):
            return f"TS {pdu.ts} does not follow {self.ts_r} within Tmax"
        return None

    def is_addressed_to_us(self, pdu: SafetyPdu) -> bool:
        return pdu.receiver == self.parameters.own_id and pdu.sender == self.parameters.peer_id

    def sn_in_range(self, pdu: SafetyPdu) -> bool:
        # A client knows no SN before ConnResp, yet must hear a refusal.
        if pdu.type in _SETS_SN or (pdu.type == PduType.DISC_REQ and self.state is State.START_CLIENT):
            return True
        return distance(pdu.sn, self.sn_r) <= 10 * self.parameters.n_send_max

    def cs_in_range(self, pdu: SafetyPdu) -> bool:
        if pdu.type == PduType.CONN_REQ:
            return pdu.cs == 0
        if pdu.type == PduType.CONN_RESP:
            return distance(self.sn_t, pdu.cs) == 1
        return distance(pdu.cs, self.cs_r) < distance(self.sn_t, self.cs_r)

    def ts_in_range(self, pdu: SafetyPdu) -> bool:
        return distance(pdu.ts, self.ts_r) < self.parameters.t_max

    def cts_in_range(self, pdu: SafetyPdu) -> bool:
        return distance(pdu.cts, self.cts_r) < self.parameters.t_max

    def has_gap(self, pdu: SafetyPdu) -> bool:
        return pdu.sn != self.sn_r

    def may_ask_again(self, pdu: SafetyPdu) -> bool:
        """Tells whether a PDU that came in state RetrReq proves that our RetrReq, or the answer to it, was lost.

        It does if it confirms that RetrReq or a later PDU, since a RetrResp would have come first. To ask on a mere
        guess could end the connection: a peer that is in RetrRun takes a RetrReq for a breach of protocol.
        """
        return distance(pdu.cs, self._request_sn) < distance(self.sn_t, self._request_sn)

    def accepts_version(self, version: str) -> bool:
        return version >= self.parameters.version

    def time_left_ms(self, pdu: SafetyPdu) -> float:
        """Returns Ti: Tmax less the round trip that the PDU proves. If negative, the PDU is too old."""
        return self.parameters.t_max - distance(self.timestamp(self.now) + _CLOCK_GRANULARITY_MS, pdu.cts)

    def heartbeat_period_ms(self) -> float:
        return self.parameters.t_h

    def reminder_delay_ms(self) -> float:
        """Returns how soon a heartbeat follows a RetrReq that has no answer yet.

        Only a later PDU shows the peer that the RetrReq was lost. After Th, too little of Tmax may be left to recover.
        """
        return self.parameters.t_seq

    def window(self) -> int:
        """Returns how many PDUs may be unconfirmed (Eu.SCI.58)."""
        return max(self.peer_n_send_max, 1)

    def confirmation_is_due(self) -> bool:
        return self._unacknowledged >= self.parameters.mwa  # Eu.SCI.61

    def next_messages(self) -> tuple[bytes, ...]:
        """Takes the messages for the next PDU. One message a PDU suits every NmaxPacket (Eu.SCI.65)."""
        return (self.outbox.messages.popleft(),)

    def messages_to_resend(self) -> list[tuple[bytes, ...]]:
        return self.outbox.outstanding()

    def needs_pacing(self) -> bool:
        """Tells whether the retransmission that has just been queued is too long to be sent at once."""
        return len(self.outbox.repairs) > self.parameters.n_defer + 1

    # Actions of the state table

    def begin(self, _: None) -> None:
        self.initial_sn = self.sn_t = self.random.getrandbits(32) if self.first_sn is None else self.first_sn
        self.cs_r = (self.sn_t - 1) & _MASK
        self.sn_r = self.cs_t = self.ts_r = 0
        self.state = State.START_CLIENT if self.parameters.is_client else State.DOWN
        if self.parameters.is_client:
            self._send_set_up(PduType.CONN_REQ)

    def give_up(self, _: None) -> None:
        self.state = State.CLOSED

    def take_set_up(self, pdu: SafetyPdu) -> None:
        self.accept(pdu)
        self.peer_n_send_max, version = pdu.connection.n_send_max, pdu.connection.version
        if not self.accepts_version(version):
            self.disconnect(Reason.VERSION_REFUSED, f"the peer has RaSTA version {version}")

    def answer(self, _: SafetyPdu) -> None:
        self._send_set_up(PduType.CONN_RESP)

    def accept(self, pdu: SafetyPdu) -> None:
        if pdu.type in TIMED_TYPES:
            if not self.cts_in_range(pdu):
                self.disconnect(Reason.PROTOCOL_ORDER, f"CTS {pdu.cts} does not follow {self.cts_r} within Tmax")
                return
            if (left := self.time_left_ms(pdu)) < 0:
                self.disconnect(Reason.TIMEOUT, "the peer's PDU confirms a time more than Tmax ago")
                return
            self.cts_r, self.ti_ends = pdu.cts, self.now + left / 1000
        self.sn_r, self.cs_t, self.ts_r = (pdu.sn + 1) & _MASK, pdu.sn, pdu.ts
        self._unacknowledged += 1
        if pdu.type != PduType.CONN_REQ:
            self.take_cs(pdu)
        for message in pdu.messages:
            self.events.append(Delivered(message, self._cause))

    def take_cs(self, pdu: SafetyPdu) -> None:
        self.cs_r = pdu.cs
        self.outbox.confirm(pdu.cs)

    def heartbeat(self, _: SafetyPdu | None) -> None:
        self._owes_pdu = True
        self._flush()

    def ask(self, _: SafetyPdu) -> None:
        self.outbox.repairs.append(Queued(PduType.RETR_REQ))
        self._owes_pdu = True

    def await_answer(self, pdu: SafetyPdu) -> None:
        """Takes only what the PDU confirms, which makes room in the window for a RetrReq, and asks again if need be."""
        if not self.outbox.holds_request and self.may_ask_again(pdu):
            self.ask(pdu)
        if self.outbox.holds_request:
            self.take_cs(pdu)

    def resend(self, pdu: SafetyPdu) -> None:
        if self.outbox.holds_successor_of(pdu.cs):
            self.outbox.rewind(pdu.cs, self.messages_to_resend())
            if self.needs_pacing():
                self._pacer.start(self.parameters)
            self._owes_pdu = True
        else:
            self.disconnect(Reason.RETRANSMISSION_FAILED, f"the peer asks for what follows SN {pdu.cs}")

    def take_disc_req(self, pdu: SafetyPdu) -> None:
        reason = pdu.disconnection.reason
        self._end(LinkLoss("peer", reason, f"the peer sent DiscReq with {describe_reason(reason)}"))

    def disconnect(self, reason: Reason, why: str) -> None:
        self._transmit(Queued(PduType.DISC_REQ), Disconnection(reason).encode())
        detail = f"{why}, so we sent DiscReq with {describe_reason(reason)}"
        self._end(LinkLoss("timeout" if reason is Reason.TIMEOUT else "local", int(reason), detail))

    # Machinery

    def _handle(self, trigger: Trigger, now: float, pdu: SafetyPdu | None = None) -> None:
        self.now = now
        for step in self.table[self.state, trigger]:
            if isinstance(step, Action):
                getattr(self, step)(pdu)
            elif isinstance(step, State):
                if step is State.UP and self.state not in CONNECTED:
                    self.events.append(Connected(self._cause))
                self.state = step
            else:
                self.disconnect(step, self._explain(trigger, pdu))
            if self.state is State.CLOSED:
                return
        if self.state in CONNECTED:
            self._flush()

    def _explain(self, trigger: Trigger, pdu: SafetyPdu | None) -> str:
        if trigger is Trigger.TI_OVER:
            return f"the peer confirmed nothing for Tmax ({self.parameters.t_max} ms)"
        if pdu is None:
            return f"the application asked to {trigger}"
        if trigger is Trigger.CONN_REQ and self.parameters.is_client:
            return "swapped roles: the peer sent ConnReq although we are the client"
        return f"the peer sent {PduType(pdu.type).label} with SN {pdu.sn} in state {self.state}"

    def _send_set_up(self, kind: PduType) -> None:
        if self.first_ts is not None:
            self._clock_origin, self.first_ts = self.first_ts - int(self.now * 1000), None
        self.cts_r = self.timestamp(self.now)
        self.ti_ends = self.now + self.parameters.t_max / 1000
        self._transmit(Queued(kind), SetUpPayload(self.parameters.n_send_max, self.parameters.version).encode())

    def _flush(self) -> None:
        # The last place in the window is kept for a PDU that is owed. Otherwise two ends that fill their windows at
        # the same moment could never confirm each other.
        outbox = self.outbox
        owed = self._owes_pdu or self.confirmation_is_due()
        while self.window() - len(outbox.unconfirmed) > (0 if owed else 1) and (owed or not self._pacer.is_pausing):
            if outbox.repairs:
                item = outbox.repairs.popleft()
            elif outbox.messages:
                item = Queued(PduType.DATA, self.next_messages())
            elif owed:
                item = Queued(PduType.HB)
            else:
                return
            self._transmit(item, pack_messages(item.messages))
            owed = False
            if outbox.repairs or outbox.messages:
                self._pacer.count_pdu(self.now)
            else:
                self._pacer.stop()

    def _transmit(self, item: Queued, payload: bytes) -> None:
        data = self.encode(self.draft(item.type, payload, self.now))
        self.events.append(Transmit(data, item.messages if item.type is PduType.DATA else ()))
        self._reminder_at = inf
        if item.type is PduType.RETR_REQ:
            self._request_sn, self._reminder_at = self.sn_t, self.now + self.reminder_delay_ms() / 1000
        self.use_sn(item)
        self._unacknowledged, self._owes_pdu = 0, False
        self.th_ends = self.now + self.heartbeat_period_ms() / 1000

    def _end(self, loss: LinkLoss) -> None:
        self.events.append(Disconnected(loss, self.state in CONNECTED, self._cause))
        self.state = State.CLOSED
        self.outbox = Outbox()
        self._pacer.stop()
        self.th_ends = self.ti_ends = self._reminder_at = inf
