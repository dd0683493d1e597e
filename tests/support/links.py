"""Two links joined to each other, and listeners that remember what they are told."""

import asyncio
import contextlib
import functools
import socket

from eulynx_codecs.rasta import peek
from eulynx_model.profile.rasta import Rasta
from eulynx_transport.clock import VirtualTimeLoop
from eulynx_transport.links import make_link
from eulynx_transport.memory import MemoryNetwork
from support.waiting import until


class Recorder:
    def __init__(self):
        self.frames, self.ups, self.downs, self.sent, self.received, self.order = [], [], [], [], [], []

    def frame_passed(self, frame):
        self.frames.append(frame)
        self.order.append(frame)

    def link_up(self, at):
        self.ups.append(at)

    def link_down(self, at, loss):
        self.downs.append((at, loss))

    def message_sent(self, message, at, frame):
        self.sent.append(message)
        self.order.append((message, at, frame))

    def message_received(self, message, at, frame):
        self.received.append(message)
        self.order.append((message, at, frame))

    def sent_frames(self, kind):
        """Those of a type on the first channel."""
        return [f for f in self.frames if f.sent and f.channel == 0 and peek(f.data).type == kind]


def loopback_settings(host="127.0.0.1", **keys):
    kind = socket.SOCK_DGRAM if keys.get("transport", "udp") == "udp" else socket.SOCK_STREAM
    with contextlib.ExitStack() as held:
        sockets = [
            held.enter_context(socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, kind))
            for _ in range(4)
        ]
        for sock in sockets:
            sock.bind((host, 0))
        a, b, c, d = (f"{f'[{host}]' if ':' in host else host}:{sock.getsockname()[1]}" for sock in sockets)
    return Rasta(channels=[{"local": a, "remote": b}, {"local": c, "remote": d}], **keys)


def memory_settings(**keys):
    return Rasta(channels=[{"local": f"10.0.0.1:{n}", "remote": f"10.0.0.2:{n}"} for n in (1, 2)], **keys)


def simulate(coroutine):
    with asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
        return runner.run(_without_lost_errors(coroutine))


class Pair:
    """`ours` is the interlocking's link, heard by `we`; `theirs` is the device's, heard by `they`."""

    def __init__(self, settings, network=None, device_settings=None, make_device=make_link):
        self.we, self.they = Recorder(), Recorder()
        self.ours = make_link(settings, "interlocking", self.we, network)
        self.theirs = make_device(device_settings or settings, "device", self.they, network)

    async def __aenter__(self):
        await self.theirs.start()
        await self.ours.start()
        return self

    async def __aexit__(self, *_):
        await self.ours.stop()
        await self.theirs.stop()

    def open(self):
        self.theirs.open()
        self.ours.open()

    async def connect(self):
        self.open()
        await until(lambda: self.ours.is_up and self.theirs.is_up)


def simulated(test):
    """Makes a test of a coroutine function, in simulated time."""

    @functools.wraps(test)
    def run(*arguments, **keywords):
        simulate(test(*arguments, **keywords))

    return run


def in_real_time(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        asyncio.run(_without_lost_errors(test(*arguments, **keywords)))

    return run


async def _without_lost_errors(coroutine):
    """The loop would only log what a callback raises."""
    errors = []
    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
    result = await coroutine
    assert not errors
    return result


@contextlib.asynccontextmanager
async def connected(**keys):
    """A pair in memory whose connection is up."""
    async with Pair(memory_settings(**keys), MemoryNetwork()) as pair:
        await pair.connect()
        yield pair


def numbered(count):
    return [b"%d" % number for number in range(count)]
