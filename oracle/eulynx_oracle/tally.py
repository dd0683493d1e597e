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
from eulynx_oracle.timeline.safe_connections import DEVICE

Rows = tuple[str, ...]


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

    __hash__ = object.__hash__  # Enum's own is written in Python, and rules are looked up for every PDU

    def __init__(self, label: str, expected: str, suite: str) -> None:
        self.label, self.expected, self.suite = label, expected, suite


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
    """`observed` always continues a sentence whose subject is the end."""

    def __init__(self) -> None:
        self._first_held: dict[tuple[Rule, int, Rows], int] = {}
        self._breaches: dict[tuple[Rule, int, Rows, str], _Note] = {}
        self._remarks: dict[tuple[Rule, int, str], _Note] = {}
        self._withheld: dict[int, set[str]] = defaultdict(set)

    def held(self, rule: Rule, end: int, ref: int, rows: Rows = ()) -> None:
        key = (rule, end, rows)
        if key not in self._first_held:
            self._first_held[key] = ref

    def broke(
        self, rule: Rule, end: int, rows: Rows, expected: str, observed: str, *refs: int, grounds: Grounds | None = None
    ) -> None:
        """`expected` must come from a bounded set of texts: breaches are counted by it."""
        if note := self._breaches.get((rule, end, rows, expected)):
            note.count += 1
        else:
            self._breaches[rule, end, rows, expected] = _Note(observed, refs, grounds=grounds)

    def remark(self, rule: Rule, end: int, topic: str, observed: str, *refs: int) -> None:
        """`topic` must come from a bounded set of texts: remarks are counted by it."""
        if note := self._remarks.get((rule, end, topic)):
            note.count += 1
        else:
            self._remarks[rule, end, topic] = _Note(observed, refs)

    def withhold(self, end: int, rows: Rows) -> None:
        """These rows cannot pass, whatever else the end shows."""
        self._withheld[end].update(rows)

    def at_fault(self) -> set[int]:
        return {end for _, end, _, _ in self._breaches}

    def refs(self) -> set[int]:
        """All the evidence that findings can name, as the very objects that were handed in."""
        notes = (*self._breaches.values(), *self._remarks.values())
        return {*self._first_held.values(), *(ref for note in notes for ref in note.refs)}

    def findings(self, rule: Rule, names: Mapping[int, str], device: int | None) -> Iterator[Finding]:
        """On the ends that have a name. Rows pass for the device; if it is not known which end that is, for both.

        A rule that was never put to the test gives only its remarks, in a finding that is `not-run`.
        """
        failed: set[str] = set()
        readings = ("RaSTA",) if rule.suite == "rasta" else ("identifier-padding",) if rule is Rule.IDENTIFIERS else ()
        for (each, end, rows, expected), note in self._breaches.items():
            if each is rule and end in names:
                failed.update(rows)
                yield Finding(
                    verdict=Verdict.FAIL,
                    requirements=rows,
                    expected=expected,
                    observed=note.in_words(names[end]),
                    events=note.refs,
                    grounds=note.grounds,
                    readings=readings,
                )
        shown: dict[int, set[str]] = defaultdict(set)
        refs = set()
        for (each, end, rows), ref in self._first_held.items():
            if each is rule and end in names:
                shown[end].update(set(rows) - self._withheld[end])
                refs.add(ref)
        notes = [(end, note) for (each, end, _), note in self._remarks.items() if each is rule and end in names]
        if refs or notes:
            passed = shown[device] if device is not None else shown[0] & shown[1]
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
    """On the bench only the device is judged, and a rule that a scenario did not put to the test leaves it alone."""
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
