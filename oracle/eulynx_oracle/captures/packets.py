"""Judges the layers below RaSTA, which only a capture shows: IP by Eu.Doc.100, and TCP's handshake by Eu.Doc.92."""

from dataclasses import dataclass

from eulynx_codecs.captures import CapturedFrame, CapturedPacket, tcp
from eulynx_codecs.captures.frames import MAX_TCP_STREAMS
from eulynx_codecs.captures.network import Flow, Segment, envelope_of
from eulynx_model.profile import Profile
from eulynx_model.profile.claims import Claims
from eulynx_oracle.tally import Rule, Tally

MTU = 1280
_MTU, _DSCP, _VLAN = ("Eu.PoS.1158",), ("Eu.PoS.1164",), ("Eu.PoS.1033",)
_OPTIONS = {
    tcp.SACK_PERMITTED: ("Eu.SCI.202", "selective acknowledgement"),
    tcp.TIMESTAMPS: ("Eu.SCI.218", "TCP timestamps"),
}
_FIRST_TIMEOUT = ("Eu.SCI.239",)
_FIRST_TIMEOUT_MS = (190, 230)
"""200 ms, and the tick of a system's timer."""
_COPY_MS = 5
"""A repetition sooner than this is the same packet, captured twice."""
_BEFORE_ALL_FRAMES = -(2**62)


class Evidence(int):
    """A frame's number in the capture. It carries the frame, so that only those are kept which a monitor cites."""

    frame: CapturedFrame
    end: int


def segment_as_evidence(flow: Flow, packet: CapturedPacket, end: int) -> Evidence:
    """Makes evidence of a segment with no RaSTA frame that we can read."""
    evidence = Evidence(_BEFORE_ALL_FRAMES + packet.number)
    evidence.frame, evidence.end = CapturedFrame(flow, b"", packet), end
    return evidence


@dataclass(slots=True)
class Opening:
    """One end's SYN or SYN-ACK."""

    packet: CapturedPacket
    sequence: int
    options: frozenset[int]
    possible: frozenset[int]
    """The options that it was free to name: a SYN-ACK may repeat only those that the SYN has offered."""
    repeated_after_ms: float | None = None
    repetition_is_prompted: bool = False
    """The other end repeated its SYN, which a SYN-ACK answers whatever its own timer says."""


class Openings:
    """Keeps the latest TCP handshakes until it is known whether their connections carry SCI."""

    def __init__(self) -> None:
        self._by_flow: dict[Flow, Opening] = {}

    def note(self, segment: Segment, packet: CapturedPacket) -> None:
        known, other = self._by_flow.get(segment.flow), self._by_flow.get(segment.flow.reverse)
        if known and known.sequence == segment.sequence:
            after_ms = (packet.time_ns - known.packet.time_ns) / 1e6
            if after_ms >= _COPY_MS and known.repeated_after_ms is None:
                known.repeated_after_ms = after_ms
                if other and other.repeated_after_ms is None:
                    other.repetition_is_prompted = True
            return
        self._by_flow.pop(segment.flow, None)
        if (options := tcp.option_kinds(segment.options)) is None:
            return
        possible = frozenset(_OPTIONS)
        if segment.flags & tcp.ACK:
            answered = other and (other.sequence + 1) % 2**32 == segment.acknowledged
            possible = other.options if other and answered else frozenset()
        self._by_flow[segment.flow] = Opening(packet, segment.sequence, options, possible)
        if len(self._by_flow) > MAX_TCP_STREAMS:
            del self._by_flow[next(iter(self._by_flow))]

    def take(self, flow: Flow) -> Opening | None:
        return self._by_flow.pop(flow, None)


class PacketJudge:
    """Judges the packets of one connection. `device` is the end that the profile describes."""

    def __init__(self, tally: Tally, profile: Profile | None, device: int | None) -> None:
        self._tally, self._profile, self._device = tally, profile, device
        self._claims = profile.claims if profile else Claims()
        self._has_claims = self._claims.dscp is not None or bool(self._claims.vlans)

    def packet(self, evidence: Evidence) -> None:
        """Judges a packet that carries SCI.

        TCP's size is not judged, since a capturing computer may join segments, or record them before it cuts them.
        """
        flow, _, packet = evidence.frame
        claimed = self._has_claims and evidence.end == self._device
        if not claimed and len(packet.data) <= MTU:
            return
        size, dscp, vlan = envelope_of(packet.link_type, packet.data)
        if size > MTU and flow.transport == "udp":
            self._broke(evidence, _MTU, f"IP packets of at most {MTU} bytes", f"sent one of {size} bytes")
        if claimed:
            self._marking(evidence, dscp, vlan)

    def _marking(self, evidence: Evidence, dscp: int, vlan: int | None) -> None:
        claims, tally = self._claims, self._tally
        if dscp == claims.dscp:
            tally.held(Rule.IP_PACKETS, evidence.end, evidence, _DSCP)
        elif claims.dscp is not None:
            self._broke(evidence, _DSCP, f"SCI marked with DSCP {claims.dscp}", f"sent it with DSCP {dscp}")
        if vlan in claims.vlans:
            tally.held(Rule.IP_PACKETS, evidence.end, evidence, _VLAN)
        elif claims.vlans and vlan is None:
            observed = "was seen with no VLAN tag; a mirror port or the capturing computer may have taken it off"
            tally.remark(Rule.IP_PACKETS, evidence.end, "untagged", observed, evidence)
        elif claims.vlans:
            expected = f"SCI in VLAN {' or '.join(map(str, claims.vlans))}"
            self._broke(evidence, _VLAN, expected, f"sent it in VLAN {vlan}")

    def _broke(self, evidence: Evidence, cited: tuple[str, ...], expected: str, observed: str) -> None:
        self._tally.broke(Rule.IP_PACKETS, evidence.end, cited, expected, observed, evidence)

    def opening(self, flow: Flow, end: int, opening: Opening, *, tls: bool) -> None:
        """Judges one end's part of a handshake.

        Plain TCP may have been captured behind a TLS endpoint, whose TCP is not the device's. So it shows no
        requirement, and breaks one only if the profile says that the device speaks plain TCP.
        """
        tally, rule, evidence = self._tally, Rule.TCP_SETTINGS, segment_as_evidence(flow, opening.packet, end)
        binding = tls or (self._profile is not None and self._profile.rasta.transport == "tcp")
        for kind, (requirement, name) in _OPTIONS.items():
            observed = f"opened a TCP connection without {name}"
            if kind in opening.options:
                tally.held(rule, end, evidence, (requirement,) * tls)
            elif kind in opening.possible and binding:
                tally.broke(rule, end, (requirement,), f"{name} in the TCP handshake", observed, evidence)
            elif kind in opening.possible:
                tally.remark(rule, end, name, f"{observed}; Eu.Doc.92 has that on under TLS", evidence)
        if opening.repeated_after_ms is None or opening.repetition_is_prompted:
            return
        if _FIRST_TIMEOUT_MS[0] <= opening.repeated_after_ms <= _FIRST_TIMEOUT_MS[1]:
            tally.held(rule, end, evidence, _FIRST_TIMEOUT * tls)
        else:
            tally.withhold(end, _FIRST_TIMEOUT)
            observed = f"repeated its handshake after {opening.repeated_after_ms:.0f} ms; Eu.SCI.239 sets 200 ms"
            tally.remark(rule, end, "first timeout", observed, evidence)
