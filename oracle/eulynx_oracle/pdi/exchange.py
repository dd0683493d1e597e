"""What the checks on the PDI connection share: one telegram or act of the bench, and what came back."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from eulynx_model.checks import Finding
from eulynx_model.events import Event, Link
from eulynx_model.verdicts import Verdict
from eulynx_oracle.deadline import between, decide, grounds_of, in_words
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.timeline.telegrams import TracedTelegram, problem_of
from eulynx_oracle.window import Outcome, Window

ESSENTIAL_STATES = "Eu.Gen.3294"


def transition(number: int) -> str:
    """Returns the requirement ID of a transition of Eu.Doc.119."""
    return f"Eu.Gen-SCI.{number}"


class Exchange:
    """Reads a window as a question and its answers. Each method that concludes cites `cited`."""

    def __init__(self, window: Window, expected: str, cited: Iterable[str] = (), readings: Iterable[str] = ()) -> None:
        self.window, self.limits = window, window.profile.limits
        self.expected, self.cited, self.readings = expected, tuple(cited), tuple(readings)

    @cached_property
    def question(self) -> Event:
        """The bench's last telegram or change of the safe connection before the check, or else the anchor."""
        window = self.window
        sent = (traced.event.index for traced in window.timeline.telegrams if not traced.event.from_device)
        links = (link.index for link in window.all(Link) if link.up or link.by == "interlocking")
        acts = (index for index in (*sent, *links) if window.check.anchor <= index < window.check.recorded)
        return window.timeline.events[max(acts, default=window.check.anchor)]

    @cached_property
    def receipt(self) -> tuple[float, float]:
        """The earliest and the latest time at which the question reached the device."""
        question, timeline = self.question, self.window.timeline
        traced = timeline.telegram_of(question)
        return (
            (traced.earliest, traced.latest) if traced else (question.earliest, question.latest + timeline.wire.delay_s)
        )

    @property
    def answer_due(self) -> float:
        """The time by which the device must have sent its answer."""
        return self.receipt[1] + self.limits.answer_s

    @cached_property
    def replies(self) -> list[TracedTelegram]:
        """The device's telegrams without its own messages, which may trail the end of a connection."""
        return [
            traced
            for traced in self.window.from_device
            if traced.telegram is None or traced.telegram.GENERIC or traced.telegram.FROM_INTERLOCKING
        ]

    def words(self, telegram: TracedTelegram) -> str:
        return telegram_in_words(self.window.profile, telegram.event.data)

    def finding(self, verdict: Verdict, observed: str, *events: Event, **more: Any) -> Finding:
        more.setdefault("readings", self.readings)
        return self.window.finding(verdict, self.cited, self.expected, observed, [*events, self.question], **more)

    def unexpected(self, reply: TracedTelegram) -> Outcome:
        problem = problem_of(reply.event.data, self.window.profile)
        broken = [problem.requirement] if problem and problem.requirement else []
        return [self.finding(Verdict.FAIL, self.words(reply), reply.event, broken=broken)]

    def answered(self, reply: TracedTelegram, since: tuple[float, float] | None = None, **more: Any) -> list[Finding]:
        """Passes the right answer, if it kept to the limit that the profile declares."""
        earliest, latest = since or self.receipt
        time = between(reply.earliest - latest, reply.latest - earliest, self.limits.answer_s)
        verdict, observed = decide(time), f"{self.words(reply)} after {in_words(time)}"
        if verdict is Verdict.FAIL:
            more["grounds"] = grounds_of(time, earliest, reply.earliest, self.window.awaited)
        more |= {"readings": (*self.readings, "declared-limits"), "measurement": time}
        return [self.finding(verdict, observed, reply.event, until=reply.event.t, **more)]

    def silent_until(self, due: float) -> float | Outcome:
        """Returns when the device proved that it had sent nothing more by `due`; or the outcome while it has not."""
        window, ended = self.window, self.window.ended_connection
        down = ended.down if ended else None
        if (heard := window.heard_after(due)) is not None and not (down and down.t <= heard):
            return heard
        if down:
            observed = f"the safe connection ended meanwhile ({down.detail or down.by})"
            return [self.finding(Verdict.INCONCLUSIVE, observed, down)]
        return window.until_heard(due, self.cited, self.expected)

    def unanswered(self, due: float) -> Outcome:
        heard = self.silent_until(due)
        if not isinstance(heard, float):
            return heard
        observed = f"none in {due - self.question.t:.2f} s, with the safe connection alive"
        more = {"readings": (*self.readings, "declared-limits"), "grounds": self.window.silence(due)}
        return [self.finding(Verdict.FAIL, observed, **more)]
