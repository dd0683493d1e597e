"""What the monitors have seen of each rule, kept in bounded memory, and the findings that follow from it.

Monitors judge traffic as a stream, for the bench and for captures alike. Their ground rules:

- A monitor fails an end only on what no loss, delay or reordering on the way can explain.
- It passes a requirement only if the traffic showed it. Where it cannot tell, it says nothing.
- What implementations differ on, and no document of ours settles, is a remark.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum

from eulynx_model.checks import Finding
from eulynx_model.troubles import Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.timeline.safe_connections import DEVICE

RequirementIds = tuple[str, ...]


class Rule(Enum):
    """An invariant: its ID, which stays the same from release to release, what it expects, and its suite."""

    FORMAT = "RaSTA format", "well-formed RaSTA PDUs", "rasta"
    SAFETY_CODE = "RaSTA safety code", "the right safety code on every PDU", "rasta"
    REDUNDANCY = "RaSTA redundancy", "the same PDUs on all channels, with the right check code", "rasta"
    SET_UP = "RaSTA set-up", "connections that are set up and ended in good order", "rasta"
    SEQUENCE = "RaSTA sequence", "PDUs that are numbered in order and confirm only what was sent", "rasta"
    RETRANSMISSION = "RaSTA retransmission", "lost PDUs to be asked for and sent again", "rasta"
    HEARTBEAT = "RaSTA heartbeat", "a PDU from each end at least every Th", "rasta"
    TIMELINESS = "RaSTA timeliness", "timestamps that run on and are supervised with Tmax", "rasta"
    FLOW_CONTROL = "RaSTA flow control", "no more telegrams than the receiver has room for", "rasta"
    TELEGRAMS = "SCI telegrams", "well-formed telegrams, each in its own direction", "pdi"
    IDENTIFIERS = "SCI identifiers", "the right sender and receiver in every telegram", "pdi"
    PDI_ORDER = "PDI order", "telegrams in the order of the PDI connection", "pdi"
    IP_PACKETS = "IP packets", "packets within the MTU, marked and tagged as the profile claims", "rasta"
    TCP_SETTINGS = "TCP settings", "a TCP handshake with the settings of Eu.Doc.92", "rasta"

    __hash__ = object.__hash__  # Enum's own is written in Python, and rules are looked up for every PDU

    def __init__(self, label: str, expected: str, suite: str) -> None:
        self.label, self.expected, self.suite = label, expected, suite


BELOW_RASTA = (Rule.IP_PACKETS, Rule.TCP_SETTINGS)
"""The rules that only a capture can put to the test."""


@dataclass(slots=True)
class _Note:
    """The first occurrence of something, and how often it occurred."""

    observed: str
    refs: tuple[int, ...]
    count: int = 1
    grounds: Grounds | None = None

    def in_words(self, who: str) -> str:
        return f"{who} {self.observed}" + (f" (the first of {self.count} times)" if self.count > 1 else "")


class Tally:
    """Counts what held and what broke, for each rule and end. `observed` continues a sentence about the end."""

    def __init__(self) -> None:
        self._first_held: dict[tuple[Rule, int, RequirementIds], int] = {}
        self._breaches: dict[tuple[Rule, int, RequirementIds, str], _Note] = {}
        self._remarks: dict[tuple[Rule, int, str], _Note] = {}
        self._withheld: dict[int, set[str]] = defaultdict(set)

    def held(self, rule: Rule, end: int, ref: int, requirement_ids: RequirementIds = ()) -> None:
        key = (rule, end, requirement_ids)
        if key not in self._first_held:
            self._first_held[key] = ref

    def broke(
        self,
        rule: Rule,
        end: int,
        requirement_ids: RequirementIds,
        expected: str,
        observed: str,
        *refs: int,
        grounds: Grounds | None = None,
    ) -> None:
        """Records a breach. `expected` must come from a bounded set of texts: breaches are counted by it."""
        if note := self._breaches.get((rule, end, requirement_ids, expected)):
            note.count += 1
        else:
            self._breaches[rule, end, requirement_ids, expected] = _Note(observed, refs, grounds=grounds)

    def remark(self, rule: Rule, end: int, topic: str, observed: str, *refs: int) -> None:
        """Records a remark. `topic` must come from a bounded set of texts: remarks are counted by it."""
        if note := self._remarks.get((rule, end, topic)):
            note.count += 1
        else:
            self._remarks[rule, end, topic] = _Note(observed, refs)

    def withhold(self, end: int, requirement_ids: RequirementIds) -> None:
        """Keeps these requirements from passing, whatever else the end shows."""
        self._withheld[end].update(requirement_ids)

    def at_fault(self) -> set[int]:
        return {end for _, end, _, _ in self._breaches}

    def refs(self) -> set[int]:
        """Returns all the evidence that findings can name, as the very objects that were handed in."""
        notes = (*self._breaches.values(), *self._remarks.values())
        return {*self._first_held.values(), *(ref for note in notes for ref in note.refs)}

    def findings(self, rule: Rule, names: Mapping[int, str], device: int | None) -> Iterator[Finding]:
        """Yields findings on the named ends. A requirement passes for its own end, or for both if that is unknown.

        A rule that was never put to the test gives only its remarks, in a finding that is `not-run`.
        """
        failed: set[str] = set()
        of_rasta = rule.suite == "rasta" and rule not in BELOW_RASTA
        readings = ("RaSTA",) if of_rasta else ("identifier-padding",) if rule is Rule.IDENTIFIERS else ()
        for (its_rule, end, requirement_ids, expected), note in self._breaches.items():
            if its_rule is rule and end in names:
                failed.update(requirement_ids)
                yield Finding(
                    verdict=Verdict.FAIL,
                    requirements=requirement_ids,
                    expected=expected,
                    observed=note.in_words(names[end]),
                    events=note.refs,
                    grounds=note.grounds,
                    readings=readings,
                )
        shown: dict[int, set[str]] = defaultdict(set)
        refs = set()
        for (its_rule, end, requirement_ids), ref in self._first_held.items():
            if its_rule is rule and end in names:
                shown[end].update(set(requirement_ids) - self._withheld[end])
                refs.add(ref)
        notes = [(end, note) for (its_rule, end, _), note in self._remarks.items() if its_rule is rule and end in names]
        if refs or notes:
            passed = shown[device] if device is not None else shown[0] & shown[1]
            if device is not None:  # a capture names the other end too, which is the interlocking
                passed |= {name for name in shown[1 - device] if requirements()[name].binds == "interlocking"}
            yield Finding(
                verdict=Verdict.PASS if refs else Verdict.NOT_RUN,
                requirements=tuple(sorted(passed - failed)),
                expected=rule.expected,
                observed=_summary(bool(refs), bool(failed)),
                events=_in_order([*refs, *(ref for _, note in notes for ref in note.refs)]),
                remarks=tuple(note.in_words(names[end]) for end, note in notes),
                readings=readings,
            )


def findings_on_the_device(tally: Tally) -> Iterator[Finding]:
    """Yields the findings on the device alone, as the bench needs them.

    A rule that was not put to the test has no effect.
    """
    for rule in Rule:
        for finding in tally.findings(rule, {DEVICE: "the device"}, DEVICE):
            if finding.verdict is Verdict.NOT_RUN:
                yield finding.model_copy(update={"verdict": Verdict.PASS})
            elif finding.requirements or finding.remarks:
                yield finding


def _summary(tested: bool, failed: bool) -> str:
    if not tested:
        return "nothing in the traffic put it to the test"
    return "it held in the rest of the traffic" if failed else "it held in all of the traffic"


def _in_order(refs: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(set(refs)))
