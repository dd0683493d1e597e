"""An HTTP rig to start from. It needs only Python's standard library, so it runs on any small computer with relays.

    python rig_server.py [--host 127.0.0.1] [--port 8080]

Put your own relays and sensors into the class Hardware. As it stands, that has no wires: it pretends that the lamp
`red` is lit unless it is broken or the supply is off. The protocol is described in docs/rig-protocol.md.
"""

import argparse
import itertools
import json
import signal
import sys
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

LAMPS = ("red", "yellow", "green")  # as the profile names them
SAMPLE_S = 0.01
LONGEST_GAP_S = 0.1  # samples further apart than this may have missed a change
SENSOR_DELAY_S = 0.005
RELAY_S = 0.02  # with its bounce
MAX_REQUEST_BYTES = 4096

INFO = {
    "protocol": 1,
    "name": "Example rig",
    "capabilities": ["power", "lamp-fault", "see-lamps"],  # claim only what is wired
    "lamps": LAMPS,
    "settling_s": 0.05,
    "resolution_s": LONGEST_GAP_S / 2 + SENSOR_DELAY_S,
    "calibration": "Pretended lamps",
    "independent": False,  # true once the sensors see the lamps without relying on the device
}


class Hardware:
    """Replace the bodies of these methods. They are called one at a time."""

    def __init__(self) -> None:
        self._powered = True
        self._broken: set[str] = set()

    def set_supply(self, on: bool) -> None:
        self._powered = on

    def set_broken(self, lamp: str, broken: bool) -> None:
        self._broken = self._broken | {lamp} if broken else self._broken - {lamp}

    def view(self) -> dict[str, Any]:
        """What gives light now. `flashing`, `luminosity` and `outputs` may be added."""
        return {"lamps": ["red"] if self._powered and "red" not in self._broken else []}


hardware, hardware_lock = Hardware(), threading.Lock()


def act(action: object, target: object = None, neighbour: object = None) -> None:
    """Raises ValueError for what this rig does not have."""
    if neighbour is not None:
        raise ValueError(f"this rig has no neighbour {neighbour!r}")
    with hardware_lock:
        if action in ("power-on", "power-off"):
            hardware.set_supply(action == "power-on")
        elif action in ("break-lamp", "mend-lamp"):
            if target not in LAMPS:
                raise ValueError(f"there is no lamp {target!r}; the lamps are: {', '.join(LAMPS)}")
            hardware.set_broken(str(target), action == "break-lamp")
        elif action == "clear":
            for lamp in LAMPS:
                hardware.set_broken(lamp, False)
        else:
            raise ValueError(f"this rig cannot {action!r}")


def sample() -> tuple[float, dict[str, Any], float]:
    """The view, between the two times that enclose its reading."""
    with hardware_lock:
        return time.monotonic(), hardware.view(), time.monotonic()


class Handler(BaseHTTPRequestHandler):
    timeout = 10
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        if self.path == "/info":
            self.answer(200, INFO)
        elif self.path == "/time":
            self.answer(200, {"time": time.monotonic()})
        elif self.path == "/observations":
            with suppress(OSError):  # the suite has gone
                self.stream()
        else:
            self.answer(404, {"error": "there is no such path"})

    def do_POST(self) -> None:
        try:
            length = int(self.headers.get("Content-Length", 0))
            if not 0 < length <= MAX_REQUEST_BYTES:
                raise ValueError(f"send at most {MAX_REQUEST_BYTES} bytes")
            request, earliest = json.loads(self.rfile.read(length)), time.monotonic()
            # A web page can send other content types to a local port without asking.
            if (self.path, self.headers.get_content_type(), type(request)) != ("/actions", "application/json", dict):
                raise ValueError("send a JSON object to /actions")
            act(request.get("action"), request.get("target"), request.get("signal"))
        except (ValueError, RecursionError) as error:
            self.answer(400, {"error": str(error)})
            return
        time.sleep(RELAY_S)
        self.answer(200, {"earliest": earliest, "latest": time.monotonic()})

    def stream(self) -> None:
        self.send_response(200)
        self.send_header("Content-Type", "application/x-ndjson")
        self.end_headers()
        numbers = itertools.count()

        def send(kind: str, at: float, **more: object) -> None:
            self.wfile.write(json.dumps({"type": kind, "sequence": next(numbers), "time": at, **more}).encode() + b"\n")

        previous, shown, _ = sample()
        send("observation", previous, view=shown)
        while True:
            time.sleep(SAMPLE_S)
            began, view, ended = sample()
            if ended - previous > LONGEST_GAP_S:
                return  # the suite starts a new stream, and counts the gap as unobserved
            if view != shown:
                send("observation", (previous + ended) / 2, view=view)
            send("mark", began)
            previous, shown = began, view

    def answer(self, status: int, body: object) -> None:
        data = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *ignored: object) -> None:
        """A line for each request would drown all else."""


def main() -> None:
    parser = argparse.ArgumentParser(description="An HTTP rig for eulynx-conformance")
    parser.add_argument("--host", default="127.0.0.1", help="anyone who can reach it can switch the signal")
    parser.add_argument("--port", type=int, default=8080, help="0 takes a free one")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, lambda *ignored: sys.exit())
    with ThreadingHTTPServer((arguments.host, arguments.port), Handler) as server, suppress(KeyboardInterrupt):
        print(f"ready: http://{arguments.host}:{server.server_port}", flush=True)
        try:
            server.serve_forever()
        finally:
            act("clear")
            act("power-on")


if __name__ == "__main__":
    main()
