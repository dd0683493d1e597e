"""The traceability matrix and a requirement's findings as CSV, and the summary for a CI job as Markdown."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from eulynx_model.verdicts import Verdict
from eulynx_reports.gate.status import Gate
from eulynx_reports.views.escaping import cell, markdown
from eulynx_reports.views.evidence import Citation, Evidence
from eulynx_reports.views.html.page import requirement_lines
from eulynx_reports.views.html.plots import failed_unmeasured
from eulynx_reports.views.overview import LABELS, Overview, Topic, listed_verdict, type_of
from eulynx_reports.views.wording import frames_in_words, milliseconds

_MOST_LISTED = 50
"""GitHub takes 1 MiB of summary from a step."""
_LONGEST = 600
_COLUMNS = (
    "requirement,document,edition,summary,verdict,testable,reason,outside evidence,"
    "scenario,configuration,scenario title,scenario verdict,type"
)


def matrix_csv(evidence: Evidence) -> bytes:
    """Writes a line for each requirement and scenario that bear on each other, and one for each that has no partner."""
    lines: list[Sequence[str]] = [_COLUMNS.split(",")]
    untraced = dict.fromkeys(evidence.cases)
    tests = {
        case: (case.outcome.id, case.outcome.configuration, case.outcome.title, case.outcome.verdict.value)
        for case in evidence.cases
    }
    for requirement in requirement_lines(evidence):
        outcome, source = requirement.outcome, (requirement.document, requirement.edition, requirement.title)
        verdict = (outcome.verdict.value, "yes" if outcome.testable else "no", outcome.reason or "")
        left = (outcome.id, *source, *verdict, "; ".join(requirement.outside))
        rights: list[Sequence[str]] = [tests[case] for case in requirement.cases] or [[""] * 4]
        lines += [(*left, *right, type_of(outcome.id)) for right in rights]
        for case in requirement.cases:
            untraced.pop(case, None)
    lines += [(*[""] * 8, *tests[case], "") for case in untraced]
    if scope := evidence.verdicts.scope:
        lines = [(*lines[0], "scope"), *((*line, scope) for line in lines[1:])]
    return _csv(lines).encode("utf-8-sig")  # without the mark, Excel takes it for the local code page


def findings_csv(citations: Iterable[Citation]) -> str:
    """Writes a line for each finding. A general rule that held gets one for each configuration, with its scenarios."""
    lines: list[Sequence[str]] = [("Verdict", "Scenario", "Configuration", "Expected", "Observed", "Capture")]
    held = defaultdict(list)
    for citation in citations:
        outcome, finding = citation.case.outcome, citation.finding
        if finding.invariant and finding.verdict is Verdict.PASS and not finding.measurement:
            held[outcome.configuration, finding.expected].append(outcome.id)
        else:
            frames = frames_in_words(citation.indexed.frames_cited(finding))
            lines.append(
                (finding.verdict, outcome.id, outcome.configuration, finding.expected, finding.observed, frames)
            )
    lines += [(Verdict.PASS, ", ".join(scenarios), *rule, "it held in each", "") for rule, scenarios in held.items()]
    return _csv(lines)


def _csv(lines: Iterable[Sequence[str]]) -> str:
    file = StringIO()
    csv.writer(file).writerows(map(cell, line) for line in lines)
    return file.getvalue()


def summary_markdown(evidence: Evidence, seal: str) -> str:
    return "\n\n".join(_blocks(evidence, seal)) + "\n"


def _first_page(overview: Overview) -> Iterator[str]:
    yield f"## EULYNX conformance: {overview.result}"
    yield f"**{markdown(overview.subject)}**: {overview.sentence}"
    yield from _topic(overview.disclaimed)
    yield from (f"> **{title}.** {markdown(text)}" for title, text in overview.notices)
    counts = [[tally.name, *(str(tally.counts.get(label, 0)) for label in LABELS)] for tally in overview.tallies]
    yield _table(["", *LABELS.values()], counts)
    for topic in overview.topics.values():
        yield from _topic(topic)


def _topic(topic: Topic) -> Iterator[str]:
    if topic.lines:
        yield f"### {topic.title}"
        yield "\n".join(f"- {markdown(sentence)}" for sentence in topic.sentences)


def _blocks(evidence: Evidence, seal: str) -> Iterator[str]:
    verdicts, manifest = evidence.verdicts, evidence.manifest
    gate = Gate.of_run(verdicts, manifest)
    yield from _first_page(Overview(evidence))
    for verdict, title in ((Verdict.FAIL, "Failed"), (Verdict.INCONCLUSIVE, "Inconclusive")):
        unmet = [
            (
                f"{scenario.id} {scenario.title}" + " (waived)" * gate.waives(scenario),
                scenario.configuration,
                scenario.reason or "",
            )
            for scenario in verdicts.scenarios
            if scenario.verdict is verdict
        ]
        yield from _section(title, ("Scenario", "Configuration", "Reason"), unmet)
    waivers = [
        (
            status.waiver.subject,
            status.waiver.reason,
            status.waiver.owner,
            str(status.waiver.expires),
            status.state,
        )
        for status in gate.waiver_statuses
    ]
    yield from _section("Waivers", ("Failure or gap", "Reason", "Owner", "Expires", "State"), waivers)
    labels = {requirement.id: LABELS[listed_verdict(requirement)] for requirement in verdicts.requirements}
    times = [
        (*status.requirement_ids, LABELS[status.verdict], *[""] * 4, "0") for status in failed_unmeasured(evidence)
    ]
    times += [
        (
            deadline.id,
            labels.get(deadline.id, LABELS[Verdict.NOT_RUN]),
            *map(milliseconds, (deadline.limit_s, deadline.worst_s, deadline.uncertainty_s, deadline.margin_s)),
            str(deadline.measurements),
        )
        for deadline in verdicts.deadlines
    ]
    yield from _section(
        "Deadlines, in ms", ("Requirement", "Verdict", "Limit", "Worst", "Uncertainty", "Margin", "Measurements"), times
    )
    yield f"Run {markdown(manifest.id)}, eulynx-conformance {markdown(manifest.tool_version)}, seal `{seal}`"


def _section(title: str, heads: Sequence[str], lines: Sequence[Sequence[str]]) -> Iterator[str]:
    if lines:
        yield f"### {title}"
        yield _table(heads, lines[:_MOST_LISTED])
    if len(lines) > _MOST_LISTED:
        yield f"And {len(lines) - _MOST_LISTED} more, which report.html lists."


def _table(heads: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    body = ([markdown(text[:_LONGEST] + "…" * (len(text) > _LONGEST)) for text in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in (heads, ["---"] * len(heads), *body))
