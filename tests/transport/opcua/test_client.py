"""The client against a plain asyncua server with the habits that people report of real controllers."""

import asyncio
import socket
import time
from contextlib import asynccontextmanager, closing

import pytest
from asyncua import ua
from asyncua.common.callback import CallbackType

from eulynx_fixtures.mdm.address_space import Bound
from eulynx_fixtures.timekeeping import RealTime
from eulynx_model.errors import UsageError
from eulynx_model.profile.smi import Security
from eulynx_transport.certificates import make_credentials
from eulynx_transport.opcua.client import LostError, RejectedError, Session, UnreachableError
from eulynx_transport.opcua.client_listener import Listener
from eulynx_transport.opcua.client_nodes import Browser
from eulynx_transport.opcua.client_security import ClientSecurity
from eulynx_transport.opcua.reverse_hello import ReverseHello
from eulynx_transport.opcua.server import ServerEndpoint
from eulynx_transport.opcua.server_nodes import OBJECTS, Nodes, Type
from eulynx_transport.opcua.server_security import ServerSecurity

STATE, STORE, INSTALL = ("Plant", "State"), ("Plant", "Store"), ("Plant", "Install")
ASYNCUA_TIMEOUT_S = 4


class Plant:
    """It takes only anonymous users on an encrypted channel, and has a data type that cannot be loaded."""

    async def start(self, folder):
        mdm, device = make_credentials(folder, "mdm"), make_credentials(folder, "device")
        self.files = Security(certificate=mdm.certificate, key=mdm.key, device_certificate=device.certificate)
        security = ServerSecurity("Basic256Sha256", "SignAndEncrypt", device, (mdm.certificate,))
        self.endpoint = await ServerEndpoint.create("127.0.0.1", 0, "plant", security)
        server, self.read = self.endpoint.server, set()
        namespace = await server.register_namespace("urn:plant")
        nodes = Nodes(server, namespace)
        plant = server.get_node(nodes.add_object(OBJECTS, "Plant"))
        nodes.add_variable(plant.nodeid, "State", nodes.add_enumeration("States", ("Idle", "Busy")), "Busy")
        await plant.add_method(namespace, "Store", self.store, [Type.UInt16], [])
        await plant.add_method(namespace, "Install", self.install, [], [])
        await plant.add_variable(namespace, "Twin", 1)
        await plant.add_variable(await server.register_namespace("urn:other"), "Twin", 2)
        broken = await server.nodes.base_structure_type.add_data_type(namespace, '"DB".1')
        field = ua.StructureField(Name="1 x", DataType=ua.NodeId(999_999, namespace))
        await broken.write_data_type_definition(ua.StructureDefinition(Fields=[field]))
        self.broken = broken.nodeid
        server.subscribe_server_callback(CallbackType.PostRead, self.note)
        self.endpoint.available = True

    def note(self, event, _):
        if event.is_external:
            self.read.update(each.NodeId for each in event.request_params.NodesToRead)

    async def store(self, parent, number):
        return [] if number.VariantType is Type.UInt16 else ua.StatusCode(ua.StatusCodes.BadTypeMismatch)

    async def install(self, parent):
        time.sleep(ASYNCUA_TIMEOUT_S + 0.3)  # the whole server is busy
        return []


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with closing(RealTime()) as clock:
        clock.call((plant := Plant()).start(tmp_path_factory.mktemp("plant")))
        plant.security = ClientSecurity.load(plant.files)
        yield plant
        clock.call(plant.endpoint.close())


@asynccontextmanager
async def browsing(plant):
    session = Session(plant.endpoint.url, plant.security, 30)
    await session.open(30)
    try:
        yield session, Browser(session)
    finally:
        await session.close()


def on_a_session(plant, use):
    async def run():
        async with browsing(plant) as (session, browser):
            return await use(session, browser, await browser.find([STATE, STORE, INSTALL]))

    return asyncio.run(run())


def test_the_certificate_secures_the_channel_and_is_no_user_token(plant):
    async def read(session, browser, found):
        return await session.read([found[STATE].node])

    assert [each.value for each in on_a_session(plant, read)] == [1]


