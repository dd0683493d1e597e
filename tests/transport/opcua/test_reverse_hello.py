import asyncio
import socket

import pytest

from eulynx_transport.opcua.reverse_hello import ReverseHello, ReverseHelloError, read_reverse_hello

HELLO = ReverseHello("urn:a", "opc.tcp://b:1")
WIRE = b"RHEF\x22\0\0\0" + b"\x05\0\0\0urn:a" + b"\x0d\0\0\0opc.tcp://b:1"


def test_it_has_the_bytes_of_the_standard():
    assert HELLO.encode() == WIRE and ReverseHello.decode(WIRE) == HELLO


def test_a_null_string_is_empty():
    assert ReverseHello.decode(b"RHEF\x10\0\0\0" + b"\xff" * 8) == ReverseHello("", "")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (WIRE[:5], "header of 8 bytes, not 5"),
        (b"HELF" + WIRE[4:], "starts with"),
        (b"RHEF\xff\xff\xff\xff", "not 4294967295"),
        (WIRE[:-1], "announces 34 bytes but has 33"),
        (b"RHEF\x23\0\0\0" + WIRE[8:] + b"x", "1 bytes after"),
        (b"RHEF\x11\0\0\0" + WIRE[8:17], "ends before its EndpointUrl"),
        (WIRE.replace(b"\x05", b"\x55"), "ServerUri announces 85 bytes"),
        (WIRE.replace(b"urn", b"\xffrn"), "ServerUri is not UTF-8"),
    ],
)
def test_a_bad_message_names_its_cause(data, cause):
    with pytest.raises(ReverseHelloError, match=cause):
        ReverseHello.decode(data)


def test_too_long_a_text_is_not_sent():
    with pytest.raises(ReverseHelloError, match="EndpointUrl has 4096 bytes"):
        ReverseHello("", "x" * 4096).encode()


def test_reading_takes_no_byte_too_many_and_notices_the_end():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.setblocking(False)
        theirs.sendall(WIRE + WIRE[:20])
        theirs.shutdown(socket.SHUT_WR)
        assert asyncio.run(read_reverse_hello(ours)) == HELLO
        with pytest.raises(ReverseHelloError, match="ended before"):
            asyncio.run(read_reverse_hello(ours))
