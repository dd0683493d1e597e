"""What the lanes tell the live page. Each appends to a file of its own, so none ever waits for the page."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

from eulynx_fixtures.bench import Bench
from eulynx_model.base import Record
from eulynx_model.events import Event, Link, OpcUa, Phase, Seen, Step, Switched, Telegram
from eulynx_model.verdicts import ScenarioVerdict, Verdict

PERIOD_S = 0.25
_MOST_EVENTS = 200
"""In one period. The page could not show a flood, and the bench has no time for it."""


class Began(Record):
    type: Literal["began"] = "began"
    scenario: str
    configuration: str


class Finished(Record):
    type: Literal["finished"] = "finished"
    verdict: Verdict
    seconds: float
    final: bool
    failure: ScenarioVerdict | None
    offset: int = Field(description="Where the attempt stands in the lane's journal")


class Waiting(Record):
    """The lane is paused at the console, or has ended."""

    type: Literal["paused", "left"]


class Ended(Record):
    """The campaign's last word."""

    type: Literal["ended"] = "ended"
    result: str


Message = Annotated[
    Began | Finished | Waiting | Ended | Step | Phase | Link | Telegram | Switched | Seen | OpcUa,
    Field(discriminator="type"),
]


class Feed:
    """Writes a lane's feed. On the bench's loop an event is only queued; a thread does the rest, now and then."""

    def __init__(self, folder: Path, bench: Bench) -> None:
        self._path, self._secrets = folder / f"{bench.lane}.jsonl", bench.secrets
        self._waiting: deque[Record] = deque(bench.recorder.views.values())
        self._ending = threading.Event()
        for model in (Began, Finished, Waiting):
            model.model_rebuild()  # or the first use would stall a scenario
        self._thread = threading.Thread(target=self._write_now_and_then, name="live", daemon=True)
        self._thread.start()
        bench.recorder.listeners.append(self._hear)

    def post(self, message: Record) -> None:
        self._waiting.append(message)

    def close(self) -> None:
        self.post(Waiting(type="left"))
        self._ending.set()
        self._thread.join()

    def _hear(self, event: Event) -> None:
        kind = type(event)
        is_traffic = kind is Telegram or (type(event) is OpcUa and event.operation not in ("read", "browse"))
        if kind in (Step, Phase, Link, Switched, Seen) or (is_traffic and len(self._waiting) < _MOST_EVENTS):
            self._waiting.append(event)

    def _write_now_and_then(self) -> None:
        is_last = False
        while not is_last:
            is_last = self._ending.wait(PERIOD_S)
            if messages := [self._public(self._waiting.popleft()) for _ in range(len(self._waiting))]:
                append(self._path, messages)

    def _public(self, message: Record) -> Record:
        return self._secrets.withhold_from_event(message) if isinstance(message, Link | OpcUa) else message


def append(path: Path, messages: list[Record]) -> None:
    with suppress(OSError), path.open("ab") as file:  # a full disk costs the page, and not the run
        file.write(b"".join(message.model_dump_json().encode() + b"\n" for message in messages))


class FeedReader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._offsets: dict[str, int] = {}
        self._adapter: TypeAdapter[Message] = TypeAdapter(Message)

    def news(self) -> Iterator[tuple[str, Message]]:
        """Yields each new message with the name of its lane."""
        for path in sorted(self._folder.glob("*.jsonl")):
            with path.open("rb") as file:
                file.seek(self._offsets.setdefault(path.stem, 0))
                while (line := file.readline()).endswith(b"\n"):
                    self._offsets[path.stem] += len(line)
                    try:
                        message = self._adapter.validate_json(line)
                    except ValueError:  # a full disk has cut it short
                        continue
                    yield path.stem, message
