"""Every transport, on loopback and in real time."""

import asyncio
import socket
import sys
import time

import pytest

from eulynx_codecs.rasta import Coding, PduType, SafetyPdu
from eulynx_model.errors import BenchError
from eulynx_model.profile.rasta import TLS_PROFILES, Tls
from eulynx_model.profile.values import split_address
from eulynx_transport.certificates import make_credentials
from eulynx_transport.grpc_bridge import decode_packet, encode_packet
from eulynx_transport.link import Stamp
from eulynx_transport.links import make_link
from eulynx_transport.reassembly import Reassembler
from eulynx_transport.stamps import ClockPair, from_wall_clock
from support.links import Pair, Recorder, in_real_time, loopback_settings, numbered
from support.waiting import until

PATIENT = {"t_max_ms": 20_000}


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """The `[rasta.tls]` of the interlocking and that of the device. Each trusts the other alone."""
    folder = tmp_path_factory.mktemp("tls")
    ours, theirs = (make_credentials(folder, name) for name in ("interlocking", "device-tls"))
    return (
        Tls(certificate=ours.certificate, key=ours.key, trusted=theirs.certificate),
        Tls(certificate=theirs.certificate, key=theirs.key, trusted=ours.certificate),
    )


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    return make_credentials(tmp_path_factory.mktemp("stranger"), "stranger")


def pair_of(tls, host="127.0.0.1", **keys):
    if keys["transport"] == "grpc":
        pytest.importorskip("grpc")
    try:
        settings = loopback_settings(host, tls=tls[0], **keys)
    except OSError:
        pytest.skip(f"this machine has no {host}")
    return Pair(settings, device_settings=settings.model_copy(update={"tls": tls[1]}))


async def exchange(pair, count=50):
    pair.we.received.clear()
    pair.they.received.clear()
    for message in numbered(count):
        pair.ours.send(message)
        pair.theirs.send(message)
    await until(lambda: len(pair.we.received) == len(pair.they.received) == count)
    assert pair.we.received == pair.they.received == numbered(count)


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls", "grpc"])
@pytest.mark.parametrize(
    ("host", "client"), [("127.0.0.1", "interlocking"), ("127.0.0.1", "device"), ("::1", "device")]
)
@in_real_time
async def test_messages_pass_and_a_fresh_connection_needs_no_waiting(tls, transport, host, client):
    async with pair_of(tls, host, transport=transport, client=client, **PATIENT) as pair:
        for count in (1, 2, 3):  # waiting for Tmax would exceed the patience of `until`
            await pair.connect()
            await exchange(pair)
            (pair.ours if client == "interlocking" else pair.theirs).close()
            await until(lambda count=count: len(pair.we.downs) == len(pair.they.downs) == count)
        assert {pair.we.downs[-1][1].by, pair.they.downs[-1][1].by} == {"local", "peer"}


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
@in_real_time
async def test_a_new_link_can_take_the_addresses_of_a_stopped_one(tls, transport):
    settings = loopback_settings(transport=transport, tls=tls[0], **PATIENT)
    async with Pair(settings, device_settings=settings.model_copy(update={"tls": tls[1]})) as pair:
        for _ in range(3):
            await pair.connect()
            await exchange(pair, 2)
            await pair.ours.stop()
            await until(lambda: not pair.theirs.is_up)
            pair.ours = make_link(settings, "interlocking", pair.we)
            await pair.ours.start()


@pytest.mark.parametrize("profile", TLS_PROFILES)
@in_real_time
async def test_tls_carries_each_profile_on_both_channels(tls, profile):
    async with pair_of(tls, transport="tls", tls_profile=profile) as pair:
        await pair.connect()
        await exchange(pair, 3)
        await until(lambda: {frame.channel for frame in pair.we.frames if not frame.sent} == {0, 1})


@pytest.mark.parametrize("client", ["interlocking", "device"])
@pytest.mark.parametrize("wrong", ["trusted", "peer_name", "own"])
@in_real_time
async def test_tls_needs_trust_in_both_directions(tls, stranger, client, wrong):
    changes, expected = {
        "trusted": ({"trusted": stranger.certificate}, "we do not trust the peer's certificate"),
        "peer_name": ({"peer_name": "other.example"}, "does not bear the name other.example"),
        "own": ({"certificate": stranger.certificate, "key": stranger.key}, "may not trust our certificate"),
    }[wrong]
    async with pair_of((tls[0].model_copy(update=changes), tls[1]), transport="tls", client=client) as pair:
        pair.open()
        await until(lambda: expected in pair.ours.trouble, 5)
        assert not pair.we.ups + pair.they.ups


