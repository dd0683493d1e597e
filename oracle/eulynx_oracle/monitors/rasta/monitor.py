"""Follows the frames between two RaSTA ends, sorts them into connections, and has each PDU judged once."""

from collections import Counter
from typing import Protocol

from eulynx_codecs.rasta import Reason, peek
from eulynx_oracle.monitors.rasta import sequence
from eulynx_oracle.monitors.rasta.context import Context
from eulynx_oracle.monitors.rasta.frames import FrameJudge
from eulynx_oracle.monitors.rasta.retransmission import judge_retransmission
from eulynx_oracle.monitors.rasta.settings import RASTA, RastaSettings
from eulynx_oracle.monitors.rasta.stream import (
    CONN_REQ,
    CONN_RESP,
    DATA,
    DISC_REQ,
    MASK,
    MEMORY,
    RETR_DATA,
    RETR_REQ,
    Pdu,
    Stream,
    ahead,
)
from eulynx_oracle.monitors.rasta.timing import TIMED, Pulse, judge_timeout, judge_timestamps
from eulynx_oracle.monitors.tally import Rule, Tally

NEAR = 1000
"""Two sequence numbers this close are not the random starts of two connections."""


class Listener(Protocol):
    """The layer above."""

    def link_up(self) -> None: ...

    def lose_track(self) -> None:
        """Telegrams may be missing, repeated or out of order from here on."""

    def telegram(self, ref: int, t: float, end: int, data: bytes) -> None: ...


