"""Logs an attempt step by step: what happened during each step, and what was concluded from it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame, OpcUa, Phase, Step, Switched, Telegram
from eulynx_model.verdicts import Verdict, worst
from eulynx_reports.views.evidence import IndexedAttempt


@dataclass(eq=False)
class LoggedStep:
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


def step_log(indexed: IndexedAttempt) -> list[LoggedStep]:
    attempt = indexed.attempt
    title = "Frames that the findings cite" if attempt.clock == "capture" else "Before the first step"
    log = [LoggedStep("before", title, attempt.start, attempt.end)]
    steps: dict[int, LoggedStep] = {}
    for event in _in_order(attempt.events):
        if type(event) is Step:
            log[-1].end = event.t
            log.append(LoggedStep("step", f"{event.keyword} {event.text}", event.t, attempt.end, index=event.index))
            log[-1].verdict = Verdict.INCONCLUSIVE if event.kind == "then" else Verdict.PASS
            steps[event.index] = log[-1]
        elif type(event) is Phase and event.name == "teardown":
            log[-1].end = event.t
            log.append(LoggedStep("after", "The bench tidies up", event.t, attempt.end, index=event.index))
        else:
            log[-1].events.append(event)
    general = _place_findings(indexed, steps)
    _hand_reactions_to_their_steps(list(steps.values()), attempt.events)
    _place_skip_reason(indexed, list(steps.values()))
    last = log[-1].start if log[-1].kind == "after" else attempt.end
    left_out = [LoggedStep("step", text, last, last, Verdict.NOT_RUN) for text in indexed.scenario.steps[len(steps) :]]
    position = len(log) - (log[-1].kind == "after")
    log[position:position] = left_out
    if general:
        verdict = worst(finding.verdict for finding in general)
        log.append(LoggedStep("rules", "Rules over all traffic", attempt.end, attempt.end, verdict, findings=general))
    return [logged_step for logged_step in log if logged_step.kind != "before" or logged_step.events]


def when(event: Event) -> float:
    """Dates an event for the log.

    What the bench did counts from its earliest time, or a quick answer would stand before its cause.
    """
    if isinstance(event, OpcUa):
        return event.t if event.requested is None else event.requested
    return event.earliest if _is_ours(event) else event.t


def _is_ours(event: Event) -> bool:
    return isinstance(event, Switched) or (isinstance(event, Frame | Telegram) and event.direction == "sent")


def _in_order(events: Sequence[Event]) -> list[Event]:
    times, step = {}, -math.inf
    for event in events:
        step, time = event.t if type(event) is Step else step, when(event)
        times[event.index] = max(time, step) if time < event.t else time  # no act stands before its own step
    return sorted(events, key=lambda event: times[event.index])


def _place_findings(indexed: IndexedAttempt, steps: dict[int, LoggedStep]) -> list[Finding]:
    """Returns those that belong to no step."""
    step_of = {position: check.step for position, check in enumerate(indexed.attempt.checks) if check.step in steps}
    by_step: dict[int | None, list[Finding]] = defaultdict(list)
    for finding in indexed.judgement.findings:
        by_step[None if finding.check is None else step_of.get(finding.check)].append(finding)
    for index, logged_step in steps.items():
        if by_step[index]:
            logged_step.findings = by_step[index]
            logged_step.verdict = worst(finding.verdict for finding in logged_step.findings)
    return sorted(by_step[None], key=lambda finding: finding.verdict.rank)


def _hand_reactions_to_their_steps(steps: Sequence[LoggedStep], events: Sequence[Event]) -> None:
    """Lets a Then begin with the reaction that it judges, which often came while an earlier step was still waiting.

    The events keep their order. So a step takes nothing from before its stimulus, or before what an earlier one judges.
    """
    since: list[LoggedStep] = []
    for step in steps:
        began = events[step.index or 0]
        if type(began) is Step and began.kind == "then":
            free: list[tuple[LoggedStep, Event]] = []
            for earlier in since:
                kept = _judged(earlier)
                for event in earlier.events:
                    free.append((earlier, event))
                    if event.index in kept or (type(event) is not Frame and _is_ours(event)):
                        free.clear()
            judged = _judged(step)
            first = next((position for position, (_, event) in enumerate(free) if event.index in judged), len(free))
            taken = free[first:]
            for earlier, _ in taken:
                earlier.events.pop()
            step.events[:0] = [event for _, event in taken]
        else:
            since.clear()
        since.append(step)


def _judged(step: LoggedStep) -> set[int]:
    return {finding.events[0] for finding in step.findings if finding.events}


def _place_skip_reason(indexed: IndexedAttempt, steps: list[LoggedStep]) -> None:
    """Marks the step at which the bench gave up.

    Unless a check explains why the bench gave up, it was the last step begun that could not be finished.
    """
    skip_reason = indexed.attempt.ruling
    unmet = (Verdict.FAIL, Verdict.INCONCLUSIVE)
    if skip_reason and steps and not any(finding.verdict in unmet for step in steps for finding in step.findings):
        steps[-1].verdict, steps[-1].reason = skip_reason.verdict, skip_reason.reason
