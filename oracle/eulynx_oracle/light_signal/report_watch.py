"""Holds the reports against the lamps throughout a scenario (Eu.LS.734).

This needs no state, so it holds for every aspect of the profile's table.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from eulynx_model.checks import Finding
from eulynx_model.events import Frame
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import LATENESS_S
from eulynx_oracle.invariants import invariant
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.deadlines import StateChange, change_of_state, report_in_time
from eulynx_oracle.light_signal.expected_reports import AspectReport, LuminosityReport, Report, reports_fitting
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.lamps import LampInterval, lit
from eulynx_oracle.timeline.stimuli import StimulusKind
from eulynx_oracle.timeline.telegrams import PdiConnection


@invariant("report-follows-lamps", of="light-signal")
def report_follows_lamps(timeline: Timeline) -> Iterator[Finding]:
    if not (timeline.phase("baseline") and timeline.profile.signal.optics and timeline.sees_lamps):
        return
    for signal in timeline.signals:
        intervals = timeline.intervals(signal)
        first_light = next((interval.latest for interval in intervals if lit(interval.view)), inf)
        for before, interval in pairwise([*intervals[:1], *intervals]):
            for connection in timeline.pdi(signal).connections if interval.latest >= first_light else ():
                yield from _missing_reports(timeline, signal, connection, before, interval)


def _missing_reports(
    timeline: Timeline, signal: str | None, connection: PdiConnection, before: LampInterval, interval: LampInterval
) -> Iterator[Finding]:
    completed, stimuli = connection.completed, timeline.stimuli(signal)
    if completed is None or completed.safe_connection is None or interval.until <= completed.latest:
        return
    if connection.end and connection.end.t <= interval.latest:
        return
    change = change_of_state(before, interval, stimuli)
    if change.latest < completed.latest:
        noticed = (
            stimulus.due
            for stimulus in stimuli
            if stimulus.kind is StimulusKind.FAULT and stimulus.earliest < completed.latest
        )
        change = StateChange(change.earliest, max([completed.latest, *noticed]))
    # The view must stand, with nothing acting on the signal, for as long as its report may take.
    acts = (
        stimulus.earliest
        for stimulus in stimuli
        if stimulus.earliest > max(interval.latest, completed.earliest) or stimulus.ends is connection
    )
    withheld = (
        frame.earliest
        for frame in timeline.all(Frame)
        if frame.from_device and frame.disturbed and frame.t > interval.earliest
    )
    activation = timeline.activation
    calm_until = min(
        interval.until, completed.safe_connection.last_heard, activation.t if activation else inf, *acts, *withheld
    )
    due = change.latest + timeline.element.report_s
    if calm_until <= due:
        return
    fitting = reports_fitting(timeline.profile.signal, interval.view)
    for kind in (AspectReport, LuminosityReport):
        if wanted := [report for report in fitting if isinstance(report, kind)]:
            yield from _missing_report(timeline, signal, connection, interval, change, wanted, calm_until)


def _missing_report(
    timeline: Timeline,
    signal: str | None,
    connection: PdiConnection,
    interval: LampInterval,
    change: StateChange,
    wanted: list[Report],
    calm_until: float,
) -> Iterator[Finding]:
    due = change.latest + timeline.element.report_s
    own = (traced for traced in timeline.from_device(signal) if traced.connection is connection)
    reports = [traced for traced in own if isinstance(traced.telegram, wanted[0].TYPE)]
    earlier = [traced for traced in reports if traced.latest < interval.earliest]
    candidates = earlier[-1:] + reports[len(earlier) :]
    right = next((traced for traced in candidates if any(report.matches(traced.telegram) for report in wanted)), None)
    if right and right.earliest <= due:
        return
    if right and right.earliest <= calm_until + LATENESS_S:
        yield report_in_time(change, right)
        return
    last = [traced.event for traced in reports if traced.earliest <= due][-1:]
    observed = f"the last by then was {in_words(timeline.profile, last[0])}" if last else "none came"
    broken = (ids.REPORT, ids.REPORT_DEADLINE) if calm_until - due >= LATENESS_S / 2 else (ids.REPORT_DEADLINE,)
    yield Finding(
        verdict=Verdict.FAIL,
        requirements=broken,
        on_path=tuple(name for name in wanted[0].PATH if name not in broken),
        expected=f"a report within 800 ms of the change to {view_in_words(timeline.profile.signal, interval.view)}",
        observed=f"{signal}: {observed}" if signal else observed,
        events=(interval.seen.index, *(event.index for event in last)),
        grounds=Grounds(basis=Basis.SILENCE, since=change.earliest, until=due, excess_s=calm_until - due),
        readings=("L15",),
    )
