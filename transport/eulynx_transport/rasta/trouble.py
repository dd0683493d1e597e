"""Explains why a connection does not come up, from what this end has seen since it was last up."""

from dataclasses import replace

from eulynx_codecs.check_code import CHECK_CODE_SIZES
from eulynx_codecs.md4 import DEFAULT_START_WORDS, format_key, in_other_notation
from eulynx_codecs.rasta import SAFETY_CODE_SIZES, Coding, PduType, RastaError, SafetyCodeError, peek
from eulynx_codecs.rasta_layout import REDUNDANCY_FIELDS
from eulynx_transport.link import LinkLoss
from eulynx_transport.rasta.events import Discarded
from eulynx_transport.rasta.parameters import Parameters

_SILENT_SERVER = "a server stays silent if md4_key, safety_code, check_code or an ID differs from its own"
_SILENT_CLIENT = "if the peer is running, it may be waiting as a server too (see client)"


class Trouble:
    """Collects signs of why a connection is down. It keeps only the latest of each kind, so a flood costs nothing."""

    def __init__(self) -> None:
        self.last_frame: bytes | None = None
        self.discarded: Discarded | None = None
        self.loss: LinkLoss | None = None
        self.channels: dict[int, str] = {}

    def explain(self, parameters: Parameters, route: str) -> str:
        findings = []
        if why := self._why_dropped(parameters):
            findings.append(f"frames arrive but are dropped: {why}")
        if self.loss:
            findings.append(self.loss.detail)
        findings += [f"channel {channel}: {problem}" for channel, problem in sorted(self.channels.items())]
        if self.last_frame is None:
            awaited = "an answer to our ConnReq" if parameters.is_client else "the peer's ConnReq"
            findings.append(f"nothing was received while waiting for {awaited} ({route})")
            if not self.channels and not (self.loss and self.loss.by == "peer"):
                findings.append(_SILENT_SERVER if parameters.is_client else _SILENT_CLIENT)
        return "; ".join(findings) or "the set-up is under way"

    def _why_dropped(self, parameters: Parameters) -> str | None:
        """Explains why frames are dropped.

        A wrong setting comes first: it makes both layers drop frames for all sorts of lesser reasons.
        """
        frame = self.last_frame
        setting = frame and (mismatch(frame, parameters.coding) or _wrong_party(frame, parameters))
        return setting or (self.discarded.why if self.discarded else None)


def _wrong_party(frame: bytes, parameters: Parameters) -> str | None:
    if not _decodes(frame, parameters.coding):
        return None
    _, pdu = parameters.coding.decode(frame, strict=False)
    own, peer = parameters.own_id, parameters.peer_id
    if (pdu.sender, pdu.receiver) == (own, peer):
        return f"swapped RaSTA IDs: the peer calls itself {own:#x} and us {peer:#x}"
    if (pdu.sender, pdu.receiver) != (peer, own):
        return f"wrong RaSTA IDs: from {pdu.sender:#x} to {pdu.receiver:#x}, expected from {peer:#x} to {own:#x}"
    if pdu.type == PduType.CONN_REQ and parameters.is_client:
        return "swapped roles: both ends are the client (see client)"
    return None


def mismatch(frame: bytes, ours: Coding) -> str | None:
    """Names the setting in which the sender of a frame differs from us, if it is one of the codes."""
    headers = peek(frame)
    if headers is None or headers.frame_length != len(frame):
        return None
    try:
        ours.decode(frame, strict=False)
    except RastaError as error:
        problem = error
    else:
        return None
    check_size = len(frame) - REDUNDANCY_FIELDS.size - headers.length
    options = [option for option, size in CHECK_CODE_SIZES.items() if size == check_size]
    fitting = [option for option in options if _check_code_fits(frame, replace(ours, check_code=option))]
    if fitting and ours.check_code not in fitting:
        return f"wrong check code: the peer uses option {fitting[0]}, and check_code is {ours.check_code}"
    for key in (ours.start_words, in_other_notation(ours.start_words), DEFAULT_START_WORDS):
        for kind in SAFETY_CODE_SIZES:
            if not _decodes(frame, replace(ours, safety_code=kind, start_words=key)):
                continue
            if key == ours.start_words:
                return f'wrong safety code: the peer uses "{kind}", and safety_code is "{ours.safety_code}"'
            if key == in_other_notation(ours.start_words):
                return f'wrong key notation: words and bytes are mixed up, and the peer\'s key is "{format_key(key)}"'
            return f'wrong safety code: the peer\'s md4_key is the default, "{format_key(key)}"'
    if isinstance(problem, SafetyCodeError):
        return "wrong safety code: the peer has another md4_key"
    return None


def _check_code_fits(frame: bytes, coding: Coding) -> bool:
    try:
        coding.decode_redundancy(frame, strict=False)
    except RastaError:
        return False
    return True


def _decodes(frame: bytes, coding: Coding) -> bool:
    try:
        coding.decode(frame, strict=False)
    except RastaError:
        return False
    return True
