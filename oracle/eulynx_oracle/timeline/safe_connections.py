"""The safe connections of a trace: what each end got of the other, and when, and how long the device held on.

The bench sees its own end exactly. Of the device's end it knows only what the device's PDUs say: their sequence
numbers show what was lost, their confirmations what arrived, and their timestamps whether they were held up.
"""

from bisect import bisect_left
from collections import deque
from dataclasses import dataclass, field
from math import inf
from statistics import median

from eulynx_codecs.rasta import RastaError, Reason, peek
from eulynx_model.events import Frame, Link
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import WITHHELD
from eulynx_oracle.timeline.pdus import (
    DATA,
    DISC_REQ,
    HB,
    MASK,
    RETR_DATA,
    RETR_REQ,
    RETR_RESP,
    FrameSorter,
    Pdu,
    SortedFrame,
    SortedPdu,
    Stream,
    ahead,
)
from eulynx_oracle.timeline.telegrams import TracedTelegram

BENCH, DEVICE = 0, 1
"""The numbers of the two ends."""
TAMPERED = ("altered", "injected")
_COMPARED_PDUS = 16
"""A PDU's delay is held against the least among so many before it."""


@dataclass(slots=True, eq=False)
class TracedPdu:
    """A PDU, with the first frame that carried it."""

    frame: Frame
    pdu: Pdu
    stream: Stream | None
    """None for one that the bench altered or injected."""
    sent_earliest: float
    delay_s: float = 0.0
    """For a PDU of the device, how much longer it took than others, by its timestamp."""
    channels: set[int] = field(default_factory=set)
    """Those on which it really went."""
    trailing: bool = False
    """It came when its sender had already begun a later connection."""
    reached_us: bool = False
    """Whether a copy was let through to our stack."""
    delivered: int = 0
    """How many of its telegrams our stack has handed on."""


@dataclass(slots=True)
class _Unconfirmed:
    telegram: TracedTelegram
    sn: int | None
    """None between our RetrResp and its RetrData."""
    held_up: bool = False


