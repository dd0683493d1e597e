"""Judges what a signal makes of several stimuli: a long series of commands, or two that overlap."""

from collections.abc import Iterator, Sequence

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.expectations import Expectation
from eulynx_model.expectations.light_signal import LastReportsAreTrue, ObeysEachCommand, OutputsFollow, Reports, Shows
from eulynx_model.text import counted
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judge_of, judges
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.expected_reports import AspectReport, LuminosityReport, reports_fitting
from eulynx_oracle.light_signal.lamps import UNWATCHED
from eulynx_oracle.light_signal.reports import report_due
from eulynx_oracle.light_signal.wording import view_in_words
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline.stimuli import Stimulus
from eulynx_oracle.window import Outcome, Undecided, Window

_UNSEEN = "needs a rig that watches every lamp all the time"


@judges(ObeysEachCommand)
def obeys_each_command(window: Window, check: ObeysEachCommand) -> Outcome:
    """Puts each command to the checks of a single one, and keeps what did not pass and the worst of each time.

    While the bench still waits, only the last command is judged: the others would keep its loop busy for too long.
    """
    commands = [cause for cause in window.causes if isinstance(cause.telegram, sci.CdIndicateSignalAspect)]
    expected = f"each of {counted(check.commands, 'aspect')} to be shown and reported"
    findings: list[Finding] = []
    for number, command in list(enumerate(commands, 1))[0 if window.closed_by else -1 :]:
        for outcome in _outcomes_of(window, command):
            if isinstance(outcome, Undecided) and window.closed_by is None:
                return outcome
            if isinstance(outcome, Undecided):
                cited, reason = outcome.requirements, outcome.reason
                outcome = [window.finding(Verdict.INCONCLUSIVE, cited, outcome.expected, reason, too_close=True)]
            findings += [_numbered(finding, number) for finding in outcome]
    if not (window.timeline.sees_lamps and window.timeline.continuous):
        findings.append(
            window.finding(Verdict.NOT_RUN, [*window.path, *window.timeline.element.reporting], expected, _UNSEEN)
        )
    unpassed = sorted((finding for finding in findings if finding.verdict is not Verdict.PASS), key=_rank)
    if len(commands) < check.commands and not unpassed:
        observed = f"the series ended after {counted(len(commands), 'command')}"
        unpassed = [window.finding(Verdict.INCONCLUSIVE, window.path, expected, observed, too_close=True)]
    cited = tuple(
        dict.fromkeys(name for finding in findings if not finding.measurement for name in finding.requirements)
    )
    whole = window.finding(Verdict.PASS, cited, expected, "each was", until=window.end)
    return [*(_first_of_each_kind(unpassed) or [whole]), *_worst_times(findings)]


def _outcomes_of(window: Window, command: Stimulus) -> Iterator[Outcome]:
    timeline, table, index = window.timeline, window.profile.signal, command.event.index
    assert isinstance(command.telegram, sci.CdIndicateSignalAspect)
    name = next(aspect.name for aspect in table.aspects if aspect.vector == bytes(command.telegram.vector))

    def judged(expectation: Expectation) -> Outcome:
        single = {"kind": expectation.KIND, "arguments": expectation.arguments, "anchor": index, "recorded": index + 1}
        return judge_of(expectation)(Window(timeline, window.check.model_copy(update=single)), expectation)

    if timeline.sees_lamps and timeline.continuous:
        yield judged(Shows(aspect=name, signal=window.signal))
    yield judged(Reports(aspect=name, timed=timeline.sees_lamps and timeline.continuous, signal=window.signal))
    # The bench moves on as soon as the outputs are right, which is too soon for a pass, and waits if they are not.
    outputs = judged(OutputsFollow(aspect=name, signal=window.signal)) if table.outputs and window.closed_by else []
    if not isinstance(outputs, Undecided):
        yield [finding for finding in outputs if finding.verdict is Verdict.FAIL]


def _numbered(finding: Finding, number: int) -> Finding:
    return finding.model_copy(update={"observed": f"at command {number}, {finding.observed}"})


def _rank(finding: Finding) -> tuple[int, bool]:
    return finding.verdict.rank, finding.measurement is not None


def _first_of_each_kind(findings: Sequence[Finding]) -> list[Finding]:
    first: dict[object, Finding] = {}
    for finding in findings:
        first.setdefault((finding.verdict, finding.requirements, finding.on_path), finding)
    return list(first.values())


def _worst_times(findings: Sequence[Finding]) -> list[Finding]:
    passed = [
        (time.margin, finding)
        for finding in findings
        if (time := finding.measurement) and finding.verdict is Verdict.PASS
    ]
    return _first_of_each_kind([finding for _, finding in sorted(passed, key=lambda pair: pair[0])])


@judges(LastReportsAreTrue)
def last_reports_are_true(window: Window, _: LastReportsAreTrue) -> Outcome:
    """Waits until the last change can have been reported, and then holds the last reports against the lamps."""
    timeline, table, cited = window.timeline, window.profile.signal, (ids.REPORT,)
    expected = "the last reports to fit the lamps"
    if not (timeline.sees_lamps and timeline.continuous):
        return [window.finding(Verdict.NOT_RUN, cited, expected, _UNSEEN)]
    intervals = window.intervals()
    if not intervals or window.watched_until < window.due:
        return Undecided(window.due + timeline.settling_s, cited, expected, UNWATCHED, unheard=True)
    last, told = intervals[-1], [*window.from_device_before, *window.from_device]
    reports = [
        traced
        for kind in (AspectReport, LuminosityReport)
        for traced in [traced for traced in told if isinstance(traced.telegram, kind.TYPE)][-1:]
    ]
    fitting = reports_fitting(table, last.view)
    untrue = [
        traced
        for traced in reports
        if (wanted := [report for report in fitting if isinstance(traced.telegram, report.TYPE)])
        and not any(report.matches(traced.telegram) for report in wanted)
    ]
    until = (
        report_due(window)
        if untrue
        else max(window.due, min(last.latest + timeline.element.report_s, report_due(window)))
    )
    if (heard := window.heard_after(until)) is None or window.watched_until < until:
        return window.until_heard(until, cited, expected)
    told_of = " and ".join(in_words(window.profile, traced.event) for traced in untrue or reports)
    observed, events = (
        f"{told_of}, with {view_in_words(table, last.view)}",
        [traced.event for traced in untrue or reports],
    )
    more = {"broken": cited, "grounds": window.silence(until)}
    verdict = Verdict.FAIL if untrue else Verdict.PASS
    return [window.finding(verdict, cited, expected, observed, [*events, last.seen], heard, **more)]
