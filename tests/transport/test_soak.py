"""Connections that follow each other at once, between two of our own ends, over imperfect networks.

Run as a program, it prints the rates: `PYTHONPATH=tests python tests/transport/test_soak.py [CONNECTIONS]`.
"""

import asyncio
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from random import Random

import pytest

from eulynx_model.profile.rasta import Rasta
from eulynx_transport.impairment import WIRED_LIMITS, NetworkConditions, draw_conditions
from eulynx_transport.memory import MemoryNetwork
from support.links import Pair, Recorder, memory_settings, numbered, simulate

(_JITTER,) = WIRED_LIMITS.channels
_ORDERED = replace(_JITTER, keeps_order=True)
_LAGGING = (replace(_JITTER, delay_s=(0.005, 0.005)), replace(_JITTER, delay_s=(0.045, 0.045)))
TWO_CHANNELS = memory_settings()
ONE_CHANNEL = TWO_CHANNELS.model_copy(update={"channels": TWO_CHANNELS.channels[:1]})

NETWORKS = {
    "two channels, reordering": (TWO_CHANNELS, WIRED_LIMITS),
    "two channels, in order": (TWO_CHANNELS, NetworkConditions((_ORDERED,))),
    "two channels, one 40 ms behind": (TWO_CHANNELS, NetworkConditions(_LAGGING)),
    "two channels, TCP": (memory_settings(transport="tcp"), WIRED_LIMITS),
    "one channel, reordering": (ONE_CHANNEL, WIRED_LIMITS),
    "one channel, in order": (ONE_CHANNEL, NetworkConditions((_ORDERED,))),
}
TRAFFIC = {
    "none": [],
    "telegrams": [(1, 0), (0, 1), (1, 0), (0, 4), (1, 1), (0, 1)],
    "burst": [(20, 0)],
    "bursts both ways": [(20, 20)],
}
"""Rounds of one connection: how many telegrams the interlocking sends at once, and how many the device."""


class Listener(Recorder):
    """Keeps no frames, and wakes whoever waits."""

    def __init__(self, news: asyncio.Event) -> None:
        super().__init__()
        self._news = news

    def frame_passed(self, frame: object) -> None:
        self._news.set()
        self.order.clear()


async def soak(settings: Rasta, conditions: NetworkConditions, traffic: str, connections: int) -> Counter[str]:
    """Counts the set-ups that failed at their first try, and the connections that ended unasked."""
    counts: Counter[str] = Counter()
    news, random, loop = asyncio.Event(), Random(conditions.seed), asyncio.get_running_loop()

    async def wait(condition: Callable[[], object], seconds: float) -> bool:
        until = loop.time() + seconds
        while not condition() and loop.time() < until:
            news.clear()
            await news.wait()
        return bool(condition())

    async with Pair(settings, MemoryNetwork(conditions=conditions)) as pair:
        ours, theirs = pair.ours, pair.theirs
        we, they = ours._listener, theirs._listener = Listener(news), Listener(news)

        def joined() -> bool:
            return ours.is_up and theirs.is_up and theirs.safety.cs_t - ours.safety.initial_sn in range(10_000)

        async def exchange(down: int, up: int) -> bool:
            we.received.clear()
            they.received.clear()
            for link, count in ((ours, down), (theirs, up)):
                for message in numbered(count):
                    link.send(message)
            await wait(lambda: not joined() or (len(they.received), len(we.received)) == (down, up), 60)
            for received, count in ((they.received, down), (we.received, up)):
                assert received == numbered(count if joined() else len(received))
            await asyncio.sleep(random.choice((0, random.uniform(0, 0.4))))
            return joined()

        theirs.open()
        for _ in range(connections):
            ours.open()
            if not await wait(joined, 1.7):
                counts["failed set-ups"] += 1
                assert await wait(joined, 60)
            for down, up in TRAFFIC[traffic]:
                if not await exchange(down, up):
                    counts["disconnections"] += 1
                    ours.close()
                    await asyncio.sleep(2)  # or the end that has not noticed yet would fail the next set-up
                    break
            ours.close()
    return counts


@pytest.mark.parametrize("traffic", TRAFFIC)
@pytest.mark.parametrize("network", [name for name in NETWORKS if name.startswith("two")])
def test_two_channels_within_the_limits_hardly_ever_lose_a_connection(network, traffic):
    settings, conditions = NETWORKS[network]
    assert simulate(soak(settings, conditions, traffic, 60)).total() <= 1


@pytest.mark.parametrize("traffic", TRAFFIC)
@pytest.mark.parametrize("keeps_order", [False, True])
def test_one_channel_that_loses_nothing_loses_no_connection(keeps_order, traffic):
    conditions = NetworkConditions((replace(_JITTER, loss=0, keeps_order=keeps_order),))
    assert not simulate(soak(ONE_CHANNEL, conditions, traffic, 40))


def test_drawn_networks_within_the_limits_hardly_ever_lose_a_connection():
    networks = [draw_conditions(Random(seed), within_limits=True) for seed in range(40)]
    assert sum(simulate(soak(TWO_CHANNELS, network, "telegrams", 15)).total() for network in networks) <= 1


@pytest.mark.parametrize("seed", range(10))
def test_beyond_the_limits_telegrams_keep_their_order_and_a_connection_comes_again(seed):
    simulate(soak(TWO_CHANNELS, draw_conditions(Random(seed), within_limits=False), "telegrams", 40))


def main(connections: int = 2000) -> None:
    print(f"Failed set-ups / unasked disconnections, in {connections} connections")
    print(f"| Network | {' | '.join(TRAFFIC)} |")
    for name, (settings, conditions) in NETWORKS.items():
        rows = [simulate(soak(settings, conditions.with_seed(1), traffic, connections)) for traffic in TRAFFIC]
        cells = (f"{counts['failed set-ups']} / {counts['disconnections']}" for counts in rows)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
