"""The OPC UA server against a plain asyncua client, with the troubles that users report of other servers in mind."""

import asyncio
import socket
from types import SimpleNamespace

import pytest
from asyncua import ua

from eulynx_model.errors import UsageError
from eulynx_model.profile.smi import Security
from eulynx_transport.certificates import make_credentials
from eulynx_transport.opcua import certificates
from eulynx_transport.opcua.server import ServerEndpoint
from eulynx_transport.opcua.server_nodes import OBJECTS, Nodes, RefusedError, Type
from eulynx_transport.opcua.server_security import ServerSecurity
from eulynx_transport.opcua.server_sessions import MAX_BYTE_STRING
from support.bare_mdm import Notifications, await_call, child, eventually, make_client
from support.waiting import until

STATES = ("Idle", "Busy", "Done")


def refuse():
    raise RefusedError("BadInvalidState")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    own, mdm = (make_credentials(folder, name) for name in ("device", "mdm"))
    it = SimpleNamespace(own=own, written=[], closed=[])
    it.security = Security(certificate=mdm.certificate, key=mdm.key, device_certificate=own.certificate)

    async def start():
        security = ServerSecurity("Basic256Sha256", "SignAndEncrypt", own, (mdm.certificate,))
        it.endpoint = await ServerEndpoint.create("127.0.0.1", 0, "test", security)
        it.endpoint.on_closed.append(it.closed.append)
        nodes = Nodes(it.endpoint.server, await it.endpoint.server.register_namespace("urn:test"))
        thing = nodes.add_object(OBJECTS, "Thing")
        it.state = nodes.add_variable(thing, "State", nodes.add_enumeration("State", STATES), "Idle")
        nodes.add_variable(thing, "Name", Type.String, "", on_write=it.written.append)
        nodes.add_method(thing, "Measure", len, {"Data": Type.ByteString}, ("Length", Type.UInt32))
        nodes.add_method(thing, "Refuse", refuse)
        it.endpoint.available = True
        await asyncio.sleep(0.01)

    with asyncio.Runner() as runner:
        runner.run(start())
        it.run = runner.run
        yield it
        runner.run(it.endpoint.close())


@pytest.fixture
def session(served):
    """Runs a test with a client and the node `Thing`."""

    async def run(test):
        async with await make_client(served.endpoint.url, served.security) as client:
            await test(client, await child(client.nodes.objects, "Thing"))

    return lambda test: served.run(run(test))


async def call(thing, name, *arguments):
    return await thing.call_method((await child(thing, name)).nodeid, *arguments)


def test_a_write_may_come_with_or_without_a_time(served, session):
    async def test(client, thing):
        name = await child(thing, "Name")
        await name.write_value("stamped")
        await name.write_attribute(ua.AttributeIds.Value, ua.DataValue(ua.Variant("bare")))
        with pytest.raises(ua.uaerrors.BadTypeMismatch):
            await name.write_value(7)
        with pytest.raises(ua.uaerrors.BadUserAccessDenied):
            await (await child(thing, "State")).write_value(ua.Variant(1, Type.Int32))

    session(test)
    assert served.written == ["stamped", "bare"]


def test_a_method_declares_its_arguments_and_takes_no_others(session):
    async def test(client, thing):
        (declared,) = await (await child(thing, "Measure/InputArguments")).read_value()
        assert await call(thing, "Measure", ua.Variant(b"abc", Type(declared.DataType.Identifier))) == 3
        for arguments, error in (
            ([], "BadArgumentsMissing"),
            (["abc"], "BadInvalidArgument"),
            ([b"a", b"b"], "BadTooManyArguments"),
        ):
            with pytest.raises(getattr(ua.uaerrors, error)):
                await call(thing, "Measure", *arguments)
        with pytest.raises(ua.uaerrors.BadInvalidState):
            await call(thing, "Refuse")

    session(test)


def test_it_takes_as_long_a_byte_string_as_it_says(session):
    async def test(client, thing):
        limit = await client.get_node(ua.ObjectIds.Server_ServerCapabilities_MaxByteStringLength).read_value()
        assert await call(thing, "Measure", bytes(limit)) == MAX_BYTE_STRING

    session(test)


def test_a_subscriber_gets_every_value_in_order_and_ends_with_what_a_read_gives(served, session):
    async def test(client, thing):
        seen, node = Notifications(), await child(thing, "State")
        await (await client.create_subscription(10, seen)).subscribe_data_change(node, queuesize=100)
        numbers = [1, 2, 0] * 20 + [2]
        for number in numbers:
            served.state.set(STATES[number])
        assert await node.read_value() == 2
        await until(lambda: len(seen) > len(numbers))
        assert seen == [0, *numbers]

    session(test)


def test_an_enumeration_can_be_read_without_loading_type_definitions(session):
    async def test(client, thing):
        kind = client.get_node(await (await child(thing, "State")).read_data_type())
        assert tuple(each.Text for each in await (await child(kind, "EnumStrings")).read_value()) == STATES

    session(test)


def test_it_offers_one_endpoint_which_is_encrypted(served):
    async def test():
        return await (await make_client(served.endpoint.url)).connect_and_get_server_endpoints()

    (endpoint,) = served.run(test())
    assert endpoint.SecurityMode == ua.MessageSecurityMode.SignAndEncrypt
    assert endpoint.SecurityPolicyUri.endswith("#Basic256Sha256")
    assert endpoint.ServerCertificate == certificates.der(certificates.load_certificate(served.own.certificate))


def test_it_refuses_a_certificate_that_is_unknown_or_out_of_date(served, tmp_path, monkeypatch):
    async def connect(security):
        await (await make_client(served.endpoint.url, security)).connect()

    stranger = make_credentials(tmp_path, "mdm")
    with pytest.raises(ua.uaerrors.BadCertificateUntrusted):
        served.run(connect(served.security.model_copy(update=vars(stranger))))
    monkeypatch.setattr(certificates, "is_in_date", lambda certificate: False)
    with pytest.raises(ua.uaerrors.BadCertificateTimeInvalid):
        served.run(connect(served.security))


def test_it_calls_until_a_client_listens_and_again_when_that_has_left(served):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    async def test():
        dialling = asyncio.create_task(served.endpoint.dial("127.0.0.1", port))
        await asyncio.sleep(0.15)
        for _ in range(2):
            accepted, hello = await await_call(f"127.0.0.1:{port}")
            assert (hello.server_uri, hello.endpoint_url) == ("urn:eulynx-conformance:device", served.endpoint.url)
            async with await make_client(hello.endpoint_url, served.security, accepted) as client:
                assert await call(await child(client.nodes.objects, "Thing"), "Measure", b"ab") == 2
        dialling.cancel()

    served.run(test())


def test_it_goes_away_and_comes_back_on_the_same_port(served, session):
    async def test():
        client = await make_client(served.endpoint.url, served.security)
        await client.connect()
        served.closed.clear()
        served.endpoint.available = False
        await until(lambda: served.closed)
        with pytest.raises(ConnectionRefusedError):
            await (await make_client(served.endpoint.url)).connect()
        await client.disconnect()
        served.endpoint.available = True
        await asyncio.sleep(0.01)

    async def works(client, thing):
        await eventually(lambda: call(thing, "Measure", b"a"), 1)

    served.run(test())
    session(works)


def test_a_port_in_use_is_named(served):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(UsageError, match=f"cannot serve OPC UA on 127.0.0.1 port {port}"):
            served.run(ServerEndpoint.create("127.0.0.1", port, "test", None))
