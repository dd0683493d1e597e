"""What a run says in the terminal: a line for each scenario as it is judged, and a short summary."""

import os
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from eulynx_model.profile import Profile
from eulynx_model.record import Entry
from eulynx_model.text import printable, some
from eulynx_model.verdicts import Deadline, RequirementVerdict, ScenarioVerdict, Verdict, Verdicts
from eulynx_oracle.roll_up import exit_status
from eulynx_reports.views.overview import UNTESTABLE, listed_verdict, type_of
from eulynx_runner.campaign.messages import Judged
from eulynx_runner.campaign.time_left import TimeLeft

_COLOURS = {Verdict.PASS: 32, Verdict.FAIL: 31, Verdict.INCONCLUSIVE: 33}
_MOST_DETAILED = 20
_MOST_UNSHOWN = 8


class Progress:
    def __init__(self, due: Sequence[Entry], profiles: Mapping[str, Profile]) -> None:
        self._left = TimeLeft(due, profiles)
        self._several = len({entry.configuration for entry in due}) > 1

    def judged(self, configuration: str, message: Judged, lanes: int) -> None:
        key, total = (message.scenario, configuration), len(self._left.entries)
        if message.final:
            self._left.note(*key, message.seconds)
        left_s = self._left.seconds(lanes)
        count = f"{self._left.done:>{len(str(total))}}/{total}"
        where = f" ({configuration})" if self._several and message.verdict is not Verdict.PASS else ""
        note = "" if message.final else ": another attempt may decide, so it will be tried again"
        title = printable(f"{message.scenario} {self._left.entries[key].scenario.title}{where}{note}")
        say(f"[{count}, {duration(left_s):>7} left] {coloured(message.verdict, 12)} {title}")
        if message.failure:
            _explain_one(message.failure)

    def stopped(self, configuration: str, reason: str) -> None:
        say(printable(f"Stopped in {configuration}: {reason}"))


def summarise(verdicts: Verdicts, folder: Path) -> None:
    selected = [scenario for scenario in verdicts.scenarios if scenario.selected]
    for verdict in (Verdict.FAIL, Verdict.INCONCLUSIVE):
        _explain([scenario for scenario in selected if scenario.verdict is verdict])
    _explain_not_run([scenario for scenario in selected if scenario.verdict is Verdict.NOT_RUN])
    if verdicts.deadlines and any(scenario.suite == "timing" for scenario in selected):
        _tabulate(verdicts.deadlines, {requirement.id: requirement.verdict for requirement in verdicts.requirements})
    unselected = len(verdicts.scenarios) - len(selected)
    if not unselected:
        _explain_unshown(verdicts.requirements)
    timing, status = verdicts.timing, exit_status(verdicts)
    result: str = verdicts.result
    if result == "incomplete" and status == 0:
        result += ": all that was selected has passed, but that does not show every requirement"
    say("")
    for warning in verdicts.warnings:
        _paragraph("Warning       ", printable(warning.text))
    counted = [scenario for scenario in selected if not (verdicts.national_result and scenario.origin == "user")]
    say(
        f"Scenarios     {_counts([scenario.verdict for scenario in counted])}"
        + f"; {unselected} others not selected" * bool(unselected)
    )
    national = [row for row in verdicts.requirements if verdicts.national_result and type_of(row.id) == "Own"]
    for name, info in (("Requirements", False), ("Info rows", True)):
        rows = [row for row in verdicts.requirements if (type_of(row.id) == "Info") is info and row not in national]
        testable = [row.verdict for row in rows if listed_verdict(row) != UNTESTABLE]
        say(f"{name:<14}{_counts(testable)}; {len(rows) - len(testable)} not testable here")
    if timing.floor_s:
        reboots = f"{timing.reboots} reboot{'s' * (timing.reboots != 1)}"
        say(f"Time          {timing.wall_s:.1f} s, {timing.floor_s:.1f} s of it waiting for the device; {reboots}")
    _paragraph("Scope         ", verdicts.scope)
    say(f"Result        {result}")
    if verdicts.national_result:
        counts = _counts([row.verdict for row in national])
        say(f"National      {verdicts.national_result} (requirements: {counts}); the result above leaves them out")
    for label, sentences in (("Disclaimed", verdicts.disclaimed), ("Lacking", verdicts.certification_lacks)):
        for sentence in sentences if not unselected else ():
            _paragraph(f"{label:<14}", printable(sentence))
    say(printable(f"Evidence      {folder / 'report.html'}"))


