"""Takes the sorted frames between two RaSTA ends, and has each PDU judged once, in the order of the protocol.

Each end of each connection has a `Sender`, which remembers what that end has sent. A PDU is held against its sender's
last one and against what the partner has confirmed. A gap in the numbers may be the observer's own loss, so the rules
that need the missing PDU are suspended, and the layer above is warned that telegrams may be missing.
"""

from collections import Counter
from math import inf, nextafter
from typing import Protocol

from eulynx_codecs.rasta import Reason, peek
from eulynx_oracle.rasta.monitor import sequence
from eulynx_oracle.rasta.monitor.context import Context
from eulynx_oracle.rasta.monitor.frames import FrameJudge
from eulynx_oracle.rasta.monitor.retransmission import judge_retransmission
from eulynx_oracle.rasta.monitor.sender import Sender
from eulynx_oracle.rasta.monitor.timing import TIMED, Pulse, judge_timeout, judge_timestamps
from eulynx_oracle.rasta.settings import RASTA, RastaSettings
from eulynx_oracle.tally import Rule, Tally
from eulynx_oracle.timeline.pdus import (
    CONN_REQ,
    CONN_RESP,
    DATA,
    DISC_REQ,
    MASK,
    MEMORY,
    NEAR,
    RETR_DATA,
    RETR_REQ,
    SET_UP,
    Copy,
    InvalidFrame,
    Pdu,
    ProtocolOrder,
    SortedFrame,
    SortedPdu,
    Stream,
    ahead,
)

_SENDERS_KEPT = 16


class Listener(Protocol):
    """The layer above."""

    def safe_connection_up(self) -> None: ...

    def lose_track(self) -> None:
        """Notes that telegrams may be missing, repeated or out of order from here on."""

    def telegram(self, ref: int, t: float, end: int, data: bytes) -> None: ...


