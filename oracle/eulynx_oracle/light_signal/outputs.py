"""Checks on the channels to indicators, Eurobalises and legacy train protection, as the rig sees them."""

from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

from eulynx_model.checks import Finding
from eulynx_model.expectations.light_signal import OutputsFollow
from eulynx_model.rig import Capability, View
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle.checks import judges
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import NO_INFORMATION, outputs_of
from eulynx_oracle.light_signal.deadlines import StateChange, change_of_state
from eulynx_oracle.light_signal.lamps import UNWATCHED
from eulynx_oracle.timeline.lamps import LampInterval, ViewPart
from eulynx_oracle.window import Outcome, Undecided, Window


class _OutputKind(NamedTuple):
    noun: str
    function: str
    deadline: str


KINDS = {
    "indicator": _OutputKind("the indicator", "Eu.LS.6127", "Eu.LS.8072"),
    "eurobalise": _OutputKind("the Eurobalise", "Eu.LS.6124", "Eu.LS.737"),
    "legacy": _OutputKind("the legacy train protection", "Eu.LS.6124", "Eu.LS.736"),
}
ATTACHED_SYSTEMS = "Eu.LS.6090"
ROUTE_INFORMATION = "Eu.LS.6093"


@judges(OutputsFollow)
def outputs(window: Window, check: OutputsFollow) -> Outcome:
    """Checks that each kind of output comes to the values of `aspect` and `route`, in time, and stays there."""
    findings: list[Finding] = []
    for name, kind in KINDS.items():
        if channels := [channel for channel, drives in window.profile.signal.outputs.items() if drives == name]:
            outcome = _Channels(window, check, name, kind, channels).judge()
            if isinstance(outcome, Undecided):
                return outcome
            findings += outcome
    if not findings:
        return [window.finding(Verdict.NOT_RUN, (), "the outputs to match the aspect", "needs `outputs` in [signal]")]
    # The first finding carries the requirements that the step cites, so it must be the worst that is not about time.
    verdict = worst(finding.verdict for finding in findings if not finding.measurement)
    return sorted(findings, key=lambda finding: finding.verdict is not verdict or finding.measurement is not None)


class _Channels:
    def __init__(self, window: Window, check: OutputsFollow, name: str, kind: _OutputKind, channels: list[str]) -> None:
        self.window, self.kind, self.channels = window, kind, channels
        signal, route = window.profile.signal, check.route
        self.wanted = self._own(outputs_of(signal.aspect(check.aspect), route))
        self.expected = f"{kind.noun} at {self._in_words(self.wanted)}"
        # Eu.LS.6124 is about the balise telegram, and binds legacy outputs only where there is one to match.
        lone_legacy = name == "legacy" and "eurobalise" not in signal.outputs.values()
        self.cited = (
            ATTACHED_SYSTEMS,
            *[kind.function] * (not lone_legacy),
            *[ROUTE_INFORMATION] * (route != NO_INFORMATION),
        )

    def judge(self) -> Outcome:
        window, timeline = self.window, self.window.timeline
        if not timeline.can(Capability.SEE_OUTPUTS):
            return [self._not_run((*self.cited, self.kind.deadline), "needs a rig that sees the output channels")]
        due = window.due + ids.limit_s(self.kind.deadline)
        intervals = window.intervals(values_of(tuple(self.channels)))
        if not timeline.continuous:
            look = next((interval for interval in intervals if interval.earliest >= due + timeline.settling_s), None)
            if look is None:
                reason = "nobody looked at the outputs"
                return Undecided(due + timeline.settling_s, self.cited, self.expected, reason, look=True)
            untimed = self._not_run((self.kind.deadline,), "needs a rig that watches all the time")
            return [self._state(look, due, changed=False), untimed]
        right = bool(intervals) and self._own(intervals[-1].view.outputs) == self.wanted
        changed = len(intervals) > 1
        until = intervals[-1].latest + timeline.settling_s if right and changed else due
        if not intervals or intervals[-1].until < until or (right and not window.is_watched(until)):
            return Undecided(until + timeline.settling_s, self.cited, self.expected, UNWATCHED)
        state = self._state(intervals[-1], until, changed)
        return [state, *self._timing(intervals[-1])] if right and changed else [state]

    def _state(self, interval: LampInterval, until: float, changed: bool) -> Finding:
        values, window = self._own(interval.view.outputs), self.window
        verdict, observed = Verdict.PASS if values == self.wanted else Verdict.FAIL, self._in_words(values)
        if not any(seen.view.outputs or seen.view.lamps for seen in window.timeline.views(window.signal)):
            verdict, observed = Verdict.INCONCLUSIVE, f"{observed}, but the rig saw nothing at all in this scenario"
        cited, more = self.cited, {}
        if verdict is Verdict.FAIL:
            cited, basis = (*self.cited, self.kind.deadline), Basis.VIEW if changed else Basis.NO_REACTION
            more = {"broken": self.cited[::-1], "grounds": window.grounds(basis, until, interval.until)}
        return window.finding(
            verdict, cited, self.expected, observed, [interval.seen], until, readings=("outputs",), **more
        )

    def _timing(self, interval: LampInterval) -> list[Finding]:
        """Judges the outputs' deadline.

        Where the lamps do not date the change of state, the stimulus and its own limit enclose it.
        """
        window, limit_s = self.window, ids.limit_s(self.kind.deadline)
        lamps = window.intervals() if window.timeline.sees_lamps else []
        change = (
            change_of_state(lamps[-2], lamps[-1], window.stimuli)
            if len(lamps) > 1
            else StateChange(window.start, window.due)
        )
        time = between(interval.earliest - change.latest, interval.latest - change.earliest, limit_s)
        if change.seen is None and decide(time) is Verdict.INCONCLUSIVE:
            return []
        expected = f"{self.kind.noun} to follow within {limit_s * 1000:.0f} ms of the change of state"
        events, cited = [interval.seen, *([change.seen.seen] if change.seen else [])], [self.kind.deadline]
        return [window.finding(decide(time), cited, expected, in_words(time), events, measurement=time)]

    def _not_run(self, cited: tuple[str, ...], reason: str) -> Finding:
        return self.window.finding(Verdict.NOT_RUN, cited, self.expected, reason)

    def _own(self, values: dict[str, str]) -> dict[str, str]:
        return {channel: values.get(channel, "off") for channel in self.channels}

    @staticmethod
    def _in_words(values: dict[str, str]) -> str:
        return ", ".join(f"{channel} = {value}" for channel, value in values.items())


@cache
def values_of(channels: tuple[str, ...]) -> ViewPart:
    def values(view: View) -> Hashable:
        return tuple(view.outputs.get(channel, "off") for channel in channels)

    return values
