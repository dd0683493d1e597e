"""The first page of every view: the result, what limits it, and what was not tested.

A count is made from the list that it opens in report.html, so the two cannot differ.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from eulynx_model import kinds
from eulynx_model.rig import RigInfo
from eulynx_model.text import counted, some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import Document, Requirement, requirements
from eulynx_reports.views import basis
from eulynx_reports.views.evidence import Case, Evidence
from eulynx_reports.views.wording import device_in_words

UNTESTABLE = "untestable"
LABELS = {
    Verdict.PASS.value: "Pass",
    Verdict.FAIL.value: "Fail",
    Verdict.INCONCLUSIVE.value: "Inconclusive",
    Verdict.NOT_RUN.value: "Not run",
    UNTESTABLE: "Not testable",
    Verdict.NOT_APPLICABLE.value: "Not applicable",
}
_NOUNS = {"Req": "requirement", "Info": "Info row", "Own": "own requirement"}
_UNPASSED = ("fail", "inconclusive", "not-run", UNTESTABLE)
_SCOPES = {
    "light-signal": "subsystem Light Signal",
    "interlocking": "the interlocking's end of SCI-LS",
    None: "RaSTA and SCI",
}
_GENERIC_SCOPE = "the generic interfaces of a field element"
_LACKS_ROWS = "Eu.Doc.120"
"""The document of which our copy lacks requirements."""
_MOST_ASPECTS = 24
_MOST_FAILURES = 6


class Phrase(NamedTuple):
    text: str
    place: str = ""
    """The anchor in report.html that it opens."""


@dataclass(frozen=True)
class Topic:
    title: str
    lines: list[list[Phrase]]

    @property
    def sentences(self) -> list[str]:
        return ["".join(phrase.text for phrase in line) for line in self.lines]


@dataclass(frozen=True)
class Listing:
    """Some of the requirements or scenarios, which `report.html#requirements/KEY` or `#scenarios/KEY` shows."""

    label: str
    numbers: list[int]
    offered: bool
    """Whether the filter offers it, besides the count that opens it."""


@dataclass(frozen=True)
class Tally:
    name: str
    total: Phrase
    counts: dict[str, int]
    """By listed verdict."""
    places: dict[str, str]


class _Row(NamedTuple):
    number: int
    id: str
    verdict: str
    type: str
    known: Requirement | None


def listed_verdict(requirement: RequirementVerdict) -> str:
    """Returns a requirement's verdict, or `untestable` if no black-box test can show it."""
    return (
        UNTESTABLE if not requirement.testable and requirement.verdict is Verdict.NOT_RUN else requirement.verdict.value
    )


def type_of(requirement_id: str) -> str:
    """Returns `Req` or `Info` as the standard has it, or `Own` for a requirement of the added features."""
    known = requirements().get(requirement_id)
    return known.type if known else "Own"


def counted_by_type(requirement_ids: Iterable[str]) -> str:
    """Counts requirements and Info rows apart."""
    counts = Counter(map(type_of, requirement_ids))
    return (
        " and ".join(counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts[kind]) or "0 requirements"
    )


