"""Two of our own ends, in memory and in simulated time."""

import asyncio
import itertools
import random

import pytest

from eulynx_codecs.rasta import PduType, Reason, SetUpPayload, pack_messages, peek
from eulynx_transport.memory import MemoryNetwork
from eulynx_transport.rasta.disturbance import Once, on_channel, withhold
from eulynx_transport.rasta.outbox import MAX_QUEUED_MESSAGES, SendQueueFullError
from support.links import Pair, connected, memory_settings, numbered, simulated
from support.waiting import until


def sent(recorder):
    return [peek(frame.data) for frame in recorder.frames if frame.sent and frame.channel == 0]


def send_all(link, messages):
    for message in messages:
        link.send(message)


@pytest.mark.parametrize(
    ("keys", "we_dial"), [({}, True), ({"interlocking_id": 0x62}, False), ({"client": "device"}, False)]
)
@simulated
async def test_set_up_takes_three_steps_at_once(keys, we_dial):
    async with connected(**keys) as pair:
        client, server = (pair.we, pair.they) if we_dial else (pair.they, pair.we)
        (request, third), (response,) = sent(client), sent(server)
        assert (request.type, request.rsn, request.cs, request.cts) == (PduType.CONN_REQ, 0, 0, 0)
        assert (response.type, response.rsn, response.cs) == (PduType.CONN_RESP, 0, request.sn)
        assert (third.type, third.rsn, third.sn, third.cs) == (PduType.HB, 1, request.sn + 1, response.sn)
        assert third.cts == response.ts
        assert server.ups[0].t == pytest.approx(0.003)


@pytest.mark.parametrize("safety_code", ["none", "half", "full"])
@pytest.mark.parametrize("check_code", "ABCDE")
@simulated
async def test_messages_pass_with_every_coding(safety_code, check_code):
    async with connected(safety_code=safety_code, check_code=check_code, md4_key="ab" * 16) as pair:
        pair.ours.send(b"down")
        pair.theirs.send(b"up")
        await asyncio.sleep(0.01)
        assert (pair.they.received, pair.we.received) == ([b"down"], [b"up"])


@pytest.mark.parametrize("client", ["interlocking", "device"])
@simulated
async def test_a_fresh_connection_follows_at_once(client):
    async with connected(client=client) as pair:
        dialler = pair.ours if client == "interlocking" else pair.theirs
        for message in numbered(20):
            dialler.close()
            dialler.open()
            await until(lambda: pair.ours.is_up and pair.theirs.is_up, 0.02)
            pair.ours.send(message)
            pair.theirs.send(message)
            await asyncio.sleep(0.002)
        assert pair.we.received == pair.they.received == numbered(20)


@pytest.mark.parametrize(
    ("profile", "t_h", "t_max"),
    [("backwards-compatibility", 0.3, 1.8), ("reduced-heartbeat", 0.6, 1.8), ("fast-timeout", 0.3, 1.0)],
)
@simulated
async def test_heartbeats_keep_an_idle_link_and_silence_ends_it_at_cts_plus_tmax(profile, t_h, t_max):
    async with connected(transport="tcp", tls_profile=profile) as pair:
        await asyncio.sleep(30)
        times = [frame.at.t for frame in pair.we.sent_frames(PduType.HB)]
        assert [b - a for a, b in itertools.pairwise(times)] == pytest.approx([t_h] * (len(times) - 1))
        assert not pair.we.downs
        pair.theirs.abandon()
        await until(lambda: pair.we.downs)
        at, loss = pair.we.downs[0]
        assert (loss.by, loss.reason) == ("timeout", Reason.TIMEOUT)
        assert at.t == pytest.approx(sent(pair.they)[-1].cts / 1000 + t_max, abs=0.003)