class RastaMonitor:
    """Call `frame` for each frame in the order seen, then `finish`. The results are in the tally."""

    def __init__(self, settings: RastaSettings, tally: Tally, *, on_bench: bool, listener: Listener | None = None):
        self.context = context = Context(settings, tally, on_bench)
        self._listener = listener
        self._frames = (FrameJudge(context, 0), FrameJudge(context, 1))
        self.pulses = (Pulse(context, 0), Pulse(context, 1))
        self.streams: list[Stream | None] = [None, None]
        self._former: list[Stream | None] = [None, None]
        self._disconnection: Pdu | None = None
        self._answered_with_wrong_codes = [False, False]
        self.types: Counter[int] = Counter()
        """How many valid PDUs there were of each type, each counted once."""
        self.invalid = self.unseen = self.telegrams = self.most_packed = 0
        self.client: int | None = None
        self.greetings: list[Pdu | None] = [None, None]
        """The latest ConnReq or ConnResp of each end."""

    @property
    def wrong_codes(self) -> int:
        return sum(frames.wrong_codes for frames in self._frames)

    def is_unreadable(self, end: int) -> bool:
        """Whether an end sent frames, none of which fit the settings."""
        return bool(self._frames[end].recent) and not self._frames[end].valid

    def frame(self, ref: int, t: float, u: float, end: int, channel: object, data: bytes) -> None:
        """`t` and `u` are in ms."""
        frames = self._frames[end]
        if data in frames.recent:
            frames.note_copy(ref, channel, data)
            return
        frames.recent.keep(data, channel)
        pdu = frames.read(ref, t, u, data)
        if pdu is None:
            self._invalid(end, data)
            return
        stream = self.streams[end]
        if stream is None or pdu.type in (CONN_REQ, CONN_RESP):
            self._begin(end, pdu)
        elif not stream.continues_with(pdu):
            self._renumbered(stream, pdu)
        elif (step := ahead(pdu.rsn, stream.last.rsn)) > 0:
            self._advance(stream, pdu, step)
        else:
            self._overtaken(stream, pdu)

    def finish(self) -> None:
        for end in (0, 1):
            self._frames[end].finish(self._answered_with_wrong_codes[end])
            self.pulses[end].finish()

    def _invalid(self, end: int, data: bytes) -> None:
        self.invalid += 1
        own, other, headers = self.streams[end], self.streams[1 - end], peek(data)
        if own:
            own.faulty = True
        if other and headers and headers.cs and headers.cs in other.by_sn and not self.context.tampered:
            self._answered_with_wrong_codes[end] = True

    def _begin(self, end: int, pdu: Pdu) -> None:
        self._former[end], self.streams[end] = self.streams[end], (stream := Stream(end, pdu))
        partner = self._pair(stream, pdu)
        self._take(stream, pdu)
        if pdu.type in (CONN_REQ, CONN_RESP):
            self.client, self.greetings[end] = end if pdu.type == CONN_REQ else 1 - end, pdu
            sequence.judge_greeting(self.context, stream, pdu, self._disconnection)
            self._disconnection = None
        elif pdu.type == DISC_REQ:
            sequence.judge_disconnection(self.context, stream, None, pdu)
        if self._listener and partner and pdu.type == CONN_RESP:
            self._listener.link_up()
        else:
            self._deliver(end, pdu, in_order=False)

    def _renumbered(self, stream: Stream, pdu: Pdu) -> None:
        """Its RSN and SN do not fit the connection: a straggler, a connection whose set-up we missed, or a fault."""
        former, last = self._former[stream.end], stream.last
        if former and former.continues_with(pdu) and ahead(pdu.ts, stream.first.ts) <= 0:
            return
        rsn_step, sn_step = ahead(pdu.rsn, last.rsn), ahead(pdu.sn, last.sn)
        recent = pdu.t - last.t < self.context.settings.t_max and last.type != DISC_REQ and pdu.rsn != 0
        if recent and (rsn_step == 1 or (0 <= rsn_step < NEAR and abs(sn_step) < NEAR)):
            expected = "RSN and SN to rise by one with each PDU"
            observed = f"sent RSN {pdu.rsn} and SN {pdu.sn} after RSN {last.rsn} and SN {last.sn}"
            self.context.broke(Rule.SEQUENCE, stream, RASTA, expected, observed, pdu.ref, last.ref)
        self._begin(stream.end, pdu)

    def _overtaken(self, stream: Stream, pdu: Pdu) -> None:
        twin = stream.by_sn.get(pdu.sn)
        if twin and abs(pdu.t - twin.t) < self.context.settings.t_max:
            if pdu.content != twin.content:
                observed = f"sent two different PDUs with RSN {pdu.rsn}"
                self.context.broke(
                    Rule.REDUNDANCY, stream, RASTA, "identical copies of a PDU", observed, pdu.ref, twin.ref
                )
        elif ahead(pdu.ts, stream.last.ts) > 0:
            self._begin(stream.end, pdu)  # some stacks start every connection with the same SN
        elif stream.unseen.pop(pdu.sn, None):
            self.unseen -= 1
            self.types[pdu.type] += 1
            self.telegrams += len(pdu.messages)
            stream.by_sn.keep(pdu.sn, pdu)
            self._deliver(stream.end, pdu, in_order=False)

    def _advance(self, stream: Stream, pdu: Pdu, step: int) -> None:
        context, before, kind = self.context, stream.last, pdu.type
        partner = stream.partner
        if partner is None or partner is not self.streams[1 - stream.end]:
            partner = self._pair(stream, pdu)
        if context.tampered:
            partner = None
        if step == 1:
            context.tally.held(Rule.SEQUENCE, stream.end, pdu.ref, RASTA)
            if before.type not in TIMED:
                sequence.judge_succession(context, stream, before, pdu)
            self.pulses[stream.end].measure(partner, before, pdu)
        else:
            self.unseen += step - 1
            stream.last_hole = pdu.t
            for missed in range(1, min(step, MEMORY)):
                stream.unseen.keep((before.sn + missed) & MASK, pdu)
        self._take(stream, pdu)
        if kind != DISC_REQ:
            sequence.judge_confirmation(context, stream, partner, before, pdu)
        if kind in TIMED:
            judge_timestamps(context, stream, partner, before, pdu)
        judge_retransmission(context, stream, partner, pdu)
        if pdu.messages:
            sequence.judge_data(context, stream, partner, before, pdu)
        elif kind == DISC_REQ:
            sequence.judge_disconnection(context, stream, partner, pdu)
            if partner and sequence.reason_of(pdu) == Reason.TIMEOUT:
                judge_timeout(context, stream, partner, pdu, self.pulses[partner.end].period)
        heard_all = partner is not None and (pdu.cs in partner.by_sn or not pdu.messages)
        in_order = step == 1 and heard_all and kind not in (RETR_REQ, RETR_DATA)
        if pdu.messages or not in_order:
            self._deliver(stream.end, pdu, in_order)

    def _take(self, stream: Stream, pdu: Pdu) -> None:
        stream.last = pdu
        stream.by_sn.keep(pdu.sn, pdu)
        self.types[pdu.type] += 1
        if pdu.type in (DATA, RETR_DATA):
            stream.unconfirmed.append(pdu)
            self.telegrams += len(pdu.messages)
            self.most_packed = max(self.most_packed, len(pdu.messages))
        elif pdu.type == DISC_REQ:
            self._disconnection = self._disconnection or pdu

    def _pair(self, stream: Stream, pdu: Pdu) -> Stream | None:
        """The CTS of ConnResp is not compared: stacks put different things there."""
        other = self.streams[1 - stream.end]
        confirmed = other.by_sn.get(pdu.cs) if other and pdu.type != CONN_REQ else None
        if other and confirmed and (confirmed.type == CONN_REQ if pdu.type == CONN_RESP else confirmed.ts == pdu.cts):
            stream.partner, other.partner = other, stream
            for each, peer in ((stream, other), (other, stream)):
                while each.unconfirmed and ahead(peer.last.cs, each.unconfirmed[0].sn) >= 0:
                    each.unconfirmed.popleft()
            return other
        return None

    def _deliver(self, end: int, pdu: Pdu, in_order: bool) -> None:
        if self._listener:
            for message in pdu.messages:
                if not in_order:
                    self._listener.lose_track()
                self._listener.telegram(pdu.ref, pdu.t / 1000, end, message)
            if not in_order:
                self._listener.lose_track()