class Overview:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        verdicts, capture = evidence.verdicts, evidence.manifest.capture
        self._apart = verdicts.national_result is not None
        self._rows = [
            _Row(number, outcome.id, listed_verdict(outcome), type_of(outcome.id), requirements().get(outcome.id))
            for number, outcome in enumerate(verdicts.requirements, 1)
        ]
        self._cut_short = [
            case
            for case in evidence.cases
            if case.outcome.verdict is not Verdict.NOT_APPLICABLE and not case.ran_in_full
        ]
        self.anchors = {row.id: row.id if row.known else f"own-{row.number - 1}" for row in self._rows}
        self.listings: dict[str, dict[str, Listing]] = {"requirements": {}, "scenarios": {}}
        self._offer_filters()
        self.devices = basis.devices(evidence)
        self.documents = basis.documents_in_force(evidence)
        self.kind, self.is_generic = verdicts.kind, verdicts.kind in kinds.GENERIC_KINDS
        self.kind_in_words = kinds.in_words(self.kind or "device")
        self._names = ", ".join(dict.fromkeys(map(device_in_words, self.devices))) or "Unnamed device"
        self.subject = f"Both ends in the capture {capture.name}" if capture else self._names
        self.scope = _GENERIC_SCOPE if self.is_generic else _SCOPES[None if capture else self.kind]
        self.taken = "shown" if self.is_generic else "taken"
        """Only a light signal is followed through every transition. Others show those that a scenario is made for."""
        self.result = verdicts.result
        self.at_fault = self._at_fault()
        self.sentence = f"{self._sentence()} {self.at_fault}".rstrip()
        self.disclaimed = Topic("What the product does not claim", [[Phrase(text)] for text in verdicts.disclaimed])
        self.notices = list(self._notices())
        self.tallies = list(self._tallies())
        topics = {
            "failures": Topic("What failed", list(self._failures())),
            "lacks": Topic("What a certification run lacks", [[Phrase(text)] for text in verdicts.certification_lacks]),
            "gaps": Topic("What was not tested", list(filter(None, self._gaps()))),
            "coverage": Topic("Coverage", list(self._coverage())),
            "limits": Topic("Declared limits", list(self._limits())),
            "identities": Topic("Device and rig", list(self._identities())),
            "editions": Topic("Editions", list(_editions(self.documents))),
            "aspects": Topic("Aspects as declared, which no test can confirm", list(self._aspects())),
        }
        self.topics = {key: topic for key, topic in topics.items() if topic.lines}

    def _having(self, *verdicts: str) -> list[_Row]:
        return [row for row in self._rows if row.verdict in verdicts]

    def _cases_having(self, *verdicts: str) -> list[Case]:
        return [case for case in self._evidence.cases if case.outcome.verdict in verdicts]

    def _list(self, part: str, key: str, label: str, members: Iterable[_Row | Case], offered: bool = False) -> str:
        """Enters a listing, and returns its place."""
        self.listings[part].setdefault(key, Listing(label, [member.number for member in members], offered))
        return f"{part}/{key}"

    def _offer_filters(self) -> None:
        choices = [("unpassed", "Did not pass", _UNPASSED), *((key, label, (key,)) for key, label in LABELS.items())]
        for key, label, verdicts in choices:
            rows, cases = self._having(*verdicts), self._cases_having(*verdicts)
            self._list("requirements", key, f"{label}: {_by_type(rows)}", rows, offered=bool(rows))
            self._list("scenarios", key, f"{label} ({len(cases)})", cases, offered=bool(cases))

    def _tallies(self) -> Iterator[Tally]:
        for kind, noun in _NOUNS.items():
            rows, name = [row for row in self._rows if row.type == kind], f"{noun[0].upper()}{noun[1:]}s"
            having = {verdict: [row for row in rows if row.verdict == verdict] for verdict in LABELS}
            places = {
                verdict: self._list("requirements", f"{kind}-{verdict}", f"{name}: {LABELS[verdict].lower()}", members)
                for verdict, members in having.items()
                if members
            }
            if rows:
                total = Phrase(counted(len(rows), noun), self._list("requirements", kind, name, rows, offered=True))
                yield Tally(name, total, {verdict: len(having[verdict]) for verdict in places}, places)
        cases = self._evidence.counted_cases
        if national := [case for case in self._evidence.cases if case.outcome.origin == "user"] * self._apart:
            yield self._tally_of(cases, "eulynx-", "Scenarios", "scenario")
            yield self._tally_of(national, "national-", "National scenarios", "national scenario")
        else:
            yield self._tally_of(cases, "", "Scenarios", "scenario")

    def _tally_of(self, cases: Sequence[Case], prefix: str, name: str, noun: str) -> Tally:
        having = {verdict: [case for case in cases if case.outcome.verdict == verdict] for verdict in LABELS}
        places = {
            verdict: self._list("scenarios", prefix + verdict, f"{name}: {LABELS[verdict].lower()}", members)
            for verdict, members in having.items()
            if members
        }
        total = Phrase(counted(len(cases), noun), self._list("scenarios", f"{prefix}all", f"All {noun}s", cases))
        return Tally(name, total, {verdict: len(having[verdict]) for verdict in places}, places)

    def _sentence(self) -> str:
        nothing = "Nothing of EULYNX" if self._apart else "Nothing"

        def rows(*verdicts: str) -> list[_Row]:
            return [row for row in self._having(*verdicts) if row.known or not self._apart]

        def cases(*verdicts: str) -> int:
            return sum(case.outcome.verdict in verdicts for case in self._evidence.counted_cases)

        if self.result == "failed":
            return f"{_by_type(rows('fail'))} failed, in {counted(cases('fail'), 'scenario')}."
        if self.result == "passed":
            return f"All {_by_type(rows('pass'))} that apply and that a black-box test can show were seen to hold."
        if still_open := rows("inconclusive", "not-run"):
            return f"{nothing} failed, but {_by_type(still_open)} that a test could show remained open."
        if undecided := cases("inconclusive", "not-run"):
            return f"{nothing} failed, but {counted(undecided, 'scenario')} gave no verdict."
        return f"{nothing} failed, but the run is not complete." if cases("pass") else "Nothing was tested."

    def _at_fault(self) -> str:
        """Names the ends of a capture that broke a rule."""
        connections = self._evidence.verdicts.connections
        ends = [
            f"{end}" + f" of {connection.get('name')}" * (len(connections) > 1)
            for connection in connections
            if isinstance(at_fault := connection.get("at_fault"), list)
            for end in at_fault
        ]
        return f"At fault: {some(ends)}." if ends else ""

    def _scope(self) -> Iterator[tuple[str, str]]:
        capture, kind = self._evidence.manifest.capture, self.kind_in_words
        if capture:
            unseen = ", and no lamp was seen" * (self.kind == "light-signal")
            yield "Capture only", f"Recorded traffic was checked. Nothing was stimulated{unseen}."
            alone = f"the {kind} alone, which the profile describes" if self.kind else "one device"
            yield "Both ends were judged", f"The result is not that of {alone}. Each fail names its end."
        elif self.kind == "interlocking":
            yield "Interlocking", "The device is an interlocking. The scope is its end of SCI-LS, and not its logic."
        if self.is_generic:
            interfaces = " and the PDI connection" if capture else ", the PDI connection, SMI and the essential states"
            yield (
                "Generic interfaces only",
                f"The scope is RaSTA{interfaces}. Of the {kind} subsystem's own telegrams it covers the header and "
                "the length, and of its own behaviour nothing.",
            )

    def _notices(self) -> Iterator[tuple[str, str]]:
        evidence, manifest = self._evidence, self._evidence.manifest
        yield from self._scope()
        if any(device.reference for device in self.devices):
            yield (
                "Reference device",
                "This run tested the suite's own software device. It is no evidence about a product.",
            )
        elif any(rig.info.hosts_device for indexed in evidence.attempts for rig in indexed.attempt.rigs):
            yield (
                "Software device",
                "A rig of this run says that the device is software inside it. It is no evidence about a product.",
            )
        if any(indexed.attempt.clock == "simulated" for indexed in evidence.attempts):
            yield "Simulated clock", "No real time passed and no real network was used."
        if not manifest.capture:
            yield from self._partial()
        if national := evidence.verdicts.national_result:
            yield (
                f"National requirements: {national}",
                "The added scenarios are counted apart. They change neither the result nor any verdict of EULYNX.",
            )
        yield from (("Warning", warning.text) for warning in evidence.verdicts.warnings)
        if manifest.selftest and not manifest.selftest.passed:
            yield "Self-test failed", "The enclosed self-test of this tool did not pass."
        if manifest.selftest and manifest.selftest.tool_hash != manifest.tool_hash:
            yield "Self-test of other code", "The enclosed self-test was not made by the code that made this run."
        if manifest.waivers:
            yield (
                "Waivers",
                f"The run was given {counted(len(manifest.waivers), 'waiver')}. A waiver changes no verdict.",
            )

    def _partial(self) -> Iterator[tuple[str, str]]:
        manifest = self._evidence.manifest
        due = [case for case in self._evidence.cases if case.outcome.verdict is not Verdict.NOT_APPLICABLE]
        missed = self._cut_short
        causes = [
            manifest.selection and f"The selection was: {some(manifest.selection)}.",
            manifest.excluded and f"It left out: {some(manifest.excluded)}.",
            manifest.failed_in and f"It repeated only what failed in {manifest.failed_in}.",
            manifest.shard and f"This is shard {manifest.shard[0]} of {manifest.shard[1]}.",
            manifest.stopped and "It was stopped before its end.",
        ]
        if missed:
            ran = f"{len(due) - len(missed)} of the {len(due)} scenarios that apply were run in full."
            yield "Partial run", " ".join([ran, *(cause for cause in causes if isinstance(cause, str))])

    def _counts(self, key: str, state: str, rows: Sequence[_Row]) -> list[Phrase]:
        """Words a count of each type of row, each with its own listing."""
        line: list[Phrase] = []
        for kind in _NOUNS:
            if members := [row for row in rows if row.type == kind]:
                text = _by_type(members)
                place = self._list("requirements", f"{kind}-{key}", f"{text} {state}", members)
                line += [*[Phrase(" and ")] * bool(line), Phrase(text, place)]
        return line and [*line, Phrase(f" {state}")]

    def _failures(self) -> Iterator[list[Phrase]]:
        """Lists the requirements that were broken first. Those that failed in consequence are only counted."""
        by_primary = defaultdict(list)
        for case in self._cases_having("fail"):
            by_primary[case.outcome.primary].append(case)
        primaries = sorted(
            (row for row in self._rows if row.id in by_primary), key=lambda row: -len(by_primary[row.id])
        )
        for row in primaries[:_MOST_FAILURES]:
            cases, anchor = by_primary[row.id], self.anchors[row.id]
            place = self._list("scenarios", f"primary-{anchor}", f"Broke {row.id} first", cases)
            own = self._evidence.own_requirements.get(row.id)
            summary = row.known.summary if row.known else own.title if own else cases[0].outcome.expected or ""
            count = Phrase(counted(len(cases), "scenario"), place)
            yield [Phrase(row.id, anchor), Phrase(f" {summary.rstrip('.')} ("), count, Phrase(")")]
        if rest := primaries[_MOST_FAILURES:]:
            yield self._counts("primary", "more that a scenario broke first", rest)
        if others := [row for row in self._having("fail") if row.id not in by_primary]:
            yield self._counts("secondary", "failed along with these", others)
        if unnamed := by_primary.get(None):
            place = self._list("scenarios", "unnamed", "Failed without naming a requirement", unnamed)
            yield [Phrase(counted(len(unnamed), "scenario"), place), Phrase(" failed without naming a requirement")]

    def _gaps(self) -> Iterator[list[Phrase]]:
        apart = self._having(UNTESTABLE)
        resting = [row for row in apart if row.known and row.known.rests_on]
        yield self._counts("not-run", "not run, or not in full", self._having("not-run"))
        yield self._counts("inconclusive", "left undecided", self._having("inconclusive"))
        yield self._counts("unheld", "resting on documents that we do not hold", resting)
        unseen = [row for row in apart if row not in resting and row.known and row.known.passes_if_seen]
        others = [row for row in apart if row not in resting and row not in unseen]
        yield self._counts("beyond", "beyond any black-box test" + ", besides those" * bool(resting), others)
        yield self._counts("unseen", "about behaviour that is optional, and was not seen", unseen)
        yield self._counts("not-applicable", "not applicable to this device", self._having("not-applicable"))
        if self._cut_short:
            place = self._list("scenarios", "cut-short", "Not run in full", self._cut_short)
            yield [Phrase(counted(len(self._cut_short), "scenario"), place), Phrase(" not run in full")]
        if unfinished := len(basis.unfinished_configurations(self._evidence)):
            yield [
                Phrase(counted(unfinished, "configuration"), "configurations"),
                Phrase(" not run, or cut short"),
            ]
        if any(document.name == _LACKS_ROWS for document in self.documents):
            yield [Phrase("Requirements that are missing from our copies of the standards", "editions")]

    def _coverage(self) -> Iterator[list[Phrase]]:
        by_document = defaultdict(list)
        for row in self._rows:
            if row.known and row.known.diagram:
                by_document[row.known.document].append(row)
        for document, rows in by_document.items():
            name, passed = f"diagrams of {document}", [row for row in rows if row.verdict == "pass"]
            yield [
                Phrase(str(len(passed)), self._list("requirements", f"{document}-passed", f"Passed {name}", passed)),
                Phrase(" of the "),
                Phrase(str(len(rows)), self._list("requirements", f"{document}-diagrams", f"All {name}", rows)),
                Phrase(f" {name} passed"),
            ]
        takers = basis.transitions_taken(self._evidence)
        taken = sum(map(bool, takers.values()))
        if not takers:
            return
        yield [
            Phrase(counted(taken, "transition"), "transitions-taken"),
            Phrase(f" {self.taken}, and "),
            Phrase(str(len(takers) - taken), "transitions-not-taken"),
            Phrase(" not"),
        ]

    def _limits(self) -> Iterator[list[Phrase]]:
        values = defaultdict(list)
        for limit in (*basis.declared_limits(self._evidence), *basis.nonstandard_parameters(self._evidence)):
            values[limit.key.removeprefix("limits."), limit.standard].append(limit.value)
        for (key, default), declared in values.items():
            beside = "the default" if declared == [default] else f"default {default}"
            yield [Phrase(f"{key} = {' or '.join(declared)} ({beside})")]

    def _aspects(self) -> Iterator[list[Phrase]]:
        """Lists what lamps or commands were judged against, since a table that is bent to a fault hides that fault."""
        has_lamps = self.kind == "light-signal"
        signals = [profile.signal for profile in self._evidence.manifest.profiles.values() if has_lamps]
        lines: dict[str, None] = {}
        for name, vector, lamps, degradation, _, bounds in chain.from_iterable(basis.aspect_tables(self._evidence)):
            facts = [lamps or "no lamps", degradation and f"degrades to {degradation}"]
            facts.append(bounds and f"no more permissive than {bounds}")
            lines[f"{name}: {'; '.join(filter(None, facts)) if has_lamps else vector}"] = None
        yield from ([Phrase(line)] for line in list(lines)[:_MOST_ASPECTS])
        if len(lines) > _MOST_ASPECTS:
            yield [Phrase(f"{len(lines) - _MOST_ASPECTS} more, which the PDF and run.json list")]
        for state, key in (("In fallback", "fallback_lamps"), ("Without voltage", "unpowered_lamps")):
            declared = (lamps for signal in signals if (lamps := getattr(signal, key)) is not None)
            if national := dict.fromkeys(", ".join(lamps) or "dark" for lamps in declared):
                yield [Phrase(f"{state}: {' or '.join(national)}")]

    def _identities(self) -> Iterator[list[Phrase]]:
        evidence = self._evidence
        declared = {
            "firmware": [device.firmware for device in self.devices],
            "serial number": [device.serial for device in self.devices],
        }
        facts = (
            f"{name} {some(filter(None, dict.fromkeys(values))) or 'not declared'}" for name, values in declared.items()
        )
        if self.devices:
            one_end = f"The {self.kind_in_words}: " * bool(evidence.manifest.capture)
            yield [Phrase(one_end + ", ".join([self._names, *facts]))]
        if reported := dict.fromkeys(chain.from_iterable(basis.reported_identities(evidence).values())):
            first, *others = reported
            more = [Phrase(", and gave "), Phrase(counted(len(others), "other answer"), "record")] * bool(others)
            yield [Phrase(f"It named itself {first}"), *more]
        rigs = dict.fromkeys(_rig_in_words(use.rig.info) for use in basis.rigs(evidence))
        yield from ([Phrase(words)] for words in rigs)
        if not rigs:
            yield [Phrase("No rig took part" + ", so no lamp was seen" * (self.kind == "light-signal"))]


def _rig_in_words(rig: RigInfo) -> str:
    return (
        f"The rig {rig.name!r} is {'' if rig.independent else 'not '}declared independent of the device "
        f"(settling {rig.settling_s * 1000:g} ms, resolution {rig.resolution_s * 1000:g} ms)"
    )


def _editions(documents: Iterable[Document]) -> Iterator[list[Phrase]]:
    for document in documents:
        if document.edition_used:
            required = [Phrase(", "), Phrase(f"required: {document.edition_required}", "editions")]
            differs = document.edition_required not in (None, "", document.edition_used)
            yield [Phrase(f"{document.name} {document.edition_used}"), *required * differs]


def _by_type(rows: Iterable[_Row]) -> str:
    return counted_by_type(row.id for row in rows)
