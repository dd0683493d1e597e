"""RaSTA's rules on single frames: their format, their two codes, and their copies on the channels."""

from typing import NamedTuple

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.rasta import CheckCodeError, peek
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS
from eulynx_oracle.rasta.monitor.context import Context
from eulynx_oracle.rasta.settings import RASTA
from eulynx_oracle.tally import RequirementIds, Rule
from eulynx_oracle.timeline.pdus import MEMORY, Copy, InvalidFrame, Pdu, Recent


class _PendingBreach(NamedTuple):
    """An invalid frame."""

    rule: Rule
    requirement_ids: RequirementIds
    observed: str
    ref: int
    t: float


def _check_code_size(frame: bytes) -> int:
    """Returns the size of the check code for which the lengths of the two layers leave room; 0 if they do not."""
    header = REDUNDANCY_FIELDS.size
    outer, inner = (int.from_bytes(frame[at : at + 2], "little") for at in (0, header))
    surplus = outer - header - inner
    return surplus if outer == len(frame) and surplus in CHECK_CODE_SIZES.values() else 0


class FrameJudge:
    """Judges the frames of one end."""

    def __init__(self, context: Context, end: int) -> None:
        self._context = context
        self._end = end
        self._coding = context.settings.coding
        self.first_valid: int | None = None
        self.on_two_channels = False
        self.valid = self.invalid = self.wrong_codes = 0
        self._valid_at: Recent[int, float] = Recent()
        self._suspects: dict[int, _PendingBreach] = {}

    def note_copy(self, copy: Copy) -> None:
        if not self.on_two_channels and copy.on_other_channel and self.valid:
            self.on_two_channels = True
            self._context.tally.held(Rule.REDUNDANCY, self._end, copy.ref, self._context.settings.shows["channels"])

    def note_invalid(self, frame: InvalidFrame) -> None:
        settings, problem = self._context.settings, frame.problem
        self.invalid += 1
        if isinstance(problem, Pdu):
            self.wrong_codes += 1
            rule, requirement_ids = Rule.SAFETY_CODE, settings.breaks("safety_code")
            observed = f"sent {problem.label} with a wrong safety code"
        elif self._coding.check_code == "A" and (surplus := _check_code_size(frame.data)):
            rule, requirement_ids = Rule.REDUNDANCY, settings.breaks("check_code")
            observed = f"sent a frame with a check code of {surplus} bytes, where there should be none"
        else:
            rule = Rule.REDUNDANCY if isinstance(problem, CheckCodeError) else Rule.FORMAT
            requirement_ids = settings.breaks("check_code") if rule is Rule.REDUNDANCY else RASTA
            observed = f"sent a frame of {len(frame.data)} bytes with a wrong {problem.field}: {problem}"
        self._suspect(frame.data, _PendingBreach(rule, requirement_ids, observed, frame.ref, frame.t))

    def note_valid(self, pdu: Pdu) -> None:
        if not self.valid:
            self.first_valid = pdu.ref
        self.valid += 1
        if pdu.reserved:
            observed = "sent reserved bytes that are not 0"
            self._context.tally.remark(Rule.FORMAT, self._end, "reserved", observed, pdu.ref)
        if pdu.rsn == 0:
            self._valid_at.clear()  # a new connection uses the same numbers again
        self._valid_at.keep(pdu.rsn, pdu.t)
        if pdu.rsn in self._suspects and self._is_excused(pdu.rsn, self._suspects[pdu.rsn]):
            del self._suspects[pdu.rsn]

    def _suspect(self, data: bytes, suspect: _PendingBreach) -> None:
        """Remembers an invalid frame.

        In a capture, an intact copy on another channel clears the sender. So the blame waits for one.
        """
        headers = peek(data)
        rsn = headers.rsn if headers else -1
        if not self._is_excused(rsn, suspect) and len(self._suspects) < MEMORY:
            self._suspects.setdefault(rsn, suspect)

    def _is_excused(self, rsn: int, suspect: _PendingBreach) -> bool:
        intact_at = self._valid_at.get(rsn)
        if self._context.on_bench or intact_at is None or abs(intact_at - suspect.t) > self._context.settings.tolerance:
            return False
        observed = "had a frame damaged on one channel, whose copy on another was intact"
        self._context.tally.remark(Rule.REDUNDANCY, self._end, "damaged", observed, suspect.ref)
        return True

    def finish(self, codes_proven: bool) -> None:
        """Gives the findings on this end's frames.

        `codes_proven`: the peer's frames fit the settings, and this end has been seen to accept them.

        An end none of whose frames fit may simply be configured otherwise than we were told.
        """
        settings, tally, end = self._context.settings, self._context.tally, self._end
        for rule, requirement_ids, observed, ref, _ in self._suspects.values():
            if self.valid or codes_proven:
                tally.broke(rule, end, requirement_ids, rule.expected, observed, ref)
            else:
                text = f"{observed}; none of its frames was valid; check md4_key, safety_code and check_code"
                tally.remark(rule, end, "settings", text, ref)
        if self.first_valid is None:
            return
        tally.held(Rule.FORMAT, end, self.first_valid, RASTA)
        tally.held(Rule.REDUNDANCY, end, self.first_valid, settings.shows["check_code"])
        if settings.codes_checked and self._coding.safety_code != "none":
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
