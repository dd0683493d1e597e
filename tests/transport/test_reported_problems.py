"""Problems that users have reported of other RaSTA software. Ours must have none of them."""

import asyncio

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType, pack_messages, peek
from eulynx_transport.rasta.disturbance import Once, withhold
from support.links import Pair, connected, in_real_time, loopback_settings, numbered, simulated
from support.waiting import until


@simulated
async def test_a_lost_packet_is_asked_for_after_tseq():
    async with connected() as pair:
        pair.theirs.outgoing = Once(PduType.DATA, withhold)
        pair.theirs.send(b"lost")
        await asyncio.sleep(3)
        (request,) = pair.we.sent_frames(PduType.RETR_REQ)
        assert 0.1 < request.at.t - pair.they.sent_frames(PduType.HB)[0].at.t < 0.102
        assert (pair.we.received, pair.we.downs) == ([b"lost"], [])


@simulated
async def test_reconnecting_after_a_dropped_link_is_not_refused():
    async with connected() as pair:
        for count in (2, 3, 4):
            pair.ours.outgoing = pair.ours.incoming = withhold
            await until(lambda: not pair.ours.is_up and not pair.theirs.is_up)
            pair.ours.outgoing = pair.ours.incoming = None
            await asyncio.sleep(5)
            assert (len(pair.they.ups), pair.theirs.is_up) == (count, True)


@in_real_time
async def test_every_pdu_of_a_segment_and_every_message_of_a_pdu_is_read():
    async with Pair(loopback_settings(transport="tcp", t_max_ms=20_000, t_h_ms=5000)) as pair:
        await pair.connect()
        held = []
        pair.ours.outgoing = lambda passage: held.append(passage.altered(payload=pack_messages(numbered(3)))) or []
        pair.ours.send(b"one")
        pair.ours.send(b"two")
        pair.ours.inject_frame(b"".join(passage.data for passage in held if passage.channel == 0), 0)
        await until(lambda: len(pair.they.received) == 6)
        assert pair.they.received == numbered(3) * 2


@simulated
async def test_the_first_sn_is_drawn_anew_for_each_connection():
    async with connected() as pair:
        for _ in range(4):
            pair.ours.close()
            await pair.connect()
        firsts = pair.we.sent_frames(PduType.CONN_REQ) + pair.they.sent_frames(PduType.CONN_RESP)
        assert len({peek(frame.data).sn for frame in firsts}) == 10


@in_real_time
async def test_a_failed_tcp_channel_is_dialled_again():
    async with Pair(loopback_settings(transport="tcp", t_max_ms=20_000)) as pair:
        await pair.connect()
        pair.ours.inject_frame(bytes(2), 1)  # no frame is that short, so the peer drops this channel
        await until(lambda: pair.theirs.carrier.send(1, b"") is None)
        pair.they.frames.clear()
        await until(lambda: any(frame.channel == 1 and not frame.sent for frame in pair.they.frames))
        assert not pair.we.downs


@simulated
async def test_the_receiver_of_a_discreq_carries_on():
    async with connected() as pair:
        pair.ours.close()
        await until(lambda: pair.they.downs, 0.01)
        await pair.connect()
        pair.ours.send(b"again")
        await asyncio.sleep(0.01)
        assert pair.they.received == [b"again"]


@simulated
async def test_a_burst_larger_than_the_resend_store_is_sent_to_its_end():
    async with connected() as pair:
        for message in numbered(200):
            pair.ours.send(message)
        await asyncio.sleep(0.1)
        assert pair.they.received == numbered(200)


@simulated
async def test_what_a_heartbeat_confirms_is_never_resent():
    async with connected() as pair:
        pair.ours.send(b"confirmed")
        await asyncio.sleep(0.4)
        pair.ours.outgoing = Once(PduType.DATA, withhold)
        pair.ours.send(b"lost")
        await asyncio.sleep(1)
        assert len(pair.we.sent_frames(PduType.RETR_DATA)) == 1
        assert pair.they.received == [b"confirmed", b"lost"]


@simulated
async def test_the_sci_message_type_is_little_endian_on_the_wire():
    async with connected() as pair:
        pair.ours.send(sci.encode(sci.CdInitialisationRequest(sender="EIL", receiver="LS")))
        assert pair.we.sent_frames(PduType.DATA)[0].data[38:41].hex() == "302100"


@simulated
async def test_a_telegram_without_payload_is_delivered():
    telegram = sci.encode(sci.CdInitialisationRequest(sender="EIL", receiver="LS"))
    async with connected() as pair:
        pair.ours.send(telegram)
        await asyncio.sleep(0.01)
        assert [(len(message), message) for message in pair.they.received] == [(43, telegram)]
