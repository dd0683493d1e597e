"""Finds a signal that reaches its new state, leaves it with no stimulus, and comes back to it.

`lamp_watch` asks whether each view has an explanation, and darkness or the old luminosity has one for as long as a
reaction may take. Here the order counts. Between two stimuli, the last view is the one that the signal was making for.
Once that has been shown, the view from before may not return. Once it has also been reported, nothing else may.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

from eulynx_model.checks import Finding
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.invariants import invariant
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.expected_reports import fits_view, reports_fitting
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import LampInterval, appearance, lamps_of
from eulynx_oracle.timeline.stimuli import StimulusKind

_MOST_OVERLAPPING = 2
"""Three stimuli that are all still to take effect can themselves lead there, back, and there again."""


@invariant("relapses", of="light-signal")
def find_relapses(timeline: Timeline) -> Iterator[Finding]:
    if not (timeline.profile.signal.optics and timeline.sees_lamps and timeline.continuous):
        return
    end = timeline.activation.t if timeline.activation else inf
    for signal in timeline.signals:
        intervals, stimuli = timeline.intervals(signal), timeline.stimuli(signal)
        for since, until in pairwise([*sorted(stimulus.earliest for stimulus in stimuli), inf]):
            before = [interval for interval in intervals if interval.latest <= since][-1:]
            following = [interval for interval in intervals if since < interval.latest < min(until, end)]
            if not before or len(following) < 3:
                continue
            unsettled = [stimulus for stimulus in stimuli if stimulus.earliest <= since <= stimulus.due]
            fresh = sum(stimulus.earliest > before[0].earliest for stimulus in unsettled)
            restarting = any(stimulus.kind in (StimulusKind.START, StimulusKind.STOP) for stimulus in unsettled)
            if fresh <= _MOST_OVERLAPPING and not restarting:
                yield from _relapse(timeline, signal, before[0], following)


def _relapse(
    timeline: Timeline, signal: str | None, old: LampInterval, following: Sequence[LampInterval]
) -> Iterator[Finding]:
    looks = [appearance(interval.view) for interval in following]
    arrival, *later = following[looks.index(looks[-1]) :]
    if len(later) < 2 or looks[-1] == appearance(old.view):
        return
    returns = (interval for interval in later if appearance(interval.view) == appearance(old.view))
    lapse = next(returns, later[0] if _was_reported(timeline, signal, old, arrival) else None)
    if lapse is None:
        return
    table = timeline.profile.signal
    observed = f"it showed {view_in_words(table, lapse.view)} for {lapse.length * 1000:.0f} ms in between"
    yield Finding(
        verdict=Verdict.FAIL,
        requirements=(
            ids.CONTROL_LUMINOSITY if lamps_of(lapse.view) == lamps_of(arrival.view) else ids.CONTROL_ASPECT,
        ),
        expected=f"the signal to keep {view_in_words(table, arrival.view)}, once it had reached that",
        observed=f"{signal}: {observed}" if signal else observed,
        events=(lapse.seen.index, arrival.seen.index),
        grounds=Grounds(basis=Basis.VIEW, since=lapse.latest, until=lapse.latest, excess_s=lapse.length),
        readings=("views-on-the-way",),
    )


def _was_reported(timeline: Timeline, signal: str | None, old: LampInterval, arrival: LampInterval) -> bool:
    """Says whether the device reported the change while it lasted. With a fault, it may still be trying lamps (L10)."""
    faults, table = FaultHistory(timeline, signal), timeline.profile.signal
    if faults.lamps(since=-inf, until=arrival.until) or faults.luminosities(since=-inf, until=arrival.until):
        return False
    changes = [report for report in reports_fitting(table, arrival.view) if not fits_view(table, report, old.view)]
    sent = (traced for traced in timeline.from_device(signal) if old.until <= traced.latest)
    return any(
        traced.earliest <= arrival.until and report.matches(traced.telegram) for traced in sent for report in changes
    )
