"""Reads RaSTA frames into PDUs, sorts them into connections, and restores their order. All in bounded memory.

The two ends are numbered 0 and 1, and times are in ms. A `ref` names a piece of evidence: an event of a trace, or a
packet of a capture.
"""

import struct
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, TypeVar

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, PduType, RastaError, describe_reason, peek
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS, SMALLEST_FRAME

K = TypeVar("K")
V = TypeVar("V")
Seals = Callable[[bytes], bool]
"""Says whether a frame's safety code is right."""

# Plain integers: an enumeration's members are slow to look up, and these are compared for every PDU.
CONN_REQ, CONN_RESP, RETR_REQ, RETR_RESP, DISC_REQ, HB, DATA, RETR_DATA = map(int, PduType)
SET_UP = (CONN_REQ, CONN_RESP)
MASK = 0xFFFFFFFF
NEAR = 1000
"""Two sequence numbers this close are not the random starts of two connections."""
MEMORY = 128
"""How many PDUs of each end are remembered at least: several times the receive buffer of Eu.SCI.59."""
_STREAMS_KEPT = 8
_LONGEST_WAIT_MS = 250
"""For a PDU that was overtaken: more than any Tseq of Eu.Doc.92."""
_LONGEST_BACKLOG_MS = 120_000
"""For how long TCP may keep the frames of a connection that both ends have given up."""
_OUTER = REDUNDANCY_FIELDS.size
_HEADERS = struct.Struct("<HHIHH8x4I")  # both headers without the RaSTA IDs


def ahead(later: int, earlier: int) -> int:
    """Returns the signed distance between two numbers that wrap at 2^32."""
    return ((later - earlier + 0x80000000) & MASK) - 0x80000000


class Recent(dict[K, V], Generic[K, V]):
    """A dictionary that forgets its older half when it is full."""

    def keep(self, key: K, value: V) -> None:
        self[key] = value
        if len(self) > 2 * MEMORY:
            newer = list(self.items())[MEMORY:]
            self.clear()
            self.update(newer)


@dataclass(slots=True, eq=False)
class Pdu:
    """A valid PDU. Its first copy was seen within `u` of `t` on the observer's clock."""

    ref: int
    t: float
    u: float
    rsn: int
    type: int
    sn: int
    cs: int
    ts: int
    cts: int
    payload: bytes
    messages: tuple[bytes, ...]
    reserved: int = 0

    @property
    def label(self) -> str:
        return f"{PduType(self.type).label} with SN {self.sn}"

    @property
    def words(self) -> str:
        if self.type == DISC_REQ:
            return f"DiscReq with {describe_reason(self.reason)}"
        return f"{self.label} and CS {self.cs}"

    @property
    def reason(self) -> int:
        """Why a DiscReq ends the connection."""
        return int.from_bytes(self.payload[2:4], "little")

    @property
    def content(self) -> tuple[object, ...]:
        return self.type, self.cs, self.ts, self.cts, self.payload, self.messages

    def confirms(self, sn: int) -> bool:
        return self.type != CONN_REQ and ahead(self.cs, sn) >= 0

    def least_since(self, earlier: "Pdu") -> float:
        """Returns the time that has surely passed since an earlier PDU was seen."""
        return self.t - self.u - earlier.t - earlier.u


@dataclass(slots=True, eq=False)
class Stream:
    """The PDUs of one end in one connection. Each uses up one RSN and one SN, so `offset` is the same in all."""

    end: int
    first: Pdu
    newest: Pdu
    offset: int
    by_sn: Recent[int, Pdu] = field(default_factory=Recent)
    partner: "Stream | None" = None
    """The other direction, once a confirmation has shown that the two belong together."""
    superseded: bool = False
    """Its end has begun a later connection."""
    left_over: bool = False
    """We first saw it after that."""


class SortedPdu(NamedTuple):
    pdu: Pdu
    stream: Stream

    @property
    def ref(self) -> int:
        return self.pdu.ref


class Copy(NamedTuple):
    """A frame that was seen before."""

    ref: int
    end: int
    on_other_channel: bool


class InvalidFrame(NamedTuple):
    ref: int
    t: float
    end: int
    data: bytes
    problem: RastaError | Pdu
    """What is wrong with its format, or else the PDU whose safety code is wrong."""


SortedFrame = SortedPdu | Copy | InvalidFrame


