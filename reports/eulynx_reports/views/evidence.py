"""A record with its verdicts, arranged for the views. Nothing here reads a clock.

The attempts may be outlines, whose events are read from the journal at each use. So keep no event across attempts.
"""

import math
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache, cached_property

from eulynx_codecs import sci
from eulynx_model.checks import Finding, Judgement
from eulynx_model.events import Event, Frame, Step, Telegram
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Entry, Manifest, OwnRequirement, Scenario
from eulynx_model.verdicts import ScenarioVerdict, Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.roll_up import conclude, decisive, judgement_of
from eulynx_oracle.timeline.telegrams import decode_or_none, protocol_in


@dataclass(frozen=True, eq=False)
class IndexedAttempt:
    """An attempt, with its place in `traffic.pcapng`."""

    attempt: Attempt
    scenario: Scenario
    profile: Profile | None
    """None for a capture that was checked without one."""
    frames: Mapping[int, int]
    """The frame number of each event that is in the capture."""

    @property
    def judgement(self) -> Judgement:
        return judgement_of(self.attempt)

    @property
    def ends(self) -> tuple[str, str]:
        """Names the end from which the trace's messages count as sent, and the other."""
        if not (self.profile and self.profile.is_interlocking):
            return "interlocking", "device"
        return ("interlocking", "signal") if self.attempt.clock == "capture" else ("signal", "interlocking")

    def protocol_of(self, telegram: bytes) -> sci.Protocol:
        """Returns the protocol of the element that a telegram names, or with no profile that of its first byte."""
        return protocol_in(self.profile, telegram) if self.profile else sci.declared_protocol(telegram)

    def frame_of(self, event: Event) -> int | None:
        carrier = event.frame if isinstance(event, Telegram) else event.index
        return None if carrier is None else self.frames.get(carrier)

    def indices_cited(self, finding: Finding) -> list[int]:
        return [index for index in dict.fromkeys(finding.events) if 0 <= index < len(self.attempt.events)]

    def cited(self, finding: Finding) -> list[Event]:
        return [self.attempt.events[index] for index in self.indices_cited(finding)]

    def frames_cited(self, finding: Finding) -> list[int]:
        return list(dict.fromkeys(filter(None, map(self._carriers.__getitem__, self.indices_cited(finding)))))

    @cached_property
    def _carriers(self) -> Sequence[int]:
        """The frame number of each event, or 0. A requirement cites all attempts in turn, so none is read for it."""
        return array("i", (self.frame_of(event) or 0 for event in self.attempt.events))

    @cached_property
    def version_checks(self) -> Sequence[sci.MsgPdiVersionCheck | sci.CdPdiVersionCheck]:
        """Those that the device sent, in which it says what it is."""
        sent = (event.data for event in self.attempt.events if type(event) is Telegram and event.from_device)
        told = (decode_or_none(data, sci.declared_protocol(data)) for data in dict.fromkeys(sent))
        return [telegram for telegram in told if isinstance(telegram, sci.MsgPdiVersionCheck | sci.CdPdiVersionCheck)]

    def wall_time(self, t: float) -> datetime:
        return self.attempt.started + timedelta(seconds=t - self.attempt.start)


@dataclass(frozen=True, eq=False)
class Case:
    """One scenario in one configuration, with every attempt at it."""

    number: int
    entry: Entry
    outcome: ScenarioVerdict
    attempts: Sequence[IndexedAttempt]
    """Oldest first."""

    @cached_property
    def decisive(self) -> IndexedAttempt | None:
        chosen = decisive([indexed.attempt for indexed in self.attempts]) if self.attempts else None
        return next((indexed for indexed in self.attempts if indexed.attempt is chosen), None)

    @property
    def name(self) -> str:
        return f"{self.outcome.id} {self.outcome.title}"

    @cached_property
    def ran_in_full(self) -> bool:
        """Whether it got past its preconditions, and carried out every step."""
        if self.decisive is None or self.decisive.attempt.ruling or self.outcome.verdict is Verdict.NOT_RUN:
            return False
        attempt = self.decisive.attempt
        unmet = (finding.check for finding in self.decisive.judgement.findings if finding.verdict is not Verdict.PASS)
        if any(check is not None and attempt.checks[check].precondition for check in unmet):
            return False
        return sum(type(event) is Step for event in attempt.events) >= len(self.entry.scenario.steps)


@dataclass(frozen=True, eq=False, slots=True)
class Citation:
    """A finding that counts toward a requirement's verdict."""

    case: Case
    indexed: IndexedAttempt
    finding: Finding

    @property
    def order(self) -> tuple[int, float, bool]:
        """Sorts the worst first: by verdict, then by the margin of its time, then checks before general rules."""
        measured = self.finding.measurement
        margin = measured.margin - measured.uncertainty if measured else math.inf
        return self.finding.verdict.rank, margin, self.finding.invariant is not None


