"""`report.html`, and the laboratory report that shares its templates. Jinja escapes all that they are given."""

import base64
import hashlib
import shlex
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any, Generic, TypeVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from eulynx_model.record import OwnRequirement
from eulynx_model.text import counted, some
from eulynx_model.verdicts import RequirementVerdict, Verdict
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.deadline import DECISION_RULE
from eulynx_oracle.light_signal.machines import Machine, diagram
from eulynx_reports.gate.status import Gate
from eulynx_reports.views import basis, wording
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.evidence import Case, Citation, Evidence
from eulynx_reports.views.html import plots
from eulynx_reports.views.html.chart import Chart
from eulynx_reports.views.html.fields import MOST_BYTES, Opened, expected_bytes
from eulynx_reports.views.html.quantities import quantity_plots
from eulynx_reports.views.overview import LABELS, Overview, counted_by_type, listed_verdict

T = TypeVar("T", bound=Hashable)

_MOST_FINDINGS = 12
_MOST_PASSES = 3


class Numbering(Generic[T]):
    """What many places show is written once, and they link to it by its number."""

    def __init__(self) -> None:
        self.numbers: dict[T, int] = {}

    def __call__(self, value: T) -> int:
        return self.numbers.setdefault(value, len(self.numbers) + 1)


@dataclass(frozen=True)
class RequirementLine:
    """A requirement as the report lists it."""

    outcome: RequirementVerdict
    known: Requirement | None
    listed_verdict: str
    cases: list[Case]
    """Worst first."""
    citations: list[Citation]
    further_findings: int
    outside: Sequence[str]
    own: OwnRequirement | None

    @property
    def title(self) -> str:
        return self.known.summary if self.known else self.own.title if self.own else ""

    @property
    def edition(self) -> str:
        return self.known.edition if self.known else self.own.edition if self.own else ""

    @property
    def document(self) -> str:
        return self.known.document if self.known else (self.own and self.own.document) or "Own requirements"


def report_html(evidence: Evidence) -> str:
    return "".join(report_in_pieces(evidence))


def report_in_pieces(evidence: Evidence) -> Iterator[str]:
    """Yields the page piece by piece, since that of a long run is large."""
    script = asset("report.js")
    assets = {"style": Markup(asset("report.css")), "script": Markup(script), "script_digest": script_digest(script)}
    stream = environment().get_template("report.html").stream(_context(evidence) | assets)
    stream.enable_buffering(1000)
    return stream


def laboratory_xhtml(evidence: Evidence, seal: str, issued: date) -> str:
    return environment().get_template("laboratory.html").render(_context(evidence) | {"seal": seal, "issued": issued})


def requirement_lines(evidence: Evidence) -> list[RequirementLine]:
    outside, lines = basis.outside_evidence(evidence), []
    for outcome in evidence.verdicts.requirements:
        known, citations = requirements().get(outcome.id), evidence.citations.get(outcome.id, [])
        shown = [
            citation for citation in citations[:_MOST_FINDINGS] if citation.finding.verdict is not Verdict.PASS
        ] or citations[:_MOST_PASSES]
        cases = [case for name in outcome.scenarios for case in evidence.cases_by_id[name]]
        cases.sort(key=lambda case: (case.outcome.verdict.rank, case.number))
        further_findings = len(citations) - len(shown)
        lines.append(
            RequirementLine(
                outcome,
                known,
                listed_verdict(outcome),
                cases,
                shown,
                further_findings,
                outside.get(outcome.id, ()),
                evidence.own_requirements.get(outcome.id),
            )
        )
    return lines


def _context(evidence: Evidence) -> dict[str, Any]:
    lines, overview, takers = requirement_lines(evidence), Overview(evidence), basis.transitions_taken(evidence)
    return {
        "evidence": evidence,
        "manifest": evidence.manifest,
        "verdicts": evidence.verdicts,
        "overview": overview,
        "gate": Gate.of_run(evidence.verdicts, evidence.manifest),
        "rows": lines,
        "anchors": overview.anchors,
        "plots": plots.plots(evidence),
        "quantity_plots": quantity_plots(evidence),
        "failed_unmeasured": plots.failed_unmeasured(evidence),
        "listed_verdicts": {line.outcome.id: listed_verdict(line.outcome) for line in lines},
        "takers": takers,
        "machines": _machines(basis.machines(evidence), takers),
        "opened": Numbering[Opened](),
        "held_lists": Numbering[Markup](),
        "row_sets": Numbering[tuple[str, ...]](),
    }


def _machines(machines: Iterable[Machine], takers: dict[str, list[Case]]) -> list[dict[str, Any]]:
    taken = {transition: cases for transition, cases in takers.items() if cases}
    inferred = {
        transition
        for transition, cases in taken.items()
        if all(transition in case.outcome.inferred_transitions for case in cases)
    }
    return [
        {
            "machine": machine,
            "svg": Markup(diagram.svg(machine, taken)),  # it is made of our own tables alone
            "takers": {
                transition.id: taken[transition.id] for transition in machine.transitions if transition.id in taken
            },
            "inferred": inferred,
        }
        for machine in machines
    ]


def _ranges(numbers: Iterable[int]) -> str:
    """Words numbers as ranges, such as `1-47,50`."""
    numbered = enumerate(sorted(numbers))
    runs = ([number for _, number in run] for _, run in groupby(numbered, key=lambda pair: pair[1] - pair[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def script_digest(script: str) -> str:
    """Returns the digest by which a page allows its own script, and no other."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    jinja.filters |= {
        "by_type": counted_by_type,
        "counted": counted,
        "frames": wording.frames_in_words,
        "hex": lambda data: data[:MOST_BYTES].hex(" ") + " …" * (len(data) > MOST_BYTES),
        "measured": wording.measurement_in_words,
        "lane": basis.lane_in_words,
        "moment": wording.moment,
        "ms": wording.milliseconds,
        "ranges": _ranges,
        "shell": shlex.join,
        "some": some,
    }
    jinja.globals |= {
        "basis": basis,
        "box": plots,
        "Chart": Chart,
        "expected_bytes": expected_bytes,
        "catalogue": requirements(),
        "DECISION_RULE": DECISION_RULE,
        "LABELS": LABELS,
    }
    return jinja
