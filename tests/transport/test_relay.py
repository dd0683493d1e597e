"""The relay on loopback. The timers are long, so that no result depends on how busy the machine is."""

import asyncio
import os
import signal
import time

import pytest

from eulynx_codecs.rasta import PduType
from eulynx_model.errors import BenchError, UsageError
from eulynx_model.profile.rasta import Rasta
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import real_bench
from eulynx_selftest.relayed import relayed_device
from eulynx_transport.impairment import ChannelConditions, LoseFirst, NetworkConditions, Outage
from eulynx_transport.relay import Relay
from support.links import Pair, loopback_settings, numbered
from support.playing import DEFAULT, named
from support.waiting import until

SKEWED = NetworkConditions((ChannelConditions((0.01, 0.01)), ChannelConditions((0.03, 0.03), duplication=1)))


def patient(**keys):
    return loopback_settings(t_max_ms=30_000, **keys)


async def exchange(bench, device, meanwhile=lambda pair: asyncio.sleep(0)):
    async with Pair(bench, device_settings=device) as pair:
        await pair.connect()
        await meanwhile(pair)
        for message in numbered(3):
            pair.ours.send(message)
            pair.theirs.send(message)
        await until(lambda: pair.we.received == pair.they.received == numbered(3))
        return pair


@pytest.mark.parametrize("client", ["interlocking", "device"])
def test_both_ends_talk_through_it_and_no_datagram_is_early(client):
    device = patient(client=client)
    relay = Relay(device, SKEWED, method="spawn")
    with relay as bench:
        pair = asyncio.run(exchange(bench, device))
    sent = {frame.data: frame.at for frame in reversed(pair.we.frames) if frame.sent}
    for frame in (frame for frame in pair.they.frames if not frame.sent):
        assert frame.at.t + frame.at.u - (sent[frame.data].t - sent[frame.data].u) > (0.009, 0.029)[frame.channel]
    report = relay.report()
    assert report.lost == 0 < report.forwarded
    assert report.greatest_delay_s >= 0.029


def test_it_loses_what_the_conditions_and_the_decider_say():
    device = patient()
    conditions = NetworkConditions(outages=(Outage(0, 3600, channels=(1,), directions=("from-device",)),))
    relay = Relay(device, conditions, LoseFirst(PduType.DATA, "to-device"), method="spawn")
    with relay as bench:
        pair = asyncio.run(exchange(bench, device))
    assert pair.they.sent_frames(PduType.RETR_REQ)
    assert {frame.channel for frame in pair.we.frames if not frame.sent} == {0}
    assert relay.report().lost > 2


def test_it_tells_when_it_was_held_up():
    device = patient()
    relay = Relay(device, SKEWED, method="spawn")
    times = []

    async def hold_up(pair):
        os.kill(relay._process.pid, signal.SIGSTOP)
        os.waitpid(relay._process.pid, os.WUNTRACED)
        pair.ours.heartbeat()
        await asyncio.sleep(0.3)
        times.append(time.monotonic())
        os.kill(relay._process.pid, signal.SIGCONT)

    with relay as bench:
        asyncio.run(exchange(bench, device, hold_up))
        report = relay.report()
    assert report.greatest_delay_s > report.greatest_excess_s > 0.25
    assert report.was_held_up(times[0], times[0])
    assert not report.was_held_up(0, report.started_at - 1)


def test_it_takes_only_udp_on_loopback():
    with pytest.raises(UsageError, match="carries UDP"):
        Relay(patient(transport="tcp"), SKEWED)
    with pytest.raises(UsageError, match="loopback alone"):
        Relay(Rasta(channels=[{"local": "0.0.0.0:0", "remote": "127.0.0.1:0"}]), SKEWED)


def test_a_port_in_use_is_named():
    device = patient()
    with (
        Relay(device, SKEWED, method="spawn"),
        pytest.raises(BenchError, match=f"relay failed: .*{device.channels[0].local}"),
        Relay(device, SKEWED, method="spawn"),
    ):
        pass


def test_a_decider_that_raises_is_reported():
    async def dial(bench):
        async with Pair(bench, device_settings=device) as pair:
            pair.open()
            await until(lambda: not relay._process.is_alive())

    device = patient()
    relay = Relay(device, SKEWED, divmod, method="spawn")
    with pytest.raises(BenchError, match="relay failed: TypeError"), relay as bench:
        asyncio.run(dial(bench))


def test_a_bench_reaches_the_reference_device_behind_it():
    with relayed_device(DEFAULT, conditions=SKEWED, method="spawn") as (profile, relay), real_bench(profile) as bench:
        attempt = play(bench, named("LS SD 2.1.4"))
    assert any(event.type == "telegram" and event.direction == "received" for event in attempt.events)
    assert relay.report().forwarded > 10
