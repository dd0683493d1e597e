"""Plays a random walk on a bench. It keeps only counts, and the first scenario that fails."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from eulynx_fixtures.bench import Bench
from eulynx_generation.gherkin import Draft, feature_text
from eulynx_generation.transitions import scripts
from eulynx_generation.transitions.walk import possible_acts, walk
from eulynx_model.errors import UsageError
from eulynx_model.events import Frame, Step, Watched
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Scenario
from eulynx_model.rig import Capability
from eulynx_model.text import printable
from eulynx_model.verdicts import Verdict
from eulynx_oracle.light_signal.machines.roles import configuration_of
from eulynx_oracle.narration import in_words
from eulynx_oracle.roll_up import judgement_of
from eulynx_runner.bench.playing import play


@dataclass
class WalkSummary:
    untaken: set[str]
    """The reachable Light Signal transitions that the device was not seen to take."""
    reachable: int
    seconds: float = 0.0
    scenarios: int = 0
    passed: int = 0
    stimuli: int = 0
    failure: tuple[Scenario, Attempt] | None = field(default=None, repr=False)

    def add(self, scenario: Scenario, attempt: Attempt) -> None:
        judgement = judgement_of(attempt)
        self.scenarios += 1
        self.passed += judgement.verdict is Verdict.PASS
        self.stimuli += sum(isinstance(event, Step) and event.kind == "when" for event in attempt.events)
        if judgement.verdict is Verdict.FAIL:
            self.failure = scenario, attempt
        else:
            self.untaken -= {
                transition
                for finding in judgement.findings
                for transition in finding.transitions + finding.inferred_transitions
            }

    def __str__(self) -> str:
        return (
            f"{self.seconds / 60:.1f} min: {self.passed} of {self.scenarios} scenarios passed, {self.stimuli} stimuli, "
            f"{self.reachable - len(self.untaken)} of {self.reachable} reachable transitions taken"
        )


def explore(bench: Bench, seed: int, seconds: float, say: Callable[[str], None]) -> WalkSummary:
    """Plays a random walk until the time is up or a scenario fails.

    Raises UsageError for a bench on which the tables could judge nothing.
    """
    profile = bench.profile
    capabilities = [capability for capability in Capability if bench.rigs.can(capability)]
    if not profile.signal.optics or Capability.SEE_LAMPS not in capabilities:
        raise UsageError("explore judges the lamps, so it needs a signal with optics and a rig that sees them")
    reachable = scripts.load().of[configuration_of(profile)._replace(mdm_used=False)]
    summary, began = WalkSummary(set(reachable), len(reachable)), None
    for scenario in walk(profile, possible_acts(profile, capabilities), seed):
        attempt = play(bench, scenario)
        began = attempt.start if began is None else began
        minute, summary.seconds = summary.seconds // 60, attempt.end - began
        summary.add(scenario, attempt)
        if (judgement := judgement_of(attempt)).verdict is not Verdict.PASS:
            say(printable(f"{judgement.verdict} {scenario.id}: {judgement.reason}"))
        if summary.failure or bench.stopped or summary.seconds >= seconds:
            break
        if summary.seconds // 60 > minute and attempt.clock == "real":
            say(str(summary))
    return summary


def write_failure(folder: Path, scenario: Scenario, attempt: Attempt, profile: Profile) -> Path:
    """Writes the steps as far as they were carried out, and the trace in words. No file is overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = Path(scenario.feature).stem
    paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.feature" for number in count(1))
    path = next(path for path in paths if not path.exists() and not path.with_suffix(".txt").exists())
    steps = scenario.steps[: sum(isinstance(event, Step) for event in attempt.events)]
    if not steps[-1].startswith("Then"):  # the stimulus that found the connection gone
        steps = scenario.steps[: len(steps) + 1]
    draft = Draft(scenario.id, scenario.title, (*scenario.conditions, *scenario.requirements), steps)
    reason = printable(f"In {profile.configuration} it failed: {judgement_of(attempt).reason}")
    path.write_text(feature_text("A walk that failed", reason, [draft]), "utf-8")
    events = sorted(
        (event for event in attempt.events if not isinstance(event, Frame | Watched)), key=lambda event: event.t
    )
    lines = (
        f"{event.t - attempt.start:8.3f} s  {event.type:<9} {printable(in_words(profile, event))}\n" for event in events
    )
    path.with_suffix(".txt").write_text("".join(lines), "utf-8")
    return path
