"""Builds capture files byte by byte, apart from the product's own writer."""

import struct

CLIENT, SERVER = bytes([10, 0, 0, 1]), bytes([10, 0, 0, 2])
ETHERNET = bytes(12) + b"\x08\x00"


def ipv4(protocol, body, *, reverse=False, fragment=0):
    addresses = SERVER + CLIENT if reverse else CLIENT + SERVER
    return struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(body), 0, fragment, 64, protocol, 0) + addresses + body


def udp(payload, ports=(1000, 2000)):
    return struct.pack(">4H", *ports, 8 + len(payload), 0) + payload


def tcp(sequence, payload=b"", *, acknowledged=0, flags=0x10, reverse=False, options=b""):
    ports = (2000, 1000) if reverse else (1000, 2000)
    header = struct.pack(">HHIIBB6x", *ports, sequence % 2**32, acknowledged % 2**32, 0x50 + 4 * len(options), flags)
    return ETHERNET + ipv4(6, header + options + payload, reverse=reverse)


def pcap(packets, link_type=1, order="<", magic=0xA1B2C3D4):
    """Packet n is at n seconds and 5 fractions."""
    header = struct.pack(order + "IHHIIII", magic, 2, 4, 0, 0, 65535, link_type)
    records = (struct.pack(order + "4I", n, 5, len(data), len(data)) + data for n, data in enumerate(packets, 1))
    return header + b"".join(records)
