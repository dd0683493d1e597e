"""Decides which requirements a finding speaks for, and which one a fail breaks first.

A pass speaks for all that the check cites. A fail breaks what its judge found broken, then what its step names, and
the scenario's diagram. If neither names anything, it breaks the first requirement on its path. The others on the path
may or may not be broken, so they are inconclusive.
"""

from collections.abc import Sequence

from eulynx_model.checks import Finding
from eulynx_model.record import Attempt
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.window import Window


def blamed(window: Window, findings: Sequence[Finding]) -> list[Finding]:
    """Adds the requirements that the step cites.

    Only the main finding speaks for what the step cites: a late reaction is not a wrong one.
    """
    main, *others = findings
    if main.verdict is Verdict.FAIL and getattr(window.expectation, "control", False):
        main = _inconclusive(main, observed=f"{main.observed}, so the refusal proves nothing")
    return [_citing(main, window.check.requirements), *(_citing(finding, ()) for finding in others)]


def _citing(finding: Finding, cited: tuple[str, ...]) -> Finding:
    if finding.verdict is not Verdict.FAIL:
        return finding.model_copy(update={"requirements": tuple(dict.fromkeys(cited + finding.requirements))})
    catalogue = requirements()
    diagrams = [name for name in cited if name in catalogue and catalogue[name].diagram]
    named = [*finding.requirements, *(name for name in cited if name not in diagrams)] or finding.on_path[:1]
    own = [name for name in cited if name not in catalogue]  # a user's expectation is not one of EULYNX
    broken = tuple(dict.fromkeys([*own, *named, *diagrams]))
    on_path = tuple(name for name in finding.on_path if name not in broken)
    return finding.model_copy(update={"requirements": broken, "on_path": on_path})


def as_precondition(findings: Sequence[Finding]) -> list[Finding]:
    """Strips the findings of a Given of their requirements: they only say whether the scenario can go on."""
    kept = []
    for finding in findings:
        if finding.verdict is not Verdict.NOT_RUN:
            if finding.verdict is not Verdict.PASS:
                finding = _inconclusive(finding)
            expected = f"as a precondition, {finding.expected}"
            kept.append(finding.model_copy(update={"requirements": (), "expected": expected, "measurement": None}))
    return kept


def as_observation(findings: Sequence[Finding]) -> list[Finding]:
    """Strips the findings of a check that no device can fail of their pass and their requirements."""
    return [
        finding.model_copy(
            update={
                "verdict": Verdict.NOT_APPLICABLE,
                "requirements": (),
                "expected": f"as an observation, {finding.expected}",
            }
        )
        if finding.verdict is Verdict.PASS
        else finding
        for finding in findings
    ]


def _inconclusive(finding: Finding, **changes: str) -> Finding:
    cited = finding.requirements + finding.on_path
    return finding.model_copy(update={"verdict": Verdict.INCONCLUSIVE, "requirements": cited, "on_path": (), **changes})


def first_fail(findings: Sequence[Finding], attempt: Attempt) -> int:
    """Returns the position of the fail that came first, since later ones may be its consequences.

    Among the reactions to one stimulus, the checks go before the invariants, since they know what was tried. They go by
    the order of their steps, which is that of cause and effect.
    """

    def moment(finding: Finding) -> float:
        return finding.grounds.until if finding.grounds else attempt.events[(*finding.events, -1)[0]].t

    fails = {position: moment(finding) for position, finding in enumerate(findings) if finding.verdict is Verdict.FAIL}
    earliest = min(fails, key=fails.__getitem__)
    for position in fails:
        check = findings[position].check
        if check is not None and attempt.events[attempt.checks[check].anchor].earliest <= fails[earliest]:
            return position
    return earliest
