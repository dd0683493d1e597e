"""What the checks on the PDI connection share: one telegram or act of the bench, and what came back."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Link
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import Outcome
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.trace import Decoded
from eulynx_oracle.window import Undecided, Window

STATUS = (sci.MsgIndicatedSignalAspect, sci.MsgSetLuminosity)


def row(number: int) -> str:
    return f"Eu.Gen-SCI.{number}"


class Exchange:
    """Each method that concludes returns the check's outcome, citing `cited` beside the rows of the step."""

    def __init__(self, window: Window, expected: str, cited: Iterable[str] = (), readings: Iterable[str] = ()) -> None:
        self.window, self.limits = window, window.profile.limits
        self.expected, self.cited, self.readings = expected, tuple(cited), tuple(readings)

    @cached_property
    def question(self) -> Event:
        """The bench's last telegram or change of the link before the check, or else the anchor."""
        window = self.window
        sent = (each.event.index for each in window.trace.telegrams if each.event.direction == "sent")
        links = (link.index for link in window.all(Link) if link.up or link.by == "interlocking")
        acts = (index for index in (*sent, *links) if window.check.anchor <= index < window.check.recorded)
        return window.trace.events[max(acts, default=window.check.anchor)]

    @property
    def answer_due(self) -> float:
        return self.question.latest + self.limits.answer_s + 2 * self.limits.transport_s

    @cached_property
    def replies(self) -> list[Decoded]:
        """All but status reports, which may trail the end of a connection. The invariants judge their moment."""
        return [each for each in self.window.received if not isinstance(each.telegram, STATUS)]

    @cached_property
    def link_lost(self) -> Link | None:
        return next((link for link in self.window.all(Link) if not link.up and link.by != "interlocking"), None)

    def words(self, telegram: Decoded) -> str:
        return telegram_in_words(self.window.profile, telegram.event.data)

    def finding(self, verdict: Verdict, observed: str, *events: Event, **more: Any) -> Finding:
        evidence = [*events, self.question]
        more.setdefault("readings", self.readings)
        return self.window.finding(verdict, self.cited, self.expected, observed, evidence, **more)

    def unexpected(self, reply: Decoded) -> Outcome:
        return [self.finding(Verdict.FAIL, self.words(reply), reply.event)]

    def answered(self, reply: Decoded, **more: Any) -> Outcome:
        """The right answer has come. It must also keep to the limit that the profile declares."""
        least = reply.event.earliest - self.question.latest - 2 * self.limits.transport_s
        time = between(least, reply.event.latest - self.question.earliest, self.limits.answer_s)
        observed, readings = f"{self.words(reply)} after {in_words(time)}", (*self.readings, "declared-limits")
        return [self.finding(decide(time), observed, reply.event, until=reply.event.t, readings=readings, **more)]

    def silent_until(self, due: float) -> float | Outcome:
        """When the device proved that it had sent nothing more by `due`; or the outcome while it has not."""
        window = self.window
        if (heard := window.heard_after(due)) is not None and not (self.link_lost and self.link_lost.t <= heard):
            return heard
        if self.link_lost:
            observed = f"the safe connection was lost meanwhile ({self.link_lost.detail or self.link_lost.by})"
            return [self.finding(Verdict.INCONCLUSIVE, observed, self.link_lost)]
        until = due if window.end < due else due + window.profile.rasta.t_h_ms / 1000
        return Undecided(until, self.cited, self.expected, "the device was not heard from at the end of the watch")

    def unanswered(self, due: float) -> Outcome:
        heard = self.silent_until(due)
        if not isinstance(heard, float):
            return heard
        observed = f"none in {due - self.question.t:.2f} s, with the link alive"
        return [self.finding(Verdict.FAIL, observed, readings=(*self.readings, "declared-limits"))]