class RastaMonitor:
    """Judges one RaSTA connection into a tally. Call `take` for each frame in the order seen, then `finish`."""

    def __init__(self, settings: RastaSettings, tally: Tally, *, on_bench: bool, listener: Listener | None = None):
        self.context = context = Context(settings, tally, on_bench)
        self._listener = listener
        self._order = ProtocolOrder()
        self._frames = (FrameJudge(context, 0), FrameJudge(context, 1))
        self.pulses = (Pulse(context, 0), Pulse(context, 1))
        self._senders: dict[Stream, Sender] = {}
        self._current: list[Sender | None] = [None, None]
        self._disconnection: Pdu | None = None
        self._answered_with_wrong_codes = [False, False]

        self.types: Counter[int] = Counter()
        """How many valid PDUs there were of each type, each counted once."""
        self.invalid = self.unseen = self.telegrams = self.most_packed = 0
        self.client: int | None = None
        self.set_ups: list[Pdu | None] = [None, None]
        """The latest ConnReq or ConnResp of each end."""

    @property
    def wrong_codes(self) -> int:
        return sum(frames.wrong_codes for frames in self._frames)

    def is_unreadable(self, end: int) -> bool:
        """Says whether an end sent frames, none of which fit the settings."""
        return bool(self._frames[end].invalid) and not self._frames[end].valid

    def take(self, frame: SortedFrame) -> None:
        if type(frame) is SortedPdu:
            self._frames[frame.stream.end].note_valid(frame.pdu)
            for pdu, stream in self._order.put(frame):
                self._judge(pdu, stream)
        elif type(frame) is Copy:
            self._frames[frame.end].note_copy(frame)
        elif type(frame) is InvalidFrame:
            self._frames[frame.end].note_invalid(frame)
            self._invalid(frame.end, frame.data)

    def finish(self) -> None:
        for pdu, stream in self._order.release(inf):
            self._judge(pdu, stream)
        for end in (0, 1):
            self._frames[end].finish(self._answered_with_wrong_codes[end])
            self.pulses[end].finish()

    def _judge(self, pdu: Pdu, stream: Stream) -> None:
        sender = self._senders.get(stream)
        if sender is None:
            self._begin(stream, pdu)
        elif (step := ahead(pdu.rsn, sender.last.rsn)) > 0:
            if stream.partner is None:
                sender.partner = None
            elif sender.partner is None:
                self._pair(sender, stream)
            self._advance(sender, pdu, step)
        else:
            self._overtaken(sender, pdu)

    def _invalid(self, end: int, data: bytes) -> None:
        self.invalid += 1
        own, other, headers = self._current[end], self._current[1 - end], peek(data)
        if own:
            own.faulty = True
        if other and headers and headers.cs and headers.cs in other.by_sn and not self.context.tampered:
            self._answered_with_wrong_codes[end] = True

    def _begin(self, stream: Stream, pdu: Pdu) -> None:
        end, former = stream.end, self._current[stream.end]
        self._senders[stream] = sender = Sender(end, pdu)
        if len(self._senders) > _SENDERS_KEPT:
            del self._senders[next(iter(self._senders))]
        self._pair(sender, stream)
        self._take(sender, pdu)
        if stream.left_over:
            return
        self._current[end] = sender
        if pdu.type in SET_UP:
            self.client, self.set_ups[end] = end if pdu.type == CONN_REQ else 1 - end, pdu
            sequence.judge_set_up(self.context, sender, pdu, self._disconnection)
            self._disconnection = None
        elif former:
            self._judge_renumbering(former, pdu)
        if pdu.type == DISC_REQ:
            sequence.judge_disconnection(self.context, sender, None, pdu)
        if self._listener and sender.partner and pdu.type == CONN_RESP:
            self._listener.safe_connection_up()
        else:
            self._deliver(sender, pdu, in_order=False)

    def _judge_renumbering(self, former: Sender, pdu: Pdu) -> None:
        """Judges a PDU whose RSN and SN do not fit the connection before: one whose set-up we missed, or a fault."""
        last = former.last
        rsn_step, sn_step = ahead(pdu.rsn, last.rsn), ahead(pdu.sn, last.sn)
        recent = pdu.t - last.t < self.context.settings.t_max and last.type != DISC_REQ and pdu.rsn != 0
        same_peer = 0 <= ahead(pdu.cs, last.cs) < NEAR or last.type == CONN_REQ
        if recent and same_peer and (rsn_step == 1 or (0 <= rsn_step < NEAR and abs(sn_step) < NEAR)):
            expected = "RSN and SN to rise by one with each PDU"
            observed = f"sent RSN {pdu.rsn} and SN {pdu.sn} after RSN {last.rsn} and SN {last.sn}"
            self.context.broke(Rule.SEQUENCE, former, RASTA, expected, observed, pdu.ref, last.ref)

    def _overtaken(self, sender: Sender, pdu: Pdu) -> None:
        """Judges a PDU that came too late to be put back in its place, or whose number was used before."""
        if twin := sender.by_sn.get(pdu.sn):
            if pdu.content != twin.content and abs(pdu.t - twin.t) < self.context.settings.t_max:
                expected, observed = "identical copies of a PDU", f"sent two different PDUs with RSN {pdu.rsn}"
                self.context.broke(Rule.REDUNDANCY, sender, RASTA, expected, observed, pdu.ref, twin.ref)
        elif sender.unseen.pop(pdu.sn, None):
            self.unseen -= 1
            self.types[pdu.type] += 1
            self.telegrams += len(pdu.messages)
            sender.by_sn.keep(pdu.sn, pdu)
            self._deliver(sender, pdu, in_order=False)

    def _advance(self, sender: Sender, pdu: Pdu, step: int) -> None:
        context, before, kind = self.context, sender.last, pdu.type
        partner = None if context.tampered else sender.partner
        if step == 1:
            context.tally.held(Rule.SEQUENCE, sender.end, pdu.ref, RASTA)
            if before.type not in TIMED:
                sequence.judge_succession(context, sender, before, pdu)
            self.pulses[sender.end].measure(partner, before, pdu)
        else:
            self.unseen += step - 1
            sender.last_hole = max(pdu.t, nextafter(sender.last_arrival, inf))
            sender.unconfirmed.clear()  # what we missed may be a RetrResp, which numbers them anew
            for missed in range(1, min(step, MEMORY)):
                sender.unseen.keep((before.sn + missed) & MASK, pdu)
        self._take(sender, pdu)
        if kind != DISC_REQ:
            sequence.judge_confirmation(context, sender, partner, before, pdu)
        if kind in TIMED:
            judge_timestamps(context, sender, partner, before, pdu)
        judge_retransmission(context, sender, partner, pdu)
        if pdu.messages:
            sequence.judge_data(context, sender, partner, before, pdu)
        elif kind == DISC_REQ:
            sequence.judge_disconnection(context, sender, partner, pdu)
            if partner and pdu.reason == Reason.TIMEOUT:
                judge_timeout(context, sender, partner, pdu, self.pulses[partner.end].period)
        heard_all = partner is not None and (pdu.cs in partner.by_sn or not pdu.messages)
        in_order = step == 1 and heard_all and kind not in (RETR_REQ, RETR_DATA)
        if pdu.messages or not in_order:
            self._deliver(sender, pdu, in_order)

    def _take(self, sender: Sender, pdu: Pdu) -> None:
        sender.last, sender.last_arrival = pdu, max(sender.last_arrival, pdu.t)
        sender.by_sn.keep(pdu.sn, pdu)
        self.types[pdu.type] += 1
        if pdu.type in (DATA, RETR_DATA):
            sender.unconfirmed.append(pdu)
            self.telegrams += len(pdu.messages)
            self.most_packed = max(self.most_packed, len(pdu.messages))
        elif pdu.type == DISC_REQ and self._current[sender.end] in (sender, None):
            self._disconnection = self._disconnection or pdu

    def _pair(self, sender: Sender, stream: Stream) -> None:
        if other := stream.partner and self._senders.get(stream.partner):
            sender.partner = other
            other.partner = other.partner if stream.left_over else sender
            for one, peer in ((sender, other), (other, sender)):
                while one.unconfirmed and peer.last.confirms(one.unconfirmed[0].sn):
                    one.unconfirmed.popleft()

    def _deliver(self, sender: Sender, pdu: Pdu, in_order: bool) -> None:
        """Hands a PDU's telegrams to the layer above.

        Telegrams that trail a connection are not held against the next.
        """
        if self._listener and sender is self._current[sender.end]:
            for message in pdu.messages:
                if not in_order:
                    self._listener.lose_track()
                self._listener.telegram(pdu.ref, pdu.t / 1000, sender.end, message)
            if not in_order:
                self._listener.lose_track()
