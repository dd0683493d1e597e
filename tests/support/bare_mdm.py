"""A bare MDM on plain asyncua, to test the devices' servers apart from the suite's own client. It judges nothing."""

import asyncio
import contextlib
import hashlib
import socket

from asyncua import Client, ua
from asyncua.client.ua_client import UaClientState
from asyncua.crypto import security_policies

from eulynx_model.profile.values import split_address
from eulynx_transport.opcua import certificates
from eulynx_transport.opcua.reverse_hello import read_reverse_hello

PATIENCE_S = 20
Type = ua.VariantType


class _Client(Client):
    accepted = None

    async def connect_socket(self):
        if self.accepted is None:
            return await super().connect_socket()
        self.uaclient._set_state(UaClientState.CONNECTING)
        await asyncio.get_running_loop().create_connection(self.uaclient._make_protocol, sock=self.accepted)
        return self.uaclient._set_state(UaClientState.SOCKET_OPEN)


async def make_client(url, security=None, accepted=None):
    """`security` is a profile's `[smi.security]`, `accepted` a socket whose ReverseHello has been read."""
    client = _Client(url, timeout=PATIENCE_S, watchdog_intervall=PATIENCE_S)
    client.accepted = accepted
    if security and security.policy != "None":
        client.application_uri = certificates.application_uri(certificates.load_certificate(security.certificate))
        await client.set_security(
            getattr(security_policies, f"SecurityPolicy{security.policy}"),
            security.certificate,
            security.key,
            server_certificate=security.device_certificate,
            mode=ua.MessageSecurityMode[security.mode],
        )
    return client


async def await_call(address):
    """The socket on which a server calls, and its ReverseHello."""
    with socket.create_server(split_address(address)) as listener:
        listener.setblocking(False)
        async with asyncio.timeout(PATIENCE_S):
            accepted, _ = await asyncio.get_running_loop().sock_accept(listener)
            return accepted, await read_reverse_hello(accepted)


async def eventually(read, expected):
    deadline = asyncio.get_running_loop().time() + PATIENCE_S
    while (value := await read()) != expected:
        assert asyncio.get_running_loop().time() < deadline, f"{value!r} never became {expected!r}"
        await asyncio.sleep(0.02)


async def child(node, path):
    for name in path.split("/"):
        children = {each.BrowseName.Name: each.NodeId for each in await node.get_children_descriptions()}
        node = type(node)(node.session, children[name])
    return node


class Notifications(list):
    def datachange_notification(self, node, value, data):
        self.append(value)

    async def last(self):
        return self[-1] if self else None


@contextlib.asynccontextmanager
async def connected(profile, reverse=False):
    smi = profile.smi
    async with asyncio.timeout(PATIENCE_S):
        while True:
            accepted, hello = await await_call(smi.listen) if reverse else (None, None)
            client = await make_client(hello.endpoint_url if hello else smi.endpoint, smi.security, accepted)
            with contextlib.suppress(OSError):  # it is booting
                await client.connect()
                break
            await asyncio.sleep(0.05)
    try:
        yield BareMdm(profile, client)
    finally:
        with contextlib.suppress(OSError, ua.UaError):
            await client.disconnect()


class BareMdm:
    """Takes the keys of `[smi.binding]` as names. With an `item` they are the item's, else the subsystem's."""

    def __init__(self, profile, client):
        self.profile, self.binding, self.client = profile, profile.smi.binding, client
        self._nodes = {}

    async def node(self, key, item=None):
        path = self._bound(key, item)
        return await self._at(path if isinstance(path, str) else path[0], item)

    async def call(self, key, item=None):
        call = self._bound(key, item)
        holder = await self._at(call.path.rpartition("/")[0], item)
        arguments = [ua.Variant(each.value, Type[each.type]) for each in call.arguments]
        await holder.call_method((await self._at(call.path, item)).nodeid, *arguments)

    async def read(self, key, item=None):
        """A state comes by its name."""
        node = await self.node(key, item)
        value = await node.read_value()
        if not key.endswith("_state"):
            return value
        if numbers := getattr(self.binding.numbers, key):
            return {number: name for name, number in numbers.items()}[value]
        names = await child(self.client.get_node(await node.read_data_type()), "EnumStrings")
        return (await names.read_value())[value].Text

    async def expect(self, key, expected, item=None):
        await eventually(lambda: self.read(key, item), expected)

    async def write(self, key, item, value, kind):
        await (await self.node(key, item)).write_attribute(ua.AttributeIds.Value, ua.DataValue(ua.Variant(value, kind)))

    async def subscribe(self, key, item=None):
        seen = Notifications()
        subscription = await self.client.create_subscription(10, seen)
        await subscription.subscribe_data_change(await self.node(key, item), queuesize=100, sampling_interval=0)
        return seen

    async def file(self, item, method, *arguments):
        path = self.binding.item.file
        method = await self._at(f"{path}/{method}", item)
        return await (await self._at(path, item)).call_method(method.nodeid, *arguments)

    async def start_preload(self, item):
        if self.binding.item.preload_started:
            await self.call("preload_started", item)
        return ua.Variant(await self.file(item, "Open", ua.Variant(6, Type.Byte)), Type.UInt32)

    async def finish_preload(self, item, handle, version, checksum=None):
        content = version.file.read_bytes()
        checksum = hashlib.sha256(content).digest() if checksum is None else checksum
        await self.write("configuration_item_id", item, version.version, Type.String)
        await self.write("is_safety_relevant", item, item.safety_relevant, Type.Boolean)
        raw = self.binding.checksum_encoding == "raw"
        await self.write(
            "checksum_value", item, *((checksum, Type.ByteString) if raw else (checksum.hex(), Type.String))
        )
        for start in range(0, len(content), size := self.binding.chunk_bytes):
            await self.file(item, "Write", handle, ua.Variant(content[start : start + size], Type.ByteString))
        await self.file(item, "Close", handle)
        if self.binding.item.preload_finished:
            await self.call("preload_finished", item)

    async def preload(self, item, version, checksum=None):
        await self.finish_preload(item, await self.start_preload(item), version, checksum)

    async def start_update(self):
        """From WAITING_FOR_DATA_UPDATE or WAITING_FOR_PDI_OR_MAINTENANCE."""
        await self.call("registrations_ready")
        if not await self.read("initialisation_done"):
            await self.call("mdm_safe_maintenance")
        await self.expect("initialisation_done", True)

    def _bound(self, key, item):
        return getattr(self.binding.item if item else self.binding.subsystem, key)

    async def _at(self, path, item):
        steps = [self.binding.subsystem.path, item and self.binding.item.path, path]
        path = "/".join(filter(None, steps)).format(technical_id=self.profile.sci.technical_id, item=item and item.name)
        if path not in self._nodes:
            self._nodes[path] = await child(self.client.nodes.objects, path)
        return self._nodes[path]