@simulated
async def test_a_client_dials_again_within_the_window_of_eu_sci_44():
    async with connected() as pair:
        pair.theirs.close()
        await asyncio.sleep(9)
        times = [pair.we.downs[0][0].t, *(frame.at.t for frame in pair.we.sent_frames(PduType.CONN_REQ)[1:])]
        assert len(times) == 5
        assert all(1.8 <= later - earlier <= 2.16 for earlier, later in itertools.pairwise(times))
        pair.theirs.open()
        await until(lambda: pair.ours.is_up, 2)


@simulated
async def test_a_restarted_client_gets_through_once_the_server_has_timed_out():
    async with connected() as pair:
        pair.ours.abandon()
        pair.ours.open()
        await until(lambda: pair.ours.is_up, 2.2)
        assert pair.they.downs[0][1].by == "timeout"


@simulated
async def test_a_frozen_cts_ends_the_link():
    async with connected() as pair:
        frozen = pair.theirs.safety.ts_r
        pair.theirs.outgoing = lambda passage: [passage.altered(cts=frozen)]
        await until(lambda: pair.we.downs, 1.9)
        assert pair.we.downs[0][1].reason == Reason.TIMEOUT


@pytest.mark.parametrize(
    ("kind", "payload", "cts_back", "reason"),
    [
        (PduType.HB, b"", 5, Reason.PROTOCOL_ORDER),
        (PduType.RETR_RESP, b"", 0, Reason.UNEXPECTED_TYPE),
        (PduType.RETR_DATA, pack_messages([b"x"]), 0, Reason.UNEXPECTED_TYPE),
        (PduType.RETR_REQ, b"", 0, Reason.RETRANSMISSION_FAILED),
    ],
)
@simulated
async def test_a_breach_of_protocol_is_answered_with_its_reason(kind, payload, cts_back, reason):
    async with connected() as pair:
        cts = (pair.theirs.safety.cts_r - cts_back) % 2**32
        pair.ours.inject_pdu(pair.ours.draft(kind, payload, cts=cts), use_sn=True)
        await asyncio.sleep(0.01)
        assert [(loss.by, loss.reason) for _, loss in pair.we.downs] == [("peer", reason)]
        assert not pair.they.received


@pytest.mark.parametrize(
    ("field", "offset"), [("sender", 1), ("receiver", 1), ("sn", 201), ("sn", -1), ("cs", 3), ("ts", 1900), ("ts", -50)]
)
@simulated
async def test_an_implausible_pdu_changes_nothing(field, offset):
    async with connected() as pair:
        right = pair.ours.draft(PduType.DATA)
        wrong = {field: (getattr(right, field) + offset) % 2**32}
        pair.ours.inject_pdu(pair.ours.draft(PduType.DATA, pack_messages([b"bad"]), **wrong))
        pair.ours.send(b"good")
        await asyncio.sleep(3)
        assert pair.they.received == [b"good"]
        assert not pair.they.downs
        assert not pair.they.sent_frames(PduType.RETR_REQ)


@pytest.mark.parametrize(("version", "accepted"), [("0301", False), ("0304", True)])
@simulated
async def test_only_a_lower_version_is_refused(version, accepted):
    async with Pair(memory_settings(), MemoryNetwork()) as pair:
        pair.ours.outgoing = Once(PduType.CONN_REQ, lambda p: [p.altered(payload=SetUpPayload(20, version).encode())])
        pair.open()
        await asyncio.sleep(0.1)
        assert pair.ours.is_up == accepted
        assert accepted or "reason 6" in pair.ours.trouble


@simulated
async def test_no_more_than_the_peers_nsendmax_is_unconfirmed():
    device = memory_settings(n_send_max=5, mwa=2)
    async with Pair(memory_settings(), MemoryNetwork(), device) as pair:
        await pair.connect()
        pair.theirs.outgoing = withhold
        send_all(pair.ours, numbered(30))
        await asyncio.sleep(1)
        assert len(sent(pair.we)) == 1 + 5  # the ConnReq is confirmed


