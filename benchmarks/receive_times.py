"""The error of recorded receive times, with every core busy and a thread of our own that hogs the interpreter.

Another process sends frames on loopback, where a frame arrives during the call that sends it. That process reads the
same monotonic clock before and after each call. The error is the distance of the recorded time from that interval.
The baseline is what a plain reading of the clock on delivery would have recorded.
"""

import argparse
import asyncio
import contextlib
import multiprocessing
import os
import random
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection

from eulynx_model.profile.values import split_address
from eulynx_reference.free_ports import PortBlock
from eulynx_transport.carrier import Carrier, Route
from eulynx_transport.link import Stamp, WireFrame
from eulynx_transport.stream import StreamCarrier
from eulynx_transport.udp import UdpCarrier

TARGET_P99_S = 0.001
PROCESSES = multiprocessing.get_context("spawn")


class Collector:
    def __init__(self) -> None:
        self.arrivals: dict[int, tuple[Stamp, float]] = {}

    def frame_arrived(self, frame: WireFrame) -> None:
        self.arrivals[int.from_bytes(frame.data[2:], "little")] = (frame.at, time.monotonic())

    def channel_failed(self, channel: int, problem: str) -> None: ...

    def reachability_changed(self, reachable: bool) -> None: ...


def send(kind: socket.SocketKind, route: Route, count: int, results: Connection) -> None:
    chance, intervals = random.Random(1), []
    with socket.socket(type=kind) as sock:
        if kind == socket.SOCK_STREAM:
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        sock.bind(split_address(route.remote))
        sock.connect(split_address(route.local))
        time.sleep(0.5)
        for number in range(count):
            frame = b"\x2c\x00" + number.to_bytes(42, "little")
            before = time.monotonic()
            sock.send(frame)
            intervals.append((before, time.monotonic()))
            time.sleep(chance.uniform(0, 0.004))
    results.send(intervals)


def spin(go_on: Callable[[], bool]) -> None:
    while go_on():
        sum(range(10_000))


def spin_for_parent(parent: int) -> None:
    spin(lambda: os.getppid() == parent)


@contextlib.contextmanager
def load() -> Iterator[None]:
    done = threading.Event()
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    spinners = [PROCESSES.Process(target=spin_for_parent, args=(os.getpid(),)) for _ in range(cores)]
    threading.Thread(target=spin, args=(lambda: not done.is_set(),), daemon=True).start()
    for spinner in spinners:
        spinner.start()
    try:
        yield
    finally:
        done.set()
        for spinner in spinners:
            spinner.terminate()
            spinner.join()


async def measure(name: str, carrier: Carrier, count: int) -> bool:
    collector = Collector()
    await carrier.start(collector)
    results, theirs = PROCESSES.Pipe()
    kind = socket.SOCK_DGRAM if name == "UDP" else socket.SOCK_STREAM
    sender = PROCESSES.Process(target=send, args=(kind, carrier.routes[0], count, theirs), daemon=True)
    sender.start()
    theirs.close()
    intervals = await asyncio.to_thread(results.recv)
    await asyncio.sleep(0.5)
    await carrier.stop()
    errors, plain, uncertainties, outside = [], [], [], 0
    for number, (at, delivered) in collector.arrivals.items():
        before, after = intervals[number]
        errors.append(max(before - at.t, at.t - after, 0))
        plain.append(max(delivered - after, 0))
        uncertainties.append(at.u)
        outside += errors[-1] > at.u
    error, uncertainty, baseline = (sorted(each)[len(each) * 99 // 100] for each in (errors, uncertainties, plain))
    print(f"{name}: {len(errors)} of {count} frames received, {outside} outside their stated uncertainty (target 0)")
    print(f"  99th percentile: error {error * 1e3:.3f} ms, stated uncertainty {uncertainty * 1e3:.3f} ms")
    print(f"  plain reading: {baseline * 1e3:.3f} ms; ours is {error / baseline:.4f} times that")
    stamped = name == "UDP" and sys.platform == "linux"
    return not outside and len(errors) == count and not (stamped and max(error, uncertainty) >= TARGET_P99_S)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=2000, help="frames for each transport")
    count = parser.parse_args().count
    with PortBlock("127.0.0.1") as ports, load():
        udp, tcp = ([Route(ports.address(), ports.address())] for _ in range(2))
        carriers: dict[str, Carrier] = {"UDP": UdpCarrier(udp), "TCP": StreamCarrier(tcp, is_client=False, tls=None)}
        met = [asyncio.run(measure(name, carrier, count)) for name, carrier in carriers.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
