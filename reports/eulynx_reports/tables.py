"""The traceability matrix as CSV, and the summary for a CI job as Markdown."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from eulynx_model.verdicts import Verdict
from eulynx_reports.escaping import cell, markdown
from eulynx_reports.evidence import Evidence
from eulynx_reports.gate import Gate
from eulynx_reports.overview import LABELS, Overview, standing
from eulynx_reports.page import rows_of
from eulynx_reports.plots import failed_unmeasured
from eulynx_reports.wording import milliseconds

_MOST_LISTED = 50
"""GitHub takes 1 MiB of summary from a step."""
_LONGEST = 600
_COLUMNS = (
    "requirement,document,edition,summary,verdict,testable,reason,outside evidence,"
    "scenario,configuration,scenario title,scenario verdict"
)


def matrix_csv(evidence: Evidence) -> bytes:
    """A line for each requirement and scenario that bear on each other, and one for each that has no partner."""
    lines: list[Sequence[str]] = [_COLUMNS.split(",")]
    untraced = dict.fromkeys(evidence.cases)
    tests = {
        case: (case.outcome.id, case.outcome.configuration, case.outcome.title, case.outcome.verdict.value)
        for case in evidence.cases
    }
    for row in rows_of(evidence):
        outcome, known = row.outcome, row.known
        source = (row.document, known.edition, known.summary) if known else (row.document, "", "")
        verdict = (outcome.verdict.value, "yes" if outcome.testable else "no", outcome.reason or "")
        left = (outcome.id, *source, *verdict, "; ".join(row.outside))
        lines += [(*left, *tests[case]) for case in row.cases] or [(*left, *[""] * 4)]
        for case in row.cases:
            untraced.pop(case, None)
    lines += [(*[""] * 8, *tests[case]) for case in untraced]
    file = StringIO()
    csv.writer(file).writerows([cell(each) for each in line] for line in lines)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for the local code page


def summary_markdown(evidence: Evidence, seal: str) -> str:
    return "\n\n".join(_blocks(evidence, seal)) + "\n"


def _blocks(evidence: Evidence, seal: str) -> Iterator[str]:
    overview, verdicts, manifest = Overview(evidence), evidence.verdicts, evidence.manifest
    gate = Gate.of_run(verdicts, manifest)
    yield f"## EULYNX conformance: {overview.result}"
    yield f"**{markdown(overview.subject)}**: {overview.sentence}"
    yield from (f"> **{title}.** {markdown(text)}" for title, text in overview.notices)
    tallies = (("Requirements", overview.requirements), ("Scenarios", overview.scenarios))
    yield _table(
        ["", *LABELS.values()], [[name, *(str(tally.get(each, 0)) for each in LABELS)] for name, tally in tallies]
    )
    for verdict, title in ((Verdict.FAIL, "Failed"), (Verdict.INCONCLUSIVE, "Inconclusive")):
        unmet = [
            (f"{each.id} {each.title}" + " (waived)" * gate.waives(each), each.configuration, each.reason or "")
            for each in verdicts.scenarios
            if each.verdict is verdict
        ]
        yield from _section(title, ("Scenario", "Configuration", "Reason"), unmet)
    waivers = [
        (each.waiver.subject, each.waiver.reason, each.waiver.owner, str(each.waiver.expires), each.state)
        for each in gate.standings
    ]
    yield from _section("Waivers", ("Failure", "Reason", "Owner", "Expires", "State"), waivers)
    labels = {row.id: LABELS[standing(row)] for row in verdicts.requirements}
    times = [(*each.rows, LABELS[each.verdict], *[""] * 4, "0") for each in failed_unmeasured(evidence)]
    times += [
        (
            each.id,
            labels.get(each.id, LABELS[Verdict.NOT_RUN]),
            *map(milliseconds, (each.limit_s, each.worst_s, each.uncertainty_s, each.margin_s)),
            str(each.measurements),
        )
        for each in verdicts.deadlines
    ]
    yield from _section(
        "Deadlines, in ms", ("Requirement", "Verdict", "Limit", "Worst", "Uncertainty", "Margin", "Measurements"), times
    )
    if overview.gaps:
        yield "### Not tested"
        yield "\n".join(f"- {gap.text}" for gap in overview.gaps)
    yield f"Run {markdown(manifest.id)}, eulynx-conformance {markdown(manifest.tool_version)}, seal `{seal}`"


def _section(title: str, heads: Sequence[str], lines: Sequence[Sequence[str]]) -> Iterator[str]:
    if lines:
        yield f"### {title}"
        yield _table(heads, lines[:_MOST_LISTED])
    if len(lines) > _MOST_LISTED:
        yield f"And {len(lines) - _MOST_LISTED} more, which report.html lists."


def _table(heads: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    body = ([markdown(each[:_LONGEST] + "…" * (len(each) > _LONGEST)) for each in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in (heads, ["---"] * len(heads), *body))