def test_a_server_that_demands_security_rejects_a_client_without(plant):
    with pytest.raises(RejectedError):
        asyncio.run(Session(plant.endpoint.url, None, 30).open(30))


def test_arguments_are_typed_as_the_method_declares(plant):
    async def call(session, browser, found):
        store = found[STORE]
        [signature] = await browser.signatures([store.node])
        fitted = Bound("store", (), (), signature=signature).arguments((("Int64", 3),))
        return [(await session.call(store.parent, store.node, each))[0] for each in ([("Int64", 3)], fitted)]

    assert on_a_session(plant, call) == ["BadTypeMismatch", "Good"]


def test_only_the_enumeration_in_hand_is_read(plant):
    async def enumerate_state(session, browser, found):
        return await browser.enumerations([found[STATE].node])

    assert on_a_session(plant, enumerate_state) == [{0: "Idle", 1: "Busy"}]
    assert plant.read
    assert plant.broken not in plant.read


def test_a_session_outlasts_a_slow_method_and_a_block_of_our_own_loop(plant):
    async def wait(session, browser, found):
        await session.subscribe([found[STATE].node], lambda position, reading: None)
        installing = asyncio.create_task(session.call(found[INSTALL].parent, found[INSTALL].node))
        await asyncio.sleep(0.1)
        time.sleep(2.5)
        return await installing, (await session.read([found[STATE].node]))[0].value

    assert on_a_session(plant, wait) == (("Good", []), 1)


def test_an_idle_session_reads_nothing(plant):
    async def idle(session, browser, found):
        plant.read.clear()
        await asyncio.sleep(1.3)  # asyncua's watchdog would read once a second
        return set(plant.read)

    assert on_a_session(plant, idle) == set()


def test_a_name_in_two_namespaces_needs_one_chosen(plant):
    async def find(session, browser, found):
        twin = ("Plant", "Twin")
        return (await browser.find([twin]))[twin].problem, (await browser.find([twin], "urn:plant"))[twin].node

    problem, node = on_a_session(plant, find)
    assert "has 'Twin' in urn:other and urn:plant; set smi.binding.namespace" in problem
    assert node.NamespaceIndex == 2


def test_the_end_of_a_session_is_told_once(plant):
    async def drop(session, browser, found):
        session.on_end = (ends := []).append
        session.drop()
        with pytest.raises(LostError):
            await session.read([found[STATE].node])
        return ends

    assert on_a_session(plant, drop) == ["mdm"]


def test_a_closed_port_is_unreachable():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(UnreachableError):
            asyncio.run(Session(f"opc.tcp://127.0.0.1:{unused.getsockname()[1]}", None, 30).open(30))


def test_a_listener_takes_a_reverse_hello_and_survives_noise():
    async def run():
        heard = asyncio.Queue()
        listener = Listener(
            "127.0.0.1", 0, lambda call: heard.put_nowait(call.hello), lambda _, why: heard.put_nowait(why)
        )
        results = []
        for message in (b"GET / HTTP/1.0\r\n\r\n", ReverseHello("urn:a", "opc.tcp://a:1").encode()):
            with socket.create_connection(listener._socket.getsockname()) as caller:
                caller.sendall(message)
                results.append(await asyncio.wait_for(heard.get(), 30))
        results.append(listener.has_call)
        await listener.close()
        return results

    noise, hello, has_call = asyncio.run(run())
    assert "starts with b'RHEF'" in noise
    assert (hello, has_call) == (ReverseHello("urn:a", "opc.tcp://a:1"), True)


def test_security_needs_all_three_files_and_the_right_key(plant, tmp_path):
    with pytest.raises(UsageError, match="needs certificate, key and device_certificate"):
        ClientSecurity.load(plant.files.model_copy(update={"device_certificate": None}))
    with pytest.raises(UsageError, match="is not the key of"):
        ClientSecurity.load(plant.files.model_copy(update={"key": make_credentials(tmp_path, "other").key}))
