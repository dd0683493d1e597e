"""Serves the live page on loopback, from a process of its own that gives way to the lanes. It changes nothing."""

import json
import multiprocessing
import re
import socket
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry, Manifest
from eulynx_runner.campaign.terminal import say
from eulynx_runner.live.board import Board
from eulynx_runner.live.feed import PERIOD_S, Ended, FeedReader, append
from eulynx_transport.system import (
    START_METHOD,
    allow_rebinding,
    give_way,
    leave_the_terminal_to_the_parent,
    watch_parent,
)

_OUR_NAMES = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?", re.IGNORECASE)
"""Another name that leads here is a foreign site's, which must not read the page."""
_LAST_LOOK_S = 2.0
"""How long an open page gets to fetch the result."""


@dataclass
class LiveRun:
    feed: Path | None = None
    """The folder for the lanes' feeds."""
    result: str = "stopped"
    """What the page says in the end."""


def listen(port: int) -> socket.socket:
    """Takes the page's port; 0 is any that is free. Raises UsageError."""
    listener = socket.socket()
    try:
        allow_rebinding(listener)
        listener.bind(("127.0.0.1", port))
        listener.listen()
    except (OSError, OverflowError) as error:
        listener.close()
        raise UsageError(f"--live {port}: {getattr(error, 'strerror', error)}; choose another port, or none") from None
    return listener


@contextmanager
def live_page(
    listener: socket.socket | None, manifest: Manifest, due: Sequence[Entry], evidence: Path
) -> Iterator[LiveRun]:
    """Serves the page for as long as it is entered. Without a listener it does nothing."""
    if listener is None:
        yield LiveRun()
        return
    context: Any = multiprocessing.get_context(START_METHOD)
    with tempfile.TemporaryDirectory(prefix="eulynx-live-", ignore_cleanup_errors=True) as folder:
        run = LiveRun(feed := Path(folder))
        process = context.Process(target=_serve, args=(listener, manifest, due, evidence, feed))
        with listener:
            process.start()
            say(f"Watch it at http://127.0.0.1:{listener.getsockname()[1]}/")
        try:
            yield run
        finally:
            append(feed / "run.jsonl", [Ended(result=run.result)])
            process.join(_LAST_LOOK_S + 1)
            process.kill()
            process.join()


class _Server(ThreadingHTTPServer):
    timeout = PERIOD_S

    def __init__(self, listener: socket.socket, board: Board, reader: FeedReader) -> None:
        super().__init__(listener.getsockname(), _Handler, bind_and_activate=False)
        self.socket.close()
        self.socket, self.board, self._reader = listener, board, reader
        self.lock, self.last_asked = threading.Lock(), -_LAST_LOOK_S

    def catch_up(self) -> None:
        with self.lock, suppress(OSError):
            for lane, message in self._reader.news():
                self.board.take(lane, message)


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    timeout = 10

    def handle(self) -> None:
        with suppress(OSError):  # the browser has gone
            super().handle()

    def do_GET(self) -> None:
        board, (_, *path) = self.server.board, self.path.split("/")
        if not _OUR_NAMES.fullmatch(self.headers.get("Host", "")):
            self.send_error(HTTPStatus.FORBIDDEN)
            return
        try:
            with self.server.lock:
                match path:
                    case [""]:
                        kind, body = "text/html", board.page.frame()
                    case ["state", lane]:
                        self.server.last_asked = time.monotonic()
                        kind, body = "application/json", json.dumps(board.state(lane))
                    case ["failure", number] if re.fullmatch(r"[0-9]{1,9}", number):
                        kind, body = "application/json", json.dumps(board.failure(int(number)))
                    case _:
                        raise LookupError
        except (LookupError, OSError):
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(data := body.encode())))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *ignored: object, **others: object) -> None:
        pass


def _serve(listener: socket.socket, manifest: Manifest, due: Sequence[Entry], evidence: Path, feed: Path) -> None:
    leave_the_terminal_to_the_parent()
    give_way()
    parent_runs = watch_parent()
    server = _Server(listener, Board(manifest, due, evidence), FeedReader(feed))
    while parent_runs() and not server.board.result:
        server.handle_request()
        server.catch_up()
    is_watched = time.monotonic() - server.last_asked < _LAST_LOOK_S
    until = time.monotonic() + _LAST_LOOK_S * is_watched
    while time.monotonic() < until:
        server.handle_request()
