"""Which lamps and luminosities of a signal the bench had broken, and when."""

from math import inf
from typing import NamedTuple

from eulynx_model.rig import REPAIR_OF, Action, filament_of
from eulynx_oracle.timeline import Timeline


class _Fault(NamedTuple):
    action: Action
    target: str
    since: float
    until: float
    """The device must have noticed the repair by then."""


class FaultHistory:
    """Lists a signal's faults, each from when it may have struck until the device must have noticed its repair."""

    def __init__(self, timeline: Timeline, signal: str | None) -> None:
        self._signal = timeline.profile.signal
        self._faults: list[_Fault] = []
        stimuli = [stimulus for stimulus in timeline.stimuli(signal) if stimulus.action]
        for position, stimulus in enumerate(stimuli):
            if stimulus.action in (Action.BREAK_FILAMENT, Action.MEND_FILAMENT):  # dark until it has changed over
                lamp, _ = filament_of(stimulus.target)
                self._faults.append(_Fault(Action.BREAK_LAMP, lamp, stimulus.earliest, stimulus.due))
            elif stimulus.action in REPAIR_OF:
                target, undoing = stimulus.target, REPAIR_OF[stimulus.action]
                later = stimuli[position + 1 :]
                repairs = (
                    repair
                    for repair in later
                    if repair.action is Action.CLEAR or (repair.action, repair.target) == (undoing, target)
                )
                until = next((repair.due for repair in repairs), inf)
                self._faults.append(_Fault(stimulus.action, str(target), stimulus.earliest, until))

    def lamps(self, *, since: float = -inf, until: float) -> frozenset[str]:
        """Returns the lamps and output channels that were broken at some time in between."""
        return self._targets(Action.BREAK_LAMP, since, until) | self._targets(Action.BREAK_OUTPUT, since, until)

    def luminosities(self, *, since: float = -inf, until: float) -> frozenset[str]:
        return self._targets(Action.BREAK_LUMINOSITY, since, until)

    def no_luminosity_left(self, until: float) -> bool:
        """Says whether every usable luminosity had failed by then, even if it has been repaired since."""
        usable = {"day", "night"} if self._signal.luminosity_changeable else {self._signal.default_luminosity}
        return usable <= self.luminosities(until=until)

    def _targets(self, action: Action, since: float, until: float) -> frozenset[str]:
        return frozenset(
            fault.target
            for fault in self._faults
            if fault.action is action and fault.since <= until and fault.until >= since
        )
