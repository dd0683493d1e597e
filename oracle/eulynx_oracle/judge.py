"""The verdict of one attempt: a pure function of its checks, its trace and the profile."""

from collections.abc import Iterator, Sequence

from eulynx_model.checks import Check, Finding, Judgement
from eulynx_model.events import Seen, Stall, Step
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Scenario
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import Outcome, evaluate
from eulynx_oracle.invariants import apply_invariants
from eulynx_oracle.pauses import excused
from eulynx_oracle.sights import lit
from eulynx_oracle.trace import Trace
from eulynx_oracle.window import Undecided


def judge(attempt: Attempt, profile: Profile, scenario: Scenario) -> Judgement:
    trace = Trace.of_attempt(attempt, profile)
    findings = [
        finding.model_copy(update={"check": position})
        for position, check in enumerate(attempt.checks)
        for finding in findings_of(check, evaluate(trace, check))
    ]
    findings += apply_invariants(trace)
    findings = excused(trace, findings)
    if strangers := _unknown_names(trace):
        findings = [_voided(each, f"the rig saw {strangers}, which the profile does not name") for each in findings]
    if attempt.ruling is None:
        findings += _flaws_of_the_scenario(trace, scenario, findings)
    if stall := own_stall(trace):
        findings = [_voided(finding, "the tester itself stalled") for finding in findings]
        observed = f"the tester itself stalled for {stall.t - stall.since:.2f} s; run it on a quieter machine"
        findings.insert(0, _inconclusive("a tester that keeps up", observed, scenario.requirements, stall.index))

    reasons = [(each.verdict, reason_of(each)) for each in findings]
    if attempt.ruling:
        reasons.insert(1 if stall else 0, (attempt.ruling.verdict, attempt.ruling.reason))
    verdict = worst(verdict for verdict, _ in reasons)
    reason = None if verdict is Verdict.PASS else next(reason for each, reason in reasons if each is verdict)
    return Judgement(verdict=verdict, reason=reason, findings=tuple(findings))


def findings_of(check: Check, outcome: Outcome) -> list[Finding]:
    """What a judge's last word on a check means for the requirements."""
    if isinstance(outcome, Undecided):
        outcome = [_inconclusive(outcome.expected, outcome.reason, outcome.requirements, check.anchor)]
    if check.precondition:
        return [_as_precondition(finding) for finding in outcome if finding.verdict is not Verdict.NOT_RUN]
    # The rows that the step cites go with the main finding: a late reaction is not a wrong one.
    main, *others = outcome
    cited = tuple(dict.fromkeys(check.requirements + main.requirements))
    return [main.model_copy(update={"requirements": cited}), *others]


def reason_of(finding: Finding) -> str:
    cited = f" [{', '.join(finding.requirements)}]" if finding.verdict is Verdict.FAIL else ""
    return f"expected {finding.expected}; observed: {finding.observed}{cited}"


def own_stall(trace: Trace) -> Stall | None:
    return next(iter(trace.all(Stall)), None)


def _as_precondition(finding: Finding) -> Finding:
    verdict = Verdict.PASS if finding.verdict is Verdict.PASS else Verdict.INCONCLUSIVE
    expected = f"as a precondition, {finding.expected}"
    return finding.model_copy(
        update={"verdict": verdict, "requirements": (), "expected": expected, "measurement": None}
    )


def _unknown_names(trace: Trace) -> str:
    """Where rig and profile name a lamp or an output differently, every view of it looks wrong."""
    signal, views = trace.profile.signal, [seen.view for seen in trace.all(Seen)]
    lamps = {lamp for view in views for lamp in lit(view)} - set(signal.lamps_with_national)
    channels = {channel for view in views for channel in view.outputs}
    # A rig may well see more channels than the profile cares about, as long as it knows the profile's.
    outputs = channels - signal.outputs.keys() if signal.outputs.keys() - channels else set()
    return ", ".join(repr(name) for name in sorted(lamps | outputs)[:5])


def _voided(finding: Finding, cause: str) -> Finding:
    """The bench was at fault, so neither a fail nor credit for a transition can rest on what it saw."""
    if finding.verdict is not Verdict.FAIL:
        return finding.model_copy(update={"transitions": (), "inferred_transitions": ()})
    observed = f"{finding.observed}, but {cause}"
    return finding.model_copy(update={"verdict": Verdict.INCONCLUSIVE, "observed": observed})


def _flaws_of_the_scenario(trace: Trace, scenario: Scenario, findings: Sequence[Finding]) -> Iterator[Finding]:
    checking = {check.step for check in trace.checks if not check.precondition}
    if not checking and scenario.origin != "invariant":
        yield _inconclusive("a Then that records a check", "the scenario checks nothing", scenario.requirements)
    for step in trace.all(Step):
        if step.kind == "then" and step.index not in checking:
            observed = f"the step {step.text!r} recorded none"
            yield _inconclusive("a check from every Then", observed, scenario.requirements, step.index)
    cited = {row for finding in findings for row in finding.requirements}
    if uncited := tuple(row for row in scenario.requirements if row not in cited):
        yield _inconclusive("a check for every requirement tag", f"none cites {', '.join(uncited)}", uncited)


def _inconclusive(expected: str, observed: str, requirements: tuple[str, ...], *events: int) -> Finding:
    return Finding(
        verdict=Verdict.INCONCLUSIVE, requirements=requirements, expected=expected, observed=observed, events=events
    )
