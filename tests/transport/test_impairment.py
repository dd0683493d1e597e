import asyncio
import os
import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType
from eulynx_transport import impairment
from eulynx_transport.impairment import (
    WIRED_LIMITS,
    ChannelConditions,
    Datagram,
    Impairment,
    LoseFirst,
    NetworkConditions,
    Outage,
    OutageFrom,
    draw_conditions,
)
from eulynx_transport.links import make_link
from eulynx_transport.memory import MemoryNetwork
from support.links import Pair, Recorder, memory_settings, numbered, simulate, simulated

SHARED = ChannelConditions((0.005, 0.045), loss=0.1, duplication=0.2)


def at(time_s, channel=0, direction="to-device"):
    return Datagram(time_s, channel, direction, b"")


def arrivals(fate, count=2000):
    return [[number / 1000 + delay_s for delay_s in fate(at(number / 1000))] for number in range(count)]


def test_each_channel_has_its_own_rates_and_delays():
    network = Impairment(NetworkConditions((SHARED, ChannelConditions((0.09, 0.09)))))
    fates = [network.fate(at(0)) for _ in range(10_000)]
    copies, delays_s = [len(fate) for fate in fates], [delay_s for fate in fates for delay_s in fate]
    assert (copies.count(0), copies.count(2)) == pytest.approx((1000, 1800), rel=0.1)
    assert 0.005 <= min(delays_s) < 0.006 < 0.044 < max(delays_s) <= 0.045
    assert network.fate(at(0, channel=1)) == [0.09]


@pytest.mark.parametrize("keeps_order", [False, True])
def test_jitter_reorders_unless_the_order_is_kept(keeps_order):
    fates = arrivals(Impairment(NetworkConditions((replace(SHARED, keeps_order=keeps_order),))).fate)
    times = [time for fate in fates for time in fate]
    assert (times == sorted(times)) == keeps_order
    assert all(time - number / 1000 < 0.04501 for number, fate in enumerate(fates) for time in fate)


def test_an_outage_takes_its_channels_and_directions_each_time():
    network = Impairment(NetworkConditions(outages=(Outage(2, 1, (1,), ("from-device",), every_s=10),)))
    times = (0, 1.9, 2, 2.9, 3, 12.5, 13)
    assert [time for time in times if not network.fate(at(time, 1, "from-device"))] == [2, 2.9, 12.5]
    assert network.fate(at(2.5, 0, "from-device"))
    assert network.fate(at(2.5, 1, "to-device"))


def test_a_stream_loses_duplicates_and_reorders_nothing():
    times = [time for (time,) in arrivals(Impairment(NetworkConditions((SHARED,))).fate_in_stream)]
    assert times == sorted(times)


def test_a_stream_tries_again_after_a_timeout_that_doubles_and_holds_up_what_follows():
    network = Impairment(NetworkConditions(outages=(Outage(1, 1.1),)))
    sent = (0.5, 1, 1.9, 2.2, 3)
    came = [time + network.fate_in_stream(at(time))[0] for time in sent]
    assert came == pytest.approx([0.501, 2.401, 2.401, 2.401, 3.001])


def test_a_stream_on_a_dead_channel_never_goes_on():
    network = Impairment(NetworkConditions(), lambda segment, delays_s: () if segment.data else delays_s)
    assert not network.fate_in_stream(at(0)._replace(data=b"doomed"))
    assert not network.fate_in_stream(at(1))


@pytest.mark.parametrize(
    "make",
    [
        lambda: ChannelConditions((0.05, 0.01)),
        lambda: ChannelConditions((-1, 0)),
        lambda: ChannelConditions(loss=5),
        lambda: ChannelConditions(duplication=float("nan")),
        lambda: Outage(0, 0),
        lambda: Outage(0, 2, every_s=1),
        lambda: Outage(0, 1, channels=(2,)),
        lambda: Outage(0, 1, directions=("up",)),
        lambda: NetworkConditions(()),
        lambda: draw_conditions(Random(), within_limits=True, channels=3),
    ],
)
def test_impossible_conditions_are_refused(make):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        make()


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("within_limits", [True, False])
def test_drawn_conditions_lie_on_their_side_of_the_limits_and_print_as_python(within_limits, channels):
    assert WIRED_LIMITS.within_limits
    for seed in range(500):
        drawn = draw_conditions(Random(seed), within_limits=within_limits, channels=channels)
        assert drawn.within_limits == within_limits
        assert eval(repr(drawn), vars(impairment)) == drawn
        assert any(channel.delay_s[1] <= 0.05 and channel.loss <= 0.05 for channel in drawn.channels)
        assert all(channel.delay_s[1] <= 0.09 for channel in drawn.channels)
        assert all(0.2 <= outage.length_s <= 4 and 20 <= outage.every_s <= 60 for outage in drawn.outages)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@simulated
async def test_an_outage_can_begin_with_a_telegram(transport):
    command = sci.encode(sci.CdSetLuminosity("EIL", "LS", sci.Luminosity.NIGHT))
    outage = OutageFrom(lambda datagram: datagram.message_type == 2, 0.5)
    async with Pair(memory_settings(transport=transport), MemoryNetwork(decide=outage)) as pair:
        await pair.connect()
        pair.ours.send(b"before")
        await asyncio.sleep(0.1)
        pair.ours.send(command)
        await asyncio.sleep(0.5)
        assert pair.they.received == [b"before"]
        await asyncio.sleep(2)
        assert (pair.they.received, outage.hit.direction) == ([b"before", command], "to-device")
        assert bool(pair.they.sent_frames(PduType.RETR_REQ)) == (transport == "udp")


@simulated
async def test_over_tcp_a_lost_pdu_comes_200_ms_late():
    async with Pair(memory_settings(transport="tcp"), MemoryNetwork(decide=LoseFirst(PduType.CONN_REQ))) as pair:
        await pair.connect()
        assert pair.they.ups[0].t == pytest.approx(0.203)


def test_the_seed_decides_every_frame():
    async def frames(conditions):
        async with Pair(memory_settings(), MemoryNetwork(conditions=conditions)) as pair:
            await pair.connect()
            for message in numbered(30):
                pair.ours.send(message)
            await asyncio.sleep(3)
            return pair.we.frames

    first, again, other = (simulate(frames(WIRED_LIMITS.with_seed(seed))) for seed in (1, 1, 2))
    assert first == again
    assert first[0].data != other[0].data
    assert simulate(frames(None)) == simulate(frames(None))


def test_outside_a_simulation_first_sns_come_from_the_system():
    link = make_link(memory_settings(), "interlocking", Recorder())
    with pytest.raises(NotImplementedError):
        link.safety.random.getstate()


def test_a_simulated_bench_gives_the_same_attempts_in_any_process():
    program = """
from random import Random
from eulynx_fixtures.rigs.imperfect import draw_flaws
from eulynx_runner.bench.playing import play
from eulynx_runner.features.reading import suite_scenarios
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_transport.impairment import WIRED_LIMITS

with simulated_bench("day-changeable-stepwise-dark", conditions=WIRED_LIMITS, rig_flaws=draw_flaws(Random(1))) as bench:
    for scenario in suite_scenarios():
        if scenario.id.startswith("LS SD 2.1."):
            print(play(bench, scenario).model_dump_json(exclude={"started"}))
"""
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first.count(b"\n") > 3
    assert first == second
