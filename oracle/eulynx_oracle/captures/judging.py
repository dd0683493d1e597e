"""From the packets of a capture to its record: one scenario for each invariant and connection."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from pydantic import JsonValue

from eulynx_codecs.captures import CapturedPacket, FrameReader
from eulynx_model.checks import Finding, Judgement
from eulynx_model.events import Direction, Frame
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Entry, Scenario, SkipReason
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.captures.connection import UNCERTAINTY_MS, CapturedConnection
from eulynx_oracle.captures.packets import Evidence
from eulynx_oracle.captures.sorting import Key, Sorter
from eulynx_oracle.judge import reason_of
from eulynx_oracle.tally import BELOW_RASTA, Rule

LANE = "capture"
_EPOCH = datetime.fromtimestamp(0, UTC)
_ON_TIME = (Rule.HEARTBEAT, Rule.TIMELINESS)
_WITHOUT_THE_KEY = {
    "unknown": "the default key does not fit; give the project's with --md4-key",
    "wrong": "the given key fits no PDU",
    "wrong notation": "the given key fits only with the bytes of each word reversed; write it in the other notation",
    "wrong, default fits": "the given key fits no PDU, but the default key does",
}


@dataclass(frozen=True)
class Examination:
    """The judged connections of a capture. A connection's name stands for the configuration."""

    entries: tuple[Entry, ...]
    attempts: tuple[Attempt, ...]
    """Each holds only the frames that its findings cite."""
    profiles: dict[str, Profile]
    connections: tuple[dict[str, JsonValue], ...]
    skipped: Counter[str]
    """The packets that gave no RaSTA frame, by cause."""


def examine(packets: Iterable[CapturedPacket], profile: Profile | None, key: Key) -> Examination:
    """Judges every RaSTA connection in the packets.

    Raises CaptureError. The profile is used for the connections between its two RaSTA IDs.
    """
    sorter = Sorter(profile, key)
    reader = FrameReader(packets, sorter.openings.note, sorter.take_tls)
    sorter.sort(reader)
    cut_short = reader.skipped["truncated"]
    records = [record for connection in sorter.connections for record in _records(connection, cut_short)]
    return Examination(
        entries=tuple(entry for entry, _ in records),
        attempts=tuple(attempt for _, attempt in records if attempt),
        profiles={connection.name: connection.profile for connection in sorter.connections if connection.profile},
        connections=tuple(connection.summary() for connection in sorter.connections),
        skipped=reader.skipped,
    )


def _records(connection: CapturedConnection, cut_short: int) -> Iterator[tuple[Entry, Attempt | None]]:
    names = {end: connection.who(end) for end in (0, 1)}
    evidence = {int(ref): ref for ref in connection.tally.refs() if isinstance(ref, Evidence)}
    for rule in Rule:
        doubts = list(_doubts(connection, rule, cut_short))
        findings = list(connection.tally.findings(rule, names, connection.telegrams.device))
        if rule in _ON_TIME and connection.clock.problem:
            findings = [finding for finding in findings if _needs_no_capture_clock(rule, finding)]
        findings = [*doubts, *findings]
        if rule in BELOW_RASTA and not findings:
            continue
        tested = any(finding.verdict is not Verdict.NOT_RUN for finding in findings)
        scenario = Scenario(
            id=rule.label,
            title=rule.expected[0].upper() + rule.expected[1:],
            suite=rule.suite,
            feature="capture",
            heading=rule.label,
            requirements=tuple(sorted({requirement for finding in findings for requirement in finding.requirements})),
            origin="invariant",
        )
        # What the traffic gave no occasion for does not count against the exit status, and is never a pass.
        skip_reason = (
            None
            if findings
            else SkipReason(verdict=Verdict.NOT_RUN, reason="nothing in the capture put it to the test")
        )
        entry = Entry(
            scenario=scenario, configuration=connection.name, selected=tested or bool(doubts), ruling=skip_reason
        )
        yield entry, _attempt(connection, rule, findings, evidence) if findings else None


def _needs_no_capture_clock(rule: Rule, finding: Finding) -> bool:
    """Tells a fail that the sender's own timestamps prove. That an end fell silent rests on the capture's."""
    return finding.verdict is Verdict.FAIL and (rule is Rule.TIMELINESS or finding.grounds is not None)


