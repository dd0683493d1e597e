"""pcap and pcapng files, read, copied and judged as by `check`: the copy holds the same packets."""

import io
import struct

import lz4.frame

from eulynx_codecs.captures import CaptureError, CaptureFile
from eulynx_codecs.pcapng import PcapngWriter
from eulynx_oracle.captures import examine
from fuzz.samples import as_file, frames


def seeds() -> list[bytes]:
    writer, sent = PcapngWriter(file := io.BytesIO()), frames()[:10]
    for frame in sent:
        writer.write(int(frame.t * 1e9), frame.source, frame.destination, frame.data, "a comment")
    udp = [each.data for each in CaptureFile(as_file("seed", file.getvalue()))]
    tcp, offsets = [], [0, 0]
    for frame in sent:
        if frame.channel == 0:
            back = frame.direction == "received"
            header = struct.pack(">HHIIBB6x", 1 + back, 2 - back, offsets[back], offsets[not back], 0x50, 0x10)
            ipv6 = struct.pack(">IHBB16s16s", 6 << 28, 20 + len(frame.data), 6, 64, bytes([back]), bytes([not back]))
            tcp.append(ipv6 + header + frame.data)
            offsets[back] += len(frame.data)
    vlan = [each[:12] + b"\x81\0\0\5" + each[12:] for each in udp]
    cooked = [bytes(2) + each for each in udp]
    ring = [each[:12] + b"\x89\x2f\0\0\0\1" + each[12:] for each in udp]
    erspan = [b"\x10\0\x88\xbe" + bytes(12) + each for each in ring]
    halves = [
        _ipv4(47, part, number, place)
        for number, each in enumerate(erspan)
        for part, place in ((each[:48], 0x2000), (each[48:], 6))
    ]
    labelled = [each[:12] + b"\x88\x47\0\1\1\x40" + bytes(4) + each for each in udp]
    plain = [_pcap(vlan, 1, ">"), _pcap(cooked, 113, "<"), _pcap(tcp, 101, "<")]
    return [file.getvalue(), *plain, _pcap(halves, 101, "<"), lz4.frame.compress(_pcap(labelled, 1, "<"))]


def _ipv4(protocol: int, payload: bytes, number: int, place: int) -> bytes:
    return struct.pack(">BxHHHxB10x", 0x45, 20 + len(payload), number, place, protocol) + payload


def check(data: bytes) -> bool:
    writer = PcapngWriter(copy := io.BytesIO())
    try:
        packets = list(CaptureFile(as_file("capture", data)))
        examination = examine(iter(packets), None, None)
    except CaptureError:
        return False
    for packet in packets:
        writer.copy(packet.time_ns, packet.link_type, packet.data, packet.comment)
    if packets:
        again = CaptureFile(as_file("copy", copy.getvalue()))
        assert [(each.time_ns, each.data) for each in again] == [(packet.time_ns, packet.data) for packet in packets]
    for attempt in examination.attempts:
        attempt.model_validate_json(attempt.model_dump_json())
    return bool(examination.connections)


def _pcap(packets: list[bytes], link_type: int, order: str) -> bytes:
    header = struct.pack(order + "IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
    return header + b"".join(
        struct.pack(order + "4I", 1, number * 100, len(data), len(data)) + data for number, data in enumerate(packets)
    )
