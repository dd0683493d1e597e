"""Our stack when the network takes the very PDU that was to mend a loss, or brings one of an earlier connection."""

import asyncio
from dataclasses import replace

import pytest

from eulynx_codecs.rasta import PduType, Reason, distance, peek
from eulynx_transport.impairment import WIRED_LIMITS, ChannelConditions, LoseFirst, NetworkConditions
from eulynx_transport.links import make_rasta_link
from eulynx_transport.memory import MemoryNetwork
from eulynx_transport.rasta.safety import SafetyLayer
from support.links import Pair, connected, memory_settings, numbered, simulated
from support.waiting import until

JITTER = NetworkConditions((replace(WIRED_LIMITS.channels[0], loss=0),))


def losing(*deciders, conditions=None):
    def decide(datagram, delays_s):
        for decider in deciders:
            delays_s = decider(datagram, delays_s)
        return delays_s

    return MemoryNetwork(conditions=conditions, decide=decide)


def steady(*delays_s):
    return NetworkConditions(tuple(ChannelConditions((delay_s, delay_s)) for delay_s in delays_s))


@pytest.mark.parametrize("conditions", [None, JITTER, JITTER.with_seed(1)])
@pytest.mark.parametrize("lost", [PduType.RETR_REQ, PduType.RETR_RESP, PduType.RETR_DATA])
@simulated
async def test_a_lost_part_of_a_retransmission_is_asked_for_again(lost, conditions):
    async with Pair(memory_settings(), losing(LoseFirst(PduType.DATA), LoseFirst(lost), conditions=conditions)) as pair:
        await pair.connect()
        pair.theirs.send(b"report")
        await asyncio.sleep(5)
        assert (pair.we.received, pair.we.downs) == ([b"report"], [])
        first, second = pair.we.sent_frames(PduType.RETR_REQ)
        heard = [peek(frame.data) for frame in pair.we.frames if not frame.sent and frame.at.t <= second.at.t]
        assert any(distance(headers.cs, peek(first.data).sn) < 100 for headers in heard)


@simulated
async def test_a_stack_that_may_not_ask_again_times_out():
    class AsksOnce(SafetyLayer):
        def may_ask_again(self, pdu):
            return False

    network = losing(LoseFirst(PduType.DATA), LoseFirst(PduType.RETR_REQ))
    async with Pair(
        memory_settings(), network, make_device=lambda *given: make_rasta_link(*given, safety=AsksOnce)
    ) as pair:
        await pair.connect()
        pair.ours.send(b"command")
        await until(lambda: pair.they.downs, 2)
        assert (pair.they.downs[0][1].reason, len(pair.they.sent_frames(PduType.RETR_REQ))) == (Reason.TIMEOUT, 1)


@simulated
async def test_a_retrreq_that_is_merely_slow_is_not_repeated():
    async with Pair(memory_settings(), losing(LoseFirst(PduType.DATA), conditions=steady(0.15))) as pair:
        await pair.connect()
        for message in numbered(25):
            pair.theirs.send(message)
            await asyncio.sleep(0.04)
        await asyncio.sleep(3)
        assert (pair.we.received, len(pair.we.sent_frames(PduType.RETR_REQ))) == (numbered(25), 1)


@simulated
async def test_a_retrreq_gets_out_of_a_full_window():
    async with Pair(memory_settings(), losing(LoseFirst(PduType.DATA, "from-device"), conditions=steady(0.04))) as pair:
        await pair.connect()
        pair.theirs.send(b"lost")
        for message in numbered(60):
            pair.ours.send(message)
        await asyncio.sleep(0.2)
        pair.ours.heartbeat()
        await asyncio.sleep(4)
        assert (pair.we.received, pair.they.received, pair.we.downs) == ([b"lost"], numbered(60), [])


@simulated
async def test_a_long_retransmission_goes_in_steps_that_the_defer_queue_holds():
    async with Pair(memory_settings(), losing(LoseFirst(PduType.DATA))) as pair:
        await pair.connect()
        for message in numbered(15):
            pair.ours.send(message)
        await asyncio.sleep(2)
        times = [frame.at.t for frame in pair.we.sent_frames(PduType.RETR_DATA)]
        assert max(map(times.count, times)) == 4
        assert (pair.they.received, len(times)) == (numbered(15), 15)


@pytest.mark.parametrize("lag_s", [0.04, 0.09, 0.3])
@simulated
async def test_late_frames_of_earlier_connections_do_no_harm(lag_s):
    async with Pair(memory_settings(), MemoryNetwork(conditions=steady(0.001, lag_s))) as pair:
        for message in numbered(40):
            pair.open()
            await until(lambda: pair.ours.is_up and pair.theirs.is_up, 0.2)
            pair.ours.send(message)
            pair.theirs.send(message)
            await asyncio.sleep(0.002)
            pair.ours.close()
            await asyncio.sleep(0.002)
        assert pair.we.received == pair.they.received == numbered(40)


@simulated
async def test_a_client_that_starts_alike_each_time_is_heard_when_it_dials_again():
    async with Pair(memory_settings(), MemoryNetwork()) as pair:
        for _ in range(2):
            pair.ours.safety.first_sn, pair.ours.safety.first_ts = 7, 0
            pair.open()
            await until(lambda: pair.theirs.is_up, 0.1)
            pair.ours.close()
            await asyncio.sleep(1.8)
        first, second = pair.we.sent_frames(PduType.CONN_REQ)
        assert first.data == second.data


@simulated
async def test_a_connreq_waits_until_a_deferred_discreq_has_taken_effect():
    async with Pair(memory_settings(), losing(LoseFirst(PduType.DATA), conditions=steady(0.02))) as pair:
        await pair.connect()
        pair.ours.send(b"lost")
        pair.ours.close()
        pair.ours.open()
        await until(lambda: len(pair.they.ups) == 2, 0.3)


@simulated
async def test_on_a_direct_path_a_connreq_hardly_waits():
    async with connected() as pair:
        pair.ours.close()
        await pair.connect()
        assert pair.we.sent_frames(PduType.CONN_REQ)[1].at.t - pair.we.downs[0][0].t == pytest.approx(0.01)
