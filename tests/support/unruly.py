"""Reference devices and rigs with no manners. As a program, `unruly.py NAME PROFILE` serves one on loopback."""

import asyncio
import sys
from pathlib import Path
from random import Random

from eulynx_codecs import sci
from eulynx_model.rig import Observation, View
from eulynx_reference import rig
from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.service import serve

CONFIGURATION = "day-changeable-stepwise-dark"
_BURST_S = 0.01


def _in_bursts(act, per_s):
    def burst():
        asyncio.get_running_loop().call_later(max(_BURST_S, 1 / per_s), burst)
        for _ in range(max(1, round(per_s * _BURST_S))):
            act()

    burst()


def _pouring(pour, per_s):
    """It behaves until its first command, so that the flood meets a check that is waiting."""

    class Pouring(SafeConnectionEnd):
        last_frame, begun = b"", False

        def frame_passed(self, frame):
            self.last_frame = frame.data if frame.sent and not frame.disturbed else self.last_frame

        def message_received(self, message, at, frame):
            super().message_received(message, at, frame)
            if not self.begun and isinstance(sci.decode(message), sci.CdIndicateSignalAspect):
                self.begun = True
                _in_bursts(lambda: pour(self), per_s)

    return Pouring


def _garbage(size):
    random = Random(size)
    return lambda connection: connection.link.inject_frame(size.to_bytes(2, "little") + random.randbytes(size - 2), 0)


def _copy(connection):
    connection.link.inject_frame(connection.last_frame, 0)


def _say(connection, telegram):
    if len(connection.link.safety.outbox.messages) < 100:
        connection.send(telegram)


def _report(connection):
    ids = connection.controller.profile.sci
    _say(connection, sci.encode(sci.MsgSetLuminosity(ids.operational_id, ids.interlocking_id, sci.Luminosity.DAY)))


class _Mute(SafeConnectionEnd):
    def send(self, message):
        pass


class _Absent(SafeConnectionEnd):
    def open(self):
        pass


DEVICES = {
    "floods-garbage": _pouring(_garbage(60), 20_000),
    "floods-huge-frames": _pouring(_garbage(65_000), 1000),
    "floods-copies": _pouring(_copy, 20_000),
    "floods-heartbeats": _pouring(lambda connection: connection.link.heartbeat(), 20_000),
    "floods-telegrams": _pouring(_report, 20_000),
    "babbles-frames": _pouring(_garbage(60), 50),
    "babbles-telegrams": _pouring(_report, 400),
    "babbles-nonsense": _pouring(lambda connection: _say(connection, b"nonsense"), 50),
    "never-answers": _Mute,
    "never-connects": _Absent,
}


def _streaming(change, per_s):
    """A rig that says more than it sees, from the moment that the signal shows proceed."""

    class Streaming(rig._Stream):
        begun = False

        def show(self, signal, view):
            super().show(signal, view)
            if not self.begun and "green" in view.lamps:
                self.begun = True
                _in_bursts(self.say_more, per_s)

        def say_more(self):
            self._time = self._loop.time()
            true = {"sequence": self._sequence, "time": self._time, "view": self._views[None]}
            self._send(Observation(**true | change(self._sequence)))

    return Streaming


_BULKY = View(outputs={"display": "x" * 60_000})
STREAMS = {
    "rig-floods": _streaming(lambda number: {}, 10_000),
    "rig-floods-huge-views": _streaming(lambda number: {"signal": "other", "view": _BULKY}, 1000),
    "rig-invents-signals": _streaming(lambda number: {"signal": f"S{number}"}, 1000),
}

if __name__ == "__main__":
    name, profile = sys.argv[1:]
    rig._Stream = STREAMS.get(name, rig._Stream)
    parts = [DEVICES[name]] if name in DEVICES else []
    serve(CONFIGURATION, Path(profile), on_ready=lambda: print("ready", flush=True), exit_with_parent=True, parts=parts)
