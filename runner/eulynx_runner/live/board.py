"""The state of a run as its feed tells it, and the parts of the live page that show it."""

import time
from collections import Counter, deque
from collections.abc import Sequence
from pathlib import Path

from eulynx_model.record import Attempt, Entry, Manifest
from eulynx_model.verdicts import Verdict
from eulynx_reports.record.folder import JOURNALS
from eulynx_reports.views.html.live import LivePage, Standing
from eulynx_reports.views.html.live_bench import LiveBench
from eulynx_runner.campaign.terminal import duration
from eulynx_runner.campaign.time_left import TimeLeft
from eulynx_runner.live.feed import Began, Ended, Finished, Message, Waiting

_MOST_RECENT = 10


class Board:
    def __init__(self, manifest: Manifest, due: Sequence[Entry], evidence: Path) -> None:
        self.page = LivePage(manifest)
        self.result: str | None = None
        self._manifest, self._evidence = manifest, evidence
        self._left, self._began = TimeLeft(due, manifest.profiles), time.monotonic()
        self._benches: dict[str, LiveBench] = {}
        self._identity = f"{manifest.id} {len(manifest.resumed)}"
        self._at_work: set[str] = set()
        self._counts: Counter[Verdict] = Counter()
        self._recent: deque[tuple[Verdict, Entry]] = deque(maxlen=_MOST_RECENT)
        self._failures: list[tuple[str, Entry, Finished]] = []

    def take(self, lane: str, message: Message) -> None:
        if isinstance(message, Ended):
            self.result = message.result
            return
        bench = self._benches.setdefault(lane, LiveBench(lane))
        match message:
            case Began():
                entry = self._left.entries[message.scenario, message.configuration]
                bench.begin(entry, self._manifest.profiles[entry.configuration])
                self._at_work.add(lane)
            case Finished() if bench.entry:
                bench.state = message.verdict.value
                if message.final:
                    self._left.note(bench.entry.scenario.id, bench.entry.configuration, message.seconds)
                    self._counts[message.verdict] += 1
                    self._recent.appendleft((message.verdict, bench.entry))
                if message.failure:
                    self._failures.append((lane, bench.entry, message))
            case Waiting(type="paused"):
                bench.state = "paused"
            case Waiting():
                self._at_work.discard(lane)
            case _ if not isinstance(message, Finished):
                bench.take(message)

    def state(self, lane: str) -> dict[str, object]:
        """Returns what the page asks for. It shows that lane while it is at work, and otherwise the first that is."""
        lanes = sorted(self._at_work, key=lambda name: (len(name), name))
        shown = lane if lane in lanes else lanes[0] if lanes else lane or next(reversed(self._benches), "")
        standing = Standing(
            done=self._left.done,
            total=len(self._left.entries),
            counts=self._counts,
            elapsed=duration(time.monotonic() - self._began),
            left=duration(self._left.seconds(len(lanes))),
            result=self.result,
            lanes=lanes,
            recent=list(self._recent),
        )
        parts = self.page.parts(standing, self._benches.get(shown, LiveBench("")))
        headline = self.result.capitalize() if self.result else f"{standing.done} of {standing.total}"
        return {
            "run": self._identity,
            "headline": headline,
            "parts": parts,
            "failures": len(self._failures),
            "ended": bool(self.result),
        }

    def failure(self, number: int) -> dict[str, str]:
        """Returns a failure with its chart. Raises LookupError, or OSError if the journal cannot be read."""
        lane, entry, finished = self._failures[number]
        assert finished.failure
        with (self._evidence / JOURNALS / f"{lane}.jsonl").open("rb") as file:
            file.seek(finished.offset)
            attempt = Attempt.model_validate_json(file.readline())
        return self.page.failure(number, entry, finished.failure, attempt)
