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
    """A fault counts from the earliest that it may have struck until the latest that the device may believe in it."""

    def __init__(self, timeline: Timeline, signal: str | None) -> None:
        self._signal = timeline.profile.signal
        self._faults: list[_Fault] = []
        stimuli = [stimulus for stimulus in timeline.stimuli(signal) if stimulus.action]
        for position, stimulus in enumerate(stimuli):
            if stimulus.action in _REPAIRS:
                target, undoing = stimulus.target, _REPAIRS[stimulus.action]
                later = stimuli[position + 1 :]
                repairs = (
                    it for it in later if it.action is Action.CLEAR or (it.action, it.target) == (undoing, target)
                )
                until = next((repair.due for repair in repairs), inf)
                self._faults.append(_Fault(stimulus.action, str(target), stimulus.earliest, until))

    def lamps(self, *, since: float = -inf, until: float) -> frozenset[str]:
        """Those that were broken at some time in between."""
        return self._targets(Action.BREAK_LAMP, since, until)

    def luminosities(self, *, since: float = -inf, until: float) -> frozenset[str]:
        return self._targets(Action.BREAK_LUMINOSITY, since, until)

    def no_luminosity_left(self, until: float) -> bool:
        """Whether every usable luminosity had failed by then, even if it has been repaired since."""
        usable = {"day", "night"} if self._signal.luminosity_changeable else {self._signal.default_luminosity}
        return usable <= self.luminosities(until=until)

    def _targets(self, action: Action, since: float, until: float) -> frozenset[str]:
        return frozenset(
            it.target for it in self._faults if it.action is action and it.since <= until and it.until >= since
        )
