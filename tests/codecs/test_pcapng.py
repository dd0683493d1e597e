import shutil
import subprocess

import pytest

from eulynx_codecs.captures import CaptureFile
from eulynx_codecs.captures.network import unwrap
from eulynx_codecs.pcapng import MAX_PAYLOAD, PcapngWriter

PACKETS = [
    (1_700_000_000_123_456_789, "127.0.0.1:9998", "127.0.0.2:8888", b"odd", "Süd: first"),
    (1_700_000_001_000_000_001, "[::1]:9998", "[fe80::2]:8888", b"even", None),
    (1_700_000_002_000_000_000, "bench:1111", "[::1]:2222", b"\xff" * 1113, "a name, and two families"),
]


@pytest.fixture
def written(tmp_path):
    with (tmp_path / "traffic.pcapng").open("wb") as file:
        writer = PcapngWriter(file)
        assert [writer.write(*packet) for packet in PACKETS] == [1, 2, 3]
    return tmp_path / "traffic.pcapng"


def test_the_reader_gives_back_what_was_written(written):
    found = []
    for packet in CaptureFile(written):
        segment = unwrap(packet.link_type, packet.data)
        found.append((packet.time_ns, segment.flow.source, segment.flow.destination, segment.payload, packet.comment))
    assert found[:2] == PACKETS[:2]
    assert found[2][2:] == PACKETS[2][2:]


@pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")
def test_tshark_reads_times_comments_and_good_checksums(written):
    names = ("frame.time_epoch", "frame.comment", "ip.checksum.status", "udp.checksum.status", "udp.dstport")
    command = [
        "tshark",
        "-n",
        "-r",
        written,
        "-o",
        "ip.check_checksum:TRUE",
        "-o",
        "udp.check_checksum:TRUE",
        "-Tfields",
    ]
    output = subprocess.run(
        command + [f"-e{name}" for name in names], capture_output=True, check=True, encoding="utf-8"
    )
    assert [line.split("\t") for line in output.stdout.splitlines()] == [
        ["1700000000.123456789", "Süd: first", "1", "1", "8888"],
        ["1700000001.000000001", "", "", "1", "8888"],
        ["1700000002.000000000", "a name, and two families", "", "1", "2222"],
    ]


def test_an_oversized_payload_is_cut_and_says_so(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        PcapngWriter(file).write(0, "10.0.0.1:1", "10.0.0.2:2", bytes(70_000), "ü" * 40_000)
    [packet] = CaptureFile(tmp_path / "big")
    assert len(unwrap(packet.link_type, packet.data).payload) == MAX_PAYLOAD
    assert packet.comment.startswith("Only the first 65507 of 70000 bytes")
