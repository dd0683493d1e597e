"""Words what the state tables expected where a signal left them."""

from collections.abc import Sequence

from eulynx_model.checks import Finding
from eulynx_oracle.light_signal.machines.interpreter import Signal, Value
from eulynx_oracle.light_signal.machines.light_signal import ASPECT_REPORT
from eulynx_oracle.light_signal.machines.roles import Roles
from eulynx_oracle.light_signal.tracking.hypotheses import Hypothesis


class ViolationError(Exception):
    """The device did what no reading of the state tables allows."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.observed)
        self.finding = finding


def likeliest(hypotheses: Sequence[Hypothesis]) -> Sequence[Hypothesis]:
    """Those to describe, of several that have been refuted."""
    return [hypothesis for hypothesis in hypotheses if hypothesis.has_reacted] or hypotheses


def expected_lamps(roles: Roles, hypotheses: Sequence[Hypothesis]) -> str:
    return f"the signal to show {' or '.join(sorted({roles.in_words(it.shown) for it in likeliest(hypotheses)}))}"


def expected_report(roles: Roles, hypotheses: Sequence[Hypothesis], kind: Value) -> str:
    fitting = {_in_words(roles, report) for it in likeliest(hypotheses) for report in it.status if report[0] == kind}
    return f"a report of {' or '.join(sorted(fitting))} if that is news, and no other" if fitting else "no report"


def _in_words(roles: Roles, report: Signal) -> str:
    if report[0] != ASPECT_REPORT:
        return f"luminosity {str(report[1]).lower()}"
    aspect = roles.aspects.get(str(report[1]))
    return repr(aspect.name) + ", dark" * bool(report[2]) if aspect else "no aspect"
