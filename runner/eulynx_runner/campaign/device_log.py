"""Follows the device's own logs while a lane runs.

The lines join an attempt only after it has been judged, so no verdict can rest on them. Reading is paced, since a
device that floods its log must not hold the bench up.
"""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from eulynx_fixtures.bench import Bench
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.events import Logged
from eulynx_model.profile.logs import Log
from eulynx_model.record import Attempt
from eulynx_model.text import printable
from eulynx_reports.record.folder import LOGS
from eulynx_runner.campaign.log_sources import opener

MOST_LINES = 1000
"""In one attempt. The log's file in the evidence has the others too."""
_PACE_S = 0.02
_MOST_BYTES = 2048
"""At a time, and in one line. That makes 100 kB a second, nine times what 115,200 baud carry."""
_MOST_WAITING = 200_000
_MOST_FILE_BYTES = 200 << 20
_REOPEN_S = 1.0


class _Follower:
    """Reads one log in a thread, and opens it again whenever it is lost, as it is when the device restarts."""

    def __init__(self, log: Log, clock: Callable[[], float]) -> None:
        self.name, self._clock = log.name, clock
        self.lines: deque[tuple[float, bytes]] = deque()
        self._unfinished, self._dropped, self._lost = b"", 0, False
        self._ending, self._opening = threading.Event(), threading.Lock()
        try:
            self._open = opener(log)
            self._source = self._open()
        except (OSError, UsageError) as error:
            raise BenchError(f"the log {log.name!r} cannot be opened: {error}") from None
        self._thread = threading.Thread(target=self._follow, name="log", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._ending.set()
        self._thread.join(5 * _PACE_S)  # a program's output is read until the program has ended
        with self._opening, suppress(OSError):
            self._source.close()
        self._thread.join(1)
        self._take(b"\n")

    def _follow(self) -> None:
        while not self._ending.wait(_PACE_S):
            try:
                self._take(self._source.read(_MOST_BYTES))
            except OSError as error:
                if not (self._lost or self._ending.is_set()):
                    self._take(f"\n(the bench cannot read this log, and keeps trying: {error})\n".encode())
                self._lost = True
                self._reopen()

    def _reopen(self) -> None:
        with self._opening, suppress(OSError):
            self._source.close()
            if not self._ending.wait(_REOPEN_S):
                self._source = self._open()

    def _take(self, data: bytes) -> None:
        self._lost &= not data
        *lines, self._unfinished = (self._unfinished + data).replace(b"\r", b"\n").split(b"\n")
        if len(self._unfinished) >= _MOST_BYTES:
            lines, self._unfinished = [*lines, self._unfinished], b""
        lines, t = [line for line in lines if line.strip()], self._clock()
        if len(self.lines) >= _MOST_WAITING:
            self._dropped += len(lines)
            return
        if self._dropped:
            lines, self._dropped = [f"({self._dropped} lines came too fast to be kept)".encode(), *lines], 0
        self.lines.extend((t, line) for line in lines)


class DeviceLogs:
    """The logs of one lane's device."""

    def __init__(self, bench: Bench, folder: Path, followers: list[_Follower], clock: Callable[[], float]) -> None:
        self._bench, self._folder, self._followers, self._clock = bench, folder, followers, clock

    def join(self, attempt: Attempt) -> Attempt:
        """Returns a judged attempt with the lines since the last one. Raises OSError."""
        lines = sorted(self.save(), key=lambda line: line[0])
        if len(lines) > MOST_LINES:
            t, name, _ = lines[half := MOST_LINES // 2]
            lines[half:-half] = [(t, name, f"({len(lines) - 2 * half} more lines, which {LOGS}/ holds)")]
        logged = (
            Logged(index=index, t=t, log=name, text=text)
            for index, (t, name, text) in enumerate(lines, len(attempt.events))
        )
        return attempt.model_copy(update={"events": (*attempt.events, *logged)}) if lines else attempt

    def save(self) -> list[tuple[float, str, str]]:
        """Appends the new lines to the evidence, and returns the time, log and text of each. Raises OSError."""
        saved, wall, now = [], datetime.now(UTC), self._clock()
        for follower in self._followers:
            waiting = [follower.lines.popleft() for _ in range(len(follower.lines))]
            lines = [(t, follower.name, self._text_of(line)) for t, line in waiting]
            (self._folder / LOGS).mkdir(parents=True, exist_ok=True)
            with (self._folder / LOGS / f"{self._bench.lane}-{follower.name}.log").open("ab") as file:
                for t, _, text in lines if file.tell() < _MOST_FILE_BYTES else ():
                    moment = (wall + timedelta(seconds=t - now)).isoformat(timespec="milliseconds")
                    file.write(f"{moment} {text}\n".encode())
                    if file.tell() >= _MOST_FILE_BYTES:
                        file.write(f"(cut off at {_MOST_FILE_BYTES >> 20} MiB)\n".encode())
                        break
            saved += lines
        return saved

    def _text_of(self, line: bytes) -> str:
        return printable(self._bench.secrets.withhold(line.decode(errors="backslashreplace").expandtabs().rstrip()))


@contextmanager
def device_logs(bench: Bench, folder: Path) -> Iterator[DeviceLogs]:
    """Follows the logs of the bench's profile. Raises BenchError if one cannot be opened."""

    async def clock_of_the_trace() -> Callable[[], float]:
        return asyncio.get_running_loop().time

    clock = bench.call(clock_of_the_trace())
    logs = None
    try:
        with ExitStack() as stack:
            followers = [stack.enter_context(closing(_Follower(log, clock))) for log in bench.profile.logs]
            yield (logs := DeviceLogs(bench, folder, followers, clock))
    finally:
        if logs:
            with suppress(OSError):
                logs.save()