@simulated
async def test_mwa_pdus_are_confirmed_at_once():
    async with connected() as pair:
        send_all(pair.ours, numbered(8))  # with the heartbeat of the set-up, nine
        await asyncio.sleep(0.05)
        assert not pair.they.sent_frames(PduType.HB)
        pair.ours.send(b"tenth")
        await asyncio.sleep(0.005)
        assert sent(pair.they)[-1].cs == sent(pair.we)[-1].sn


@simulated
async def test_bursts_in_both_directions_do_not_block_each_other():
    async with connected() as pair:
        send_all(pair.ours, numbered(500))
        send_all(pair.theirs, numbered(500))
        await asyncio.sleep(0.25)
        assert pair.we.received == pair.they.received == numbered(500)


@simulated
async def test_closing_delivers_what_is_queued_and_the_queue_is_bounded():
    async with connected() as pair:
        with pytest.raises(SendQueueFullError):
            send_all(pair.ours, numbered(MAX_QUEUED_MESSAGES + 30))
        pair.ours.close()
        with pytest.raises(ConnectionError):
            pair.ours.send(b"late")
        await until(lambda: pair.they.downs)
        assert pair.they.received == pair.we.sent
        assert len(pair.we.sent) > MAX_QUEUED_MESSAGES
        assert pair.they.downs[0][1].reason == Reason.USER_REQUEST


@simulated
async def test_a_retransmission_has_its_form():
    async with connected() as pair:
        pair.ours.outgoing = Once(PduType.DATA, withhold)
        send_all(pair.ours, numbered(3))
        await asyncio.sleep(0.2)
        assert [PduType(each.type).label for each in sent(pair.we)[5:]] == ["RetrResp", *["RetrData"] * 3, "HB"]
        assert pair.they.received == pair.we.sent == numbered(3)


@simulated
async def test_retransmissions_that_cross_lose_nothing():
    async with connected() as pair:
        for link in (pair.ours, pair.theirs):
            link.outgoing = Once(PduType.DATA, withhold)
            send_all(link, numbered(3))
        await asyncio.sleep(3)
        assert pair.we.received == pair.they.received == numbered(3)
        assert not pair.we.downs


@pytest.mark.parametrize(
    ("disturb", "asks"),
    [
        (on_channel(0, withhold), False),
        (on_channel(1, lambda passage: [passage.delayed(0.5)]), False),
        (lambda passage: [passage, passage], False),
        (lambda passage: [passage.delayed(0.09)], False),
        (lambda passage: [passage.delayed(0.11)], True),
        (lambda passage: [passage.corrupted()], True),
    ],
    ids=["lost on one", "late on one", "duplicated", "overtaken within Tseq", "overtaken for longer", "corrupted"],
)
@simulated
async def test_a_disturbed_message_arrives_once_and_in_order(disturb, asks):
    async with connected() as pair:
        pair.ours.outgoing = Once(PduType.DATA, disturb)
        send_all(pair.ours, numbered(5))
        await asyncio.sleep(3)
        assert pair.they.received == numbered(5)
        assert bool(pair.they.sent_frames(PduType.RETR_REQ)) == asks
        assert not pair.they.downs


@simulated
async def test_the_defer_queue_holds_ndefer_frames():
    async with connected() as pair:
        pair.ours.outgoing = Once(PduType.DATA, lambda passage: [passage.delayed(0.05)])
        send_all(pair.ours, numbered(6))
        await asyncio.sleep(0.06)
        assert pair.they.received == numbered(5)
        await asyncio.sleep(1)
        assert pair.they.received == numbered(6)


