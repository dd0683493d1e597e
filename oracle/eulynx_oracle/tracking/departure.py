"""A departure from the state tables: what was expected instead, and which machines may be to blame."""

from collections.abc import Sequence
from dataclasses import dataclass

from eulynx_model.events import Seen
from eulynx_model.rig import Capability
from eulynx_oracle import rows
from eulynx_oracle.machines.hypotheses import Hypothesis
from eulynx_oracle.machines.interpreter import Signal, Value
from eulynx_oracle.machines.light_signal import ASPECT_REPORT
from eulynx_oracle.machines.roles import Roles
from eulynx_oracle.sights import lit
from eulynx_oracle.stimuli import PATHS, stimuli
from eulynx_oracle.trace import Trace

TO_THE_LAMPS = (rows.RECEIVE, rows.CONTROL_ASPECT, rows.CONTROL_LUMINOSITY)


@dataclass
class DepartureError(Exception):
    """The device did what no reading of the tables allows."""

    t: float
    expected: str
    observed: str
    requirements: tuple[str, ...]
    events: tuple[int, ...]


def from_the_lamps(kind: Value) -> tuple[str, ...]:
    return rows.OBSERVE_ASPECT if kind == ASPECT_REPORT else rows.OBSERVE_LUMINOSITY, rows.REPORT


def to_the_report(kind: Value) -> tuple[str, ...]:
    controls = TO_THE_LAMPS if kind == ASPECT_REPORT else (rows.RECEIVE, rows.CONTROL_LUMINOSITY)
    return *controls, *from_the_lamps(kind)


def luminosity_played_no_part(trace: Trace) -> bool:
    """Nothing touched it and whatever was lit was in the default one, so its machine did all that it had to."""
    baseline, teardown = trace.phase("baseline"), trace.phase("teardown")
    if baseline is None or not trace.can(Capability.SEE_LUMINOSITY):
        return False
    during = range(baseline.index, teardown.index if teardown else len(trace.events))
    touched = any(rows.CONTROL_LUMINOSITY in PATHS[each.kind] for each in stimuli(trace) if each.event.index in during)
    seen = {each.view.luminosity for each in trace.all(Seen) if each.index in during and lit(each.view)}
    return not touched and seen == {trace.profile.signal.default_luminosity}


def likeliest(hypotheses: Sequence[Hypothesis]) -> Sequence[Hypothesis]:
    """Those to describe, of several that have been refuted."""
    return [each for each in hypotheses if each.has_reacted] or hypotheses


def expected_sight(roles: Roles, hypotheses: Sequence[Hypothesis]) -> str:
    return f"the signal to show {' or '.join(sorted({roles.in_words(each.shown) for each in likeliest(hypotheses)}))}"


def expected_report(roles: Roles, hypotheses: Sequence[Hypothesis], kind: Value) -> str:
    fitting = {
        _in_words(roles, report) for each in likeliest(hypotheses) for report in each.status if report[0] == kind
    }
    return f"a report of {' or '.join(sorted(fitting))} if that is news, and no other" if fitting else "no report"


def _in_words(roles: Roles, report: Signal) -> str:
    if report[0] != ASPECT_REPORT:
        return f"luminosity {str(report[1]).lower()}"
    aspect = roles.aspects.get(str(report[1]))
    return repr(aspect.name) + ", dark" * bool(report[2]) if aspect else "no aspect"
