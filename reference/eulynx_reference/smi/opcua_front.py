"""The controller's OPC UA endpoint, which its signals share (Eu.DK.548)."""

import asyncio
from collections.abc import Sequence
from typing import Self
from urllib.parse import urlsplit

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.smi import Security
from eulynx_model.profile.values import split_address
from eulynx_reference.parts import Parts
from eulynx_reference.smi import sdi_nodes, smi_nodes
from eulynx_reference.smi.diagnostics import Diagnostics
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import device_key
from eulynx_transport.certificates import Credentials
from eulynx_transport.opcua.server import ClientChannel, ServerEndpoint
from eulynx_transport.opcua.server_nodes import Nodes
from eulynx_transport.opcua.server_security import ServerSecurity


class OpcUaFront:
    def __init__(self, endpoint: ServerEndpoint, machines: Sequence[SmiMachine]) -> None:
        self._endpoint, self._machines = endpoint, machines
        self._calls: dict[SmiMachine, asyncio.Task[None]] = {}
        endpoint.on_session.append(self._opened)
        endpoint.on_closed.append(self._closed)
        for machine in machines:
            machine.observers.append(self._follow)

    @classmethod
    async def open(cls, profile: Profile, machines: Sequence[SmiMachine], parts: Parts) -> Self:
        """Creates the server and its nodes. Raises UsageError if the profile's endpoint or files will not do."""
        assert profile.smi is not None
        host, port = _address(profile.smi.endpoint)
        presentation = parts.of(Presentation)()
        habits, security = presentation.habits(), _security(profile.smi.security)
        endpoint = await ServerEndpoint.create(host, port, "EULYNX reference light signal", security, habits)

        async def nodes(namespace: str) -> Nodes:
            return Nodes(endpoint.server, await endpoint.server.register_namespace(namespace), habits.clock_error_s)

        smi_nodes.add(await nodes(smi_nodes.NAMESPACE), machines, presentation)
        if profile.smi.sdi:
            sdi_nodes.add(await nodes(sdi_nodes.NAMESPACE), machines, parts.of(Diagnostics))
        return cls(endpoint, machines)

    async def close(self) -> None:
        for call in self._calls.values():
            call.cancel()
        await asyncio.gather(*self._calls.values(), return_exceptions=True)
        await self._endpoint.close()

    def _follow(self) -> None:
        reachable = any(machine.reachable for machine in self._machines)
        if reachable != self._endpoint.available:
            self._endpoint.available = reachable
        for machine in self._machines:
            if not machine.reachable:  # this signal boots, though a neighbour may keep the endpoint up
                for connection in machine.connections:
                    assert isinstance(connection, ClientChannel)
                    connection.drop()
            if machine.calling and machine.smi.listen and machine not in self._calls:
                self._calls[machine] = asyncio.create_task(self._endpoint.dial(*split_address(machine.smi.listen)))
            elif not machine.calling and machine in self._calls:
                self._calls.pop(machine).cancel()

    def _opened(self, connection: ClientChannel) -> None:
        for machine in self._machines:
            machine.connection_opened()

    def _closed(self, connection: ClientChannel) -> None:
        if connection.had_session:
            for machine in self._machines:
                machine.connection_closed(connection)


def _address(endpoint: str) -> tuple[str, int]:
    try:
        url = urlsplit(endpoint)
        if url.scheme == "opc.tcp" and url.hostname and url.port:
            return url.hostname, url.port
    except ValueError:
        pass
    raise UsageError(f'smi.endpoint: {endpoint!r} is not an address with a port, such as "opc.tcp://127.0.0.1:4840"')


def _security(security: Security) -> ServerSecurity | None:
    """Returns the server's security.

    The profile is the MDM's view, so its own certificate is the one that the device trusts.
    """
    if security.policy == "None":
        return None
    if security.certificate is None or security.device_certificate is None:
        raise UsageError("smi.security: the reference device needs certificate and device_certificate")
    own = Credentials(security.device_certificate, device_key(security.device_certificate))
    return ServerSecurity(security.policy, security.mode, own, trusted=(security.certificate,))
