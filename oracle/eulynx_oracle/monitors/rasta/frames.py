"""RaSTA's rules on single frames: their format, their two codes, and their copies on the channels."""

import struct
from typing import NamedTuple

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, CheckCodeError, RastaError, peek
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS, SMALLEST_FRAME
from eulynx_oracle.monitors.rasta.context import Context
from eulynx_oracle.monitors.rasta.settings import RASTA
from eulynx_oracle.monitors.rasta.stream import DATA, HB, MEMORY, Pdu, Recent
from eulynx_oracle.monitors.tally import Rows, Rule

_OUTER = REDUNDANCY_FIELDS.size
_HEADERS = struct.Struct("<HHIHH8x4I")  # both headers without the RaSTA IDs


class _Suspect(NamedTuple):
    """An invalid frame."""

    rule: Rule
    rows: Rows
    observed: str
    ref: int
    t: float


class FrameJudge:
    """Reads the frames of one end."""

    def __init__(self, context: Context, end: int) -> None:
        self._context = context
        self._end = end
        self._coding = coding = context.settings.coding
        self._check_size = CHECK_CODE_SIZES[coding.check_code]
        self._codes_size = self._check_size + SAFETY_CODE_SIZES[coding.safety_code]
        ours = context.on_bench and end == 0
        self._seals = None if ours or coding.safety_code == "none" else context.settings.seals
        self.recent: Recent[bytes, object] = Recent()
        """Each frame lately seen, with the channel that brought it first."""
        self.first_valid: int | None = None
        self.on_two_channels = False
        self.valid = self.wrong_codes = 0
        self._valid_at: Recent[int, float] = Recent()
        self._suspects: dict[int, _Suspect] = {}

    def note_copy(self, ref: int, channel: object, data: bytes) -> None:
        if not self.on_two_channels and self.recent[data] != channel and self.valid:
            self.on_two_channels = True
            self._context.tally.held(Rule.REDUNDANCY, self._end, ref, self._context.settings.shows["channels"])

    def read(self, ref: int, t: float, u: float, data: bytes) -> Pdu | None:
        """None if it is invalid."""
        settings = self._context.settings
        try:
            pdu = self._common(ref, t, u, data) or self._any(ref, t, u, data)
        except RastaError as error:
            rule = Rule.REDUNDANCY if isinstance(error, CheckCodeError) else Rule.FORMAT
            rows = settings.breaks("check_code") if rule is Rule.REDUNDANCY else RASTA
            observed = f"sent a frame of {len(data)} bytes with a wrong {error.field}: {error}"
            self._suspect(data, _Suspect(rule, rows, observed, ref, t))
            return None
        if self._seals and not self._seals(data):
            self.wrong_codes += 1
            observed = f"sent {pdu.label} and a wrong safety code"
            self._suspect(data, _Suspect(Rule.SAFETY_CODE, settings.breaks("safety_code"), observed, ref, t))
            return None
        if not self.valid:
            self.first_valid = ref
        self.valid += 1
        if pdu.rsn == 0:
            self._valid_at.clear()  # a new connection uses the same numbers again
        self._valid_at.keep(pdu.rsn, t)
        if pdu.rsn in self._suspects and self._is_excused(pdu.rsn, self._suspects[pdu.rsn]):
            del self._suspects[pdu.rsn]
        return pdu

    def _common(self, ref: int, t: float, u: float, data: bytes) -> Pdu | None:
        """A quick way for a heartbeat or a single telegram, with no check code."""
        size = len(data)
        end = size - self._codes_size
        if end < SMALLEST_FRAME or self._check_size:
            return None
        outer, reserved, rsn, inner, kind, sn, cs, ts, cts = _HEADERS.unpack_from(data)
        if outer != size or inner != size - _OUTER or reserved:
            return None
        if kind == HB and end == SMALLEST_FRAME:
            return Pdu(ref, t, u, rsn, kind, sn, cs, ts, cts, b"", ())
        message = data[SMALLEST_FRAME + 2 : end]
        if kind == DATA and message and data[SMALLEST_FRAME] | data[SMALLEST_FRAME + 1] << 8 == len(message):
            return Pdu(ref, t, u, rsn, kind, sn, cs, ts, cts, b"", (message,))
        return None

    def _any(self, ref: int, t: float, u: float, data: bytes) -> Pdu:
        outer = self._coding.decode_redundancy(data, strict=False)
        pdu = self._coding.decode_safety(outer.payload, verify=False, strict=False)
        if outer.reserved:
            self._context.tally.remark(Rule.FORMAT, self._end, "reserved", "sent reserved bytes that are not 0", ref)
        return Pdu(ref, t, u, outer.rsn, int(pdu.type), pdu.sn, pdu.cs, pdu.ts, pdu.cts, pdu.payload, pdu.messages)

    def _suspect(self, data: bytes, suspect: _Suspect) -> None:
        """In a capture, an intact copy on another channel clears the sender. So the blame waits for one."""
        headers = peek(data)
        rsn = headers.rsn if headers else -1
        if not self._is_excused(rsn, suspect) and len(self._suspects) < MEMORY:
            self._suspects.setdefault(rsn, suspect)

    def _is_excused(self, rsn: int, suspect: _Suspect) -> bool:
        intact_at = self._valid_at.get(rsn)
        if self._context.on_bench or intact_at is None or abs(intact_at - suspect.t) > self._context.settings.tolerance:
            return False
        observed = "had a frame damaged on one channel, whose copy on another was intact"
        self._context.tally.remark(Rule.REDUNDANCY, self._end, "damaged", observed, suspect.ref)
        return True

    def finish(self, codes_proven: bool) -> None:
        """`codes_proven`: the peer's frames fit the settings, and this end has been seen to accept them.

        An end none of whose frames fit may simply be configured otherwise than we were told.
        """
        settings, tally, end = self._context.settings, self._context.tally, self._end
        for rule, rows, observed, ref, _ in self._suspects.values():
            if self.valid or codes_proven:
                tally.broke(rule, end, rows, rule.expected, observed, ref)
            else:
                text = f"{observed}; none of its frames fits, so see to md4_key, safety_code and check_code"
                tally.remark(rule, end, "settings", text, ref)
        if self.first_valid is None:
            return
        tally.held(Rule.FORMAT, end, self.first_valid, RASTA)
        tally.held(Rule.REDUNDANCY, end, self.first_valid, settings.shows["check_code"])
        if self._seals:
            tally.held(Rule.SAFETY_CODE, end, self.first_valid, settings.shows["safety_code"])
        if self._context.on_bench:
            return
        if not self.on_two_channels:
            tally.remark(Rule.REDUNDANCY, end, "channels", "was seen on one channel only; Eu.Doc.92 asks for two")
        if self._coding.safety_code != "half":
            observed = f'uses the safety code "{self._coding.safety_code}"; Eu.Doc.92 sets "half"'
            tally.remark(Rule.SAFETY_CODE, end, "option", observed)
        if self._coding.check_code != "A":
            tally.remark(Rule.REDUNDANCY, end, "option", f"uses check code {self._coding.check_code}; Eu.Doc.92 sets A")
