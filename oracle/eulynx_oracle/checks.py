"""Finds the judge of a check, and has it decide. Judges register themselves with `@judges(Kind)`.

A judge is a pure function of a window and an expectation. The bench asks it again and again until it has decided; the
verdict comes from asking once more over the finished trace.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, overload

from eulynx_model.checks import Check, Finding
from eulynx_model.expectations import Expectation
from eulynx_model.expectations.base import untyped_kind
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.blame import as_observation, as_precondition, blamed
from eulynx_oracle.standards import import_standards
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.troubles import weighed
from eulynx_oracle.window import Outcome, Undecided, Window

X = TypeVar("X", bound=Expectation)
Judge = Callable[[Window, X], Outcome]

LATENESS_S = 0.8
"""How long past a deadline we go on watching, to tell a late reaction from none."""

_JUDGES: dict[type[Expectation], Judge[Any]] = {}


@overload
def judges(kind: type[X]) -> Callable[[Judge[X]], Judge[X]]: ...
@overload
def judges(kind: str) -> Callable[[Callable[[Window], Outcome]], Callable[[Window], Outcome]]: ...
def judges(kind: type[Expectation] | str) -> Callable[[Any], Any]:
    """Registers the judge of a kind of check. With a mere name, it gets only the window, and any key is accepted."""

    def register(judge: Any) -> Any:
        if isinstance(kind, str):
            _JUDGES[untyped_kind(kind)] = lambda window, _: judge(window)
            return judge
        if _JUDGES.setdefault(kind, judge) is not judge:
            raise ValueError(f"two judges for checks of kind {kind.KIND!r}")
        return judge

    return register


def judge_of(expectation: X) -> Judge[X]:
    return _JUDGES[type(expectation)]


def evaluate(timeline: Timeline, check: Check) -> Outcome:
    """Decides what a check means for the requirements so far.

    Raises UsageError for one that this release does not know.
    """
    import_standards()
    window = Window(timeline, check)
    outcome = judge_of(window.expectation)(window, window.expectation)
    if isinstance(outcome, Undecided):
        return outcome
    findings = weighed(timeline, blamed(window, outcome), window.own_troubles)
    if window.closed_by is None and (until := _worth_waiting_until(findings)) > timeline.now:
        return Undecided(until, findings[0].requirements, findings[0].expected, findings[0].observed)
    if check.precondition:
        return as_precondition(findings)
    return as_observation(findings) if window.expectation.ONLY_OBSERVES else findings


def final(timeline: Timeline, check: Check, outcome: Outcome) -> Sequence[Finding]:
    """Returns the findings of a check that is waited for no longer."""
    if not isinstance(outcome, Undecided):
        return outcome
    window = Window(timeline, check)
    troubles = (
        trouble
        for trouble in timeline.troubles
        if trouble.until >= window.start and trouble.since < window.end and not trouble.stimulus
    )
    observed = "; ".join([outcome.reason, *(trouble.words for trouble in troubles)][:2])
    unknown = window.finding(
        Verdict.INCONCLUSIVE, outcome.requirements, outcome.expected, observed, too_close=outcome.unheard
    )
    findings = blamed(window, [unknown])
    return as_precondition(findings) if check.precondition else findings


def _worth_waiting_until(findings: Sequence[Finding]) -> float:
    """Says until when the findings could still change.

    What is missing may only be late, and a trouble that is not over may yet clear up.
    """
    times = [float("-inf")]
    for finding in findings:
        if finding.voided:
            times.append(finding.voided.trouble.until)
        elif (grounds := finding.grounds) and grounds.basis in (Basis.NO_REACTION, Basis.SILENCE):
            times.append(grounds.until + LATENESS_S)
    return max(times)
