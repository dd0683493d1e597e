import gzip
import itertools
import struct
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eulynx_codecs.captures import CapturedPacket, CaptureError, CaptureFile, FrameReader, files
from support.captures import ETHERNET, ipv4, pcap, tcp, udp
from support.telegrams import seeded


def heartbeat(number):
    return struct.pack("<HHIHH", 44, 0, number, 36, 6220) + bytes(32)


HEARTBEAT = heartbeat(0)
DATAGRAM = ipv4(17, udp(HEARTBEAT))
STREAM = b"".join(map(heartbeat, range(5)))


@pytest.fixture
def capture(tmp_path):
    def save(content):
        (tmp_path / "capture").write_bytes(content)
        return CaptureFile(tmp_path / "capture")

    return save


def reader(packets, link_type=1):
    return FrameReader(CapturedPacket(n, n, link_type, data) for n, data in enumerate(packets, 1))


def frames(packets):
    return [frame.data for frame in reader(packets)]


def block(kind, body, order="<"):
    length = struct.pack(order + "I", len(body) + 12)
    return struct.pack(order + "I", kind) + length + body + length


def section(order, options=b""):
    return (
        block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order)
        + block(1, struct.pack(order + "HHI", 101, 0, 0) + options, order)
        + block(0xBAD, bytes(8), order)
        + block(6, struct.pack(order + "5I", 0, 0, 2048, len(DATAGRAM), len(DATAGRAM)) + DATAGRAM, order)
    )


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("magic", "time_ns"), [(0xA1B2C3D4, 1_000_005_000), (0xA1B23C4D, 1_000_000_005)])
@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_every_kind_of_pcap_is_read(capture, order, magic, time_ns, compress):
    assert list(capture(compress(pcap([DATAGRAM], 101, order, magic)))) == [(1, time_ns, 101, DATAGRAM, None)]


def test_each_pcapng_section_has_its_own_byte_order_and_clock(capture):
    binary_ticks_and_offset = struct.pack(">HHB3xHHq", 9, 1, 0x8A, 14, 8, 100)
    packets = list(capture(section("<") + section(">", binary_ticks_and_offset)))
    assert packets == [(1, 2_048_000, 101, DATAGRAM, None), (2, 102 * 10**9, 101, DATAGRAM, None)]


@pytest.mark.parametrize("content", [pcap([DATAGRAM] * 2), section("<") * 2], ids=["pcap", "pcapng"])
def test_a_cut_off_end_keeps_the_whole_packets(capture, content):
    for missing in range(1, 85):
        file = capture(content[:-missing])
        assert (len(list(file)), file.cut_off) == (1, True)
    file = capture(content)
    assert (len(list(file)), file.cut_off) == (2, False)