def _doubts(connection: CapturedConnection, rule: Rule, cut_short: int) -> Iterator[Finding]:
    """Says why a rule cannot pass, although nobody was seen to break it."""

    def doubt(verdict: Verdict, observed: str) -> Finding:
        return Finding(verdict=verdict, requirements=(), expected=rule.expected, observed=observed)

    if connection.transport == "tls":
        if rule is Rule.TCP_SETTINGS and not connection.tally.refs():
            yield doubt(Verdict.INCONCLUSIVE, "TLS hides all else, and the capture has no handshake; start it earlier")
        return
    if connection.unheard is not None and rule not in BELOW_RASTA:
        remedy = "it is off, or the capture has one direction only: mirror both, and check the capture filter"
        yield doubt(Verdict.INCONCLUSIVE, f"{connection.who(connection.unheard)} was never heard; {remedy}")
    if rule in _ON_TIME and (problem := connection.clock.problem):
        yield doubt(Verdict.INCONCLUSIVE, f"the capture's time stamps are unusable, since {problem}")
    found, declared = connection.codes.coding, connection.declared.coding
    if rule is Rule.SAFETY_CODE and (cause := _WITHOUT_THE_KEY.get(connection.codes.key)):
        verdict = Verdict.NOT_RUN if connection.codes.key == "unknown" else Verdict.INCONCLUSIVE
        yield doubt(verdict, f"the safety codes were not checked: {cause}")
    for its_rule, key in ((Rule.SAFETY_CODE, "safety_code"), (Rule.REDUNDANCY, "check_code")):
        if rule is its_rule and connection.profile and getattr(found, key) != getattr(declared, key):
            observed = f'the traffic has {key} "{getattr(found, key)}", and the profile "{getattr(declared, key)}"'
            yield doubt(Verdict.INCONCLUSIVE, observed)
    if rule is Rule.TELEGRAMS and cut_short and connection.rasta.unseen:
        # Unlike chance loss, a snap length hides the long PDUs every time.
        observed = f"{cut_short} packets are cut short, and PDUs are missing; capture with a larger snap length"
        yield doubt(Verdict.INCONCLUSIVE, observed)
    for end in (0, 1):
        if rule in (Rule.FORMAT, Rule.SAFETY_CODE) and connection.rasta.is_unreadable(end):
            yield doubt(Verdict.INCONCLUSIVE, f"no frame of {connection.who(end)} fits the codes and key of its peer")


def _attempt(
    connection: CapturedConnection, rule: Rule, findings: list[Finding], evidence: dict[int, Evidence]
) -> Attempt:
    cited = sorted({ref for finding in findings for ref in finding.events})
    position = {ref: index for index, ref in enumerate(cited)}
    findings = [_located(finding, rule, evidence, position) for finding in findings]
    verdict = worst(finding.verdict for finding in findings)
    reasons = [reason_of(finding) for finding in findings if finding.verdict is verdict]
    return Attempt(
        scenario=rule.label,
        configuration=connection.name,
        lane=LANE,
        started=_EPOCH + timedelta(microseconds=connection.first_ns // 1000),
        start=0.0,
        end=max(connection.last_ns - connection.first_ns, 0) / 1e9,
        clock="capture",
        events=tuple(_event(connection, index, evidence[ref]) for index, ref in enumerate(cited)),
        checks=(),
        judgement=Judgement(
            verdict=verdict, reason=None if verdict is Verdict.PASS else reasons[0], findings=tuple(findings)
        ),
    )


def _located(finding: Finding, rule: Rule, evidence: dict[int, Evidence], position: dict[int, int]) -> Finding:
    """Points a finding at the attempt's events, and names the packet that the reader should open."""
    observed = finding.observed
    if finding.verdict is Verdict.FAIL and finding.events:
        observed += f", in packet {evidence[finding.events[0]].frame.packet.number}"
    events = tuple(position[ref] for ref in finding.events)
    return finding.model_copy(update={"events": events, "observed": observed, "invariant": rule.label})


def _event(connection: CapturedConnection, index: int, evidence: Evidence) -> Frame:
    flow, data, packet = evidence.frame
    device = 1 if connection.telegrams.device is None else connection.telegrams.device
    return Frame(
        index=index,
        t=(packet.time_ns - connection.first_ns) / 1e9,
        u=UNCERTAINTY_MS / 1000,
        direction=Direction.FROM_DEVICE if evidence.end == device else Direction.TO_DEVICE,
        channel=connection.channels.get(flow.reverse if evidence.end else flow, 0),
        data=data,
        source=flow.source,
        destination=flow.destination,
        packet=packet.number,
    )
