"""The reference device with a server on node-opcua in place of its own: `python bridge.py PROFILE`.

All of OPC UA is node-opcua's: security, sessions, reverse connect, subscriptions, and the nodes of model.js. The state
machine behind the nodes stays the reference's, as do SCI and the rig, which the SMI sequences need too.
"""

import asyncio
import base64
import json
import socket
import sys
from pathlib import Path
from urllib.parse import urlsplit

from eulynx_model.errors import BenchError
from eulynx_reference.service import serve
from eulynx_reference.smi.controller import MaintenanceController
from eulynx_reference.smi.samples import MDM_CONFIGURATION, device_key
from eulynx_transport.opcua import certificates

MAX_LINE_BYTES = 32 << 20  # node-opcua takes a ByteString of 16 MiB


class NodeFront:
    def __init__(self, machine):
        self.machine = machine
        self.slots = {slot.item.name: slot for slot in machine.slots}

    async def open(self):
        ours, theirs = socket.socketpair()
        with theirs:
            script, settings = Path(__file__).with_name("server.js"), json.dumps(self.settings(theirs.fileno()))
            self.process = await asyncio.create_subprocess_exec(
                "node", script, settings, pass_fds=[theirs.fileno()], stdout=sys.stderr
            )
        self.reader, self.writer = await asyncio.open_connection(sock=ours, limit=MAX_LINE_BYTES)
        if not await self.reader.readline():
            raise BenchError(f"server.js ended with status {await self.process.wait()} before it listened")
        self.send({"taken": True})
        self.machine.observers.append(self.show)
        self.show()
        self.serving = asyncio.create_task(self.serve())
        return self

    async def close(self):
        self.serving.cancel()
        self.writer.close()
        await self.process.wait()

    def settings(self, pipe):
        smi = self.machine.smi
        url, certificate = urlsplit(smi.endpoint), smi.security.device_certificate
        return {
            "pipe": pipe,
            "host": url.hostname,
            "port": url.port,
            "listen": smi.listen,
            "folder": str(certificate.parent / "node-pki"),
            "certificate": str(certificate),
            "key": str(device_key(certificate)),
            "application_uri": certificates.application_uri(certificates.load_certificate(certificate)),
            "trusted": str(smi.security.certificate),
            "technical_id": self.machine.signal.identity.technical_id,
            "items": list(self.slots),
        }

    async def serve(self):
        while line := await self.reader.readline():
            self.send({"taken": bool(self.stimulate(**json.loads(line)))})

    def stimulate(self, stimulus, connection=None, item=None, data=None, **attributes):
        arguments = [connection] if connection else [self.slots[item]] if item else []
        if data is not None:
            arguments.append(base64.b64decode(data))
        if attributes:
            vars(self.slots[item]).update(attributes, checksum=digest(attributes["checksum"]))
        return getattr(self.machine, stimulus)(*arguments)

    def show(self):
        machine = self.machine
        items = {
            name: {
                "preload": slot.preload,
                "activation": slot.activation,
                "current_version": machine.installer.version(slot.item),
                "preloaded_version": slot.preloaded_version,
            }
            for name, slot in self.slots.items()
        }
        self.send(
            {
                "reachable": machine.reachable,
                "calling": machine.calling,
                "operation_state": "Maintenance" if machine.maintenance else "NotMaintenance",
                "initialised": machine.initialised,
                "items": items,
            }
        )

    def send(self, message):
        if not self.writer.is_closing():
            self.writer.write(json.dumps(message).encode() + b"\n")


def digest(text):
    """Text that is not hexadecimal is a wrong checksum like any other."""
    try:
        return bytes.fromhex(text)
    except ValueError:
        return text.encode()


class NodeController(MaintenanceController):
    async def open_front(self):
        return await NodeFront(self.machines[0]).open()


if __name__ == "__main__":
    serve(
        MDM_CONFIGURATION,
        Path(sys.argv[1]),
        on_ready=lambda: print("ready", flush=True),
        exit_with_parent=True,
        parts=[NodeController],
    )
