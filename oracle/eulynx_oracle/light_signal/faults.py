"""Which lamps and luminosities of a signal the bench had broken, and when."""

from math import inf
from typing import NamedTuple

from eulynx_model.rig import Action
from eulynx_oracle.timeline import Timeline

_REPAIRS = {Action.BREAK_LAMP: Action.MEND_LAMP, Action.BREAK_LUMINOSITY: Action.MEND_LUMINOSITY}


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
            if stimulus.action in _REPAIRS:
                target, undoing = stimulus.target, _REPAIRS[stimulus.action]
                later = stimuli[position + 1 :]
                repairs = (
                    repair
                    for repair in later
                    if repair.action is Action.CLEAR or (repair.action, repair.target) == (undoing, target)
                )
                until = next((repair.due for repair in repairs), inf)
                self._faults.append(_Fault(stimulus.action, str(target), stimulus.earliest, until))

    def lamps(self, *, since: float = -inf, until: float) -> frozenset[str]:
        """Returns the lamps that were broken at some time in between."""
        return self._targets(Action.BREAK_LAMP, since, until)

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
