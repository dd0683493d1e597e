"""RaSTA's rules on single frames: their format, their two codes, and their copies on the channels."""

import struct

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, CheckCodeError, RastaError, peek
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS, SMALLEST_FRAME
from eulynx_oracle.monitors.rasta_context import Context
from eulynx_oracle.monitors.rasta_settings import RASTA
from eulynx_oracle.monitors.rasta_stream import DATA, HB, Pdu, Recent
from eulynx_oracle.monitors.tally import Rows, Rule

_OUTER = REDUNDANCY_FIELDS.size
_HEADERS = struct.Struct("<HHIHH8x4I")  # both headers without the RaSTA IDs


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
        self._valid_rsns: Recent[int, None] = Recent()
        self._suspects: Recent[int, tuple[Rule, Rows, str, int]] = Recent()

    def note_copy(self, ref: int, channel: object, data: bytes) -> None:
        if not self.on_two_channels and self.recent[data] != channel and self.valid:
            self.on_two_channels = True
            self._context.tally.held(Rule.REDUNDANCY, self._end, ref, self._context.settings.shows["channels"])

    def read(self, ref: int, t: float, u: float, data: bytes) -> Pdu | None:
        """None if it is invalid."""
        try:
            pdu = self._common(ref, t, u, data) or self._any(ref, t, u, data)
        except RastaError as error:
            rule = Rule.REDUNDANCY if isinstance(error, CheckCodeError) else Rule.FORMAT
            rows = self._context.settings.breaks("check_code") if rule is Rule.REDUNDANCY else RASTA
            self._suspect(
                data, rule, rows, f"sent a frame of {len(data)} bytes with a wrong {error.field}: {error}", ref
            )
            return None
        if self._seals and not self._seals(data):
            self.wrong_codes += 1
            rows = self._context.settings.breaks("safety_code")
            self._suspect(data, Rule.SAFETY_CODE, rows, f"sent {pdu.label} and a wrong safety code", ref)
            return None
        if not self.valid:
            self.first_valid = ref
        self.valid += 1
        self._valid_rsns.keep(pdu.rsn, None)
        if self._suspects and not self._context.on_bench and (twin := self._suspects.pop(pdu.rsn, None)):
            self._damaged_on_the_way(twin[3])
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

    def _suspect(self, data: bytes, rule: Rule, rows: Rows, observed: str, ref: int) -> None:
        """In a capture, an intact copy on another channel clears the sender. So the blame waits for one."""
        headers = peek(data)
        if headers and headers.rsn in self._valid_rsns and not self._context.on_bench:
            self._damaged_on_the_way(ref)
            return
        key = headers.rsn if headers else -1
        if key not in self._suspects and len(self._suspects) < 64:
            self._suspects[key] = (rule, rows, observed, ref)

    def _damaged_on_the_way(self, ref: int) -> None:
        observed = "had a frame damaged on one channel, whose copy on another was intact"
        self._context.tally.remark(Rule.REDUNDANCY, self._end, "damaged", observed, ref)

    def finish(self, codes_proven: bool) -> None:
        """`codes_proven`: the peer's frames fit the settings, and this end has been seen to accept them.

        An end none of whose frames fit may simply be configured otherwise than we were told.
        """
        settings, tally, end = self._context.settings, self._context.tally, self._end
        for rule, rows, observed, ref in self._suspects.values():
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