@pytest.mark.parametrize("key", ["certificate", "key", "trusted"])
@in_real_time
async def test_a_bad_tls_file_is_named(tls, tmp_path, key):
    (tmp_path / "junk.pem").write_text("junk")
    settings = loopback_settings(transport="tls", tls=tls[0].model_copy(update={key: tmp_path / "junk.pem"}))
    with pytest.raises(BenchError, match=r"junk\.pem"):
        await make_link(settings, "interlocking", Recorder()).start()


@pytest.mark.parametrize("transport", ["udp", "tcp", "grpc"])
@in_real_time
async def test_an_address_in_use_is_named(transport):
    if transport == "grpc":
        pytest.importorskip("grpc")
    settings = loopback_settings(transport=transport)
    async with Pair(settings):
        with pytest.raises(BenchError, match=settings.channels[0].remote):
            await make_link(settings, "device", Recorder()).start()


@pytest.mark.parametrize(("transport", "expected"), [("udp", "nothing listens on"), ("tcp", "connection refused")])
@in_real_time
async def test_a_closed_port_is_named(transport, expected):
    link = make_link(loopback_settings(transport=transport), "interlocking", Recorder())
    await link.start()
    link.open()
    await until(lambda: expected in link.trouble)
    assert "nothing was received" in link.trouble
    await link.stop()


@pytest.mark.parametrize("any_source_port", [False, True])
@in_real_time
async def test_datagrams_from_another_port_count_only_if_allowed(any_source_port):
    settings = loopback_settings(client="device", any_source_port=any_source_port)
    async with Pair(settings) as pair:
        pair.ours.open()
        with socket.socket(type=socket.SOCK_DGRAM) as other:
            other.sendto(b"x", split_address(settings.channels[0].local))
        await until(lambda: pair.we.frames or "any_source_port" in pair.ours.trouble)
        assert len(pair.we.frames) == any_source_port


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
@in_real_time
async def test_a_receive_time_holds_although_we_were_busy(tls, transport):
    async with pair_of(tls, transport=transport, **PATIENT) as pair:
        await pair.connect()
        await asyncio.sleep(0.05)
        before = time.monotonic()
        pair.theirs.send(b"x")
        after = time.monotonic()
        time.sleep(0.2)
        await until(lambda: pair.we.received)
        at = next(entry[1] for entry in pair.we.order if isinstance(entry, tuple))
        assert at.t - at.u <= after
        assert at.t + at.u >= before
        if transport == "udp" and sys.platform == "linux":
            assert at.t + at.u < after + 0.2  # the kernel's stamp, not the time of reading


@pytest.mark.parametrize("step_s", [-3600, -0.2, 0, 0.2, 3600])
@pytest.mark.parametrize("stepped_first", [True, False])
def test_a_step_of_the_wall_clock_leaves_the_true_time_within_the_stamp(step_s, stepped_first):
    def wall(t, stepped):
        return round((10_000 + t + step_s * stepped) * 1e9)

    before, after = ClockPair(wall(1, False), Stamp(1)), ClockPair(wall(2, True), Stamp(2))
    at = from_wall_clock(wall(1.5, stepped_first), before, after)
    assert abs(at.t - 1.5) <= at.u <= 0.11


@pytest.mark.parametrize("size", [1, 7, 44, 45, 1000])
def test_a_stream_is_cut_alike_however_it_arrives(size):
    frames = [Coding().encode(rsn, SafetyPdu(PduType.HB, 1, 2, 3, 4, 5, 6)) for rsn in range(5)]
    stream, reassembler = b"".join(frames), Reassembler()
    assert [frame for at in range(0, len(stream), size) for frame in reassembler.feed(stream[at : at + size])] == frames


def test_a_grpc_packet_is_protocol_buffers():
    assert encode_packet(b"abc") == b"\x0a\x03abc"
    assert decode_packet(b"\x10\x05\x0a\x03abc") == b"abc"
    with pytest.raises(ValueError, match="no SciPacket"):
        decode_packet(b"\x0a\x05abc")