@pytest.mark.parametrize("before_wrap", range(1, 9))
@simulated
async def test_a_gap_may_lie_anywhere_about_the_wrap_of_every_counter(before_wrap):
    async with Pair(memory_settings(), MemoryNetwork()) as pair:
        for link in (pair.ours, pair.theirs):
            link.safety.first_sn, link.safety.first_ts = 2**32 - before_wrap, 2**32 - 25 * before_wrap
        await pair.connect()
        pair.ours.redundancy.rsn_t = pair.theirs.redundancy.rsn_r = 2**32 - before_wrap
        pair.ours.outgoing = Once(PduType.DATA, withhold)
        send_all(pair.ours, numbered(4))
        await asyncio.sleep(5)
        assert pair.they.received == numbered(4)
        assert not pair.we.downs
        assert max(sent(pair.we)[-1].rsn, sent(pair.we)[-1].sn, sent(pair.we)[-1].ts) < 10_000


@pytest.mark.parametrize("seed", range(12))
@simulated
async def test_a_bad_network_never_breaks_the_order(seed):
    chance = random.Random(seed)

    def disturb(passage):
        copies = chance.choices([0, 1, 2], [2, 7, 1])[0]
        return [passage.delayed(chance.random() * 0.06) for _ in range(copies)]

    async with connected() as pair:
        pair.ours.outgoing = pair.theirs.outgoing = disturb
        for message in numbered(100):
            if not (pair.ours.is_up and pair.theirs.is_up):
                break
            pair.ours.send(message)
            pair.theirs.send(message)
            await asyncio.sleep(chance.random() * 0.2)
        pair.ours.outgoing = pair.theirs.outgoing = None
        await asyncio.sleep(3)
        for received in (pair.we.received, pair.they.received):
            assert received == numbered(len(received) if pair.we.downs else 100)


@simulated
async def test_noise_neither_hinders_the_set_up_nor_reaches_the_user():
    chance = random.Random(1)
    async with Pair(memory_settings(), MemoryNetwork()) as pair:
        pair.theirs.open()
        for _ in range(2):
            for size in range(120):
                pair.ours.inject_frame(chance.randbytes(size))
            await pair.connect()
        pair.ours.send(b"real")
        await asyncio.sleep(0.01)
        assert pair.they.received == [b"real"]


@simulated
async def test_a_frame_is_announced_before_its_message():
    async with connected() as pair:
        pair.theirs.send(b"x")
        await asyncio.sleep(0.01)
        frame, (message, at, cause), _copy = pair.we.order[-3:]
        assert (message, at) == (b"x", frame.at)
        assert cause is frame


KEY = "01020304 a1b2c3d4 0badcafe 7e57ab1e"


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ({}, {"md4_key": KEY}, "the peer has another md4_key"),
        ({"md4_key": KEY}, {}, "md4_key is the default"),
        ({"md4_key": KEY.replace(" ", "")}, {"md4_key": KEY}, f'wrong key notation: .* "{KEY}"'),
        ({}, {"safety_code": "full"}, 'the peer uses "full"'),
        ({"safety_code": "none"}, {}, 'the peer uses "half"'),
        ({}, {"check_code": "C"}, "wrong check code: the peer uses option C"),
        ({"check_code": "D"}, {"check_code": "E"}, "wrong check code: the peer uses option E"),
        ({"check_code": "B"}, {}, "wrong check code: the peer uses option A"),
        ({}, {"interlocking_id": 0x61, "device_id": 0x60}, "swapped RaSTA IDs"),
        ({}, {"device_id": 7}, "wrong RaSTA IDs: from 0x7"),
        ({"client": "interlocking"}, {}, "swapped roles"),
        ({}, {"client": "interlocking"}, "nothing was received .* waiting as a server too"),
        ({"client": "interlocking"}, {"client": "interlocking", "md4_key": KEY}, "nothing was received .* md4_key"),
    ],
)
@simulated
async def test_trouble_names_the_wrong_setting_at_any_moment(ours, theirs, expected):
    settings, device = (memory_settings(**{"client": "device"} | keys) for keys in (ours, theirs))
    async with Pair(settings, MemoryNetwork(), device) as pair:
        pair.open()
        await asyncio.sleep(0.01)
        for _ in range(40):
            with pytest.raises(ConnectionError, match=expected):
                pair.ours.send(b"x")
            await asyncio.sleep(0.15)
