"""Checks on deadlines that a user sets. Each counts from the device's receipt of the last stimulus."""

from itertools import takewhile

from eulynx_model.checks import Finding
from eulynx_model.events import Event
from eulynx_model.expectations.national import ReportsInTime, ShowsInTime
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.light_signal.expected_lamps import expected_lamps
from eulynx_oracle.light_signal.expected_reports import expected_report
from eulynx_oracle.window import Outcome, Window


@judges(ShowsInTime)
def shows_in_time(window: Window, check: ShowsInTime) -> Outcome:
    wanted, timeline = expected_lamps(window, check), window.timeline
    expected = f"the signal to show {wanted.words} within {check.limit_s * 1000:g} ms"
    if not (timeline.sees_lamps and timeline.continuous):
        return [window.finding(Verdict.NOT_RUN, (), expected, "needs a rig that watches every lamp all the time")]
    intervals = window.intervals()
    shown = list(takewhile(lambda interval: wanted.matches(interval.view), reversed(intervals)))
    if not shown:
        return [window.finding(Verdict.INCONCLUSIVE, (), expected, "it was not seen to show that")]
    if len(shown) == len(intervals):
        observed = "it showed that before the stimulus, so there is no reaction to time"
        return [window.finding(Verdict.INCONCLUSIVE, (), expected, observed)]
    return [_timed(window, expected, shown[-1].seen, shown[-1].earliest, shown[-1].latest, check.limit_s)]


@judges(ReportsInTime)
def reports_in_time(window: Window, check: ReportsInTime) -> Outcome:
    report = expected_report(window.profile.signal, check)
    expected = f"a report of {report.words} within {check.limit_s * 1000:g} ms"
    same_type = [traced for traced in window.from_device if isinstance(traced.telegram, report.TYPE)]
    right = list(takewhile(lambda traced: report.matches(traced.telegram), reversed(same_type)))
    if not right:
        return [window.finding(Verdict.INCONCLUSIVE, (), expected, "no such report was heard")]
    return [_timed(window, expected, right[-1].event, right[-1].earliest, right[-1].latest, check.limit_s)]


def _timed(window: Window, expected: str, reaction: Event, earliest: float, latest: float, limit_s: float) -> Finding:
    start = window.causes[-1] if window.causes else window.anchor
    time = between(earliest - start.latest, latest - start.earliest, limit_s)
    return window.finding(decide(time), (), expected, in_words(time), [reaction], measurement=time)
