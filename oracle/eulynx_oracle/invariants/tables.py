"""What a signal shows and reports is a state that the tables allow. This also credits the transitions taken."""

from collections.abc import Iterator

from eulynx_model.checks import Finding
from eulynx_model.events import Stall
from eulynx_model.verdicts import Verdict
from eulynx_oracle.invariants import invariant
from eulynx_oracle.machines import LIGHT_SIGNAL, MACHINE_OF, MACHINES
from eulynx_oracle.machines.light_signal import WITHOUT_EFFECT
from eulynx_oracle.trace import Trace
from eulynx_oracle.tracking.departure import DepartureError
from eulynx_oracle.tracking.tracker import Tracking

_TRANSITIONS = [row.id for machine in MACHINES for row in machine.transitions]


@invariant("state-tables")
def follows_the_tables(trace: Trace) -> Iterator[Finding]:
    if trace.all(Stall):
        return
    for signal in (None, *(each.operational_id for each in trace.profile.neighbours)):
        tracking = Tracking(trace, signal)
        if tracking.departure:
            yield failure(tracking.departure, signal)
        elif tracking.credits:
            yield _agreement(tracking)


def failure(departure: DepartureError, signal: str | None = None) -> Finding:
    return Finding(
        verdict=Verdict.FAIL,
        requirements=departure.requirements,
        expected=departure.expected,
        observed=f"{signal}: {departure.observed}" if signal else departure.observed,
        events=departure.events,
        readings=("declared-limits",),
    )


def _agreement(tracking: Tracking) -> Finding:
    taken = {credit.row for credit in tracking.credits}
    seen = {credit.row for credit in tracking.credits if credit.visible} - WITHOUT_EFFECT
    exercised = {MACHINE_OF[row] for row in seen}
    return Finding(
        verdict=Verdict.PASS,
        requirements=tuple(machine.requirement for machine in LIGHT_SIGNAL if machine in exercised),
        expected="lamps and reports that the state tables allow",
        observed="they did, as far as they could be followed" if tracking.gap else "they did",
        readings=tuple(sorted(tracking.readings)),
        transitions=tuple(row for row in _TRANSITIONS if row in seen),
        inferred_transitions=tuple(row for row in _TRANSITIONS if row in taken - seen),
    )
