"""Checks on the channels to indicators, Eurobalises and legacy train protection, as the rig sees them."""

from typing import NamedTuple

from eulynx_model.checks import Finding
from eulynx_model.events import Seen
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict, worst
from eulynx_oracle import rows
from eulynx_oracle.aspects import NO_INFORMATION, outputs_of
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.checks.lamps import LATENESS_S, UNWATCHED
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.sights import last_change
from eulynx_oracle.window import Undecided, Window


class _Kind(NamedTuple):
    noun: str
    function: str
    deadline: str


KINDS = {
    "indicator": _Kind("the indicator", "Eu.LS.6127", "Eu.LS.8072"),
    "eurobalise": _Kind("the Eurobalise", "Eu.LS.6124", "Eu.LS.737"),
    "legacy": _Kind("the legacy train protection", "Eu.LS.6124", "Eu.LS.736"),
}
ATTACHED_SYSTEMS = "Eu.LS.6090"
ROUTE_INFORMATION = "Eu.LS.6093"


@judges("outputs")
def outputs(window: Window) -> Outcome:
    """Each kind of output comes to the values of `aspect` and `route`, in time, and stays there."""
    findings: list[Finding] = []
    for name, kind in KINDS.items():
        if channels := [channel for channel, drives in window.profile.signal.outputs.items() if drives == name]:
            outcome = _Channels(window, name, kind, channels).judge()
            if isinstance(outcome, Undecided):
                return outcome
            findings += outcome
    if not findings:
        return [window.finding(Verdict.NOT_RUN, (), "the outputs to follow", "needs `outputs` in [signal]")]
    # The first finding carries the rows that the step cites, so it must be the worst that is not about time.
    verdict = worst(each.verdict for each in findings if not each.measurement)
    return sorted(findings, key=lambda each: each.verdict is not verdict or each.measurement is not None)


class _Channels:
    def __init__(self, window: Window, name: str, kind: _Kind, channels: list[str]) -> None:
        self.window, self.kind, self.channels = window, kind, channels
        signal, route = window.profile.signal, window.arguments.get("route", NO_INFORMATION)
        self.wanted = self._own(outputs_of(signal.aspect(window.arguments["aspect"]), route))
        self.expected = f"{kind.noun} at {self._in_words(self.wanted)}"
        # Eu.LS.6124 is about the balise telegram, and binds legacy outputs only where there is one to match.
        lone_legacy = name == "legacy" and "eurobalise" not in signal.outputs.values()
        self.cited = (
            ATTACHED_SYSTEMS,
            *[kind.function] * (not lone_legacy),
            *[ROUTE_INFORMATION] * (route != NO_INFORMATION),
        )

    def judge(self) -> Outcome:
        window, trace = self.window, self.window.trace
        if not trace.can(Capability.SEE_OUTPUTS):
            return [self._not_run((*self.cited, self.kind.deadline), "needs a rig that sees the output channels")]
        due = window.due + rows.limit_s(self.kind.deadline) + trace.settling_s
        if not trace.continuous:
            look = next((seen for seen in window.views if seen.earliest >= due), None)
            if look is None:
                return Undecided(due, self.cited, self.expected, "nobody looked at the outputs", look=True)
            untimed = self._not_run((self.kind.deadline,), "needs a rig that watches all the time")
            return [self._state(look, due), untimed]

        changes = self._changes()
        right = bool(changes) and self._own(changes[-1].view.outputs) == self.wanted
        until = due if right or window.closed_by else due + LATENESS_S
        if right and len(changes) > 1:
            until = changes[-1].latest + trace.settling_s
        if not changes or window.watched_until < until:
            return Undecided(until, self.cited, self.expected, UNWATCHED)
        state = window.unless_link_lost(self._state(changes[-1], until))
        return [state, *self._timing(changes[-1])] if right and len(changes) > 1 else [state]

    def _changes(self) -> list[Seen]:
        changes: list[Seen] = []
        for seen in self.window.views:
            if not changes or self._own(seen.view.outputs) != self._own(changes[-1].view.outputs):
                changes.append(seen)
        return changes

    def _state(self, seen: Seen, until: float) -> Finding:
        values, window = self._own(seen.view.outputs), self.window
        verdict, observed = Verdict.PASS if values == self.wanted else Verdict.FAIL, self._in_words(values)
        cited = self.cited if values == self.wanted else (*self.cited, self.kind.deadline)
        if not any(each.view.outputs or each.view.lamps for each in window.trace.views(window.signal)):
            verdict, observed = Verdict.INCONCLUSIVE, f"{observed}, but the rig saw nothing at all in this scenario"
        return window.finding(verdict, cited, self.expected, observed, [seen], until, readings=("outputs",))

    def _timing(self, seen: Seen) -> list[Finding]:
        """Where the lamps did not mark the change of state, the command and its own limit enclose it."""
        window, limit_s = self.window, rows.limit_s(self.kind.deadline)
        change = last_change(window) if window.trace.sees_lamps else None
        commanded = all(cause.deadline for cause in window.causes)
        if change and (commanded or change.view.lamps or change.view.flashing):
            time = between(seen.earliest - change.latest, seen.latest - change.earliest, limit_s)
        else:
            time, change = between(seen.earliest - window.due, seen.latest - window.start, limit_s), None
        if change is None and decide(time) is Verdict.INCONCLUSIVE:
            return []
        expected = f"{self.kind.noun} to follow within {limit_s * 1000:.0f} ms of the change of state"
        events = [seen, *([change] if change else [])]
        return [window.finding(decide(time), [self.kind.deadline], expected, in_words(time), events, measurement=time)]

    def _not_run(self, cited: tuple[str, ...], reason: str) -> Finding:
        return self.window.finding(Verdict.NOT_RUN, cited, self.expected, reason)

    def _own(self, values: dict[str, str]) -> dict[str, str]:
        return {channel: values.get(channel, "off") for channel in self.channels}

    @staticmethod
    def _in_words(values: dict[str, str]) -> str:
        return ", ".join(f"{channel} = {value}" for channel, value in values.items())