class FrameSorter:
    """Says of each frame whether it is a copy, is invalid, or holds a new PDU, and of which connection."""

    def __init__(self, coding: Coding, seals: Sequence[Seals | None]) -> None:
        """Sorts frames of that coding.

        `seals` has an entry for each end. None leaves that end's safety codes unchecked.
        """
        self._coding = coding
        self._seals = (None, None) if coding.safety_code == "none" else seals
        self._check_size = CHECK_CODE_SIZES[coding.check_code]
        self._codes_size = self._check_size + SAFETY_CODE_SIZES[coding.safety_code]
        self._first_channels: list[Recent[bytes, object]] = [Recent(), Recent()]
        self.streams: list[deque[Stream]] = [deque(maxlen=_STREAMS_KEPT), deque(maxlen=_STREAMS_KEPT)]
        """Those of each end, newest first."""

    def sort(self, ref: int, t: float, u: float, end: int, channel: object, data: bytes) -> SortedFrame:
        seen = self._first_channels[end]
        if data in seen and not (seen[data] == channel and self._asks_anew(t, end, data)):
            return Copy(ref, end, seen[data] != channel)
        seen.keep(data, channel)
        try:
            pdu = self.read(ref, t, u, data)
        except RastaError as error:
            return InvalidFrame(ref, t, end, data, error)
        if (seals := self._seals[end]) and not seals(data):
            return InvalidFrame(ref, t, end, data, pdu)
        stream = self._stream_of(end, pdu) or self._begin(end, pdu)
        if ahead(pdu.rsn, stream.newest.rsn) > 0:
            stream.newest = pdu
        if pdu.sn not in stream.by_sn:
            stream.by_sn.keep(pdu.sn, pdu)
        if stream.partner is None:
            self._pair(stream, pdu)
        elif stream.first.type == CONN_REQ and _answers_an_earlier_response(pdu, stream.partner):
            stream.partner = None
        return SortedPdu(pdu, stream)

    def _asks_anew(self, t: float, end: int, data: bytes) -> bool:
        """Says whether it repeats a ConnReq of long ago, as a stack does that starts alike after every boot."""
        headers = peek(data)
        if headers is None or headers.type != CONN_REQ:
            return False
        alike = (stream.first for stream in self.streams[end] if stream.first.sn == headers.sn)
        return (first := next(alike, None)) is not None and t - first.t >= 8 * _LONGEST_WAIT_MS

    def read(self, ref: int, t: float, u: float, data: bytes) -> Pdu:
        """Decodes a frame without looking at its safety code. Raises RastaError."""
        size = len(data)
        end = size - self._codes_size
        if end >= SMALLEST_FRAME and not self._check_size:  # a quick way for a heartbeat or a single telegram
            outer, reserved, rsn, inner, kind, sn, cs, ts, cts = _HEADERS.unpack_from(data)
            if outer == size and inner == size - _OUTER:
                if kind == HB and end == SMALLEST_FRAME:
                    return Pdu(ref, t, u, rsn, kind, sn, cs, ts, cts, b"", (), reserved)
                message = data[SMALLEST_FRAME + 2 : end]
                if kind == DATA and message and data[SMALLEST_FRAME] | data[SMALLEST_FRAME + 1] << 8 == len(message):
                    return Pdu(ref, t, u, rsn, kind, sn, cs, ts, cts, b"", (message,), reserved)
        frame = self._coding.decode_redundancy(data, strict=False)
        pdu = self._coding.decode_safety(frame.payload, verify=False, strict=False)
        numbers = (frame.rsn, int(pdu.type), pdu.sn, pdu.cs, pdu.ts, pdu.cts)
        return Pdu(ref, t, u, *numbers, pdu.payload, pdu.messages, frame.reserved)

    def _stream_of(self, end: int, pdu: Pdu) -> Stream | None:
        """Finds the stream that a PDU continues.

        Some stacks begin every connection with the same SN. The timestamps then tell the connections apart.
        """
        if pdu.type in SET_UP:
            return None
        offset, oldest = (pdu.sn - pdu.rsn) & MASK, None
        for stream in self.streams[end]:
            if stream.offset == offset and not (stream.left_over and stream.first.type == DISC_REQ):
                if ahead(pdu.ts, stream.first.ts) >= _gives_up_a_request(pdu):  # that takes time
                    restarted = ahead(pdu.rsn, stream.newest.rsn) < 0 < ahead(pdu.ts, stream.newest.ts)
                    return None if restarted and stream.first.type != DISC_REQ else stream
                oldest = stream
        if oldest is None or _gives_up_a_request(pdu):
            return None
        return oldest if abs(ahead(pdu.cs, oldest.newest.cs)) < NEAR else None

    def _begin(self, end: int, pdu: Pdu) -> Stream:
        stream = Stream(end, pdu, pdu, (pdu.sn - pdu.rsn) & MASK)
        current = next((other for other in self.streams[end] if not other.superseded), None)
        if current and pdu.type not in SET_UP and _is_left_over(pdu, current):
            stream.superseded = stream.left_over = True
        elif current:
            current.superseded = True
        self.streams[end].appendleft(stream)
        return stream

    def _pair(self, stream: Stream, pdu: Pdu) -> None:
        """Pairs a stream with the one that it confirms.

        The CTS of ConnResp is not compared: stacks put different things there.
        """
        for other in self.streams[1 - stream.end] if pdu.type != CONN_REQ else ():
            confirmed = other.by_sn.get(pdu.cs)
            if confirmed and (confirmed.type == CONN_REQ if pdu.type == CONN_RESP else confirmed.ts == pdu.cts):
                stream.partner = other
                if not stream.superseded:
                    other.partner = stream
                return


