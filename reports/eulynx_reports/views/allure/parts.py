"""What Allure shows of a scenario, whether it is written from the record or given to a running test."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from allure_commons.types import AttachmentType

from eulynx_model.record import Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.deadline import DECISION_RULE
from eulynx_oracle.judge import reason_of
from eulynx_reports.views.allure.drawing import chart_svg
from eulynx_reports.views.escaping import markdown, visible
from eulynx_reports.views.evidence import IndexedAttempt
from eulynx_reports.views.html.chart import Chart, ChartSection
from eulynx_reports.views.step_log import LoggedStep
from eulynx_reports.views.transcript import events_text, findings_text
from eulynx_reports.views.wording import measurement_in_words

STATUS = {
    Verdict.PASS: "passed",
    Verdict.FAIL: "failed",
    Verdict.INCONCLUSIVE: "broken",
    Verdict.NOT_RUN: "skipped",
    Verdict.NOT_APPLICABLE: "skipped",
}
OVERALL = "Overall result"
OVERALL_STATUS = {"passed": "passed", "failed": "failed", "incomplete": "broken"}
"""Allure leaves what was skipped out of its rate of success, so an incomplete run needs one broken result."""


@dataclass(frozen=True)
class Attached:
    name: str
    text: str
    type: AttachmentType = AttachmentType.TEXT


@dataclass(frozen=True)
class AllureStep:
    """One step in Allure."""

    title: str
    verdict: Verdict
    message: str | None
    start: float
    end: float
    attached: tuple[Attached, ...]


def labels(scenario: Scenario, requirement_ids: Iterable[str]) -> list[tuple[str, str]]:
    tree = {"parentSuite": "Scenarios", "suite": scenario.suite, "epic": "Scenarios", "feature": scenario.suite}
    named = [
        *tree.items(),
        ("scenario", scenario.id),
        *((name, requirement) for requirement in requirement_ids for name in ("requirement", "tag")),
    ]
    return [(name, visible(value)) for name, value in named]


def summary(scenario: Scenario) -> str:
    return markdown(f"From {scenario.feature}. Requirements: {', '.join(scenario.requirements) or 'none'}.")


def parts(chart: Chart) -> list[AllureStep]:
    return [_part(section.logged_step, tuple(_attached(chart.indexed, section))) for section in chart.sections]


def drawn(chart: Chart) -> Attached:
    return Attached("Sequence chart", chart_svg(chart), AttachmentType.SVG)


def _part(logged_step: LoggedStep, attached: tuple[Attached, ...]) -> AllureStep:
    verdict = logged_step.verdict or Verdict.PASS
    reasons = (reason_of(finding) for finding in logged_step.findings if finding.verdict is verdict)
    message = None if verdict is Verdict.PASS else visible(logged_step.reason or next(reasons, "not carried out"))
    return AllureStep(visible(logged_step.title), verdict, message, logged_step.start, logged_step.end, attached)


def _attached(indexed: IndexedAttempt, section: ChartSection) -> Iterator[Attached]:
    logged_step, events, left_out = section.logged_step, section.events, section.left_out
    if logged_step.findings:
        yield Attached("Expected and observed", findings_text(indexed, logged_step.findings))
    times = [
        visible(f"{finding.verdict}  {measurement_in_words(finding.measurement)}  {', '.join(finding.requirements)}")
        for finding in logged_step.findings
        if finding.measurement
    ]
    if times:
        yield Attached("Measured times", "\n".join([*times, "", DECISION_RULE, ""]))
    values = [
        visible(f"{finding.verdict}  {finding.observed}  {finding.expected}  {', '.join(finding.requirements)}")
        for finding in logged_step.findings
        if finding.quantity
    ]
    if values:
        yield Attached("Measured values", "\n".join([*values, ""]))
    if events:
        rest = f"And {left_out} further events, which the journal holds.\n" * bool(left_out)
        yield Attached("Telegrams and observations", events_text(indexed, events) + rest)
