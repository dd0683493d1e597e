"""From judged attempts to the verdict of every scenario and every requirement."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from eulynx_model.checks import Finding, Judgement
from eulynx_model.record import Attempt, Entry, Manifest, Ruling
from eulynx_model.verdicts import RequirementVerdict, ScenarioVerdict, Timing, Verdict, Verdicts, worst
from eulynx_oracle.catalogue import Requirement, requirements
from eulynx_oracle.cautions import warnings_of
from eulynx_oracle.conditions import ruling_for
from eulynx_oracle.deadline import statistics_of
from eulynx_oracle.floor import floor_s, reboots
from eulynx_oracle.judge import reason_of


@dataclass(frozen=True)
class _Testimony:
    """What one scenario says about one requirement."""

    verdict: Verdict
    reason: str | None
    scenario: str
    incidental: bool = False
    """From an invariant, in a scenario that is not about this requirement."""
    inherited: bool = False
    """From a requirement that this one follows, so its reason already names a scenario."""


def conclude(manifest: Manifest, attempts: Iterable[Attempt]) -> Verdicts:
    """Every attempt must carry its judgement."""
    attempts = list(attempts)
    by_entry = attempts_by_entry(attempts)
    scenarios, testimonies = [], defaultdict(list)
    for entry in manifest.entries:
        own = by_entry.get((entry.scenario.id, entry.configuration), [])
        scenarios.append(_scenario_verdict(manifest, entry, own))
        for row, testimony in _testimonies(entry, own, scenarios[-1]):
            testimonies[row].append(testimony)
    partial = any(not each.selected and each.verdict is Verdict.NOT_RUN for each in scenarios)
    rows = _requirement_verdicts(manifest, testimonies, partial)
    overall = worst(
        [*(each.verdict for each in scenarios), *(row.verdict for row in rows if row.testable), Verdict.PASS]
    )
    passed = overall is Verdict.PASS and any(each.verdict is Verdict.PASS for each in scenarios)
    return Verdicts(
        result="failed" if overall is Verdict.FAIL else "passed" if passed else "incomplete",
        scenarios=tuple(scenarios),
        requirements=tuple(rows),
        warnings=warnings_of(manifest.profiles.values(), sorted(attempts, key=lambda attempt: attempt.started)),
        timing=_timing(manifest, attempts),
        deadlines=statistics_of(each for own in by_entry.values() for each in judgement_of(decisive(own)).findings),
        connections=manifest.connections,
    )


def exit_status(verdicts: Verdicts) -> int:
    selected = {each.verdict for each in verdicts.scenarios if each.selected} - {Verdict.NOT_APPLICABLE}
    return 1 if Verdict.FAIL in selected else 0 if selected == {Verdict.PASS} else 3


def attempts_by_entry(attempts: Iterable[Attempt]) -> dict[tuple[str, str], list[Attempt]]:
    """By scenario ID and configuration, oldest first."""
    grouped = defaultdict(list)
    for attempt in sorted(attempts, key=lambda each: each.started):
        grouped[attempt.scenario, attempt.configuration].append(attempt)
    return dict(grouped)


def decisive(attempts: Sequence[Attempt]) -> Attempt:
    """A fail stands. A pass replaces what could not be told, and is not undone by it."""
    preference = (Verdict.FAIL, Verdict.PASS, Verdict.INCONCLUSIVE, Verdict.NOT_RUN, Verdict.NOT_APPLICABLE)
    return min(reversed(attempts), key=lambda attempt: preference.index(judgement_of(attempt).verdict))


def judgement_of(attempt: Attempt) -> Judgement:
    if attempt.judgement is None:
        raise ValueError(f"an attempt at {attempt.scenario} has not been judged")
    return attempt.judgement


def _scenario_verdict(manifest: Manifest, entry: Entry, attempts: Sequence[Attempt]) -> ScenarioVerdict:
    outcome: Judgement | Ruling = judgement_of(decisive(attempts)) if attempts else _unattempted(manifest, entry)
    findings = outcome.findings if isinstance(outcome, Judgement) else ()
    # Where anything disagreed, the device was not following the tables, whatever they made of its stimuli.
    agreeing = () if outcome.verdict is Verdict.FAIL else findings
    inferred = _unique(row for finding in agreeing for row in finding.inferred_transitions)
    telling = findings[outcome.decisive] if isinstance(outcome, Judgement) and outcome.decisive is not None else None
    return ScenarioVerdict(
        id=entry.scenario.id,
        configuration=entry.configuration,
        title=entry.scenario.title,
        verdict=outcome.verdict,
        reason=outcome.reason,
        requirements=_unique(
            [
                *entry.scenario.requirements,
                *(row for each in findings if _is_pointed(each) for row in each.requirements),
            ]
        ),
        transitions=_unique([*(row for finding in agreeing for row in finding.transitions), *inferred]),
        inferred_transitions=inferred,
        primary=outcome.primary if isinstance(outcome, Judgement) else None,
        expected=telling and telling.expected,
        observed=telling and telling.observed,
        suite=entry.scenario.suite,
        selected=entry.selected,
        origin="user" if entry.scenario.origin == "user" else "suite",
        attempts=len(attempts),
        remarks=_unique(remark for finding in findings for remark in finding.remarks),
        failures=tuple(dict.fromkeys(each.requirements + each.on_path for each in _fails(attempts))),
    )


def _fails(attempts: Sequence[Attempt]) -> list[Finding]:
    return [each for attempt in attempts for each in judgement_of(attempt).findings if each.verdict is Verdict.FAIL]


def _is_pointed(finding: Finding) -> bool:
    return finding.invariant is None or finding.verdict is Verdict.FAIL


def _unattempted(manifest: Manifest, entry: Entry) -> Ruling:
    if entry.ruling:
        return entry.ruling
    stopped = manifest.stopped.get(entry.configuration, "the run ended before it; go on with `run --resume`")
    return Ruling(verdict=Verdict.NOT_RUN, reason=stopped if entry.selected else "not selected")


def _testimonies(entry: Entry, attempts: Sequence[Attempt], overall: ScenarioVerdict) -> list[tuple[str, _Testimony]]:
    scenario = entry.scenario
    # A user's own expectations speak only for the user's own requirements.
    foreign = requirements().keys() if scenario.origin == "user" else ()
    tags = [row for row in scenario.requirements if row not in foreign]
    if not attempts:
        return [(row, _Testimony(overall.verdict, overall.reason, scenario.id)) for row in tags]
    attempt = decisive(attempts)
    said = [
        (row, _Testimony(each.verdict, reason_of(each), scenario.id, not _is_pointed(each) and row not in tags))
        for each in (*_fails(attempts), *judgement_of(attempt).findings)
        for row in each.requirements
        if each.invariant or row not in foreign
    ]
    said += [
        (row, _Testimony(Verdict.INCONCLUSIVE, f"it lay on the path of a fail: {reason_of(each)}", scenario.id))
        for each in _fails(attempts)
        for row in each.on_path
        if each.invariant or row not in foreign
    ]
    if attempt.ruling:
        said += [(row, _Testimony(attempt.ruling.verdict, attempt.ruling.reason, scenario.id)) for row in tags]
    # A sequence diagram passes only with its whole scenario, and fails only by one of that scenario's own checks.
    verdict = Verdict.INCONCLUSIVE if overall.verdict is Verdict.FAIL else overall.verdict
    diagrams = (row for row in tags if row in requirements() and requirements()[row].diagram)
    return said + [(row, _Testimony(verdict, overall.reason, scenario.id)) for row in diagrams]


def _requirement_verdicts(
    manifest: Manifest, testimonies: Mapping[str, list[_Testimony]], partial: bool
) -> list[RequirementVerdict]:
    catalogue = requirements()

    def said_of(row: Requirement) -> list[_Testimony]:
        return testimonies.get(row.id, []) + [each for other in row.follows for each in verdict_as_testimony(other)]

    def verdict_as_testimony(row: str) -> list[_Testimony]:
        followed = _catalogue_verdict(manifest, catalogue[row], said_of(catalogue[row]), partial)
        if not followed.testable and followed.verdict is not Verdict.FAIL and not catalogue[row].rests_on:
            return []
        return [
            _Testimony(followed.verdict, followed.reason, each, inherited=True) for each in followed.scenarios or ("",)
        ]

    own = [_summed(row, said) for row, said in sorted(testimonies.items()) if row not in catalogue]
    return [_catalogue_verdict(manifest, row, said_of(row), partial) for row in catalogue.values()] + own


def _catalogue_verdict(
    manifest: Manifest, row: Requirement, said: list[_Testimony], partial: bool
) -> RequirementVerdict:
    scenarios = _unique(each.scenario for each in said if each.scenario)

    def ruled(verdict: Verdict, reason: str, testable: bool = True) -> RequirementVerdict:
        return RequirementVerdict(id=row.id, verdict=verdict, reason=reason, scenarios=scenarios, testable=testable)

    summed = _summed(row.id, said) if said else None
    rulings = [ruling_for(row.applies, profile) for profile in manifest.profiles.values()]
    if summed and summed.verdict is Verdict.FAIL:
        return summed
    if row.binds == "interlocking":
        return ruled(Verdict.NOT_APPLICABLE, "binds the interlocking, not the device")
    if (
        rulings
        and rulings[0]
        and all(each and each.verdict is Verdict.NOT_APPLICABLE for each in rulings)
        # A profile that leaves SMI out has not thereby shown that the device has no MDM in any configuration.
        and not any(each.verdict is Verdict.NOT_RUN for each in said)
    ):
        return ruled(Verdict.NOT_APPLICABLE, rulings[0].reason)
    if row.untestable:
        return ruled(Verdict.NOT_RUN, f"{row.untestable} Evidence that would serve: {row.evidence}", testable=False)
    if row.rests_on:
        reason = f"rests on {', '.join(row.rests_on)}, which we do not hold, so it can fail here but never pass"
        return ruled(Verdict.NOT_RUN, reason, testable=False)
    if summed is None:
        return ruled(
            Verdict.NOT_RUN,
            "nothing in this run exercised it; it may need a profile with another transport or more outputs",
        )
    if partial and summed.verdict is Verdict.PASS and all(each.incidental for each in said):
        return ruled(Verdict.NOT_RUN, "it held in the scenarios that ran, but others were not selected")
    return summed


def _summed(row: str, said: Sequence[_Testimony]) -> RequirementVerdict:
    verdict = worst(each.verdict for each in said)
    first = next(each for each in said if each.verdict is verdict)
    reason = first.reason if first.inherited else None
    return RequirementVerdict(
        id=row,
        verdict=verdict,
        reason=None if verdict is Verdict.PASS else reason or f"{first.scenario}: {first.reason}",
        scenarios=_unique(each.scenario for each in said if each.scenario),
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
