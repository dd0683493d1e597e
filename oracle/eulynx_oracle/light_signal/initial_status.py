"""The check on the status that a signal gives as its PDI connection is established (L1)."""

from math import inf

from eulynx_codecs import sci
from eulynx_model.expectations.light_signal import GivesInitialStatus
from eulynx_model.profile.signal import Signal
from eulynx_model.troubles import Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.expected_reports import (
    AspectReport,
    LuminosityReport,
    Report,
    fits_view,
    reports_fitting,
)
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.pdi.connection import not_established
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Window

Status = tuple[AspectReport, LuminosityReport]
_CITED = (ids.CONTROL_ASPECT, ids.CONTROL_LUMINOSITY, ids.OBSERVE_ASPECT, ids.OBSERVE_LUMINOSITY, ids.REPORT)


def initial_status(signal: Signal, check: GivesInitialStatus) -> Status:
    return AspectReport.of(signal, check.aspect), LuminosityReport(check.luminosities)


@judges(GivesInitialStatus)
def gives_initial_status(window: Window, check: GivesInitialStatus) -> Outcome:
    """Checks that both reports come during the initialisation, and that the last of each is right."""
    status = initial_status(window.profile.signal, check)
    expected = f"an initial status of {status[0].words} and {status[1].words}"
    completed = window.first(sci.MsgInitialisationCompleted)
    if completed is None:
        return not_established(window, _CITED, expected)
    started = completed.connection.started if completed.connection else None
    during = range(started.event.index, completed.event.index) if started else range(0)
    overtaken, report_s = overtaken_statuses(window, status), window.timeline.element.report_s
    changing = (
        stimulus.due
        for stimulus in window.stimuli
        if overtaken and stimulus.event.index < completed.event.index and not stimulus.is_start
    )
    due = max([completed.latest, *changing]) + report_s
    repeats, right = [], []
    for report in status:
        same_type = _of_its_type(window, report)
        if not any(traced.event.index in during for traced in same_type):
            observed = f"no {report.TYPE.NAME} between the start of the initialisation and its completion"
            more = {"readings": ("L1",), "broken": (ids.REPORT,)}
            return [
                window.finding(
                    Verdict.FAIL, (*report.PATH, *_CITED), expected, observed, [completed.event], None, **more
                )
            ]
        wrong = [traced for traced in same_type if not report.matches(traced.telegram)]
        if never_true := [traced for traced in wrong if traced not in overtaken]:
            return _wrong_status(window, report, never_true[0], expected, None)
        if same_type[-1] in wrong:
            if window.heard_after(due) is None:
                return window.until_heard(due, _CITED, expected)
            return _wrong_status(window, report, same_type[-1], expected, due)
        repeats += [traced for traced in same_type if traced.event.index not in during][:1]
        right.append(same_type[len(wrong)])
    # A repeat may follow. Wait it out, or it would be taken for the answer to the first stimulus.
    if len(repeats) == len(status) and not overtaken:
        until = max(traced.event.t for traced in repeats)
    elif (heard := window.heard_after(due)) is None:
        return window.until_heard(due, _CITED, expected)
    else:
        until = heard
    events = [traced.event for traced in right]
    observed = " and ".join(telegram_in_words(window.profile, event.data) for event in events)
    return [window.finding(Verdict.PASS, _CITED, expected, observed, events, until, readings=("L1",))]


def overtaken_statuses(window: Window, status: Status) -> list[TracedTelegram]:
    """Returns the reports that are not the expected ones, but that may have been true a moment before."""
    wrong = (
        traced for report in status for traced in _of_its_type(window, report) if not report.matches(traced.telegram)
    )
    return [traced for traced in wrong if window.check.precondition or _was_lately_true(window, traced)]


def _of_its_type(window: Window, report: Report) -> list[TracedTelegram]:
    """Returns the reports of that type on the new PDI connection. Others may trail an earlier one (L14)."""
    completed = window.first(sci.MsgInitialisationCompleted)
    own = (traced for traced in window.from_device if completed and traced.connection is completed.connection)
    return [traced for traced in own if isinstance(traced.telegram, report.TYPE)]


def _was_lately_true(window: Window, report: TracedTelegram) -> bool:
    timeline, since = window.timeline, report.earliest - window.timeline.element.report_s
    if not any(stimulus.due >= since and stimulus.event.index < report.event.index for stimulus in window.stimuli):
        return False
    if not (timeline.sees_lamps and timeline.continuous):
        return True
    since -= window.profile.limits.fault_detection_s
    # What the bench's next move brought about, such as a repair, cannot have made an earlier report true.
    moved_on = (stimulus.event.index for stimulus in window.stimuli if stimulus.event.index > report.event.index)
    before = next(moved_on, inf)
    recent = (
        interval
        for interval in timeline.intervals(window.signal)
        if interval.until >= since and interval.earliest <= report.latest and interval.seen.index < before
    )
    fitting = (fit for interval in recent for fit in reports_fitting(window.profile.signal, interval.view, blind=True))
    return any(fit.matches(report.telegram) for fit in fitting)


def _wrong_status(window: Window, report: Report, wrong: TracedTelegram, expected: str, due: float | None) -> Outcome:
    """Judges a wrong initial status. `due` is when a correction should have come, if the status was true once."""
    signal, observed = window.profile.signal, telegram_in_words(window.profile, wrong.event.data)
    if AspectReport.of(signal, None).matches(wrong.telegram) and not window.timeline.sees_lamps:
        observed += ", and no rig shows that the lamps are sound"
        return [window.finding(Verdict.INCONCLUSIVE, _CITED, expected, observed, [wrong.event], readings=("L1",))]
    shown = window.intervals()[-1:] if window.timeline.sees_lamps else []
    lamps_are_wrong = shown and fits_view(signal, report, shown[0].view) is False
    more = {
        "broken": (report.CONTROL if lamps_are_wrong else ids.REPORT,) if shown else (),
        "grounds": _uncorrected(window, wrong, due) if due else None,
        "readings": ("L1",),
    }
    path = (report.CONTROL, *window.path, *_CITED)
    return [window.finding(Verdict.FAIL, path, expected, observed, [wrong.event], None, **more)]


def _uncorrected(window: Window, status: TracedTelegram, due: float) -> Grounds:
    """Returns the grounds of a fail for a status that was not corrected.

    If this is the first connection since a restart, what became of the safe connection before it explains nothing.
    """
    grounds, link = window.silence(due), status.safe_connection
    answers = (connection.accepted.event.index for connection in window.timeline.pdi(window.signal).connections)
    earlier = max((index for index in answers if link and index < link.up.index), default=-1)
    if link and any(
        stimulus.is_start and earlier < stimulus.event.index < link.up.index for stimulus in window.stimuli
    ):
        on_this_connection = tuple(index for index in grounds.stimuli if index > link.up.index)
        return grounds.model_copy(update={"since": max(grounds.since, status.earliest), "stimuli": on_this_connection})
    return grounds