def _gives_up_a_request(pdu: Pdu) -> bool:
    """Says whether it is the DiscReq of a client whose ConnReq got no answer."""
    return pdu.type == DISC_REQ and pdu.cs == 0 and pdu.rsn == 1


def _is_left_over(pdu: Pdu, current: Stream) -> bool:
    """Says whether a PDU that fits no stream comes from the connection before one that has just been set up.

    A client may give up one ConnReq and send the next in the same instant, so the two easily change places.
    """
    first, newest = current.first, current.newest
    if first.type not in SET_UP or pdu.t - first.t >= 8 * _LONGEST_WAIT_MS:
        return False
    if _gives_up_a_request(pdu) and not 0 < ahead(pdu.ts, first.ts) < pdu.t - first.t + _LONGEST_WAIT_MS:
        return True
    confirmable = current.partner.first.sn if newest.type == CONN_REQ and current.partner else newest.cs
    # Some stacks begin every connection with nearly the same SN. Then only its CTS shows that the PDU is older.
    is_older = current.partner is not None and pdu.cts != 0 and ahead(pdu.cts, current.partner.first.ts) < 0
    return (is_older or abs(ahead(pdu.sn, newest.sn)) >= NEAR) and abs(ahead(pdu.cs, confirmable)) >= NEAR


def _answers_an_earlier_response(pdu: Pdu, server: Stream) -> bool:
    """Says whether a ConnReq had been answered long before the ConnResp that we saw.

    After an outage, TCP delivers the whole of a connection that went on over the other channel.
    """
    age_ms = ahead(server.first.ts, pdu.cts)
    unrelated = abs(ahead(pdu.cs, server.first.sn)) >= NEAR and pdu.cts != 0
    return server.newest is server.first and unrelated and 0 < age_ms < _LONGEST_BACKLOG_MS


class ProtocolOrder:
    """Puts PDUs that overtook each other back in their order. While one is missing, both directions wait for it."""

    def __init__(self) -> None:
        self._waiting: list[SortedPdu] = []
        self._released: Recent[Stream, int] = Recent()
        """The highest RSN of each stream that has been let through."""

    def put(self, arrival: SortedPdu) -> Sequence[SortedPdu]:
        """Returns the PDUs whose turn has come."""
        pdu, stream = arrival
        if not self._waiting and self._released.get(stream) == pdu.rsn - 1:
            self._released[stream] = pdu.rsn
            return (arrival,)
        for position, (later, its_stream) in enumerate(self._waiting):
            if its_stream is stream and ahead(later.rsn, pdu.rsn) > 0:
                self._waiting.insert(position, SortedPdu(replace(pdu, t=later.t), stream))  # it had left by then
                break
        else:
            self._waiting.append(arrival)
        return list(self.release(pdu.t))

    def release(self, now: float) -> Iterator[SortedPdu]:
        """Gives up what has been missing for too long by then."""
        while self._waiting:
            pdu, stream = self._waiting[0]
            step = ahead(pdu.rsn, self._released.get(stream, pdu.rsn - 1))
            if step > 1 and now - pdu.t < _LONGEST_WAIT_MS and len(self._waiting) < MEMORY:
                return
            if step > 0:
                self._released.keep(stream, pdu.rsn)
            yield self._waiting.pop(0)