class SafeConnection:
    """One safe connection. Without frames, as over the gRPC bridge, it is taken to lose nothing while it is up."""

    def __init__(self, up: Link, ours: Stream | None, wire: "Wire") -> None:
        self.up = up
        self.down: Link | None = None
        self.ours, self.theirs = ours, ours.partner if ours else None
        self.disconnection: TracedPdu | None = None
        """The device's DiscReq."""
        self.replaced_at = inf
        """By then the device had set up a later connection."""
        self.silenced = False
        """The bench has been keeping its frames from the device on purpose."""
        self.halted = False
        """A rig has switched the device off, reset it or forced its fallback, so it may well drop the connection."""
        self._wire, self._profile = wire, wire.profile
        self._unconfirmed: deque[_Unconfirmed] = deque()
        self._in_order: list[TracedPdu] = []
        self._awaited = self.theirs.first.sn if self.theirs else 0
        self._asking = False
        self._last_left = up.latest
        self._held_until = up.earliest
        self.starved_at = inf
        """When the device could first time out on our PDUs alone, which confirm nothing new while we do not hear it."""

    @property
    def lost(self) -> bool:
        """Whether it ended although neither end's user asked for that."""
        down = self.down
        return down is not None and (
            down.by in ("timeout", "transport") or down.reason not in (None, Reason.USER_REQUEST)
        )

    @property
    def ended_by_device(self) -> bool:
        return self.down is not None and self.down.by == "device" and not self.lost

    @property
    def last_heard(self) -> float:
        """The time before which all that the device sent has been delivered."""
        if self.theirs is None:
            return (self.down.earliest if self.down else self._wire.now) - self._wire.delay_s
        return self._in_order[-1].sent_earliest if self._in_order else self.up.earliest

    @property
    def held_until(self) -> float:
        """The time before which the device cannot have lost the connection, unless we ended it."""
        cycle_s = self._profile.limits.rasta_cycle_s
        if self.disconnection:
            return self.disconnection.sent_earliest - cycle_s
        if self.theirs is None and self.lost:  # the stack that carried it may have noticed only after Tmax
            return self.last_heard - self._profile.rasta.t_max_ms / 1000 - cycle_s
        if self.theirs is None or (self.down and self.down.by == "transport"):
            return self.last_heard - cycle_s if self.lost or self.ended_by_device else inf
        given_up = self.down.earliest if self.down and self.lost else inf  # our DiscReq may cross a PDU of the device
        return min(self._held_until, self.starved_at, given_up)

    @property
    def in_doubt(self) -> bool:
        """Whether the device may have lost the connection while we still held it."""
        return self.held_until < (self.down.earliest if self.down else self._wire.now)

    @property
    def fell_silent(self) -> bool:
        """Whether more than one heartbeat in a row was missing at the end."""
        last = self.theirs.newest.t / 1000 if self.theirs else self.last_heard
        silence_s = (self.down.earliest if self.down else self._wire.now) - last
        return silence_s > 2 * self._profile.rasta.t_h_ms / 1000 + self._profile.limits.rasta_cycle_s

    @property
    def gone_by(self) -> float:
        """The time by which the device knows that the connection is over, even if it got no word of that."""
        limits = self._profile.limits
        if self.disconnection:
            return self.disconnection.frame.latest
        if self.down is None:
            return inf
        if self.theirs is None and not self.lost:
            return self.down.latest + limits.transport_s
        timeout_s = self._profile.rasta.t_max_ms / 1000 + limits.timer_tolerance_s
        return min(self._last_left + self._wire.delay_s + timeout_s, self.replaced_at)

    def heard_after(self, time: float) -> float | None:
        """Says when we first had all that the device sent up to that time; None if we never had."""
        if self.theirs is None:
            return time + self._wire.delay_s if self.last_heard >= time else None
        position = bisect_left(self._in_order, time, key=lambda traced: traced.sent_earliest)
        return self._in_order[position].frame.latest if position < len(self._in_order) else None

    def note_ours(self, traced: TracedPdu) -> None:
        pdu, frame = traced.pdu, traced.frame
        self.silenced = frame.disturbed == "withheld" and (self.silenced or pdu.type == HB)
        if echoed := self._wire.find(self.theirs, pdu.cs):
            self.starved_at = min(self.starved_at, max(frame.earliest, self._timeout_after(traced, echoed)))
        if pdu.type == RETR_REQ:
            self._asking = True
        elif pdu.type == RETR_RESP:  # the device has dropped all that it did not confirm, and we number it anew
            for waiting in self._unconfirmed:
                waiting.sn = None
        elif pdu.type == RETR_DATA:
            resent = (waiting for waiting in self._unconfirmed if waiting.sn is None)
            for _, waiting in zip(pdu.messages, resent, strict=False):
                waiting.sn, waiting.held_up = pdu.sn, False
                waiting.telegram.earliest = frame.earliest
                waiting.telegram.latest = frame.latest + self._wire.delay_s

    def note_departure(self, frame: Frame) -> None:
        self._last_left, self.silenced = frame.latest, False

    def note_theirs(self, traced: TracedPdu) -> None:
        pdu = traced.pdu
        while self._unconfirmed and (sn := self._unconfirmed[0].sn) is not None and pdu.confirms(sn):
            waiting = self._unconfirmed.popleft()
            telegram, arrival = waiting.telegram, traced.frame.latest
            telegram.confirmed, telegram.confirmed_at = True, arrival
            telegram.latest = arrival if waiting.held_up else max(telegram.earliest, min(telegram.latest, arrival))
            self._wire.revision += 1
        for waiting in self._unconfirmed:
            # The device spoke when it should long have had the telegram, so the declared delay did not hold.
            waiting.held_up |= traced.sent_earliest - self._profile.limits.rasta_cycle_s > waiting.telegram.latest
        if pdu.type == DISC_REQ:
            self.disconnection = self.disconnection or traced
            self._wire.revision += 1
        elif pdu.type == RETR_RESP and self._asking:
            self._asking, self._awaited = False, pdu.sn
        if pdu.type != DISC_REQ:
            self._held_until = max(self._held_until, traced.sent_earliest, self._earliest_timeout(pdu))
            self.starved_at = inf if traced.frame.disturbed is None else max(self.starved_at, traced.sent_earliest)

    def _earliest_timeout(self, pdu: Pdu) -> float:
        """Says when the device could first time out after this PDU.

        The strictest stacks count Tmax from the last CTS that they accepted, and take the round trip off again.

        After a loss, a stack may give up at once over the order of PDUs, and we may not hear of that.
        """
        accepted = self._wire.find(self.ours, pdu.cs)
        echoed = accepted and self._wire.find(self.theirs, accepted.pdu.cs)
        if not accepted or not echoed or pdu.type not in (HB, DATA) or self._asking:
            return -inf
        return self._timeout_after(accepted, echoed)

    def _timeout_after(self, accepted: TracedPdu, echoed: TracedPdu) -> float:
        cycle_s = self._profile.limits.rasta_cycle_s
        round_trip_s = accepted.frame.latest + self._wire.delay_s + cycle_s - echoed.sent_earliest
        return echoed.sent_earliest + self._profile.rasta.t_max_ms / 1000 - round_trip_s - cycle_s

    def place(self, telegram: TracedTelegram, carrier: Frame | None) -> None:
        """Gives a telegram the bounds of its sending or its receipt."""
        telegram.safe_connection = self
        if self.theirs is None or carrier is None:
            return
        if not telegram.event.from_device:
            if headers := peek(carrier.data):
                telegram.confirmed = False
                self._unconfirmed.append(_Unconfirmed(telegram, headers.sn))
        elif traced := self._wire.by_data.get(carrier.data):
            traced.delivered += 1
            # What is sent again was first sent after the last PDU that came in order.
            telegram.earliest = self.last_heard if traced.pdu.type == RETR_DATA else traced.sent_earliest
            telegram.latest = traced.frame.latest

    def advance(self) -> None:
        """Moves on over the PDUs that our stack has taken in order."""
        while not self._asking and (traced := self._wire.find(self.theirs, self._awaited)):
            if not traced.reached_us or traced.delivered < len(traced.pdu.messages):
                return
            self._awaited = (self._awaited + 1) & MASK
            if traced.pdu.type not in (RETR_RESP, RETR_DATA) and traced.sent_earliest >= self.last_heard:
                self._in_order.append(traced)


