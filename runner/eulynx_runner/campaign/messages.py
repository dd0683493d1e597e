"""What a lane tells the campaign."""

from dataclasses import dataclass

from eulynx_model.verdicts import ScenarioVerdict, Verdict


@dataclass(frozen=True)
class Judged:
    scenario: str
    verdict: Verdict
    reason: str | None
    seconds: float
    final: bool
    held_up: bool = False
    failure: ScenarioVerdict | None = None
    """What the summary would say of a fail."""


@dataclass(frozen=True)
class Stopped:
    reason: str
    whole_run: bool = False


class Ready:
    """The lane waits for the campaign: to let it begin, or to have printed all before the console opens."""
