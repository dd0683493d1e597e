"""The client against a server that has, all at once, the habits of embedded stacks."""

import asyncio
import socket
import struct
from contextlib import asynccontextmanager, closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from asyncua import ua
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from eulynx_fixtures.timekeeping import RealTime
from eulynx_model.profile.smi import Security
from eulynx_transport.certificates import make_credentials
from eulynx_transport.opcua import certificates
from eulynx_transport.opcua.client import OBJECTS, RejectedError, ServiceError, Session, UnreachableError
from eulynx_transport.opcua.client_orphans import Orphans
from eulynx_transport.opcua.client_security import ClientSecurity
from eulynx_transport.opcua.habits import Habits
from eulynx_transport.opcua.server import ServerEndpoint
from eulynx_transport.opcua.server_nodes import Nodes, Type
from eulynx_transport.opcua.server_security import ServerSecurity

HABITS = Habits(
    takes_status_codes=False,
    receive_buffer_bytes=8192,
    most_request_chunks=2,
    clock_error_s=-3600,
    longest_token_s=600,
    most_sessions=2,
    keeps_sessions=True,
    moves_sessions=True,
)
HUGE = struct.pack("<4sI", b"ACKF", 2**32 - 1)


def issue_chain(path):
    """Puts a certificate for the same key, its issuer and their root in place of a self-signed one."""
    own, now = certificates.load_certificate(path), datetime.now(UTC)
    keys = [ec.generate_private_key(ec.SECP256R1()) for _ in range(2)]
    issuer, root = (x509.Name.from_rfc4514_string(f"CN={name}") for name in ("issuer", "root"))
    authority = x509.BasicConstraints(ca=True, path_length=None)
    rows = [
        (own.subject, own.public_key(), own.extensions[0].value, issuer, keys[0]),
        (issuer, keys[0].public_key(), authority, root, keys[1]),
        (root, keys[1].public_key(), authority, root, keys[1]),
    ]
    chain = [
        x509.CertificateBuilder(by, subject, key, 1, now - timedelta(1), now + timedelta(1))
        .add_extension(extension, critical=False)
        .sign(signer, hashes.SHA256())
        for subject, key, extension, by, signer in rows
    ]
    path.write_bytes(b"".join(each.public_bytes(serialization.Encoding.PEM) for each in chain))


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("habits")
    mdm, own = make_credentials(folder, "mdm"), make_credentials(folder, "device")
    issue_chain(mdm.certificate)
    files = Security(certificate=mdm.certificate, key=mdm.key, device_certificate=own.certificate)
    device = SimpleNamespace(files=files, security=ClientSecurity.load(files))

    async def start():
        security = ServerSecurity("Basic256Sha256", "SignAndEncrypt", own, (mdm.certificate,))
        device.endpoint = endpoint = await ServerEndpoint.create("127.0.0.1", 0, "device", security, HABITS)
        nodes = Nodes(endpoint.server, await endpoint.server.register_namespace("urn:device"))
        device.data = nodes.add_variable(OBJECTS, "Data", Type.ByteString, b"", on_write=lambda value: None)
        endpoint.available = True

    with closing(RealTime()) as device.clock:
        device.clock.call(start())
        yield device
        device.clock.call(device.endpoint.close())


@pytest.fixture
def device(served):
    yield served
    served.clock.call(served.endpoint._end_sessions())
    served.endpoint.sessions.habits = HABITS


@asynccontextmanager
async def opened(device, orphans=None, security=None):
    session = Session(device.endpoint.url, security or device.security, 30)
    if orphans:
        session.on_orphan = orphans.add
    await session.open(30, first=orphans and orphans.close)
    try:
        yield session
    finally:
        await session.close()


def on_a_session(device, use, **how):
    async def run():
        async with opened(device, **how) as session:
            return await use(session)

    return asyncio.run(run())


def test_a_write_carries_no_status_code(device):
    async def write(session):
        with_status = ua.WriteValue(device.data.node, ua.AttributeIds.Value, None, ua.DataValue(b"a"))
        [refused] = await session._services.write(ua.WriteParameters([with_status]))
        return refused.name, await session.write(device.data.node, ("ByteString", b"b"))

    assert on_a_session(device, write) == ("BadWriteNotSupported", "Good")


def test_requests_fit_the_receive_buffer_and_responses_may_be_larger(device):
    async def transfer(session):
        status = await session.write(device.data.node, ("ByteString", bytes(session.most_bytes)))
        readings = await session.read([device.data.node] * 4)
        return session.most_bytes, status, {len(reading.value) for reading in readings}

    most_bytes, status, sizes = on_a_session(device, transfer)
    assert 8192 < most_bytes < 2 * 8192
    assert (status, sizes) == ("Good", {most_bytes})