class Wire:
    """Reads the frames and the changes of the safe connection, in the order of the trace."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.now = -inf
        self.revision = 0
        """Rises whenever the bounds of a telegram or of a connection's end have changed."""
        self.connections: list[SafeConnection] = []
        self.sorted_frames: list[SortedFrame] = []
        """What both stacks sent, without the bench's tampering."""
        self.pdus: list[TracedPdu] = []
        """In the order in which they were first seen."""
        self.by_data: dict[bytes, TracedPdu] = {}
        self.delay_s = profile.limits.transport_s
        """The longest way between bench and device: as declared, unless one channel is seen to lag by more."""
        self._by_sn: dict[tuple[Stream | None, int], TracedPdu] = {}
        self._offsets: dict[Stream, deque[float]] = {}
        self._skews: deque[float] = deque(maxlen=_COMPARED_PDUS)
        self._noted_seals: dict[bytes, bool] = {}
        self._coding = profile.rasta.coding
        self._sorter = FrameSorter(self._coding, (None, self._is_sealed))

    @property
    def codes_checked(self) -> bool:
        """Whether the safety codes were checked: with the key, or by the bench where the evidence withholds the key."""
        return self.profile.rasta.md4_key != WITHHELD or bool(self._noted_seals)

    @property
    def standing(self) -> SafeConnection | None:
        return self.connections[-1] if self.connections and self.connections[-1].down is None else None

    def find(self, stream: Stream | None, sn: int) -> TracedPdu | None:
        return self._by_sn.get((stream, sn))

    def add_link(self, link: Link) -> None:
        self.revision += 1
        if connection := self.standing:
            connection.advance()
            connection.down = None if link.up else link
        if link.up:
            if self.connections:
                self.connections[-1].replaced_at = link.latest + self.delay_s + self.profile.limits.rasta_cycle_s
            ours = next(iter(self._sorter.streams[BENCH]), None)
            fresh = ours and ours.newest.type != DISC_REQ and all(ours is not other.ours for other in self.connections)
            self.connections.append(SafeConnection(link, ours if fresh else None, self))

    def add_frame(self, frame: Frame) -> None:
        if connection := self.standing:
            connection.advance()
        if frame.sealed is not None:
            self._noted_seals[frame.data] = frame.sealed
        # A frame of the device that the bench disturbed is in the trace twice: as it came, and as our stack got it.
        if frame.disturbed in (None, "withheld") or (frame.disturbed == "delayed" and not frame.from_device):
            self._add_genuine(frame)
        elif frame.disturbed in TAMPERED and not frame.from_device:
            self._add_tampered(frame)
        if (traced := self.by_data.get(frame.data)) and frame.disturbed != "withheld":
            self._note_copy(traced, frame)

    def _add_genuine(self, frame: Frame) -> None:
        end = DEVICE if frame.from_device else BENCH
        found = self._sorter.sort(frame.index, frame.t * 1000, frame.u * 1000, end, frame.channel, frame.data)
        self.sorted_frames.append(found)
        if not isinstance(found, SortedPdu):
            return
        traced = self._keep(TracedPdu(frame, found.pdu, found.stream, frame.earliest, trailing=found.stream.superseded))
        self._by_sn.setdefault((found.stream, found.pdu.sn), traced)
        if frame.from_device:
            self._date(traced, found.stream)
        for connection in self.connections[-3:]:
            if found.stream is connection.theirs:
                connection.note_theirs(traced)
            elif found.stream is connection.ours:
                connection.note_ours(traced)

    def _add_tampered(self, frame: Frame) -> None:
        if frame.disturbed == "altered" and (connection := self.standing):
            connection.silenced = True
        if frame.data not in self.by_data:
            try:
                pdu = self._sorter.read(frame.index, frame.t * 1000, frame.u * 1000, frame.data)
            except RastaError:
                return
            self._keep(TracedPdu(frame, pdu, None, frame.earliest))

    def _keep(self, traced: TracedPdu) -> TracedPdu:
        self.pdus.append(traced)
        self.by_data[traced.frame.data] = traced
        return traced

    def _note_copy(self, traced: TracedPdu, frame: Frame) -> None:
        if frame.from_device:
            traced.reached_us = True
            if traced.channels and frame.channel not in traced.channels and not frame.disturbed:
                self._skews.append(frame.t - traced.frame.t)
                declared_s, skew_s = self.profile.limits.transport_s, median(self._skews)
                self.delay_s = declared_s + skew_s * (skew_s > declared_s)
        else:
            if traced.frame.disturbed == "withheld":  # on one channel only
                traced.frame = frame
            if traced.stream and self.connections and traced.stream is self.connections[-1].ours:
                self.connections[-1].note_departure(frame)
        traced.channels.add(frame.channel)

    def _date(self, traced: TracedPdu, stream: Stream) -> None:
        """Bounds the sending of a PDU of the device. Its timestamp shows if it took longer than the network should."""
        frame, offsets = traced.frame, self._offsets.setdefault(stream, deque(maxlen=_COMPARED_PDUS))
        offsets.append(frame.t - ahead(traced.pdu.ts, stream.first.ts) / 1000)
        traced.delay_s = offsets[-1] - min(offsets)
        traced.sent_earliest = frame.earliest - self.delay_s - traced.delay_s * self.is_held_up(traced)

    def is_held_up(self, traced: TracedPdu) -> bool:
        return traced.delay_s > self.delay_s + self.profile.limits.rasta_cycle_s

    def _is_sealed(self, data: bytes) -> bool:
        if data in self._noted_seals:
            return self._noted_seals[data]
        return self.profile.rasta.md4_key == WITHHELD or self._coding.seals(data)
