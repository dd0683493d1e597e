"""An attempt told step by step: what happened during each step, and what was concluded from it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame, OpcUa, Phase, Step, Switched, Telegram
from eulynx_model.verdicts import Verdict, worst
from eulynx_reports.evidence import Trial


@dataclass(eq=False)
class Chapter:
    kind: Literal["step", "before", "after", "rules"]
    title: str
    start: float
    end: float
    verdict: Verdict | None = None
    """None where nothing is judged, as in tidying up."""
    reason: str | None = None
    """Why the bench gave up here."""
    index: int | None = None
    """That of the event with which it began."""
    findings: list[Finding] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    """In the order in which they happened."""


def chapters(trial: Trial) -> list[Chapter]:
    attempt = trial.attempt
    title = "Frames that the findings cite" if attempt.clock == "capture" else "Before the first step"
    told = [Chapter("before", title, attempt.start, attempt.end)]
    steps: dict[int, Chapter] = {}
    for event in _in_order(attempt.events):
        if type(event) is Step:
            told[-1].end = event.t
            told.append(Chapter("step", f"{event.keyword} {event.text}", event.t, attempt.end, index=event.index))
            told[-1].verdict = Verdict.INCONCLUSIVE if event.kind == "then" else Verdict.PASS
            steps[event.index] = told[-1]
        elif type(event) is Phase and event.name == "teardown":
            told[-1].end = event.t
            told.append(Chapter("after", "The bench tidies up", event.t, attempt.end, index=event.index))
        else:
            told[-1].events.append(event)
    general = _place_findings(trial, steps)
    _place_ruling(trial, list(steps.values()))
    last = told[-1].start if told[-1].kind == "after" else attempt.end
    left_out = [Chapter("step", text, last, last, Verdict.NOT_RUN) for text in trial.scenario.steps[len(steps) :]]
    position = len(told) - (told[-1].kind == "after")
    told[position:position] = left_out
    if general:
        verdict = worst(each.verdict for each in general)
        told.append(Chapter("rules", "Rules over all traffic", attempt.end, attempt.end, verdict, findings=general))
    return [each for each in told if each.kind != "before" or each.events]


def when(event: Event) -> float:
    """What the bench did counts from its earliest time, or a quick answer would stand before its cause."""
    if isinstance(event, OpcUa):
        return event.t if event.requested is None else event.requested
    ours = isinstance(event, Switched) or (isinstance(event, Frame | Telegram) and event.direction == "sent")
    return event.earliest if ours else event.t


def _in_order(events: Sequence[Event]) -> list[Event]:
    times, step = {}, -math.inf
    for event in events:
        step, time = event.t if type(event) is Step else step, when(event)
        times[event.index] = max(time, step) if time < event.t else time  # no act stands before its own step
    return sorted(events, key=lambda each: times[each.index])


def _place_findings(trial: Trial, steps: dict[int, Chapter]) -> list[Finding]:
    """Returns those that belong to no step."""
    step_of = {position: check.step for position, check in enumerate(trial.attempt.checks) if check.step in steps}
    by_step: dict[int | None, list[Finding]] = defaultdict(list)
    for finding in trial.judgement.findings:
        by_step[None if finding.check is None else step_of.get(finding.check)].append(finding)
    for index, chapter in steps.items():
        if by_step[index]:
            chapter.findings = by_step[index]
            chapter.verdict = worst(each.verdict for each in chapter.findings)
    return sorted(by_step[None], key=lambda each: each.verdict.rank)


def _place_ruling(trial: Trial, steps: list[Chapter]) -> None:
    """Unless a check explains why the bench gave up, it was the last step begun that could not be finished."""
    ruling = trial.attempt.ruling
    unmet = (Verdict.FAIL, Verdict.INCONCLUSIVE)
    if ruling and steps and not any(each.verdict in unmet for step in steps for each in step.findings):
        steps[-1].verdict, steps[-1].reason = ruling.verdict, ruling.reason
