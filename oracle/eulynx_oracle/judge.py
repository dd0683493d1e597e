"""Gives the verdict of one attempt: a pure function of its checks, its trace and the profile.

The timeline is built once. Each check and each invariant reads it and gives findings, and the worst finding is the
verdict. A scenario that checks nothing, or leaves one of its requirement tags unchecked, is inconclusive.
"""

from collections.abc import Iterator, Sequence

from eulynx_model.checks import Check, Finding, Judgement
from eulynx_model.errors import UsageError
from eulynx_model.events import Step
from eulynx_model.expectations.base import KINDS
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Scenario
from eulynx_model.troubles import Trouble, TroubleKind
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.blame import first_fail
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.catalogue.kinds import binds
from eulynx_oracle.checks import evaluate, final
from eulynx_oracle.invariants import apply_invariants
from eulynx_oracle.timeline import Timeline


def judge(attempt: Attempt, profile: Profile, scenario: Scenario) -> Judgement:
    timeline = Timeline.of_attempt(attempt, profile)
    findings = [
        finding.model_copy(update={"check": position})
        for position, check in enumerate(attempt.checks)
        for finding in _findings_of(timeline, check)
    ]
    findings += [finding for finding in apply_invariants(timeline) if not _repeats_a_check(finding, findings)]
    if profile.is_generic:
        findings = [_without_the_light_signal(finding, profile) for finding in findings]
    if attempt.ruling is None:
        findings += _flaws_of_the_scenario(timeline, scenario, findings)

    verdict = worst([*(finding.verdict for finding in findings), *([attempt.ruling.verdict] if attempt.ruling else [])])
    decisive = _decisive(attempt, findings, verdict)
    reason = reason_of(findings[decisive]) if decisive is not None else attempt.ruling and attempt.ruling.reason
    troubles = _troubles_that_matter(timeline, findings)
    passing = any(trouble.kind is not TroubleKind.MISREADING for trouble in troubles)
    return Judgement(
        verdict=verdict,
        reason=None if verdict is Verdict.PASS else reason,
        findings=tuple(findings),
        decisive=decisive,
        troubles=troubles,
        repeat=verdict is Verdict.INCONCLUSIVE and (passing or any(map(_is_too_close, findings))),
    )


def reason_of(finding: Finding) -> str:
    cited = f" [{', '.join(finding.requirements)}]" if finding.verdict is Verdict.FAIL else ""
    return f"expected {finding.expected}; observed: {finding.observed}{cited}"


def _without_the_light_signal(finding: Finding, profile: Profile) -> Finding:
    """Eu.Doc.32 repeats some generic rules, such as the values of timers. Those IDs do not bind another element."""

    def kept(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in requirements() or binds(requirements()[name], profile.kind))

    return finding.model_copy(update={"requirements": kept(finding.requirements), "on_path": kept(finding.on_path)})


def _is_too_close(finding: Finding) -> bool:
    return finding.verdict is Verdict.INCONCLUSIVE and (finding.too_close or finding.measurement is not None)


def _findings_of(timeline: Timeline, check: Check) -> Sequence[Finding]:
    try:
        return final(timeline, check, evaluate(timeline, check))
    except UsageError as error:  # a later release made the record
        return [_inconclusive("a check that this release knows", str(error), check.requirements, check.anchor)]


def _repeats_a_check(finding: Finding, of_checks: Sequence[Finding]) -> bool:
    """Says whether a check has found the same fault as this invariant. The check's finding also names the step."""
    return (finding.verdict is Verdict.FAIL or finding.voided is not None) and any(
        (other.verdict, other.events[:1]) == (finding.verdict, finding.events[:1])
        and {*finding.requirements} <= {*other.requirements, *other.on_path}
        for other in of_checks
    )


def _decisive(attempt: Attempt, findings: Sequence[Finding], verdict: Verdict) -> int | None:
    """Returns the position of the finding that gives the reason; None for a pass, or if the skip reason says more."""
    if verdict is Verdict.FAIL:
        return first_fail(findings, attempt)
    alike = [position for position, finding in enumerate(findings) if finding.verdict is verdict]
    if attempt.ruling and attempt.ruling.verdict is verdict:
        alike = [position for position in alike if findings[position].voided]
    return None if verdict is Verdict.PASS else next(iter(alike), None)


def _troubles_that_matter(timeline: Timeline, findings: Sequence[Finding]) -> tuple[Trouble, ...]:
    """Returns the troubles worth recording.

    Our last telegram and our DiscReq are never confirmed, which matters only if it voided something.
    """
    teardown = timeline.phase("teardown")
    last_step = teardown.index if teardown else len(timeline.events)
    general = (
        trouble
        for trouble in timeline.troubles
        if trouble.stimulus is None
        or (trouble.stimulus < last_step and timeline.telegram_of(timeline.events[trouble.stimulus]))
    )
    return tuple(dict.fromkeys([*general, *(finding.voided.trouble for finding in findings if finding.voided)]))


def _flaws_of_the_scenario(timeline: Timeline, scenario: Scenario, findings: Sequence[Finding]) -> Iterator[Finding]:
    checking = {check.step for check in timeline.checks if not check.precondition}
    observing = {kind for kind, expectation in KINDS.items() if expectation.ONLY_OBSERVES}
    if scenario.origin != "invariant" and all(
        check.precondition or check.kind in observing for check in timeline.checks
    ):
        yield _inconclusive("a Then step that checks something", "the scenario checks nothing", scenario.requirements)
    for step in timeline.all(Step):
        if step.kind == "then" and step.index not in checking:
            observed = f"the step {step.text!r} checks nothing"
            yield _inconclusive("every Then step to check something", observed, scenario.requirements, step.index)
    cited = {name for finding in findings for name in (*finding.requirements, *finding.on_path)}
    if uncited := tuple(name for name in scenario.requirements if name not in cited):
        yield _inconclusive("a check for every requirement tag", f"no step checks {', '.join(uncited)}", uncited)


def _inconclusive(expected: str, observed: str, requirements: tuple[str, ...], *events: int) -> Finding:
    return Finding(
        verdict=Verdict.INCONCLUSIVE, requirements=requirements, expected=expected, observed=observed, events=events
    )
