"""Counts what a run has done, and corrects the estimate of the rest by the times that it measures."""

from collections.abc import Mapping, Sequence

from eulynx_model.profile import Profile
from eulynx_model.record import Entry
from eulynx_runner.campaign.durations import estimate_s


class TimeLeft:
    def __init__(self, due: Sequence[Entry], profiles: Mapping[str, Profile]) -> None:
        self.entries = {(entry.scenario.id, entry.configuration): entry for entry in due}
        self._left = {key: estimate_s(entry.scenario, profiles[key[1]]) for key, entry in self.entries.items()}
        self._estimated_s = self._taken_s = 5.0  # so that the first few scenarios do not sway the forecast

    @property
    def done(self) -> int:
        return len(self.entries) - len(self._left)

    def note(self, scenario: str, configuration: str, seconds: float) -> None:
        """Notes a scenario's last attempt."""
        self._estimated_s += self._left.pop((scenario, configuration))
        self._taken_s += seconds

    def seconds(self, lanes: int) -> float:
        return sum(self._left.values()) * self._taken_s / self._estimated_s / max(1, min(lanes, len(self._left)))
