"""Sums judged attempts up into the verdict of every scenario and every requirement.

A scenario takes the verdict of its decisive attempt, and a fail in any attempt stands. A requirement takes the worst
of all findings that cite it, and of the requirements that it follows. So it passes only on evidence about itself: with
none it is `not-run`, and one that a failed check merely involves is inconclusive.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from eulynx_model.checks import Finding, Judgement
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Entry, Manifest, Scenario, SkipReason
from eulynx_model.text import some
from eulynx_model.verdicts import RequirementVerdict, ScenarioVerdict, Timing, Verdict, Verdicts, scope_of, worst
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.cautions import warnings_of, warnings_of_salvage
from eulynx_oracle.claims import ProductClaims, certification_lacks
from eulynx_oracle.counted_apart import conclude_apart
from eulynx_oracle.deadline import statistics_of
from eulynx_oracle.floor import floor_s, reboots
from eulynx_oracle.gaps import gaps_of
from eulynx_oracle.ip_versions import ip_versions_shown
from eulynx_oracle.judge import reason_of
from eulynx_oracle.stand_ins import StandIns, applies_in

_NATIONAL_VALUES_ALLOWED = "Eu.Doc.92"
"""Eu.SCI.46 lets a national value replace a parameter, whose requirement then does not apply."""
_ONCE = "Each scenario ran in as few configurations as show it (--once), and not in all that it fits."


@dataclass(frozen=True, slots=True)
class _RequirementResult:
    """What one scenario says about one requirement."""

    verdict: Verdict
    reason: str | None
    scenario: str
    incidental: bool = False
    """From an invariant, in a scenario that is not about this requirement."""
    inherited: bool = False
    """From a requirement that this one follows, so its reason already names a scenario."""


def conclude(manifest: Manifest, attempts: Iterable[Attempt]) -> Verdicts:
    """Gives the verdicts of a run. Every attempt must carry its judgement."""
    attempts = list(attempts)
    return conclude_apart(manifest, attempts, _conclude) if manifest.counts_apart else _conclude(manifest, attempts)


def _conclude(manifest: Manifest, attempts: Sequence[Attempt]) -> Verdicts:
    by_entry = attempts_by_entry(attempts)
    scenarios, results = [], defaultdict(list)
    tried = [(entry, by_entry.get((entry.scenario.id, entry.configuration), [])) for entry in manifest.entries]
    alone = [scenario_verdict(manifest, entry, own) for entry, own in tried]
    stand_ins = StandIns(manifest.profiles, zip(manifest.entries, (row.verdict for row in alone), strict=True))
    for (entry, own), scenario in zip(tried, alone, strict=True):
        others = stand_ins.of(entry) if _lacks_means(entry, own) else []
        alike = stand_ins.with_its_subject(entry, others)
        scenarios.append(_left_to(alike, scenario) if alike else scenario)
        for requirement_id, result in _results_of(entry, own, scenario):
            settled = others and result.verdict is Verdict.NOT_RUN
            if not (settled and (requirement_id in entry.scenario.requirements or applies_in(requirement_id, others))):
                results[requirement_id].append(result)
    partial = any(not scenario.selected and scenario.verdict is Verdict.NOT_RUN for scenario in scenarios)
    spoken = (connection.get("protocols") for connection in manifest.connections)
    protocols = [name for names in spoken if isinstance(names, list) for name in names]
    claims = ProductClaims(manifest.profiles.values(), both_ends=manifest.kind == "check", protocols=protocols)
    shown_parts = {transition for scenario in scenarios for transition in scenario.transitions}
    shown_parts.update(version for own in by_entry.values() for version in ip_versions_shown(decisive(own)))
    requirement_verdicts = _requirement_verdicts(claims, results, partial, shown_parts)
    requirement_verdicts += [
        RequirementVerdict(id=own.id, verdict=Verdict.NOT_RUN, reason="no scenario is about it", scenarios=())
        for own in manifest.own_requirements
        if own.id not in results
    ]
    overall = worst(
        [
            *(scenario.verdict for scenario in scenarios),
            *(requirement.verdict for requirement in requirement_verdicts if requirement.testable),
            Verdict.PASS,
        ]
    )
    passed = overall is Verdict.PASS and any(scenario.verdict is Verdict.PASS for scenario in scenarios)
    kind = next((profile.kind for profile in manifest.profiles.values()), None)
    return Verdicts(
        result="failed" if overall is Verdict.FAIL else "passed" if passed else "incomplete",
        kind=kind,
        scope=scope_of(kind, both_ends=manifest.kind == "check"),
        scenarios=tuple(scenarios),
        requirements=tuple(requirement_verdicts),
        disclaimed=claims.disclaimed(requirement_verdicts, manifest.entries) + (_ONCE,) * manifest.once,
        certification_lacks=tuple(certification_lacks(manifest, attempts)),
        warnings=warnings_of(manifest.profiles.values(), sorted(attempts, key=lambda attempt: attempt.started))
        + warnings_of_salvage(manifest),
        timing=_timing(manifest, attempts),
        deadlines=statistics_of(
            finding for own in by_entry.values() for finding in judgement_of(decisive(own)).findings
        ),
        connections=manifest.connections,
    )


def exit_status(verdicts: Verdicts) -> int:
    selected = {scenario.verdict for scenario in verdicts.scenarios if scenario.selected} - {Verdict.NOT_APPLICABLE}
    return 1 if Verdict.FAIL in selected else 0 if selected == {Verdict.PASS} else 3


def attempts_by_entry(attempts: Iterable[Attempt]) -> dict[tuple[str, str], list[Attempt]]:
    """Groups the attempts by scenario ID and configuration, oldest first."""
    grouped = defaultdict(list)
    for attempt in sorted(attempts, key=lambda attempt: attempt.started):
        grouped[attempt.scenario, attempt.configuration].append(attempt)
    return dict(grouped)


def decisive(attempts: Sequence[Attempt]) -> Attempt:
    """Picks the attempt that decides a scenario.

    A fail stands. A pass replaces an undecided attempt, and is not undone by one.
    """
    preference = (Verdict.FAIL, Verdict.PASS, Verdict.INCONCLUSIVE, Verdict.NOT_RUN, Verdict.NOT_APPLICABLE)
    return min(reversed(attempts), key=lambda attempt: preference.index(judgement_of(attempt).verdict))


def judgement_of(attempt: Attempt) -> Judgement:
    if attempt.judgement is None:
        raise ValueError(f"an attempt at {attempt.scenario} has not been judged")
    return attempt.judgement


def scenario_verdict(manifest: Manifest, entry: Entry, attempts: Sequence[Attempt]) -> ScenarioVerdict:
    outcome: Judgement | SkipReason = judgement_of(decisive(attempts)) if attempts else _unattempted(manifest, entry)
    findings = outcome.findings if isinstance(outcome, Judgement) else ()
    # Where anything disagreed, the device was not following the tables, whatever they made of its stimuli.
    agreeing = () if outcome.verdict is Verdict.FAIL else findings
    shown = _transitions_shown(entry.scenario, findings) if outcome.verdict is Verdict.PASS else []
    inferred = _unique(
        transition for finding in agreeing for transition in finding.inferred_transitions if transition not in shown
    )
    deciding = findings[outcome.decisive] if isinstance(outcome, Judgement) and outcome.decisive is not None else None
    return ScenarioVerdict(
        id=entry.scenario.id,
        configuration=entry.configuration,
        title=entry.scenario.title,
        verdict=outcome.verdict,
        reason=outcome.reason,
        requirements=_unique(
            [
                *entry.scenario.requirements,
                *(requirement for finding in findings if _is_pointed(finding) for requirement in finding.requirements),
            ]
        ),
        transitions=_unique(
            [*(transition for finding in agreeing for transition in finding.transitions), *shown, *inferred]
        ),
        inferred_transitions=inferred,
        primary=outcome.primary if isinstance(outcome, Judgement) else None,
        expected=deciding and deciding.expected,
        observed=deciding and deciding.observed,
        suite=entry.scenario.suite,
        selected=entry.selected,
        origin="user" if entry.scenario.origin == "user" else "suite",
        attempts=len(attempts),
        remarks=_unique(remark for finding in findings for remark in finding.remarks),
        failures=tuple(dict.fromkeys(finding.requirements + finding.on_path for finding in _fails(attempts))),
        gaps=gaps_of(entry, manifest.profiles.get(entry.configuration), decisive(attempts) if attempts else None)
        if outcome.verdict is Verdict.NOT_RUN
        else (),
    )


def _lacks_means(entry: Entry, attempts: Sequence[Attempt]) -> bool:
    """Tells whether the profile or the rig kept it from passing, and neither a selection nor an interruption."""
    if not attempts:
        return entry.ruling is not None and entry.ruling.verdict is Verdict.NOT_RUN
    attempt = decisive(attempts)
    return judgement_of(attempt).verdict is Verdict.NOT_RUN and not (attempt.ruling and attempt.ruling.interrupted)


def _left_to(others: Sequence[Profile], scenario: ScenarioVerdict) -> ScenarioVerdict:
    names = some([profile.configuration for profile in others], 3)
    reason = f"it is decided in {names}; here: {scenario.reason}"
    return scenario.model_copy(update={"verdict": Verdict.NOT_APPLICABLE, "reason": reason})


def _transitions_shown(scenario: Scenario, findings: Sequence[Finding]) -> list[str]:
    """Returns the transitions that a passed scenario names.

    One that is also a requirement must have passed, since a reaction that is merely tolerated does not take it.
    """
    passed = {name for finding in findings if finding.verdict is Verdict.PASS for name in finding.requirements}
    return [name for name in scenario.transitions if name in passed or name not in scenario.requirements]


def _fails(attempts: Sequence[Attempt]) -> list[Finding]:
    return [
        finding for attempt in attempts for finding in judgement_of(attempt).findings if finding.verdict is Verdict.FAIL
    ]


def _is_pointed(finding: Finding) -> bool:
    return finding.invariant is None or finding.verdict is Verdict.FAIL


def _unattempted(manifest: Manifest, entry: Entry) -> SkipReason:
    if entry.ruling:
        return entry.ruling
    stopped = manifest.stopped.get(entry.configuration, "the run ended before it; go on with `run --resume`")
    return SkipReason(verdict=Verdict.NOT_RUN, reason=stopped if entry.selected else "not selected")


def _results_of(
    entry: Entry, attempts: Sequence[Attempt], overall: ScenarioVerdict
) -> list[tuple[str, _RequirementResult]]:
    scenario = entry.scenario
    # A user's own expectations speak only for the user's own requirements.
    foreign = requirements().keys() if scenario.origin == "user" else ()
    tags = [requirement_id for requirement_id in scenario.requirements if requirement_id not in foreign]
    if not attempts:
        return [
            (requirement_id, _RequirementResult(overall.verdict, overall.reason, scenario.id))
            for requirement_id in tags
        ]
    attempt = decisive(attempts)
    results = [
        (
            requirement_id,
            _RequirementResult(
                finding.verdict,
                None if finding.verdict is Verdict.PASS else reason_of(finding),
                scenario.id,
                not _is_pointed(finding) and requirement_id not in tags,
            ),
        )
        for finding in (*_fails(attempts), *judgement_of(attempt).findings)
        for requirement_id in finding.requirements
        if finding.invariant or requirement_id not in foreign
    ]
    results += [
        (
            requirement_id,
            _RequirementResult(
                Verdict.INCONCLUSIVE,
                f"a failed check involves it, but does not show it broken: {reason_of(finding)}",
                scenario.id,
            ),
        )
        for finding in _fails(attempts)
        for requirement_id in finding.on_path
        if finding.invariant or requirement_id not in foreign
    ]
    results += [
        (
            requirement_id,
            _RequirementResult(
                Verdict.INCONCLUSIVE, f"a step that cites no requirement failed: {reason_of(finding)}", scenario.id
            ),
        )
        for finding in _fails(attempts)
        if foreign and not finding.invariant and set(finding.requirements).issubset(foreign)
        for requirement_id in tags
    ]
    if attempt.ruling:
        results += [
            (requirement_id, _RequirementResult(attempt.ruling.verdict, attempt.ruling.reason, scenario.id))
            for requirement_id in tags
        ]
    # A sequence diagram passes only with its whole scenario, and fails only by one of that scenario's own checks.
    verdict = Verdict.INCONCLUSIVE if overall.verdict is Verdict.FAIL else overall.verdict
    diagrams = (
        requirement_id
        for requirement_id in tags
        if requirement_id in requirements() and requirements()[requirement_id].diagram
    )
    return results + [
        (requirement_id, _RequirementResult(verdict, overall.reason, scenario.id)) for requirement_id in diagrams
    ]


def _requirement_verdicts(
    claims: ProductClaims, results: Mapping[str, list[_RequirementResult]], partial: bool, shown_parts: set[str]
) -> list[RequirementVerdict]:
    catalogue = requirements()

    def verdict_on(requirement: Requirement) -> RequirementVerdict:
        inherited = [result for other in requirement.follows for result in result_of(other)]
        verdict = _catalogue_verdict(claims, requirement, results.get(requirement.id, []) + inherited, partial)
        lacking = [part for part in requirement.parts if part not in shown_parts]
        if verdict.verdict is Verdict.PASS and lacking:
            reason = f"it held as far as it was tried, but no configuration or rig has shown {', '.join(lacking)}"
            return verdict.model_copy(update={"verdict": Verdict.NOT_RUN, "reason": reason})
        return verdict

    def result_of(requirement_id: str) -> list[_RequirementResult]:
        followed = verdict_on(catalogue[requirement_id])
        if not followed.testable and followed.verdict is not Verdict.FAIL and not catalogue[requirement_id].rests_on:
            return []
        return [
            _RequirementResult(followed.verdict, followed.reason, scenario, inherited=True)
            for scenario in followed.scenarios or ("",)
        ]

    own = [
        _summed(requirement_id, own_results)
        for requirement_id, own_results in sorted(results.items())
        if requirement_id not in catalogue
    ]
    return [*(verdict_on(known) for known in catalogue.values() if claims.lists(known)), *own]


def _catalogue_verdict(
    claims: ProductClaims, requirement: Requirement, results: list[_RequirementResult], partial: bool
) -> RequirementVerdict:
    scenarios = _unique(result.scenario for result in results if result.scenario)

    def decided(verdict: Verdict, reason: str, testable: bool = True) -> RequirementVerdict:
        return RequirementVerdict(
            id=requirement.id, verdict=verdict, reason=reason, scenarios=scenarios, testable=testable
        )

    summed = _summed(requirement.id, results) if results else None
    if summed and summed.verdict is Verdict.FAIL:
        return summed
    if not claims.is_bound_by(requirement):
        return decided(Verdict.NOT_APPLICABLE, "binds the interlocking, not the device")
    unshown = claims.skip_reason(requirement)
    if unshown and unshown.verdict is Verdict.NOT_APPLICABLE:
        return decided(unshown.verdict, unshown.reason)
    seen = summed and summed.verdict in (Verdict.PASS, Verdict.INCONCLUSIVE)
    if requirement.untestable and not (requirement.passes_if_seen and seen):
        return decided(
            Verdict.NOT_RUN,
            f"{requirement.untestable} Evidence that would serve: {requirement.evidence}",
            testable=False,
        )
    if requirement.rests_on:
        reason = f"rests on {', '.join(requirement.rests_on)}, which we do not hold, so it can fail here but never pass"
        return decided(Verdict.NOT_RUN, reason, testable=False)
    if unshown:
        return decided(unshown.verdict, unshown.reason)
    if summed and summed.verdict is Verdict.NOT_APPLICABLE and requirement.document != _NATIONAL_VALUES_ALLOWED:
        return decided(Verdict.NOT_RUN, f"no tested configuration shows it ({summed.reason})")
    if summed is None:
        return decided(Verdict.NOT_RUN, claims.never_exercised)
    if partial and summed.verdict is Verdict.PASS and all(result.incidental for result in results):
        return decided(Verdict.NOT_RUN, "it held in the scenarios that ran, but others were not selected")
    return summed


def _summed(requirement_id: str, results: Sequence[_RequirementResult]) -> RequirementVerdict:
    verdict = worst(result.verdict for result in results)
    first = next(result for result in results if result.verdict is verdict)
    reason = first.reason if first.inherited else None
    return RequirementVerdict(
        id=requirement_id,
        verdict=verdict,
        reason=None if verdict is Verdict.PASS else reason or f"{first.scenario}: {first.reason}",
        scenarios=_unique(result.scenario for result in results if result.scenario),
    )


def _timing(manifest: Manifest, attempts: Sequence[Attempt]) -> Timing:
    floors: dict[str, float] = defaultdict(float)
    restarts = 0
    for attempt in attempts:
        if attempt.clock != "capture":
            floors[attempt.lane] += floor_s(attempt, manifest.profiles[attempt.configuration])
            restarts += reboots(attempt)
    return Timing(wall_s=round(manifest.wall_s, 3), floor_s=round(max(floors.values(), default=0), 3), reboots=restarts)


def _unique(items: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(items))
