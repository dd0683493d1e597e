"""The part of a trace that one check speaks of: from its anchor until the bench next acts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

from eulynx_codecs import sci
from eulynx_codecs.rasta import Reason
from eulynx_model.checks import Check, Finding
from eulynx_model.events import Event, Frame, Link, Phase, Seen, Step
from eulynx_model.verdicts import Verdict
from eulynx_oracle.stimuli import PATHS, Stimulus, stimuli
from eulynx_oracle.trace import Decoded, Trace

E = TypeVar("E", bound=Event)


@dataclass(frozen=True)
class Undecided:
    """The trace does not decide the check yet. If it never does, the check is inconclusive for this reason."""

    until: float
    """Ask again at this time, or as soon as anything happens."""
    requirements: tuple[str, ...]
    expected: str
    reason: str = "the observation ended before this could be decided"
    look: bool = False
    """At `until`, have the rig look at the signal."""


def _is_retry(stimulus: Stimulus) -> bool:
    """The interlocking starts again by itself when establishing takes too long (Eu.Gen-SCI.364)."""
    return isinstance(stimulus.telegram, sci.CdClosePdi) and stimulus.telegram.reason is sci.CloseReason.TIMEOUT


class Window:
    def __init__(self, trace: Trace, check: Check) -> None:
        self.trace = trace
        self.check = check
        self.profile = trace.profile
        self.arguments = cast(dict[str, Any], check.arguments)
        self.signal: str | None = self.arguments.get("signal")
        self.anchor = trace.events[check.anchor]

    @cached_property
    def stimuli(self) -> list[Stimulus]:
        return stimuli(self.trace, self.signal)

    @cached_property
    def causes(self) -> list[Stimulus]:
        """The stimuli that the check expects a reaction to. A check on a neighbour of their target has none."""
        return [each for each in self.stimuli if self.check.anchor <= each.event.index < self.check.recorded]

    @cached_property
    def path(self) -> tuple[str, ...]:
        """The machines between the causes and the lamps."""
        return tuple(dict.fromkeys(row for cause in self.causes for row in PATHS[cause.kind]))

    @property
    def start(self) -> float:
        return self.anchor.earliest

    @cached_property
    def due(self) -> float:
        """When the lamps must have reacted. The argument `within_s`, counted from the anchor, overrides it."""
        if "within_s" in self.arguments:
            return self.anchor.latest + float(self.arguments["within_s"])
        causes = self.causes or [
            each for each in stimuli(self.trace) if self.check.anchor <= each.event.index < self.check.recorded
        ]
        return max((cause.due for cause in causes), default=self.anchor.latest)

    @cached_property
    def closed_by(self) -> Event | None:
        """The bench's next move; None while the check is still being waited for."""
        acts = {stimulus.event.index for stimulus in self.stimuli if not _is_retry(stimulus)}
        for event in self.trace.events[self.check.recorded :]:
            if event.index in acts or type(event) is Phase or (type(event) is Step and event.kind != "then"):
                return event
        return None

    @property
    def end(self) -> float:
        return self.closed_by.earliest if self.closed_by else self.trace.now

    def holds(self, event: Event) -> bool:
        return event.index >= self.check.anchor and (self.closed_by is None or event.index < self.closed_by.index)

    def all(self, kind: type[E]) -> list[E]:
        return [event for event in self.trace.all(kind) if self.holds(event)]

    @cached_property
    def received(self) -> list[Decoded]:
        return [each for each in self.trace.received(self.signal) if self.holds(each.event)]

    @cached_property
    def received_before(self) -> list[Decoded]:
        return [each for each in self.trace.received(self.signal) if each.event.index < self.check.anchor]

    @cached_property
    def views(self) -> list[Seen]:
        """The view at the anchor, then its changes. Observations arrive late, so their times count as well."""
        views = self.trace.views(self.signal)
        before = [seen for seen in views if seen.index < self.check.anchor or seen.latest < self.start]
        later = views[len(before) :]
        return before[-1:] + [seen for seen in later if self.holds(seen) or seen.latest < self.end]

    @cached_property
    def watched_until(self) -> float:
        return min(self.trace.watched_until(self.anchor.t), self.end)

    @cached_property
    def link_lost(self) -> Link | None:
        """A loss of the safe connection that the bench did not bring about."""
        if any(cause.kind in ("start", "stop", "disconnection") for cause in self.causes):
            return None
        lost = (link for link in self.all(Link) if not link.up and link.by != "interlocking")
        return next((link for link in lost if not self._predates_a_restart(link)), None)

    def _predates_a_restart(self, loss: Link) -> bool:
        """A link to a device that has since been switched off or reset times out late, perhaps steps later."""
        up = max((link.index for link in self.trace.all(Link) if link.up and link.index < loss.index), default=-1)
        restarts = [each.event.index for each in self.stimuli if each.kind in ("start", "stop")]
        answered = [each.event.index for each in self.trace.received(self.signal) if each.event.index < loss.index]
        return any(max([up, *answered]) < index < loss.index for index in restarts)

    def heard_after(self, time: float) -> float | None:
        """When the device first proved, after `time`, that the link still carried all that it sent."""
        if self.profile.rasta.transport == "grpc":  # no heartbeats: an open stream is all the proof there is
            return time if self.end >= time else None
        frames = (frame for frame in self.all(Frame) if frame.direction == "received" and not frame.disturbed)
        return next((frame.t for frame in frames if frame.earliest >= time), None)

    def siblings(self, *kinds: str) -> list["Window"]:
        """The other checks of these kinds on the same stimulus and signal."""
        others = (each for each in self.trace.checks if each.anchor == self.check.anchor and each.kind in kinds)
        return [Window(self.trace, each) for each in others if each.arguments.get("signal") == self.signal]

    def finding(
        self,
        verdict: Verdict,
        requirements: Iterable[str],
        expected: str,
        observed: str,
        events: Iterable[Event] = (),
        until: float | None = None,
        **more: Any,
    ) -> Finding:
        """`until` is the end of the watching that this finding needed. In a fail, give the offending event first."""
        return Finding(
            verdict=verdict,
            requirements=tuple(dict.fromkeys(requirements)),
            expected=expected,
            observed=observed,
            events=tuple(dict.fromkeys([*(event.index for event in events), self.check.anchor])),
            waited=((self.anchor.t, until),) if until is not None and until > self.anchor.t else (),
            **more,
        )

    def unless_link_lost(self, finding: Finding) -> Finding:
        """A reaction that is missing because the link broke says nothing about the signal's logic."""
        if finding.verdict is not Verdict.FAIL:
            return finding
        refusal = next((each.telegram for each in self.received if isinstance(each.telegram, sci.MsgResetPdi)), None)
        if refusal and any(cause.kind == "aspect" for cause in self.causes) and refusal.NAME not in finding.observed:
            hint = f"it refused the command by {refusal.NAME}: check the aspect's vector in the profile"
            finding = finding.model_copy(update={"observed": f"{finding.observed}; {hint}"})
        if self.link_lost is None:
            return finding
        if (self.link_lost.by, self.link_lost.reason) == ("device", Reason.USER_REQUEST):
            observed = f"{finding.observed}, and the device ended the safe connection of its own accord"
            return finding.model_copy(update={"observed": observed})
        sent = [each for each in self.all(Frame) if each.direction == "sent" and each.index < self.link_lost.index]
        if len(sent) > 1 and all(each.disturbed == "withheld" for each in sent if each is not self.anchor):
            return finding  # our own silence broke it, and the reaction to that is what the check expects
        observed = f"{finding.observed}, but the safe connection was lost meanwhile"
        return finding.model_copy(update={"verdict": Verdict.INCONCLUSIVE, "observed": observed})
