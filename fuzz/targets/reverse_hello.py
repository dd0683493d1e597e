"""OPC UA's ReverseHello: what decodes survives a round trip."""

from eulynx_transport.opcua.reverse_hello import ReverseHello, ReverseHelloError


def seeds() -> list[bytes]:
    return [ReverseHello("urn:signal", "opc.tcp://127.0.0.1:4840").encode(), ReverseHello("", "\u00e4").encode()]


def check(data: bytes) -> bool:
    try:
        hello = ReverseHello.decode(data)
    except ReverseHelloError:
        return False
    assert ReverseHello.decode(hello.encode()) == hello
    assert len(hello.encode()) == len(data)
    return True
