"""What Allure shows of a scenario, whether it is written from the record or given to a running test."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eulynx_model.record import Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.deadline import DECISION_RULE
from eulynx_oracle.judge import reason_of
from eulynx_reports.escaping import markdown, visible
from eulynx_reports.evidence import Trial
from eulynx_reports.sieve import Sieve
from eulynx_reports.story import Chapter, chapters
from eulynx_reports.transcript import events_text, findings_text
from eulynx_reports.wording import measurement_in_words

STATUS = {
    Verdict.PASS: "passed",
    Verdict.FAIL: "failed",
    Verdict.INCONCLUSIVE: "broken",
    Verdict.NOT_RUN: "skipped",
    Verdict.NOT_APPLICABLE: "skipped",
}


@dataclass(frozen=True)
class Attached:
    name: str
    text: str


@dataclass(frozen=True)
class Part:
    """One step in Allure."""

    title: str
    verdict: Verdict
    message: str | None
    start: float
    end: float
    attached: tuple[Attached, ...]


def labels(scenario: Scenario, rows: Iterable[str]) -> list[tuple[str, str]]:
    tree = {"parentSuite": "Scenarios", "suite": scenario.suite, "epic": "Scenarios", "feature": scenario.suite}
    named = [
        *tree.items(),
        ("scenario", scenario.id),
        *((name, row) for row in rows for name in ("requirement", "tag")),
    ]
    return [(name, visible(value)) for name, value in named]


def summary(scenario: Scenario) -> str:
    return markdown(f"From {scenario.feature}. Requirements: {', '.join(scenario.requirements) or 'none'}.")


def parts(trial: Trial) -> list[Part]:
    sieve = Sieve(trial)
    return [_part(chapter, tuple(_attached(trial, chapter, sieve))) for chapter in chapters(trial)]


def _part(chapter: Chapter, attached: tuple[Attached, ...]) -> Part:
    verdict = chapter.verdict or Verdict.PASS
    reasons = (reason_of(each) for each in chapter.findings if each.verdict is verdict)
    message = None if verdict is Verdict.PASS else visible(chapter.reason or next(reasons, "not carried out"))
    return Part(visible(chapter.title), verdict, message, chapter.start, chapter.end, attached)


def _attached(trial: Trial, chapter: Chapter, sieve: Sieve) -> Iterator[Attached]:
    if chapter.findings:
        yield Attached("Expected and observed", findings_text(trial, chapter.findings))
    times = [
        visible(f"{each.verdict}  {measurement_in_words(each.measurement)}  {', '.join(each.requirements)}")
        for each in chapter.findings
        if each.measurement
    ]
    if times:
        yield Attached("Measured times", "\n".join([*times, "", DECISION_RULE, ""]))
    events, left_out = sieve.told(chapter.events)
    if events:
        rest = f"And {left_out} further events, which the journal holds.\n" * bool(left_out)
        yield Attached("Telegrams and observations", events_text(trial, events) + rest)