def test_a_request_that_is_too_large_is_split_or_else_refused_without_ending_the_session(device):
    async def ask(session):
        with pytest.raises(ServiceError, match="BadRequestTooLarge"):
            await session.write(device.data.node, ("ByteString", bytes(20_000)))
        return await session.read([ua.NodeId("long" * 50, 2)] * 200)

    assert [reading.status for reading in on_a_session(device, ask)] == ["BadNodeIdUnknown"] * 200


def test_an_answer_under_the_old_token_is_taken_though_the_clock_is_behind(device):
    async def renew(session):
        client = session._client
        await client.open_secure_channel(renew=True)
        channel = client.channel._connection
        old = ua.SymmetricAlgorithmHeader()
        old.TokenId = channel.security_token.TokenId
        [reading] = await session.read([device.data.node])
        assert channel.security_token.TokenId != old.TokenId
        channel._check_sym_header(old)  # raises if that token seems to have expired
        return reading.status

    assert on_a_session(device, renew) == "Good"


def test_the_whole_chain_is_sent_to_a_server_that_knows_only_the_root(device, tmp_path):
    assert len(device.security.issuers) == 2
    with pytest.raises(RejectedError, match="BadCertificateUntrusted"):
        on_a_session(device, None, security=replace(device.security, issuers=()))
    assert device.endpoint.sessions.sessions == []
    chain = certificates.load_chain(device.files.certificate)
    (tmp_path / "chain.der").write_bytes(b"".join(map(certificates.der, chain)))
    assert certificates.load_chain(tmp_path / "chain.der") == chain


def test_a_lost_session_fills_the_server_unless_the_next_connection_closes_it(device):
    async def lose(orphans, times):
        for _ in range(times):
            async with opened(device, orphans) as session:
                session.drop()
        return len(device.endpoint.sessions.sessions), orphans and orphans.kept_s

    assert asyncio.run(lose(Orphans(), 3)) == (1, 0)
    with pytest.raises(RejectedError, match="BadTooManySessions"):
        asyncio.run(lose(None, 2))


def test_a_lost_session_that_cannot_be_closed_is_waited_out(device):
    async def lose():
        async with opened(device, orphans := Orphans()) as session:
            session.drop()
        assert orphans.untried
        async with opened(device, orphans):
            return orphans.untried, orphans.kept_s

    device.endpoint.sessions.habits = replace(HABITS, moves_sessions=False)
    untried, kept_s = asyncio.run(lose())
    assert not untried
    assert 0 < kept_s <= 61


def test_a_stranger_cannot_use_a_lost_session(device):
    async def steal():
        async with opened(device) as session:
            session.on_orphan = lambda orphan, by: lost.append(orphan)
            session.drop()

        async def first(client):
            assert await client.close_orphan(replace(lost[0], nonce=bytes(32))) != "Good"
            client.uaclient.session.restore_authentication_token(lost[0].token)
            with pytest.raises(ua.UaStatusCodeError):
                await client.get_node(device.data.node).read_value()

        await (session := Session(device.endpoint.url, device.security, 30)).open(30, first=first)
        session.drop()

    lost = []
    asyncio.run(steal())
    assert len(device.endpoint.sessions.sessions) == 2


def test_an_idle_session_stirs_by_the_servers_timeout_and_so_learns_of_its_end(device, monkeypatch):
    async def idle(session):
        ended = asyncio.get_running_loop().create_future()
        session.on_end = ended.set_result
        await asyncio.to_thread(device.clock.call, device.endpoint._end_sessions())
        return await asyncio.wait_for(ended, 20)  # by the timeout that we asked for, it would take 30 s

    monkeypatch.setattr(device.endpoint.sessions, "max_session_timeout_ms", 5000)
    assert on_a_session(device, idle) == "device"


def test_a_subscriber_learns_when_its_session_has_ended(device):
    async def subscribed(session):
        ended = asyncio.get_running_loop().create_future()
        session.on_end = ended.set_result
        await asyncio.to_thread(device.clock.call, device.endpoint._end_sessions())
        session._services._subscription_callbacks[1] = print
        session._services.ensure_publish_loop()
        return await asyncio.wait_for(ended, 20)

    assert on_a_session(device, subscribed) == "device"


def test_the_client_does_not_wait_for_4_gb():
    async def run():
        writers = []
        server = await asyncio.start_server(lambda _, writer: writers.append(writer) or writer.write(HUGE), "127.0.0.1")
        try:
            await Session(f"opc.tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}", None, 30).open(30)
        finally:
            for closable in (*writers, server):
                closable.close()

    with pytest.raises(UnreachableError, match="announces 4294967295 bytes, but the receive buffer holds 65535"):
        asyncio.run(run())


def test_the_server_does_not_wait_for_4_gb(device):
    with socket.create_connection(("127.0.0.1", urlsplit(device.endpoint.url).port), timeout=20) as caller:
        caller.sendall(b"HELF" + HUGE[4:])
        assert caller.recv(1) == b""