def say(line: str) -> None:
    """Prints a line. A terminal that has gone must not cost the evidence."""
    with suppress(OSError):
        print(line, flush=True)


def coloured(verdict: Verdict, width: int = 0) -> str:
    word = f"{verdict.value:<{width}}"
    plain = not sys.stdout.isatty() or os.environ.get("NO_COLOR") or verdict not in _COLOURS
    return word if plain else f"\x1b[{_COLOURS[verdict]}m{word}\x1b[0m"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _explain(scenarios: Sequence[ScenarioVerdict]) -> None:
    for scenario in scenarios[:_MOST_DETAILED]:
        say(
            f"\n{coloured(scenario.verdict)} " + printable(f"{scenario.id} {scenario.title} ({scenario.configuration})")
        )
        _explain_one(scenario)
    if len(scenarios) > _MOST_DETAILED:
        say(f"\n... and {len(scenarios) - _MOST_DETAILED} more with the verdict {scenarios[0].verdict}")


def _explain_one(scenario: ScenarioVerdict) -> None:
    if scenario.expected is None or scenario.observed is None:
        _paragraph("  ", printable(scenario.reason or ""))
        return
    others = dict.fromkeys(name for cited in scenario.failures for name in cited if name != scenario.primary)
    parts = {
        "expected": scenario.expected,
        "observed": scenario.observed,
        "breaks": scenario.primary or "",
        "involves": ", ".join(others),
    }
    for label, text in parts.items():
        _paragraph(f"  {label:<9}", printable(text))


def _explain_not_run(scenarios: Sequence[ScenarioVerdict]) -> None:
    by_reason = defaultdict(list)
    for scenario in scenarios:
        by_reason[(scenario.reason or "").rpartition("; observed: ")[2]].append(scenario.id)
    for reason, ids in list(by_reason.items())[:_MOST_DETAILED]:
        say("\n" + printable(f"not-run {some(ids, 3)}"))
        _paragraph("  ", printable(reason))


def _explain_unshown(requirements: Sequence[RequirementVerdict]) -> None:
    """Names the requirements that no scenario could speak for, since they too keep a whole run from `passed`."""
    by_reason = defaultdict(list)
    for requirement in requirements:
        if requirement.testable and requirement.verdict is Verdict.NOT_RUN:
            by_reason[requirement.reason or ""].append(requirement.id)
    for reason, ids in sorted(by_reason.items(), key=lambda pair: -len(pair[1]))[:_MOST_UNSHOWN]:
        say("\n" + printable(f"not-run {some(ids, 3)}"))
        _paragraph("  ", printable(reason))


def _tabulate(deadlines: Sequence[Deadline], verdict_of: Mapping[str, Verdict]) -> None:
    columns = ("limit", "minimum", "median", "worst", "+/-", "margin")
    say(f"\n{'Deadline (ms)':<14}{'measured':>9}" + "".join(f"{column:>9}" for column in columns))
    for deadline in deadlines:
        times = (
            deadline.limit_s,
            deadline.minimum_s,
            deadline.median_s,
            deadline.worst_s,
            deadline.uncertainty_s,
            deadline.margin_s,
        )
        cells = "".join(f"{time * 1000:>9.0f}" for time in times)
        say(f"{deadline.id:<14}{deadline.measurements:>9}{cells}  {coloured(verdict_of[deadline.id])}")


def _paragraph(label: str, text: str) -> None:
    indent = {"initial_indent": label, "subsequent_indent": " " * len(label)}
    for line in textwrap.wrap(text, 118, break_on_hyphens=False, break_long_words=False, **indent):  # type: ignore[arg-type]
        say(line)


def _counts(verdicts: Sequence[Verdict]) -> str:
    counted = Counter(verdicts)
    order = (Verdict.PASS, *(verdict for verdict in Verdict if verdict is not Verdict.PASS))
    return ", ".join(f"{counted[verdict]} {verdict.value}" for verdict in order if counted[verdict]) or "none"
