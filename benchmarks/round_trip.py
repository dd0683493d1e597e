"""From an aspect command to its report: our interlocking against a peer, and that peer against itself.

The peer is a program around another RaSTA stack, on 127.0.0.1 with the parameters of Eu.Doc.92. It is called as

    PEER echo OWN_ID PEER_ID OWN_PORT OWN_PORT PEER_PORT PEER_PORT
    PEER ping OWN_ID PEER_ID OWN_PORT OWN_PORT PEER_PORT PEER_PORT COUNT

`echo` prints a line once it listens, and answers each command with its report. `ping` sends COUNT commands, 2 ms
after each report, and prints the seconds that each took. Without a peer, our own bare stack plays both parts, and the
target does not apply.
"""

import argparse
import asyncio
import contextlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_fixtures.interlocking import Interlocking
from eulynx_fixtures.recorder import Recorder
from eulynx_model.events import Telegram
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import Channel, Rasta
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.profiles import reference_profile
from eulynx_transport.link import LinkLoss, Stamp, WireFrame
from eulynx_transport.links import make_link

TARGET = 5.0
PAUSE_S = 0.002
ROUNDS = 5
"""The two sides take turns, so that a change of load meets both."""


class BareEnd:
    """Our stack with no bench on top."""

    def __init__(self, numbers: Sequence[str], on_message: Callable[[bytes], object]) -> None:
        own, peer, *ports = numbers[:6]
        channels = [Channel(local=f"127.0.0.1:{ports[n]}", remote=f"127.0.0.1:{ports[n + 2]}") for n in range(2)]
        settings = Rasta(interlocking_id=int(own), device_id=int(peer), channels=tuple(channels))
        self.link, self.up = make_link(settings, "interlocking", self), asyncio.Event()
        self._on_message = on_message

    def link_up(self, at: Stamp) -> None:
        self.up.set()

    def message_received(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None:
        self._on_message(message)

    def frame_passed(self, frame: WireFrame) -> None: ...

    def link_down(self, at: Stamp, loss: LinkLoss) -> None: ...

    def message_sent(self, message: bytes, at: Stamp, frame: WireFrame | None) -> None: ...


async def echo(numbers: Sequence[str]) -> None:
    end: BareEnd = BareEnd(numbers, lambda m: end.link.send(b"\x30\x03\x00" + m[23:43] + m[3:23] + m[43:]))
    await end.link.start()
    end.link.open()
    print("ready", flush=True)
    await asyncio.Event().wait()


async def ping(numbers: Sequence[str]) -> None:
    arrivals: asyncio.Queue[float] = asyncio.Queue()
    end = BareEnd(numbers, lambda _: arrivals.put_nowait(time.monotonic()))
    await end.link.start()
    end.link.open()
    await end.up.wait()
    for _ in range(int(numbers[6])):
        begun = time.monotonic()
        end.link.send(b"\x30\x01\x00" + bytes(58))
        print(await arrivals.get() - begun)
        await asyncio.sleep(PAUSE_S)
    await end.link.stop()


async def command(profile: Profile, count: int) -> list[tuple[float, float]]:
    """For each command: the time that the evidence gives, and the time from the step's call until it goes on."""
    recorder = Recorder()
    recorder.begin(with_views=False)
    interlocking = Interlocking(profile, recorder)
    interlocking.manual = True
    await interlocking.link.start()
    interlocking.link.open()
    if not await recorder.wait_for(lambda: interlocking.link.is_up, time.monotonic() + 10):
        raise SystemExit(f"no connection to the peer: {interlocking.link.trouble}")
    names = (profile.sci.interlocking_id, profile.sci.operational_id)
    telegram = sci.CdIndicateSignalAspect(*names, SignalVector.from_bytes(profile.signal.most_restrictive.vector))
    connection, times = interlocking.connections[None], []
    for _ in range(count):
        connection.aspect, begun = None, time.monotonic()
        sent = await interlocking.send(telegram)
        if not await recorder.wait_for(lambda: connection.aspect, begun + 2):
            raise SystemExit("the peer did not answer a command")
        ended = time.monotonic()
        report = next(event for event in reversed(recorder.events) if isinstance(event, Telegram))
        times.append((report.latest - sent.earliest, ended - begun))
        await asyncio.sleep(PAUSE_S)
    await interlocking.link.stop()
    return times


@contextlib.contextmanager
def echoing(peer: Sequence[str], *numbers: str) -> Iterator[None]:
    with subprocess.Popen([*peer, "echo", *numbers], stdout=subprocess.PIPE) as process:
        try:
            if not (process.stdout and process.stdout.readline()):
                raise SystemExit("the peer ended before it listened")
            yield
        finally:
            process.terminate()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", help="the program around another stack")
    parser.add_argument("--count", type=int, default=200, help=f"commands in each of {ROUNDS} rounds")
    arguments = parser.parse_args()
    peer = [arguments.peer] if arguments.peer else [sys.executable, __file__]
    baseline: list[float] = []
    ours: list[tuple[float, float]] = []
    with PortBlock("127.0.0.1") as block:
        channels = tuple(Channel(local=block.address(), remote=block.address()) for _ in range(2))
        near, far = ([getattr(channel, end).rpartition(":")[2] for channel in channels] for end in ("local", "remote"))
        profile = reference_profile(DEFAULT_CONFIGURATION).model_copy(update={"rasta": Rasta(channels=channels)})
        with echoing(peer, "97", "96", *far, *near):
            for _ in range(ROUNDS):
                call = [*peer, "ping", "96", "97", *near, *far, str(arguments.count)]
                baseline += map(float, subprocess.check_output(call, timeout=30 + arguments.count / 50).split())
                time.sleep(0.05)  # for the peer to listen again
                ours += asyncio.run(command(profile, arguments.count))
                time.sleep(0.05)
    base = statistics.median(baseline)
    recorded, whole = (statistics.median(column) for column in zip(*ours, strict=True))
    print(f"Command to report, medians of {len(ours)}, against {'the peer' if arguments.peer else 'our own stack'}")
    print(f"  the peer against itself        {base * 1e6:6.0f} us")
    print(f"  ours, as the evidence gives it {recorded * 1e6:6.0f} us  {recorded / base:.1f} times")
    print(f"  ours, from call to return      {whole * 1e6:6.0f} us  {whole / base:.1f} times (target {TARGET:.0f})")
    return int(bool(arguments.peer) and whole / base > TARGET)


if __name__ == "__main__":
    if role := {"echo": echo, "ping": ping}.get("".join(sys.argv[1:2])):
        asyncio.run(role(sys.argv[2:]))
    else:
        sys.exit(main())