def test_a_cut_off_gzip_keeps_what_can_be_unpacked(capture):
    file = capture(gzip.compress(pcap([ipv4(17, udp(heartbeat(n))) for n in range(500)]))[:-40])
    assert 400 < len(list(file)) < 500
    assert file.cut_off


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"hello, world", "not a pcap"),
        (b"\x1f\x8b" + bytes(30), "gzip"),
        (pcap([]) + struct.pack("<4I", 0, 0, 2**31, 0), "the limit is"),
        (section("<")[:-1] + b"\x01", "lengths differ"),
        (section("<") + block(6, struct.pack("<5I", 3, 0, 0, 0, 0)), "unknown interface"),
        (section("<") + block(6, b""), "too short"),
        (section("<") + block(3, bytes(4)), "no times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(capture, content, cause):
    with pytest.raises(CaptureError, match=cause):
        list(capture(content))


def test_the_size_limit_counts_unpacked_bytes(capture, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(CaptureError, match="larger than"):
        list(capture(gzip.compress(pcap([bytes(1000)] * 20))))


@pytest.mark.parametrize(
    ("link_type", "header"),
    [
        (1, ETHERNET),
        (1, bytes(12) + b"\x81\x00\x00\x05\x08\x00"),
        (1, bytes(12) + b"\x88\xa8\x00\x01\x81\x00\x00\x05\x08\x00"),
        (113, bytes(14) + b"\x08\x00"),
        (276, b"\x08\x00" + bytes(18)),
        (0, b"\x02\0\0\0"),
        (101, b""),
    ],
)
def test_every_link_layer_is_taken_off_with_its_trailer(link_type, header):
    [frame] = reader([header + DATAGRAM + b"FCS!"], link_type)
    assert (frame.flow, frame.data) == (("udp", "10.0.0.1:1000", "10.0.0.2:2000"), HEARTBEAT)


def test_ipv6_extension_headers_are_skipped():
    body = b"\x11\x00" + bytes(6) + udp(HEARTBEAT)
    [frame] = reader([struct.pack(">IHBB", 6 << 28, len(body), 0, 64) + (1).to_bytes(16) * 2 + body], 101)
    assert (frame.flow.source, frame.data) == ("[::1]:1000", HEARTBEAT)


def test_other_traffic_is_counted_and_a_rasta_flow_keeps_its_malformed_frames():
    packets = [
        bytes(12) + b"\x08\x06" + bytes(28),
        ETHERNET + ipv4(17, udp(bytes(60), (53, 53))),
        ETHERNET + ipv4(17, udp(HEARTBEAT), fragment=0x2000),
        (ETHERNET + DATAGRAM)[:60],
        tcp(1, b"\x17\x03\x03" + bytes(50)),
        ETHERNET + DATAGRAM,
        ETHERNET + ipv4(17, udp(b"babble")),
    ]
    found = reader(packets)
    assert [(frame.packet.number, frame.data) for frame in found] == [(6, HEARTBEAT), (7, b"babble")]
    assert found.skipped == {"other": 2, "fragment": 1, "truncated": 1, "tls": 1}


@seeded
@given(st.data(), st.sampled_from([0, 2**32 - 100]))
def test_tcp_is_reassembled_however_it_is_cut_repeated_and_reordered(data, first):
    cuts = sorted(data.draw(st.sets(st.integers(0, len(STREAM)), max_size=12)) | {0, len(STREAM)})
    pieces = list(itertools.pairwise(cuts))
    again = data.draw(st.lists(st.tuples(st.sampled_from(cuts), st.sampled_from(cuts)), max_size=4))
    order = data.draw(st.permutations(pieces + again))
    packets = [tcp(first, flags=0x02)] + [tcp(first + 1 + start, STREAM[start:end]) for start, end in order]
    assert frames(packets) == [heartbeat(n) for n in range(5)]


def test_a_tcp_stream_is_picked_up_in_the_middle_of_a_pdu():
    assert frames([tcp(7, STREAM[20:50]), tcp(37, STREAM[50:])]) == [heartbeat(n) for n in range(1, 5)]


def test_a_segment_that_the_capture_lost_costs_only_its_own_pdus():
    answer = tcp(0, heartbeat(9), acknowledged=len(STREAM), reverse=True)
    found = frames([tcp(0, STREAM[:60]), tcp(100, STREAM[100:]), answer])
    assert found == [heartbeat(n) for n in (0, 3, 4, 9)]


def test_a_new_tcp_connection_on_the_same_ports_starts_afresh():
    packets = [tcp(5000, flags=0x02), tcp(5001, STREAM[:50]), tcp(10, flags=0x02), tcp(11, heartbeat(7))]
    assert frames(packets) == [heartbeat(0), heartbeat(7)]


def test_memory_does_not_grow_behind_a_hole():
    tracemalloc.start()
    count = sum(1 for _ in reader(tcp(n * 1100, STREAM * 5) for n in range(1000) if n != 1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 999 * 25
    assert peak < 400_000


@seeded
@given(
    st.sampled_from([pcap([ETHERNET + DATAGRAM, tcp(0, STREAM)]), section("<") + section(">")]),
    st.dictionaries(st.integers(0, 330), st.integers(0, 255), max_size=6),
)
def test_damage_gives_frames_of_the_file_or_a_capture_error(tmp_path_factory, content, damage):
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(content := bytes(damage.get(place, byte) for place, byte in enumerate(content)))
    try:
        assert all(frame.data in content for frame in FrameReader(CaptureFile(path)))
    except CaptureError as error:
        assert error.byte is not None