class Evidence:
    def __init__(self, manifest: Manifest, attempts: Iterable[Attempt], *, with_capture: bool = True) -> None:
        """Arranges a record. Without a capture beside the views, nothing cites a frame number."""
        ordered = sorted(attempts, key=lambda attempt: attempt.started)
        self.manifest = manifest
        self.verdicts = conclude(manifest, ordered)
        self.attempts = _indexed(manifest, ordered, with_capture)
        by_entry = defaultdict(list)
        for indexed in self.attempts:
            by_entry[indexed.attempt.scenario, indexed.attempt.configuration].append(indexed)
        self.cases = [
            Case(number, entry, outcome, by_entry[outcome.id, outcome.configuration])
            for number, (entry, outcome) in enumerate(zip(manifest.entries, self.verdicts.scenarios, strict=True), 1)
        ]

    @cached_property
    def citations(self) -> Mapping[str, list[Citation]]:
        """The findings by requirement, worst first.

        Of an attempt that did not decide its scenario, only the fails count. A sequence diagram stands or falls with
        its whole scenario, so it gets all that was unmet there.
        """
        citing, apart = defaultdict(list), self.verdicts.national_result is not None
        for case in self.cases:
            known = filter(None, map(requirements().get, case.entry.scenario.requirements))
            diagrams = [requirement.id for requirement in known if requirement.diagram]
            for indexed in case.attempts:
                for finding in indexed.judgement.findings:
                    if indexed is case.decisive or finding.verdict is Verdict.FAIL:
                        citation = Citation(case, indexed, finding)
                        spoilt = diagrams if finding.verdict is not Verdict.PASS else ()
                        for requirement in (*finding.requirements, *finding.on_path, *spoilt):
                            # A user's own expectations speak only for the user's own requirements.
                            counts = case.outcome.origin != "user" or (finding.invariant and not apart)
                            if counts or requirement not in requirements():
                                citing[requirement].append(citation)
        gathered = {
            requirement.id: dict.fromkeys(
                citation for source in sorted(with_followed(requirement.id)) for citation in citing.get(source, ())
            )
            for requirement in self.verdicts.requirements
        }
        return {
            requirement: sorted(citations, key=lambda citation: citation.order)
            for requirement, citations in gathered.items()
        }

    @cached_property
    def own_requirements(self) -> Mapping[str, OwnRequirement]:
        return {requirement.id: requirement for requirement in self.manifest.own_requirements}

    @cached_property
    def counted_cases(self) -> list[Case]:
        """The cases that count toward the result."""
        return [case for case in self.cases if not (self.verdicts.national_result and case.outcome.origin == "user")]

    @cached_property
    def cases_by_id(self) -> Mapping[str, list[Case]]:
        cases = defaultdict(list)
        for case in self.cases:
            cases[case.outcome.id].append(case)
        return dict(cases)


@cache
def with_followed(requirement: str) -> frozenset[str]:
    """Returns the requirement, and all whose verdicts it takes."""
    known = requirements().get(requirement)
    return frozenset({requirement}).union(*map(with_followed, known.follows if known else ()))


def was_on_the_wire(frame: Frame) -> bool:
    return (frame.direction, frame.disturbed) != ("sent", "withheld")


class _FrameNumbers(Mapping[int, int]):
    """Numbers frames in a row, by the indices of their events. A dictionary would take twenty times the memory."""

    def __init__(self, frames: Iterable[Frame], first: int) -> None:
        self._indices, self._first = array("i", (frame.index for frame in frames)), first

    def __getitem__(self, index: int) -> int:
        position = bisect_left(self._indices, index)
        if index not in self._indices[position : position + 1]:
            raise KeyError(index)
        return self._first + position

    def __iter__(self) -> Iterator[int]:
        return iter(self._indices)

    def __len__(self) -> int:
        return len(self._indices)


def _indexed(manifest: Manifest, attempts: Sequence[Attempt], with_capture: bool) -> list[IndexedAttempt]:
    """Numbers the frames of the attempts.

    The frames of each attempt follow each other in the capture, even where lanes ran side by side.
    """
    scenarios = {(entry.scenario.id, entry.configuration): entry.scenario for entry in manifest.entries}
    indexed, written = [], 0
    for attempt in attempts:
        frames = [event for event in attempt.events if with_capture and type(event) is Frame and was_on_the_wire(event)]
        numbers: Mapping[int, int]
        if attempt.clock == "capture":
            numbers = {frame.index: frame.packet for frame in frames if frame.packet}
        else:
            numbers = _FrameNumbers(frames, written + 1)
            written += len(frames)
        scenario = scenarios[attempt.scenario, attempt.configuration]
        indexed.append(IndexedAttempt(attempt, scenario, manifest.profiles.get(attempt.configuration), numbers))
    return indexed
