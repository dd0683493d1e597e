"""Words what the state tables expected where a signal left them."""

from collections.abc import Sequence

from eulynx_model.checks import Finding
from eulynx_oracle.light_signal.machines.interpreter import Signal, Value
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT
from eulynx_oracle.light_signal.machines.roles import RoleBinding
from eulynx_oracle.light_signal.tracking.hypotheses import Hypothesis


class ViolationError(Exception):
    """The device did what no reading of the state tables allows."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.observed)
        self.finding = finding


def likeliest(hypotheses: Sequence[Hypothesis]) -> Sequence[Hypothesis]:
    """Picks the hypotheses to describe, of several that have been refuted."""
    return [hypothesis for hypothesis in hypotheses if hypothesis.has_reacted] or hypotheses


def expected_lamps(roles: RoleBinding, hypotheses: Sequence[Hypothesis]) -> str:
    views = {roles.in_words(hypothesis.shown) for hypothesis in likeliest(hypotheses)}
    return f"the signal to show {' or '.join(sorted(views))}"


def expected_report(roles: RoleBinding, hypotheses: Sequence[Hypothesis], kind: Value) -> str:
    fitting = {
        _in_words(roles, report)
        for hypothesis in likeliest(hypotheses)
        for report in hypothesis.status
        if report[0] == kind
    }
    return f"a report of {' or '.join(sorted(fitting))} on a change, and no other report" if fitting else "no report"


def _in_words(roles: RoleBinding, report: Signal) -> str:
    if report[0] != ASPECT_REPORT:
        return f"luminosity {str(report[1]).lower()}"
    aspect = roles.aspects.get(str(report[1]))
    return repr(aspect.name) + ", dark" * bool(report[2]) if aspect else "no aspect"
